import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Documents } from '../../src-main/documents';
import { Preferences } from '../../src-main/preferences';
import { Recovery } from '../../src-main/recovery';
import { example, ROOT } from '../support/scenarios';
import { scratch, scratchFile } from '../support/tools';

/** By function of `fs`: the code that it fails with, and how many more times. */
const held = vi.hoisted(() => new Map());
vi.mock('node:fs/promises', async (original) =>
  Object.fromEntries(
    Object.entries(await original()).map(([name, real]) => [
      name,
      (...args) => {
        const hold = held.get(name);
        return hold && hold.times-- > 0
          ? Promise.reject(Object.assign(new Error(hold.code), { code: hold.code }))
          : real(...args);
      },
    ]),
  ),
);
const hold = (names, code, times = Infinity) => names.split(' ').forEach((name) => held.set(name, { code, times }));

beforeEach(() => {
  const { setTimeout: real } = globalThis;
  vi.stubGlobal('setTimeout', (run, pause) => real(run, pause / 100));
});
afterEach(() => {
  held.clear();
  vi.unstubAllGlobals();
});

const [OLD, NEW] = ['old', 'new'].map((title) => ({ ...example('duopoly'), title }));
const stored = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function opened() {
  const [path, onChange] = [scratchFile('a.firstmover', OLD), vi.fn()];
  const documents = new Documents(vi.fn(), onChange);
  await documents.open(path);
  return { path, documents, onChange };
}

describe.each(['EPERM', 'EBUSY', 'EACCES'])('a brief %s', (code) => {
  it.each(['stat', 'readFile', 'realpath', 'access', 'open', 'rename'])(
    'from %s does not fail a save',
    async (step) => {
      const { path, documents } = await opened();
      hold(step, code, 4);
      expect((await documents.save(path, NEW)).kind).toBe('saved');
      expect([stored(path).title, readdirSync(dirname(path)).length, held.get(step).times < 0]).toEqual([
        'new',
        1,
        true,
      ]);
    },
  );

  it('neither fails a reading nor counts as a change', async () => {
    const { path, documents } = await opened();
    hold('stat readFile', code, 4);
    expect(await documents.difference(path)).toBe('same');
    hold('stat readFile', code, 4);
    expect((await documents.open(path)).scenario.title).toBe('old');
  });

  it('neither loses a draft nor leaves a stale one', async () => {
    const [folder, warn] = [scratch(), vi.fn()];
    const recovery = new Recovery(folder, warn);
    hold('mkdir open rename readdir readFile rm', code, 4);
    recovery.keep({ scenario: NEW });
    await recovery.written;
    expect(await new Recovery(folder, warn).orphans()).toMatchObject([{ draft: { scenario: NEW } }]);
    recovery.keep(undefined);
    await recovery.written;
    expect([readdirSync(folder), warn.mock.calls]).toEqual([[], []]);
  });

  it('does not lose the preferences', async () => {
    const path = scratchFile('preferences.json', { theme: 'dark' });
    hold('readFile rename', code, 4);
    const preferences = await Preferences.load(path);
    expect(preferences.values.theme).toBe('dark');
    preferences.update({ decimalMark: 'comma' });
    await preferences.written;
    expect(stored(path)).toMatchObject({ theme: 'dark', decimalMark: 'comma' });
  });
});

it('does not let a save that had to wait replace a later one', async () => {
  const { path, documents } = await opened();
  const results = [documents.save(path, { ...OLD, notes: 'x'.repeat(3e6) }), documents.save(path, NEW)];
  hold('rename', 'EBUSY', 5);
  await Promise.all(results);
  expect([stored(path).title, await documents.difference(path)]).toEqual(['new', 'same']);
});

describe('a lasting refusal', () => {
  it.each(['stat', 'readFile', 'rename'])('from %s is named, and the file is not called damaged', async (step) => {
    const { path, documents } = await opened();
    hold(step, 'EBUSY');
    const { detail } = await documents.save(path, NEW);
    expect(detail).toMatch(/^The file cannot be (read|written): another program has it open/);
    expect([stored(path).title, readdirSync(dirname(path)).length]).toEqual(['old', 1]);
  });

  it('is no change on disk, though a change behind it is noticed once it ends', async () => {
    const { path, documents, onChange } = await opened();
    hold('readFile', 'EBUSY');
    writeFileSync(path, JSON.stringify(NEW));
    documents.watch(path);
    expect((await documents.difference(path)).message).toMatch(/another program has it open/);
    await documents.difference(path);
    expect(onChange).not.toHaveBeenCalled();
    held.clear();
    await expect.poll(() => onChange.mock.calls.length, { timeout: 10_000 }).toBe(1);
    documents.watch(undefined);
  });

  it('of a draft is told once, and the draft is written when it ends', async () => {
    const [folder, warn] = [scratch(), vi.fn()];
    const recovery = new Recovery(folder, warn);
    hold('rename', 'EPERM');
    for (const scenario of [OLD, NEW]) {
      recovery.keep({ scenario });
      await recovery.written;
    }
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/not protected/), expect.stringMatching(/has it open/)]]);
    held.clear();
    await expect
      .poll(() => new Recovery(folder, warn).orphans(), { timeout: 10_000 })
      .toMatchObject([{ draft: { scenario: NEW } }]);
  });

  it.each([
    ['rm', 0],
    ['rm truncate', 1],
  ])('of %s empties the stale draft, or else says that it is left', async (steps, left) => {
    const [folder, warn] = [scratch(), vi.fn()];
    const recovery = new Recovery(folder, warn);
    recovery.keep({ scenario: NEW });
    await recovery.written;
    hold(steps, 'EBUSY');
    recovery.keep(undefined);
    await recovery.written;
    const offered = async () => (await new Recovery(folder, warn).orphans()).length;
    expect([await offered(), warn.mock.calls.length]).toEqual([left, left]);
    held.clear();
    await recovery.flush();
    expect(await offered()).toBe(0);
  });

  it('of the preferences is told, and they are not replaced by the defaults', async () => {
    const path = scratchFile('preferences.json', { theme: 'dark', recent: ['a'] });
    hold('readFile', 'EBUSY');
    const preferences = Object.assign(await Preferences.load(path), { onFailure: vi.fn() });
    preferences.update({ recent: ['b'] });
    await preferences.written;
    expect([stored(path).recent, preferences.onFailure.mock.calls.length]).toEqual([['a'], 1]);
    held.clear();
    preferences.update({ decimalMark: 'point' });
    await preferences.written;
    expect(stored(path)).toEqual({ theme: 'dark', recent: ['b', 'a'], decimalMark: 'point' });
  });
});

it('outlasts a brief refusal on the command line', () => {
  const scanner = scratchFile(
    'scanner.cjs',
    `const fs = require('node:fs/promises');
    for (const name of ['readFile', 'rename']) {
      let [real, times] = [fs[name], 3];
      fs[name] = (...args) => times-- > 0 ? Promise.reject({ code: 'EBUSY' }) : (console.error(name), real(...args));
    }`,
  );
  const csv = join(scratch(), 'out.csv');
  const command = [join(ROOT, 'dist/cli/firstmover.cjs'), 'solve', scratchFile('a.json', OLD), '--csv', csv];
  const { status, stderr } = spawnSync(process.execPath, ['-r', scanner, ...command], { encoding: 'utf8' });
  expect([status, stderr]).toEqual([0, 'readFile\nrename\n']);
  expect(readFileSync(csv, 'utf8')).toContain('Leader');
});
