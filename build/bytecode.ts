import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Runs the built command once, in a process of its own, and keeps the bytecode of all that it used. */
export function saveBytecode(folder: string, commandLine: string[]): void {
  const rehearsal = `
    const { load, saveBytecode } = require(${JSON.stringify(join(folder, 'loader.cjs'))});
    process.on('exit', saveBytecode);
    load('./program.cjs');`;
  // V8's flags must be those of an ordinary run.
  execFileSync(process.execPath, ['--eval', rehearsal, ...commandLine], { env: { ...process.env, NODE_OPTIONS: '' } });
}
