import { readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { Documents } from '../../src-main/documents';
import { Recovery } from '../../src-main/recovery';
import { UnsavedWork } from '../../src-main/unsaved-work';
import { example } from '../support/scenarios';
import { scratch, scratchFile } from '../support/tools';

const [SAVED, EDITED, NEWER] = ['saved', 'edited', 'newer'].map((title) => ({ ...example('duopoly'), title }));

/** A run that edits a file and dies, and the run after it. */
async function afterCrash() {
  const [folder, path] = [scratch(), scratchFile('a.firstmover', SAVED)];
  const run = () => ({ documents: new Documents(vi.fn(), vi.fn()), recovery: new Recovery(folder, vi.fn()) });
  const dying = run();
  await dying.documents.open(path);
  dying.recovery.keep(dying.documents.draftOf(EDITED, path));
  await dying.recovery.written;
  const { documents, recovery } = run();
  return { path, documents, recovery, work: new UnsavedWork(documents, recovery), drafts: () => readdirSync(folder) };
}

describe('a draft of a file that has not changed', () => {
  const RECOVERED = { scenario: EDITED, saved: SAVED, isRecovered: true, file: { name: 'a.firstmover' } };

  it.each([
    ['a plain start', ({ work }) => work.first(undefined)],
    ['a start with that file', ({ work, path }) => work.first(path)],
    ['opening that file later', ({ work, path }) => work.open(path)],
  ])('comes back on %s, and is gone once it is saved', async (_, reach) => {
    const run = await afterCrash();
    expect(await reach(run)).toMatchObject(RECOVERED);
    expect(await run.documents.difference(run.path)).toBe('same');
    run.recovery.keep(undefined);
    await run.recovery.written;
    expect(run.drafts()).toEqual([]);
  });

  it('comes back through a link to the file', async () => {
    const { work, path } = await afterCrash();
    const link = join(scratch(), 'link.firstmover');
    symlinkSync(path, link);
    expect(await work.open(link)).toMatchObject(RECOVERED);
  });

  it('is offered on a start with another file', async () => {
    const { work } = await afterCrash();
    const { scenario, waiting } = await work.first(scratchFile('b.firstmover', NEWER));
    expect([scenario, waiting]).toMatchObject([NEWER, { title: 'a.firstmover', isOutdated: false }]);
    expect(await work.resume(waiting.token)).toMatchObject(RECOVERED);
  });
});

describe('a draft of a file that has changed since', () => {
  it('is offered as outdated, and never opened unasked', async () => {
    const { work, path } = await afterCrash();
    writeFileSync(path, JSON.stringify(NEWER));
    expect(await work.first(undefined)).toBeUndefined();
    expect(await work.offers()).toMatchObject([{ isOutdated: true }]);
    expect(await work.first(path)).toMatchObject({
      scenario: NEWER,
      isRecovered: false,
      waiting: { isOutdated: true },
    });
  });

  it('cannot be saved over the newer file without a question', async () => {
    const { work, path, documents } = await afterCrash();
    writeFileSync(path, JSON.stringify(NEWER));
    const { waiting } = await work.open(path);
    expect(await work.resume(waiting.token)).toMatchObject({ scenario: EDITED, saved: NEWER });
    expect(await documents.difference(path)).toBe('changed');
  });

  it('is discarded by its own token, and by no other', async () => {
    const { work, path, drafts } = await afterCrash();
    writeFileSync(path, JSON.stringify(NEWER));
    await work.discard('other.json');
    const [{ token }] = await work.offers();
    await work.discard(token);
    expect(drafts()).toEqual([]);
  });

  it('goes if the file has all of it', async () => {
    const { work, path, drafts } = await afterCrash();
    writeFileSync(path, JSON.stringify(EDITED));
    expect([await work.offers(), drafts()]).toEqual([[], []]);
  });

  it.each([
    ['gone', (path) => rmSync(path)],
    ['damaged', (path) => writeFileSync(path, '{')],
  ])('is opened if the file is %s', async (_, spoil) => {
    const { work, path } = await afterCrash();
    spoil(path);
    expect(await work.first(path)).toMatchObject({ scenario: EDITED, isRecovered: true, saved: undefined });
  });
});
