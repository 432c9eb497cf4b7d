import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { _electron, chromium } from 'playwright-core';
import { preview } from 'vite';
import { expect, inject, onTestFinished } from 'vitest';
import { ROOT } from '../support/scenarios';
import { needing, NO_POPPLER, onPath, scratch } from '../support/tools';

function findElectron() {
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(ROOT, 'node_modules/electron/dist');
  const named = join(ROOT, 'node_modules/electron/path.txt');
  const path = join(folder, existsSync(named) ? readFileSync(named, 'utf8') : 'electron');
  return existsSync(path) ? path : undefined;
}

export const ELECTRON = findElectron();
export const CHROMIUM = process.env.CHROMIUM_PATH ?? onPath('chromium', 'chromium-browser', 'google-chrome');
export const NO_ELECTRON = !ELECTRON
  ? "Electron's runtime is not downloaded (run npm start once, or set ELECTRON_OVERRIDE_DIST_PATH)"
  : process.platform === 'linux' && !inject('display')
    ? 'there is no display, and Xvfb is not installed'
    : undefined;
export const NO_CHROMIUM = CHROMIUM ? undefined : 'Chromium is not on the PATH (or set CHROMIUM_PATH)';
export const inElectron = needing(NO_ELECTRON ?? NO_POPPLER);
export const inChromium = needing(NO_CHROMIUM ?? NO_POPPLER);

/** Chromium will not run its sandbox as root. */
export const launchFlags = (profile) => [
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  `--user-data-dir=${profile}`,
];
export const launchEnvironment = () => ({ ...process.env, DISPLAY: inject('display') });

/** What a test does in the page, in either host. Any error in the page, a blocked script included, fails the test. */
export function driving(page) {
  const errors = [];
  page.setDefaultTimeout(20_000);
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  onTestFinished(() => expect(errors).toEqual([]));
  const field = (label) => page.getByLabel(label, { exact: true });
  const sees = (read) => expect.poll(read, { timeout: 20_000 });
  const focused = () =>
    page.evaluate(
      () => document.activeElement.getAttribute('aria-label') ?? document.activeElement.innerText.slice(0, 30),
    );
  return {
    page,
    focused,
    async tabTo(name, key = 'Tab') {
      for (let presses = 0; presses < 80 && !(await focused()).startsWith(name); presses++)
        await page.keyboard.press(key);
      expect(await focused()).toContain(name);
    },
    errors,
    field,
    sees,
    click: (name) =>
      page
        .getByRole('button', { name, exact: typeof name === 'string' })
        .last()
        .click(),
    tab: (name) => page.getByRole('tab', { name }).click(),
    async type(label, text) {
      await field(label).fill('');
      await field(label).pressSequentially(String(text));
    },
    shows: (key, text) =>
      sees(() => page.locator(`[data-state=done] [data-figure=${key}]`).allInnerTexts()).toEqual([
        expect.stringMatching(new RegExp(`^${text}(?![\\d.,])`)),
      ]),
    says: (words, where = 'body') => sees(() => page.locator(where).innerText()).toMatch(words),
  };
}

/** The real app in a real window. The system's dialogs are the only stand-ins: a test queues their answers. */
export async function openDesktop({ args = [], profile = scratch(), locale = 'en-US', environment = {} } = {}) {
  const app = await _electron.launch({
    executablePath: ELECTRON,
    args: [ROOT, ...launchFlags(profile), `--lang=${locale}`, ...args],
    env: { ...launchEnvironment(), ...environment },
    colorScheme: null,
  });
  const child = app.process();
  onTestFinished(() => void child.kill('SIGKILL'));
  await app.evaluate(({ dialog }) => {
    Object.assign(globalThis, { answers: [], asked: [] });
    const next = (options) => globalThis.asked.push(options) && globalThis.answers.shift();
    dialog.showSaveDialog = async (_, options) => ((filePath) => ({ canceled: !filePath, filePath }))(next(options));
    dialog.showOpenDialog = async (_, options) => ((path) => ({ canceled: !path, filePaths: [path] }))(next(options));
    dialog.showMessageBox = async (_, options) => ({ response: options.buttons.indexOf(next(options) ?? 'Cancel') });
  });
  const ui = driving(await app.firstWindow());
  const answer = (...replies) => app.evaluate((_, queue) => globalThis.answers.push(...queue), replies);
  await ui.page.locator('main').waitFor();
  return {
    ...ui,
    app,
    profile,
    answer,
    asked: () => app.evaluate(() => globalThis.asked),
    menu: (id) => app.evaluate(({ Menu }, item) => Menu.getApplicationMenu().getMenuItemById(item).click(), id),
    async writing(name, action) {
      const path = join(scratch(), name);
      await answer(path);
      await action();
      await ui.sees(() => existsSync(path)).toBe(true);
      return path;
    },
    async opening(path, action) {
      await answer(path);
      await action();
    },
  };
}

export async function openBrowser() {
  const server = await preview({ configFile: join(ROOT, 'vite.config.ts'), preview: { host: '127.0.0.1', port: 0 } });
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-quic'] });
  onTestFinished(() => browser.close().then(() => server.close()));
  const ui = driving(await browser.newPage({ viewport: { width: 1400, height: 900 }, locale: 'en-US' }));
  await ui.page.goto(server.resolvedUrls.local[0]);
  return {
    ...ui,
    async writing(name, action) {
      const path = join(scratch(), name);
      const [download] = await Promise.all([ui.page.waitForEvent('download'), action()]);
      await download.saveAs(path);
      return path;
    },
    async opening(path, action) {
      const [chooser] = await Promise.all([ui.page.waitForEvent('filechooser'), action()]);
      await chooser.setFiles(path);
    },
  };
}

/** Runs one test in the real Electron window and in current Chromium. */
export function inBothHosts(name, test) {
  inElectron(`${name} (Electron)`, async () => test(await openDesktop()));
  inChromium(`${name} (Chromium)`, async () => test(await openBrowser()));
}

/** Gives a check that the view on screen has no serious fault by axe-core. */
export async function accessibilityCheck({ page, sees }) {
  await page.evaluate(readFileSync(join(ROOT, 'node_modules/axe-core/axe.min.js'), 'utf8'));
  return async (view, within) => {
    await sees(() => page.locator('[aria-busy=true]').count()).toBe(0);
    const { violations } = await page.evaluate(
      (part) => window.axe.run(part ?? document, { preload: false, resultTypes: ['violations'] }),
      within,
    );
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.flatMap(({ id, nodes }) => nodes.slice(0, 2).map(({ html }) => `${view}: ${id}: ${html}`))).toEqual(
      [],
    );
  };
}

export async function inBothThemes({ page }, check, view) {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await check(`${view}, ${colorScheme}`);
  }
}

export function exporting(ui, format) {
  return ui.writing(`report.${format}`, async () => {
    await ui.click(`Export ${format.toUpperCase()}`);
    await ui.click('Export');
  });
}
