import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

/** A screen that nothing else draws on. It has no name where Xvfb is not installed. */
async function startScreen() {
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1600x1000x24', '-nolisten', 'tcp', '-noreset'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await Promise.race([once(server.stdout, 'data'), once(server, 'exit').then(() => [])]).catch(
    () => [],
  );
  return { server, name: number && `:${String(number).trim()}` };
}

/** Brings the build up to date, and gives each worker a screen, so that no window takes another's focus or clipboard. */
export default async function setup({ provide, config, globalConfig }) {
  execFileSync(process.execPath, [join(import.meta.dirname, '../../scripts/build.js'), 'app'], { stdio: 'inherit' });
  const screens = await Promise.all(Array.from({ length: config.maxWorkers ?? globalConfig.maxWorkers }, startScreen));
  provide(
    'displays',
    screens.map(({ name }) => name ?? process.env.DISPLAY),
  );
  return () => screens.forEach(({ server }) => server.kill());
}
