import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';

import { expect, it, onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { examplePath, ROOT } from '../support/scenarios';
import { needing, scratch } from '../support/tools';
import { ELECTRON, launchEnvironment, launchFlags, NO_ELECTRON } from './window';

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
  await expect.poll(() => log, { timeout: 30_000 }).toMatch(/ws:\/\/\S+/);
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
  await expect.poll(textOnScreen, { timeout: 30_000 }).toContain('Leader produces 1,450');
  return executable;
}

onLinux(
  'packages a folder that starts and solves the example',
  async () => {
    expect(existsSync(join(dirname(await expectPackageToSolve('electron-builder.yml')), 'resources/app.asar'))).toBe(
      true,
    );
  },
  180_000,
);

onLinux(
  'sets the fuses in a release build, which still solves',
  async () => {
    const wire = await getCurrentFuseWire(await expectPackageToSolve('build/release.yml'));
    const fuses = [
      'RunAsNode',
      'EnableNodeOptionsEnvironmentVariable',
      'EnableNodeCliInspectArguments',
      'OnlyLoadAppFromAsar',
    ];
    expect(fuses.map((name) => String.fromCharCode(wire[FuseV1Options[name]]))).toEqual(['0', '0', '0', '1']);
  },
  180_000,
);

it('installs from its npm package, with nothing to download', () => {
  // Packed from a copy without its scripts, since packing would rebuild dist/ under the other tests.
  const [source, empty] = [scratch(), scratch()];
  for (const part of ['package.json', 'dist/cli', 'examples'])
    cpSync(join(ROOT, part), join(source, part), { recursive: true });
  run('npm', ['pkg', 'delete', 'scripts'], source);
  const archive = run('npm', ['pack', '--silent'], source).trim();
  run('npm', ['install', '--offline', '--no-audit', '--prefix', empty, join(source, archive)], empty);
  expect(
    run('npx', ['--no-install', 'firstmover', 'solve', 'node_modules/firstmover/examples/paper.firstmover'], empty),
  ).toContain('Leader produces 1,450');
});
