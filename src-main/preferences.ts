import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import * as z from 'zod/mini';
import { DECIMAL_SETTINGS } from '../src-core/support/region';
import { FileError, readBytes, writeAtomically } from './files';

const schema = z.object({
  recent: z.catch(z.array(z.string()), []),
  scenarioFolder: z.catch(z.optional(z.string()), undefined),
  exportFolder: z.catch(z.optional(z.string()), undefined),
  theme: z.catch(z.enum(['system', 'light', 'dark']), 'system'),
  decimalMark: z.catch(z.enum(DECIMAL_SETTINGS), 'system'),
  window: z.catch(
    z.optional(z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int(), isMaximized: z.boolean() })),
    undefined,
  ),
});
export type Remembered = z.infer<typeof schema>;

const DEFAULTS: Remembered = { recent: [], theme: 'system', decimalMark: 'system' };

/** What the app remembers between runs. */
export class Preferences {
  values = DEFAULTS;
  written: Promise<void> = Promise.resolve();
  /** Why the file could not be read. Until it can be, it is not overwritten. */
  unread: FileError | undefined;
  /** Hears once of each run of failed writes. */
  onFailure: (error: unknown) => void = () => undefined;
  private changes: Partial<Remembered> = {};
  private isFailing = false;

  private constructor(private readonly path: string) {}

  static async load(path: string): Promise<Preferences> {
    const preferences = new Preferences(path);
    await preferences.read();
    return preferences;
  }

  update(update: Partial<Remembered>): void {
    const changes = (this.changes = { ...this.changes, ...update });
    this.values = { ...this.values, ...update };
    this.written = this.written
      .then(() => (this.changes === changes ? this.write() : undefined))
      .catch((error: unknown) => {
        if (!this.isFailing) this.onFailure(error);
        this.isFailing = true;
      });
  }

  private async read(): Promise<void> {
    try {
      const stored = schema.parse(JSON.parse(new TextDecoder().decode(await readBytes(this.path))));
      const recent = this.changes.recent?.length === 0 ? [] : [...new Set([...this.values.recent, ...stored.recent])];
      this.values = { ...stored, ...this.changes, recent };
      this.unread = undefined;
    } catch (error) {
      // A missing or damaged file holds nothing to keep.
      this.unread = error instanceof FileError && !error.isMissing ? error : undefined;
    }
  }

  private async write(): Promise<void> {
    if (this.unread) await this.read();
    if (this.unread) throw this.unread;
    // If the folder cannot be made, the write says so.
    await mkdir(dirname(this.path), { recursive: true, mode: 0o700 }).catch(() => undefined);
    await writeAtomically(this.path, JSON.stringify(this.values));
    this.isFailing = false;
  }
}
