import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives every test of the run one folder to make its own folders in. */
export default function setup({ provide }) {
  const scratch = mkdtempSync(join(tmpdir(), 'firstmover-'));
  provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
