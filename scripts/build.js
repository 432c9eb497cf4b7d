// @ts-check
// Makes the builds that are named, or both, unless dist/ already holds what the present sources give.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');

/** @type {Record<string, { config: string, outputs: string[] }>} */
const BUILDS = {
  app: { config: 'vite.config.ts', outputs: ['dist/cli', 'dist/main', 'dist/renderer'] },
  library: { config: 'vite.library.config.ts', outputs: ['dist/library'] },
};

/** All else counts as a source, so that a new folder cannot be forgotten. */
const NOT_A_SOURCE = /^(\..*|dist|node_modules|release|test|.*\.tgz)$/;

/** @type {(path: string) => string[]} */
function filesIn(path) {
  const entry = statSync(join(root, path), { throwIfNoEntry: false });
  if (entry?.isDirectory()) return readdirSync(join(root, path)).flatMap((name) => filesIn(join(path, name)));
  return entry?.isFile() ? [path] : [];
}

/** @param {string[]} paths */
function checksumOf(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesIn).sort()) hash.update(`\0${file}\0`).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

/** @param {string} name */
function buildIfStale(name) {
  const { config, outputs } = BUILDS[name];
  const stampFile = join(root, `dist/${name}.stamp`);
  // Taken first, so that an edit during the build leaves it stale.
  const sources = checksumOf(readdirSync(root).filter((entry) => !NOT_A_SOURCE.test(entry)));
  const stamp = () => `${sources} ${checksumOf(outputs)}\n`;
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp()) return;
  execFileSync(process.execPath, [join(root, 'node_modules/vite/bin/vite.js'), 'build', '--config', config], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, NODE_ENV: 'production' },
  });
  writeFileSync(stampFile, stamp());
}

const named = process.argv.slice(2);
for (const name of named.length > 0 ? named : Object.keys(BUILDS)) buildIfStale(name);
