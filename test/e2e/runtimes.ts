import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { ROOT } from '../support/scenarios';
import { onPath } from '../support/tools';

function findElectron() {
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH ?? join(ROOT, 'node_modules/electron/dist');
  const named = join(ROOT, 'node_modules/electron/path.txt');
  const path = join(folder, existsSync(named) ? readFileSync(named, 'utf8') : 'electron');
  return existsSync(path) ? path : undefined;
}

const displays = inject('displays');
const DISPLAY = displays[Number(process.env.VITEST_POOL_ID) % displays.length];

export const ELECTRON = findElectron();
export const CHROMIUM = process.env.CHROMIUM_PATH ?? onPath('chromium', 'chromium-browser', 'google-chrome');
export const NO_ELECTRON = !ELECTRON
  ? "Electron's runtime is not downloaded (run npm start once, or set ELECTRON_OVERRIDE_DIST_PATH)"
  : process.platform === 'linux' && !DISPLAY
    ? 'there is no display, and Xvfb is not installed'
    : undefined;
export const NO_CHROMIUM = CHROMIUM ? undefined : 'Chromium is not on the PATH (or set CHROMIUM_PATH)';

/** Chromium will not run its sandbox as root. */
export const launchFlags = (profile) => [
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  `--user-data-dir=${profile}`,
];
export const launchEnvironment = () => ({ ...process.env, DISPLAY });
