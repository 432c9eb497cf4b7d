import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { _electron } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { LANES } from '../../src-core/jobs/runner';
import { ROOT } from '../support/scenarios';
import { scratch } from '../support/tools';
import { driving, PATIENCE } from './driving';
import { ELECTRON, launchEnvironment, launchFlags } from './runtimes';

/** Runs in the main process. The system's dialogs are the only stand-ins: a test queues their answers. */
function replaceDialogs({ dialog }) {
  Object.assign(globalThis, { answers: [], asked: [] });
  const next = (options) => globalThis.asked.push(options) && globalThis.answers.shift();
  dialog.showSaveDialog = async (_, options) => ((filePath) => ({ canceled: !filePath, filePath }))(next(options));
  dialog.showOpenDialog = async (_, options) => ((path) => ({ canceled: !path, filePaths: [path] }))(next(options));
  dialog.showMessageBox = async (_, options) => ({ response: options.buttons.indexOf(next(options) ?? 'Cancel') });
}

/** Runs in the main process, where a test has no `require`. Electron 25 lacks the first way, and 28 and later the second. */
function offerBuiltinModules() {
  globalThis.builtinModule = (name) => process.getBuiltinModule?.(name) ?? process.mainModule.require(name);
}

/** The real app in a real window. */
export async function startDesktop({ args = [], profile = scratch(), locale = 'en-US', environment = {} } = {}) {
  const app = await _electron.launch({
    executablePath: ELECTRON,
    args: [ROOT, ...launchFlags(profile), `--lang=${locale}`, ...args],
    env: { ...launchEnvironment(), ...environment },
    colorScheme: null,
    timeout: PATIENCE,
  });
  const child = app.process();
  const stop = () => void child.kill('SIGKILL');
  try {
    await app.evaluate(replaceDialogs);
    await app.evaluate(offerBuiltinModules);
    const ui = driving(await app.firstWindow({ timeout: PATIENCE }));
    await ui.page.locator('main').waitFor();
    const bounds = await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds());
    return { ...ui, ...desktopActions(app, ui), app, profile, stop, reset: () => reset(app, ui, bounds) };
  } catch (error) {
    stop();
    throw error;
  }
}

function desktopActions(app, { page, sees }) {
  const answer = (...replies) => app.evaluate((_, queue) => globalThis.answers.push(...queue), replies);
  return {
    answer,
    asked: () => app.evaluate(() => globalThis.asked),
    menu: (id) => app.evaluate(({ Menu }, item) => Menu.getApplicationMenu().getMenuItemById(item).click(), id),
    async writing(name, action) {
      const path = join(scratch(), name);
      await answer(path);
      await action();
      await sees(() => existsSync(path)).toBe(true);
      return path;
    },
    async choosing(path, action) {
      await answer(path);
      await action();
    },
    /** Opens a scenario as the file manager would. */
    async open(path) {
      await app.evaluate((electron, file) => electron.app.emit('open-file', { preventDefault() {} }, file), path);
      await sees(() => page.title()).toContain(basename(path));
    },
    /** Runs `patch` in the main process, and the function that it returns when the test ends. */
    async patching(patch, argument) {
      const undo = await app.evaluateHandle(patch, argument);
      onTestFinished(() => undo.evaluate((restore) => void restore()));
    },
  };
}

/** Returns to the start page of a new profile, but for the folders in which dialogs open. */
async function reset(app, { page, errors }, bounds) {
  await page.evaluate(async () => {
    localStorage.clear();
    await window.firstmover.rememberDecimalMark('system');
  });
  await app.evaluate(({ BrowserWindow, clipboard, Menu }, first) => {
    Object.assign(globalThis, { answers: [], asked: [] });
    BrowserWindow.getAllWindows()[0].setBounds(first);
    clipboard.clear();
    Menu.getApplicationMenu().getMenuItemById('theme-system').click();
    Menu.getApplicationMenu().getMenuItemById('recent').submenu.items.at(-1).click();
  }, bounds);
  await page.emulateMedia({ colorScheme: null });
  await page.mouse.move(0, 0);
  await page.goto(page.url(), { waitUntil: 'commit' });
  errors.length = 0;
  await page.locator('main').waitFor();
  // The old page's jobs run in the main process, and so outlive it.
  await page.evaluate((lanes) => Promise.all(lanes.map((lane) => window.firstmover.cancel(lane))), LANES);
}
