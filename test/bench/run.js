// Bundles the benchmark as the product is bundled, since a test runner's module loader would distort its timings.
import { resolve } from 'node:path';
import { build } from 'vite';

const root = resolve(import.meta.dirname, '../..');
await build({
  root,
  configFile: false,
  logLevel: 'warn',
  ssr: { noExternal: true, external: ['playwright-core', 'commander'] },
  build: {
    ssr: 'test/bench/bench.ts',
    outDir: 'dist/bench',
    rolldownOptions: { output: { entryFileNames: 'bench.js', chunkFileNames: '[name].js' } },
  },
});
await import('../../dist/bench/bench.js');
