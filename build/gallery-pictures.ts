import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, type Plugin } from 'vite';

const ID = 'virtual:gallery-pictures';

/** Solves the examples while the window is built, by running the `pictures` that `entry` exports. */
export function galleryPictures(entry: string): Plugin {
  return {
    name: 'gallery-pictures',
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    async load(id) {
      if (id !== `\0${ID}`) return undefined;
      const outDir = mkdtempSync(join(tmpdir(), 'firstmover-gallery-'));
      try {
        await build({
          configFile: false,
          logLevel: 'error',
          publicDir: false,
          ssr: { noExternal: true },
          build: {
            ssr: entry,
            outDir,
            rolldownOptions: {
              output: { format: 'cjs', entryFileNames: 'draw.cjs', chunkFileNames: '[name]-[hash].cjs' },
            },
          },
        });
        const { pictures } = createRequire(entry)(join(outDir, 'draw.cjs')) as { pictures: () => unknown };
        return `export default ${JSON.stringify(pictures())};`;
      } finally {
        rmSync(outDir, { recursive: true, force: true });
      }
    },
  };
}
