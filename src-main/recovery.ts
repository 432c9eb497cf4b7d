import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { isScenario, type Scenario } from '../src-core/scenario/schema';
import { writeAtomically } from './files';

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
  private latest: Draft | undefined;

  constructor(private readonly folder: string) {}

  /** Nothing means that there is no unsaved work. Writes queue up, and those overtaken by a later edit are skipped. */
  keep(draft: Draft | undefined): void {
    this.latest = draft;
    const path = join(this.folder, this.name);
    this.written = this.written
      .then(async () => {
        if (this.latest !== draft) return;
        await mkdir(this.folder, { recursive: true, mode: 0o700 });
        await (draft ? writeAtomically(path, JSON.stringify(draft)) : rm(path, { force: true }));
      })
      .catch(() => undefined);
  }

  /** Drafts that earlier runs left behind, newest first. */
  async orphans(): Promise<{ name: string; draft: Draft }[]> {
    await this.written;
    const names = (await readdir(this.folder).catch(() => [])).filter(
      (name) => name.endsWith('.json') && name !== this.name,
    );
    const found = [];
    for (const name of names.sort().reverse()) {
      const draft = await readFile(join(this.folder, name), 'utf8')
        .then((text) => JSON.parse(text) as unknown)
        .catch(() => undefined);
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
}

function newName(): string {
  return `${Date.now()}-${randomUUID()}.json`;
}
