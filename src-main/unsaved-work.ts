import { realpath } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Failed, Opened, Recoverable } from '../src-core/jobs/host';
import type { Scenario } from '../src-core/scenario/schema';
import { contentsOf, type Documents } from './documents';
import type { Draft, Recovery } from './recovery';

interface Orphan {
  offer: Recoverable;
  draft: Draft;
  /** What its file holds now, if that can be read. */
  saved: Scenario | undefined;
}

/** Decides between a file and the drafts that earlier runs left. A draft is never hidden, and never put over newer work unasked. */
export class UnsavedWork {
  constructor(
    private readonly documents: Documents,
    private readonly recovery: Recovery,
  ) {}

  async offers(): Promise<Recoverable[]> {
    return (await this.orphans()).map(({ offer }) => offer);
  }

  /** What a start shows: the file that it was given, or else the newest draft that is not outdated. */
  async first(path: string | undefined): Promise<Opened | Failed | undefined> {
    const orphans = await this.orphans();
    const newest = orphans.find(({ offer }) => !offer.isOutdated);
    const result = path === undefined ? newest && (await this.resumed(newest)) : await this.open(path);
    return result?.kind === 'opened' && !result.isRecovered
      ? { ...result, waiting: result.waiting ?? newest?.offer }
      : result;
  }

  /** The file with its unsaved edits, if it has any. Reloading the open file gives what is on disk. */
  async open(path: string): Promise<Opened | Failed> {
    const own = this.documents.isOpen(path) ? [] : await this.orphansOf(path);
    const current = own.find(({ offer }) => !offer.isOutdated);
    if (current) return this.resumed(current);
    const result = await this.documents.open(path);
    return result.kind === 'opened' ? { ...result, waiting: own.at(0)?.offer } : result;
  }

  /** Nothing if the token is not a draft's. */
  async resume(token: string | undefined): Promise<Opened | undefined> {
    const orphan = await this.orphanCalled(token);
    return orphan && this.resumed(orphan);
  }

  async discard(token: string): Promise<void> {
    if (await this.orphanCalled(token)) await this.recovery.drop(token);
  }

  private async resumed({ offer, draft, saved }: Orphan): Promise<Opened> {
    await this.recovery.adopt(offer.token);
    return { ...this.documents.restore(draft), saved };
  }

  private async orphanCalled(token: string | undefined): Promise<Orphan | undefined> {
    return (await this.orphans()).find(({ offer }) => offer.token === token);
  }

  private async orphansOf(path: string): Promise<Orphan[]> {
    const [wanted, own] = [await canonical(path), new Array<Orphan>()];
    for (const orphan of await this.orphans())
      if (orphan.draft.path !== undefined && (await canonical(orphan.draft.path)) === wanted) own.push(orphan);
    return own;
  }

  private async orphans(): Promise<Orphan[]> {
    const found: Orphan[] = [];
    for (const { name: token, draft } of await this.recovery.orphans()) {
      const { path, scenario, fingerprint } = draft;
      // Where the file is gone or damaged, the draft is the best that is left.
      const file = path === undefined ? undefined : await contentsOf(path).catch(() => undefined);
      const title = path === undefined ? (scenario.title ?? 'Untitled') : basename(path);
      const isOutdated = file !== undefined && file.fingerprint !== fingerprint;
      // A crash just after a save leaves a draft with nothing new in it.
      if (isDeepStrictEqual(file?.scenario, scenario)) await this.recovery.drop(token);
      else found.push({ offer: { token, title, isOutdated }, draft, saved: file?.scenario });
    }
    return found;
  }
}

/** One file may be reached through a link, or spelt in another case. */
function canonical(path: string): Promise<string> {
  return realpath(path).catch(() => resolve(path));
}
