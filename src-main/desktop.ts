import { basename, dirname, join } from 'node:path';
import { app, clipboard, type BrowserWindow } from 'electron';
import { laneRunners, LANES } from '../src-core/jobs/runner';
import type { FileRef, HostEvent } from '../src-core/jobs/host';
import { messageOf } from '../src-core/support/errors';
import { withExtension } from '../src-core/support/file-names';
import { EVENT_CHANNEL, type Channels } from './channels';
import { Dialogs } from './dialogs';
import { Documents, failure, notSaved } from './documents';
import { FileError, writeAtomically } from './files';
import { dataFolder } from './folders';
import { installMenu } from './menu';
import type { Preferences } from './preferences';
import { Recovery } from './recovery';
import { systemRegion } from './region';
import { threadSpawner } from './threads';
import { UnsavedWork } from './unsaved-work';
import { createWindow } from './window';

const MOST_RECENT = 10;
/** In milliseconds. macOS hands over the files of one selection one by one. */
const GATHERING = 100;
const CANCELLED = { kind: 'cancelled' } as const;

/** The app's one window, and the answers to its requests. */
export class Desktop {
  readonly window: BrowserWindow;
  private readonly recovery = new Recovery(join(dataFolder(), 'recovery'), (title, detail) => {
    this.send({ type: 'warning', title, detail });
  });
  private readonly region = systemRegion();
  private readonly runners = laneRunners(threadSpawner(join(__dirname, 'worker.cjs')));
  private readonly dialogs: Dialogs;
  private readonly documents = new Documents(
    (path) => {
      this.remember(path);
    },
    (token) => {
      this.send({ type: 'file-changed', token });
    },
  );
  private readonly unsaved = new UnsavedWork(this.documents, this.recovery);
  private gathering: NodeJS.Timeout | undefined;
  private hasStarted = false;
  private hasDocument = false;
  private isDirty = false;

  constructor(
    private readonly preferences: Preferences,
    private readonly waitingFiles: string[],
  ) {
    this.dialogs = new Dialogs(() => this.window, preferences);
    this.window = createWindow(join(__dirname, 'preload.cjs'), join(__dirname, '../renderer/icon.png'), preferences);
    preferences.onFailure = (error) => {
      this.send({ type: 'warning', title: 'Your settings and recent files were not stored', detail: messageOf(error) });
    };
    this.updateMenu();
    this.runners.solve.warmUp();
    this.window.on('close', (event) => {
      if (!this.isDirty && !this.runners.export.isRunning) return;
      event.preventDefault();
      this.send({ type: 'command', command: 'close' });
    });
    this.window.webContents.on('render-process-gone', () => {
      // A page that dies before it has started would only die again.
      if (this.hasStarted)
        setImmediate(() => {
          this.window.webContents.reload();
        });
      this.recovery.abandon();
      this.runners.export.cancel();
      this.hasStarted = this.isDirty = false;
    });
  }

  /** Files from the command line, the file manager or the menu. The window asks about unsaved work first. */
  requestOpen(paths: string[]): void {
    this.waitingFiles.push(...paths);
    clearTimeout(this.gathering);
    this.gathering = setTimeout(() => {
      if (this.hasStarted && this.waitingFiles.length > 0) this.send({ type: 'open', files: this.takeWaitingFiles() });
    }, GATHERING);
  }

  async shutDown(): Promise<void> {
    for (const lane of LANES) this.runners[lane].close();
    await Promise.all([this.preferences.written, this.recovery.flush()]);
  }

  readonly requests: Channels = {
    start: async () => {
      const files = this.takeWaitingFiles();
      const given = files.shift();
      const first = await this.unsaved.first(given && this.documents.pathOf(given.token));
      this.hasStarted = true;
      // More may have come meanwhile.
      this.requestOpen([]);
      const { unread } = this.preferences;
      if (unread) this.send({ type: 'warning', title: 'Your settings were not loaded', detail: unread.message });
      return {
        first,
        others: files,
        ...(await this.region),
        decimalSetting: this.preferences.values.decimalMark,
      };
    },
    library: async () => ({
      recent: this.preferences.values.recent.map((path) => this.documents.admit(path)),
      recoverable: await this.unsaved.offers(),
    }),
    run: (lane, id, job) =>
      this.runners[lane].run(job, (update) => {
        this.send({ type: 'job', id, update });
      }),
    cancel: (lane) => {
      this.runners[lane].cancel();
      return Promise.resolve();
    },
    open: async (token) => {
      const resumed = await this.unsaved.resume(token);
      if (resumed) return resumed;
      const path = token === undefined ? await this.dialogs.chooseScenario() : this.documents.pathOf(token);
      return path === undefined ? CANCELLED : this.unsaved.open(path);
    },
    openDroppedPath: (path) => this.unsaved.open(path),
    discardRecoverable: (token) => this.unsaved.discard(token),
    save: async (scenario, token, suggestedName) => {
      let path = token === undefined ? undefined : this.documents.pathOf(token);
      if (path !== undefined) {
        const state = await this.documents.difference(path);
        if (state instanceof FileError) return notSaved(path, state);
        const answer = state === 'changed' ? await this.dialogs.askAboutConflict(basename(path)) : 'overwrite';
        if (answer === 'cancel') return CANCELLED;
        if (answer === 'elsewhere') path = undefined;
      }
      path ??= await this.dialogs.chooseTarget(withExtension(suggestedName.replace(/\.json$/i, ''), 'firstmover'));
      return path === undefined ? CANCELLED : this.documents.save(path, scenario);
    },
    exportFile: async (bytes, suggestedName) => {
      const path = await this.dialogs.chooseTarget(suggestedName);
      if (path === undefined) return CANCELLED;
      return writeAtomically(path, bytes).then(
        () => ({ kind: 'exported', name: basename(path) }) as const,
        (error: unknown) => failure(`${basename(path)} was not exported`, error),
      );
    },
    askAboutChanges: (name) => this.dialogs.askAboutChanges(name),
    describeDocument: (state) => {
      const path = state?.token === undefined ? undefined : this.documents.pathOf(state.token);
      this.isDirty = state?.unsaved !== undefined;
      this.recovery.keep(state?.unsaved && this.documents.draftOf(state.unsaved, path));
      this.documents.watch(path);
      this.window.setDocumentEdited(this.isDirty);
      this.window.setRepresentedFilename(path ?? '');
      if (this.hasDocument !== (state !== undefined)) this.updateMenu(state !== undefined);
      return this.recovery.written;
    },
    rememberDecimalMark: (decimalMark) => {
      this.preferences.update({ decimalMark });
      return this.preferences.written;
    },
    copyText: (text) => Promise.resolve(clipboard.writeText(text)),
    closeWindow: () => {
      this.isDirty = false;
      this.recovery.keep(undefined);
      this.window.close();
      return Promise.resolve();
    },
  };

  private takeWaitingFiles(): FileRef[] {
    return Array.from(new Set(this.waitingFiles.splice(0)), (path) => this.documents.admit(path));
  }

  private send(event: HostEvent): void {
    if (!this.window.isDestroyed()) this.window.webContents.send(EVENT_CHANNEL, event);
  }

  private remember(path: string): void {
    const recent = [path, ...this.preferences.values.recent.filter((other) => other !== path)].slice(0, MOST_RECENT);
    this.preferences.update({ recent, scenarioFolder: dirname(path) });
    app.addRecentDocument(path);
    this.updateMenu();
  }

  private updateMenu(hasDocument = this.hasDocument): void {
    this.hasDocument = hasDocument;
    installMenu(this.preferences, hasDocument, {
      command: (command) => {
        this.send({ type: 'command', command });
      },
      open: (path) => {
        this.requestOpen([path]);
      },
      clearRecent: () => {
        this.preferences.update({ recent: [] });
        app.clearRecentDocuments();
        this.updateMenu();
      },
    });
  }
}
