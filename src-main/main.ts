import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, nativeTheme } from 'electron';
import { VERSION } from '../src-core/support/version';
import { Desktop } from './desktop';
import { dataFolder } from './folders';
import { serveRequests } from './ipc';
import { Preferences } from './preferences';
import { declareScheme, serveApp } from './protocol';
import { lockDown } from './security';

/** The installer's `appId`. Windows joins the window to its shortcut and its recent files only if the two are equal. */
const APP_ID = 'org.firstmover.app';

/** The scenario named on a command line. Under `electron .`, the first name is the app itself. */
function scenarioIn(argv: string[], folder: string): string | undefined {
  const names = argv.slice(1).filter((argument) => !argument.startsWith('-'));
  const name = names
    .slice(process.defaultApp ? 1 : 0)
    .findLast((argument) => resolve(folder, argument) !== app.getAppPath());
  return name === undefined ? undefined : name.startsWith('file://') ? fileURLToPath(name) : resolve(folder, name);
}

async function run(firstFile: string | undefined): Promise<void> {
  let desktop: Desktop | undefined = undefined;
  let waitingFile = firstFile;
  const show = (path: string | undefined): void => {
    if (!desktop) {
      waitingFile = path ?? waitingFile;
      return;
    }
    if (path !== undefined) desktop.requestOpen(path);
    if (desktop.window.isMinimized()) desktop.window.restore();
    desktop.window.focus();
  };
  app.on('second-instance', (_event, _argv, _folder, data) => {
    show((data as { file?: string }).file);
  });
  app.on('open-file', (event, path) => {
    event.preventDefault();
    show(path);
  });

  // Only Windows has this method.
  (app as Partial<typeof app>).setAppUserModelId?.(APP_ID);
  declareScheme();
  await app.whenReady();
  lockDown();
  serveApp(join(__dirname, '../renderer'));
  app.setAboutPanelOptions({ applicationName: 'Firstmover', applicationVersion: VERSION, copyright: 'MIT licence' });
  const preferences = await Preferences.load(join(dataFolder(), 'preferences.json'));
  nativeTheme.themeSource = preferences.values.theme;
  const opened = (desktop = new Desktop(preferences, waitingFile));
  serveRequests(() => opened.window.webContents, opened.requests);
  // Quitting waits until the last writes are on disk.
  app.on('window-all-closed', () => {
    app.quit();
  });
  app.once('will-quit', (event) => {
    event.preventDefault();
    void opened.shutDown().then(() => {
      app.exit();
    });
  });
}

const file = scenarioIn(process.argv, process.cwd());
if (app.requestSingleInstanceLock({ file })) void run(file);
else app.quit();
