import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT } from '../support/scenarios';
import { NO_POPPLER } from '../support/tools';
import { startBrowser } from './browser-host';
import { startDesktop } from './desktop-host';
import { NO_CHROMIUM, NO_ELECTRON } from './runtimes';

/** One window, started when a test first asks for it and lent to each test in turn. */
function shared(start) {
  let ui;
  async function stop() {
    const old = ui;
    ui = undefined;
    await old?.stop();
  }
  async function takeBack({ task }) {
    let isClean = false;
    try {
      expect(ui.errors).toEqual([]);
      // A test that failed may have left the window in any state.
      if (task.result.state === 'fail' || ui.page.isClosed()) return;
      await ui.reset();
      isClean = true;
    } finally {
      if (!isClean) await stop();
    }
  }
  async function lend() {
    ui ??= await start();
    onTestFinished(takeBack);
    return ui;
  }
  return { lend, stop };
}

const desktop = shared(startDesktop);
const browser = shared(startBrowser);

/** `it`, with both windows closed when the worker ends, after its last file. */
// eslint-disable-next-line no-empty-pattern -- Vitest reads what a fixture needs from this pattern
const itInWindow = it.extend('windows', { scope: 'worker', auto: true }, ({}, { onCleanup }) => {
  onCleanup(() => Promise.all([desktop.stop(), browser.stop()]));
});

/** Defines tests that are given what `open` returns, or are skipped with the reason. */
function testsIn(open, reason) {
  return (name, test, ownReason) =>
    itInWindow(name, async ({ skip }) => {
      if (reason ?? ownReason) skip(reason ?? ownReason);
      await test(await open());
    });
}

/** A new process, which ends with the test. */
export async function launchDesktop(options) {
  const ui = await startDesktop(options);
  onTestFinished(() => {
    ui.stop();
    expect(ui.errors).toEqual([]);
  });
  return ui;
}

/** These start at the start page, and any error in the page fails them. */
export const inElectron = testsIn(desktop.lend, NO_ELECTRON ?? NO_POPPLER);
export const inChromium = testsIn(browser.lend, NO_CHROMIUM ?? NO_POPPLER);

/** For a test of how the app starts or ends, which calls `launchDesktop` itself. */
export const launchingElectron = testsIn(() => undefined, NO_ELECTRON);

/** Runs one test in the real Electron window and in current Chromium. */
export function inBothHosts(name, test) {
  inElectron(`${name} (Electron)`, test);
  inChromium(`${name} (Chromium)`, test);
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

export function paste(ui, label, text) {
  return ui.field(label).evaluate((input, content) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', content);
    input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

/** The rows of the grid of routes, each as its cells with spaces between. */
export const routes = ({ page }) =>
  page.locator('table[aria-label=Routes] tr[data-row]').evaluateAll((rows) =>
    rows.map((row) =>
      [...row.querySelectorAll('input')]
        .map(({ value }) => value)
        .join(' ')
        .trim(),
    ),
  );
