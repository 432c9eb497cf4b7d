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

/** The scenarios named on a command line. Under `electron .`, the first name is the app itself. */
function scenariosIn(argv: string[], folder: string): string[] {
  return argv
    .filter((argument) => !argument.startsWith('-'))
    .slice(process.defaultApp ? 2 : 1)
    .map((name) => (name.startsWith('file://') ? fileURLToPath(name) : resolve(folder, name)))
    .filter((path) => path !== app.getAppPath());
}

async function run(): Promise<void> {
  let desktop: Desktop | undefined = undefined;
  const waitingFiles = scenariosIn(process.argv, process.cwd());
  const show = (paths: string[]): void => {
    if (!desktop) {
      waitingFiles.push(...paths);
      return;
    }
    desktop.requestOpen(paths);
    if (desktop.window.isMinimized()) desktop.window.restore();
    desktop.window.focus();
  };
  // Not by the lock's additional data: Electron trims bytes that look like spaces from it, as in "Рынок".
  app.on('second-instance', (_event, argv, folder) => show(scenariosIn(argv, folder)));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    show([path]);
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
  const opened = (desktop = new Desktop(preferences, waitingFiles));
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

if (app.requestSingleInstanceLock()) void run();
else app.quit();
