import { createHash, randomUUID } from 'node:crypto';
import { unwatchFile, watchFile } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { messageOf } from '../src-core/support/errors';
import { formatScenario, parseScenario, scenarioText } from '../src-core/scenario/file';
import type { Scenario } from '../src-core/scenario/schema';
import type { Failed, FileRef, Opened } from '../src-core/jobs/host';
import { FileError, readBytes, writeScenarioFile } from './files';
import type { Draft } from './recovery';

const WATCH_INTERVAL = 500;

function fingerprintOf(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex');
}

export async function contentsOf(path: string): Promise<{ scenario: Scenario; fingerprint: string }> {
  const bytes = await readBytes(path);
  return { scenario: parseScenario(scenarioText(bytes)), fingerprint: fingerprintOf(bytes) };
}

export function failure(title: string, error: unknown): Failed {
  return { kind: 'failed', title, detail: messageOf(error).split('\n').slice(0, 8).join('\n') };
}

export function notSaved(path: string, error: unknown): Failed {
  return failure(
    `${basename(path)} was not saved`,
    `${messageOf(error)}\nAny earlier version is unchanged, and your work is still open here.`,
  );
}

interface Saved {
  kind: 'saved';
  file: FileRef;
}

/** The scenario files that the user has chosen. The window can reach these, by token, and no others. */
export class Documents {
  private readonly paths = new Map<string, string>();
  /** What each file held when it was last read or written here. */
  private readonly fingerprints = new Map<string, string | undefined>();
  private watched: string | undefined;
  private recheck: NodeJS.Timeout | undefined;
  /** Saves queue up, or one that had to wait could land on top of a later one. */
  private saving: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly onUse: (path: string) => void,
    private readonly onChange: (token: string) => void,
  ) {}

  admit(given: string): FileRef {
    const path = resolve(given);
    const token = [...this.paths].find(([, known]) => known === path)?.[0] ?? randomUUID();
    this.paths.set(token, path);
    return { token, name: basename(path), folder: dirname(path) };
  }

  pathOf(token: string): string {
    const path = this.paths.get(token);
    if (path === undefined) throw new Error('That is not a file that the user chose.');
    return path;
  }

  async open(given: string): Promise<Opened | Failed> {
    const path = resolve(given);
    try {
      const { scenario, fingerprint } = await contentsOf(path);
      this.fingerprints.set(path, fingerprint);
      this.onUse(path);
      return { kind: 'opened', scenario, file: this.admit(path), isRecovered: false };
    } catch (error) {
      return failure(`${basename(path)} cannot be opened`, error);
    }
  }

  isOpen(path: string): boolean {
    return resolve(path) === this.watched;
  }

  restore({ scenario, path, fingerprint }: Draft): Opened {
    if (path !== undefined) this.fingerprints.set(path, fingerprint);
    return { kind: 'opened', scenario, file: path === undefined ? undefined : this.admit(path), isRecovered: true };
  }

  draftOf(scenario: Scenario, path: string | undefined): Draft {
    return { scenario, path, fingerprint: path === undefined ? undefined : this.fingerprints.get(path) };
  }

  save(path: string, scenario: Scenario): Promise<Saved | Failed> {
    const text = formatScenario(scenario);
    const saved = this.saving.then(() => this.write(path, text));
    this.saving = saved.catch(() => undefined);
    return saved;
  }

  private async write(path: string, text: string): Promise<Saved | Failed> {
    try {
      await writeScenarioFile(path, text);
    } catch (error) {
      return notSaved(path, error);
    }
    this.fingerprints.set(path, fingerprintOf(text));
    this.onUse(path);
    return { kind: 'saved', file: this.admit(path) };
  }

  /** Whether another program has changed or removed the file since it was read or written here, or why that cannot be told. */
  async difference(path: string): Promise<'same' | 'changed' | 'gone' | FileError> {
    const { saving } = this;
    await saving;
    const state = await readBytes(path).then(
      (bytes) => (fingerprintOf(bytes) === this.fingerprints.get(path) ? 'same' : 'changed'),
      (error: unknown) => (!(error instanceof FileError) ? 'changed' : error.isMissing ? 'gone' : error),
    );
    return saving === this.saving ? state : this.difference(path);
  }

  /** Polls, because change notices miss network drives and files that are replaced by a rename. */
  watch(path: string | undefined): void {
    if (path === this.watched) return;
    if (this.watched !== undefined) unwatchFile(this.watched);
    this.watched = path;
    if (path === undefined) return;
    const check = (): void =>
      void this.difference(path).then((state) => {
        if (this.watched !== path || state === 'same') return;
        clearTimeout(this.recheck);
        // The end of a lock changes nothing that the poll would notice.
        if (state instanceof FileError) this.recheck = setTimeout(check, 4 * WATCH_INTERVAL).unref();
        else this.onChange(this.admit(path).token);
      });
    watchFile(path, { interval: WATCH_INTERVAL, persistent: false }, check);
    check();
  }
}
