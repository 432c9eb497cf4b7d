import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { preview } from 'vite';
import { ROOT } from '../support/scenarios';
import { scratch } from '../support/tools';
import { driving } from './driving';
import { CHROMIUM } from './runtimes';

const VIEWPORT = { width: 1400, height: 900 };

/** The same window in Chromium, served as `npm start` serves it. */
export async function startBrowser() {
  const server = await preview({ configFile: join(ROOT, 'vite.config.ts'), preview: { host: '127.0.0.1', port: 0 } });
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-quic'] });
  const ui = driving(await browser.newPage({ viewport: VIEWPORT, locale: 'en-US' }));
  const [url] = server.resolvedUrls.local;
  await ui.page.goto(url);
  await ui.page.locator('main').waitFor();
  return {
    ...ui,
    stop: () => browser.close().then(() => server.close()),
    reset: () => reset(ui, url),
    async writing(name, action) {
      const path = join(scratch(), name);
      const [download] = await Promise.all([ui.page.waitForEvent('download'), action()]);
      await download.saveAs(path);
      return path;
    },
    async choosing(path, action) {
      const [chooser] = await Promise.all([ui.page.waitForEvent('filechooser'), action()]);
      await chooser.setFiles(path);
    },
  };
}

/** Returns to the start page of a first visit. */
async function reset({ page, errors }, url) {
  page.removeAllListeners('dialog');
  // The page may store its unsaved work up to the moment that it is left.
  await page.evaluate(() =>
    addEventListener('pagehide', () => {
      localStorage.clear();
      sessionStorage.clear();
    }),
  );
  await page.setViewportSize(VIEWPORT);
  await page.emulateMedia({ colorScheme: 'light' });
  await page.mouse.move(0, 0);
  await page.goto(url, { waitUntil: 'commit' });
  errors.length = 0;
  await page.locator('main').waitFor();
}
