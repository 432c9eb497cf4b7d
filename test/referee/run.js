// Judges generated markets (--from 0 --count 500), one with its scenario and result (--show SEED), or scenario files.
import { resolve } from 'node:path';
import { build } from 'vite';

const output = { entryFileNames: 'batch.js', chunkFileNames: '[name].js' };
await build({
  configFile: false,
  root: resolve(import.meta.dirname, '../..'),
  build: { ssr: 'test/referee/batch.ts', outDir: 'dist/referee', rolldownOptions: { output } },
  ssr: { noExternal: true },
  logLevel: 'warn',
});
await import('../../dist/referee/batch.js');
