import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { build } from 'vite';

/**
 * The exports of a file in this folder, bundled in memory. Vitest reads every imported name through a getter, which
 * nearly doubles the time of numerical loops.
 */
export async function bundled(file) {
  const { output } = await build({
    configFile: false,
    root: resolve(import.meta.dirname, '../..'),
    build: {
      ssr: resolve(import.meta.dirname, file),
      write: false,
      rolldownOptions: { output: { format: 'cjs', codeSplitting: false } },
    },
    ssr: { noExternal: true },
    logLevel: 'warn',
  });
  const exports = {};
  compileFunction(output[0].code, ['exports', 'require'], { filename: file })(exports, createRequire(import.meta.url));
  return exports;
}
