import { readFileSync } from 'node:fs';
import * as z from 'zod/mini';
import { writeAtomically } from './files';

const schema = z.object({
  recent: z.catch(z.array(z.string()), []),
  scenarioFolder: z.catch(z.optional(z.string()), undefined),
  exportFolder: z.catch(z.optional(z.string()), undefined),
  theme: z.catch(z.enum(['system', 'light', 'dark']), 'system'),
  window: z.catch(
    z.optional(z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int(), isMaximized: z.boolean() })),
    undefined,
  ),
});
export type Remembered = z.infer<typeof schema>;

/** What the app remembers between runs. Losing it costs only convenience, so failures here are not reported. */
export class Preferences {
  values: Remembered;
  written: Promise<void> = Promise.resolve();

  constructor(private readonly path: string) {
    try {
      this.values = schema.parse(JSON.parse(readFileSync(path, 'utf8')));
    } catch {
      this.values = { recent: [], theme: 'system' };
    }
  }

  update(changes: Partial<Remembered>): void {
    this.values = { ...this.values, ...changes };
    this.written = this.written
      .then(() => writeAtomically(this.path, JSON.stringify(this.values)))
      .catch(() => undefined);
  }
}
