import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';

import { expect, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { examplePath, ROOT } from '../support/scenarios';
import { needing, scratch } from '../support/tools';
import { PATIENCE } from './driving';
import { ELECTRON, launchEnvironment, launchFlags, NO_ELECTRON } from './runtimes';

const onLinux = needing(process.platform === 'linux' ? NO_ELECTRON : 'this packages for Linux');
const run = (command, args, cwd) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', shell: process.platform === 'win32' });

/** Fuses shut out Playwright's usual way in, so the packaged app is watched over its debugging port. */
async function expectPackageToSolve(config) {
  const [output, profile, runtime] = [scratch(), scratch(), dirname(ELECTRON)];
  const version = readFileSync(join(runtime, 'version'), 'utf8').trim();
  run(
    'npx',
    [
      'electron-builder',
      '--linux',
      'dir',
      '--config',
      config,
      `-c.directories.output=${output}`,
      `-c.electronDist=${runtime}`,
      `-c.electronVersion=${version}`,
    ],
    ROOT,
  );
  const executable = join(output, 'linux-unpacked/firstmover');
  const child = spawn(executable, [...launchFlags(profile), '--remote-debugging-port=0', examplePath('paper')], {
    env: launchEnvironment(),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  await expect.poll(() => log, { timeout: PATIENCE }).toMatch(/ws:\/\/\S+/);
  const pages = `http://${/ws:\/\/([^/]+)/.exec(log)[1]}/json`;
  async function textOnScreen() {
    const page = (await (await fetch(pages)).json()).find(({ type }) => type === 'page');
    const socket = new WebSocket(page.webSocketDebuggerUrl);
    await once(socket, 'open');
    socket.send(
      JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression: 'document.body.innerText' } }),
    );
    const [reply] = await once(socket, 'message');
    socket.close();
    return String(reply);
  }
  await expect.poll(textOnScreen, { timeout: PATIENCE }).toContain('Leader produces 1,450');
  return executable;
}

onLinux('packages a folder that starts, solves the example and has its notices', async () => {
  const resources = join(dirname(await expectPackageToSolve('electron-builder.yml')), 'resources');
  expect(existsSync(join(resources, 'app.asar'))).toBe(true);
  const notice = (name) => readFileSync(join(resources, 'licences', name), 'utf8');
  expect(notice('LICENSE.txt')).toContain('The Firstmover authors');
  expect(notice('NOTICE.md')).toContain('Frances Y. Kuo');
  expect(notice('THIRD-PARTY-LICENSES-main.md')).toContain('- pdfkit');
  expect(notice('THIRD-PARTY-LICENSES-window.md')).toContain('- The font KaTeX_Main');
});

onLinux('sets the fuses in a release build, which still solves', async () => {
  const wire = await getCurrentFuseWire(await expectPackageToSolve('build/release.yml'));
  const fuses = [
    'RunAsNode',
    'EnableNodeOptionsEnvironmentVariable',
    'EnableNodeCliInspectArguments',
    'OnlyLoadAppFromAsar',
  ];
  expect(fuses.map((name) => String.fromCharCode(wire[FuseV1Options[name]]))).toEqual(['0', '0', '0', '1']);
});
