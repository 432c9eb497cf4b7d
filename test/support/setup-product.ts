import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

/** Builds the product once, and gives the window tests a screen of their own where Xvfb is there. */
export default async function setup({ provide }) {
  const vite = join(import.meta.dirname, '../../node_modules/vite/bin/vite.js');
  execFileSync(process.execPath, [vite, 'build'], {
    stdio: 'inherit',
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const screen = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await Promise.race([once(screen.stdout, 'data'), once(screen, 'exit').then(() => [])]).catch(
    () => [],
  );
  provide('display', number ? `:${String(number).trim()}` : process.env.DISPLAY);
  return () => void screen.kill();
}
