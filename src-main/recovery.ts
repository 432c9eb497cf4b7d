import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { isScenario, type Scenario } from '../src-core/scenario/schema';
import { messageOf } from '../src-core/support/errors';
import { FileError, removeFile, writeAtomically } from './files';
import { isRefusal, withRetries } from './retry';

/** In milliseconds: how long a write or a removal that failed waits for its next turn. */
const NEXT_TURN = 10_000;

const schema = z.object({
  scenario: z.custom<Scenario>(isScenario),
  path: z.optional(z.string()),
  fingerprint: z.optional(z.string()),
});

/** Unsaved work, with the file that it came from and what that file held then. */
export type Draft = z.infer<typeof schema>;

/** Keeps the unsaved scenario on disk after every edit, so that it outlives a crash. */
export class Recovery {
  written: Promise<void> = Promise.resolve();
  private name = newName();
  /** By name, the drafts that are yet to be written, and as nothing, those yet to be removed. */
  private readonly owed = new Map<string, Draft | undefined>();
  private readonly reported = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly folder: string,
    private readonly warn: (title: string, detail: string) => void,
  ) {}

  /** Nothing means that there is no unsaved work. Writes queue up, and those overtaken by a later edit are skipped. */
  keep(draft: Draft | undefined): void {
    this.owed.set(this.name, draft);
    this.takeTurn(this.name);
  }

  /** Gives whatever has failed so far another turn. */
  flush(): Promise<void> {
    for (const name of this.owed.keys()) this.takeTurn(name);
    return this.written;
  }

  /** Removes an orphan. */
  drop(name: string): Promise<void> {
    this.owed.set(name, undefined);
    this.takeTurn(name);
    return this.written;
  }

  /** Drafts that earlier runs left behind, newest first. */
  async orphans(): Promise<{ name: string; draft: Draft }[]> {
    await this.written;
    const names = await withRetries(() => readdir(this.folder)).catch((error: unknown) => {
      this.reportUnread(this.folder, error);
      return [];
    });
    const others = names.filter((name) => name.endsWith('.json') && name !== this.name && !this.owed.has(name));
    const found = [];
    for (const name of others.sort().reverse()) {
      const draft = await withRetries(() => readFile(join(this.folder, name), 'utf8'))
        .then((text) => JSON.parse(text) as unknown)
        .catch((error: unknown) => {
          this.reportUnread(name, error);
        });
      if (schema.safeParse(draft).success) found.push({ name, draft: draft as Draft });
    }
    return found;
  }

  /** Carries on in an orphan's file, so that it is never deleted before its successor is written. */
  async adopt(name: string): Promise<void> {
    this.keep(undefined);
    await this.written;
    this.name = name;
  }

  /** After the page has died, its draft becomes an orphan for the new page to find. */
  abandon(): void {
    this.name = newName();
  }

  private takeTurn(name: string): void {
    const draft = this.owed.get(name);
    const isLatest = (): boolean => this.owed.has(name) && this.owed.get(name) === draft;
    this.written = this.written.then(async () => {
      if (!isLatest()) return;
      const path = join(this.folder, name);
      try {
        await (draft ? this.write(path, draft) : discard(path));
        if (isLatest()) this.owed.delete(name);
        this.reported.delete(`write ${name}`);
        this.reported.delete(`remove ${name}`);
      } catch (error) {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => void this.flush(), NEXT_TURN).unref();
        if (draft)
          this.report(
            `write ${name}`,
            'Your unsaved work is not protected against a crash',
            error,
            'Save it to keep it.',
          );
        else
          this.report(
            `remove ${name}`,
            'An old copy of unsaved work was not removed',
            error,
            'It may be offered at the next start.',
          );
      }
    });
  }

  private async write(path: string, draft: Draft): Promise<void> {
    await withRetries(() => mkdir(this.folder, { recursive: true, mode: 0o700 })).catch((error: unknown) => {
      throw new FileError('written', error);
    });
    await writeAtomically(path, JSON.stringify(draft));
  }

  private reportUnread(name: string, error: unknown): void {
    if (isRefusal(error))
      this.report(
        `read ${name}`,
        'Unsaved work from an earlier run may be waiting',
        new FileError('read', error),
        'It is kept for the next start.',
      );
  }

  /** Once for each fault, and not again at every edit. */
  private report(fault: string, title: string, error: unknown, consequence: string): void {
    if (!this.reported.has(fault)) this.warn(title, `${messageOf(error)} ${consequence}`);
    this.reported.add(fault);
  }
}

/** A program that bars a file's removal may still let it be emptied, and an empty draft is never offered. */
async function discard(path: string): Promise<void> {
  await removeFile(path).catch((error: unknown) =>
    truncate(path).catch(() => {
      throw error;
    }),
  );
}

function newName(): string {
  return `${Date.now()}-${randomUUID()}.json`;
}
