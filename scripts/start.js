// @ts-check
// Opens the desktop app, or the same window in a browser where Electron cannot run.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { preview } from 'vite';
import { appArmorRemedy, isSandboxRestricted } from './apparmor.js';

const root = resolve(import.meta.dirname, '..');

/** @returns {string | undefined} Electron downloads its runtime when it is first asked for. */
function electronPath() {
  const script = "process.stdout.write('\\n' + require('electron'))";
  const { status, stdout } = spawnSync(process.execPath, ['-e', script], {
    cwd: root,
    encoding: 'utf8',
    timeout: 600_000,
  });
  const path = stdout.split('\n').at(-1) ?? '';
  return status === 0 && existsSync(path) ? path : undefined;
}

/** @returns {{ reason: string, remedy?: string } | undefined} Why the desktop app could not be started, if so. */
function runDesktop() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return { reason: 'There is no display' };
  console.log("Looking for Electron's runtime (the first start downloads it)...");
  const electron = electronPath();
  if (!electron) return { reason: "Electron's runtime could not be downloaded" };

  // Chromium refuses to run its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const files = process.argv
    .slice(2)
    .map((name) => (name.startsWith('-') ? name : resolve(process.env.INIT_CWD ?? '.', name)));
  const started = Date.now();
  const { status, signal } = spawnSync(electron, [root, ...flags, ...files], {
    stdio: 'inherit',
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  const wasStopped = signal === 'SIGINT' || signal === 'SIGTERM' || signal === 'SIGKILL';
  if (status !== 0 && !wasStopped && Date.now() - started < 5000) {
    const isSandboxed = ![...flags, ...files].includes('--no-sandbox');
    const remedy = isSandboxed && isSandboxRestricted() ? appArmorRemedy(realpathSync(electron)) : undefined;
    return { reason: 'Electron could not start on this system', remedy };
  }
  process.exitCode = status ?? 1;
  return undefined;
}

const obstacle = runDesktop();
if (obstacle) {
  const server = await preview({
    configFile: resolve(root, 'vite.config.ts'),
    preview: { host: '127.0.0.1', open: true },
  });
  console.log(
    `${obstacle.reason}, so Firstmover runs in your browser instead:\n\n  ${server.resolvedUrls?.local[0] ?? ''}\n`,
  );
  if (obstacle.remedy) console.log(`${obstacle.remedy}\n`);
  console.log('Press Ctrl-C to stop it.');
}
