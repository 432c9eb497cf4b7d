import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject } from 'vitest';
import { writeAtomically } from '../../src-main/files';
import { example, ROOT } from '../support/scenarios';
import { needing, scratchFile } from '../support/tools';

const onUnix = needing(process.platform === 'win32' && 'Windows has no file modes');

onUnix("writes through a link, and keeps the file's mode", async () => {
  const real = scratchFile('real.csv', 'old');
  const link = join(dirname(real), 'link.csv');
  chmodSync(real, 0o600);
  symlinkSync(real, link);
  await writeAtomically(link, 'new');
  expect([readFileSync(real, 'utf8'), statSync(real).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual([
    'new',
    0o600,
    true,
  ]);
});

onUnix('leaves a read-only file alone, and says why', () => {
  const locked = scratchFile('locked.csv', 'old');
  const folder = dirname(locked);
  const scenario = scratchFile('s.json', example('duopoly'));
  cpSync(join(ROOT, 'dist/cli'), folder, { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  for (const open of [inject('scratch'), folder, dirname(scenario)]) chmodSync(open, 0o777);
  chmodSync(locked, 0o444);
  // Root may write anything, so it first becomes nobody.
  const asUser = `if (process.getuid() === 0) process.setuid(65534); process.argv.splice(1, 0, 'firstmover'); delete process._eval; process.execArgv = []; import('./firstmover.cjs');`;
  const { status, stderr } = spawnSync(process.execPath, ['-e', asUser, 'solve', scenario, '--csv', locked], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect([status, stderr, readFileSync(locked, 'utf8')]).toEqual([
    2,
    expect.stringMatching(/cannot be written: you do not have permission/),
    'old',
  ]);
});
