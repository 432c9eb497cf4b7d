import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { example, examplePath, follower, leader, linear, market, ROOT } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { inBothHosts, inElectron, launchDesktop, launchingElectron } from './window';

inBothHosts("shows a stranger's names and notes as text", async (ui) => {
  const markup = '<img src=x onerror="window.ran=1"><b>x</b>';
  const scenario = market(linear(100, 1), [leader(markup, 10), follower(`\\href{javascript:ran=1}{${markup}}`, 10)], {
    title: markup,
    notes: markup,
    units: { quantity: markup },
  });
  await ui.opening(scratchFile('stranger.firstmover', { ...scenario, comparisons: [{ change: 'leader' }] }));
  await ui.says(`${markup} produces 45`);
  for (const tab of ['Welfare', 'Compare', 'Solver']) await ui.tab(tab);
  expect(
    await ui.page.evaluate(() => [window.ran, document.querySelectorAll('main img, main b, main a').length]),
  ).toEqual([undefined, 0]);
});

launchingElectron(
  'runs sandboxed on its own protocol, without generated code, navigation, new windows, permissions or network',
  async () => {
    let visits = 0;
    const server = createServer((_, response) => response.end(`${++visits}`)).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const elsewhere = `http://127.0.0.1:${server.address().port}/`;
    const ui = await launchDesktop({ args: [examplePath('paper')] });
    await ui.shows('leaderQuantity', '1,450');
    expect(ui.errors).toEqual([]);

    const preferences = await ui.app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
    );
    expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
    const seen = await ui.page.evaluate(async (url) => {
      // A debugger's own scripts are exempt from the policy, so the page is left to run these.
      setTimeout('window.ran = "eval"');
      document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = "inline"' }));
      const opened = window.open(url);
      const fetched = await fetch(url).then(
        () => true,
        () => false,
      );
      const permission = await Notification.requestPermission();
      location.href = url;
      await new Promise((settle) => setTimeout(settle, 300));
      return { ran: window.ran, node: typeof window.require, opened, fetched, permission, url: location.href };
    }, elsewhere);
    expect(seen).toEqual({
      ran: undefined,
      node: 'undefined',
      opened: null,
      fetched: false,
      permission: 'denied',
      url: 'firstmover://app/index.html',
    });
    expect([visits, ui.app.windows().length]).toEqual([0, 1]);
    expect(ui.errors.splice(0).join()).toMatch(/Content Security Policy/);
  },
);

inElectron('serves only its own files, and lets the page reach only files that the user chose', async (ui) => {
  const statuses = await ui.app.evaluate(
    ({ net }, paths) =>
      Promise.all(paths.map((path) => net.fetch(`firstmover://app/${path}`).then(({ status }) => status))),
    ['index.html', '..%2f..%2feslint.config.js', 'assets/../../../eslint.config.js'],
  );
  expect(statuses).toEqual([200, 404, 404]);

  const unchosen = scratchFile('private.firstmover', example('duopoly'));
  const replies = await ui.page.evaluate(
    async ([path, scenario]) => {
      const host = window.firstmover;
      const attempts = [
        host.open(path),
        host.save(scenario, path, 'x'),
        host.openDropped({ path }),
        host.openDropped(Object.defineProperty(new File([''], 'x'), 'path', { value: path })),
        host.save({ format: 1 }, undefined, 'x'),
        host.exportFile(new Uint8Array(1), 'x.sh'),
        host.run('other', 1, {}),
      ];
      return Promise.all(
        attempts.map((attempt) =>
          attempt.then(
            ({ kind }) => kind,
            ({ message }) => message,
          ),
        ),
      );
    },
    [unchosen, example('paper')],
  );
  expect(replies).toEqual([
    ...Array(2).fill(expect.stringMatching(/not a file that the user chose/)),
    'failed',
    'failed',
    ...Array(3).fill(expect.stringMatching(/malformed/)),
  ]);
});

inElectron('refuses messages from any other page', async (ui) => {
  const reply = await ui.app.evaluate(
    async ({ BrowserWindow }, [preload, page]) => {
      const other = new BrowserWindow({ show: false, webPreferences: { preload, partition: 'other' } });
      await other.loadURL(page);
      return other.webContents
        .executeJavaScript('firstmover.library().then(() => "answered", (error) => error.message)')
        .finally(() => other.destroy());
    },
    [join(ROOT, 'dist/main/preload.cjs'), pathToFileURL(scratchFile('other.html', '<p>Another page</p>')).href],
  );
  expect(reply).toMatch(/may not make requests/);
});
