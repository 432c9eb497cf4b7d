import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig, type EnvironmentOptions, type Plugin } from 'vite';
import { saveBytecode } from './build/bytecode.ts';
import { notices } from './build/notices/plugin.ts';
import { galleryPictures } from './build/gallery-pictures.ts';
import { CONTENT_SECURITY_POLICY } from './src-main/content-policy.ts';

const from = (path: string): string => `${import.meta.dirname}/${path}`;

/** Everything is bundled, so neither the app nor the npm package has dependencies to install. */
function forNode(folder: string, input: Record<string, string>, isFirst = true): EnvironmentOptions {
  return {
    consumer: 'server',
    resolve: { noExternal: true, external: ['electron'] },
    build: {
      target: 'node18',
      minify: true,
      outDir: from(`dist/${folder}`),
      emptyOutDir: isFirst,
      copyPublicDir: false,
      rolldownOptions: {
        input: isFirst
          ? {
              ...input,
              helper: from('src-main/pool/helper.ts'),
              warden: from('src-main/pool/warden.ts'),
              'special-library': from('src-core/sampling/special-library.cjs'),
            }
          : input,
        // A file of its own, so that it is not even parsed until it is needed.
        external: (id) => id === './special-library.cjs',
        makeAbsoluteExternalsRelative: false,
        output: { format: 'cjs', entryFileNames: '[name].cjs', chunkFileNames: '[name]-[hash].cjs' },
      },
    },
  };
}

/** The desktop app sends the policy as a header; this gives the browser's copy the same one. */
const contentPolicy: Plugin = {
  name: 'content-policy',
  apply: 'build',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: CONTENT_SECURITY_POLICY } },
  ],
};

export default defineConfig({
  root: from('src-renderer'),
  base: './',
  // Under Node, fontkit's table of characters is a file that no bundle has. The browser's is the same one, in code.
  resolve: { alias: { '#binary-trie': from('node_modules/unicode-properties/binaryTrie.browser.js') } },
  logLevel: 'warn',
  plugins: [
    svelte({ configFile: false }),
    contentPolicy,
    notices(),
    galleryPictures(from('src-renderer/gallery/draw.ts')),
  ],
  worker: { format: 'es' },
  builder: {
    async buildApp(builder) {
      for (const name of ['client', 'cli', 'main', 'preload']) await builder.build(builder.environments[name]);
      saveBytecode(from('dist/cli'), ['solve', from('examples/paper.firstmover')]);
    },
  },
  build: { outDir: from('dist/renderer'), emptyOutDir: true, reportCompressedSize: false },
  environments: {
    client: {
      build: {
        target: 'chrome114',
        assetsInlineLimit: 0,
        chunkSizeWarningLimit: 3000,
        modulePreload: false,
      },
    },
    cli: forNode('cli', {
      firstmover: from('src-main/cli/firstmover.ts'),
      loader: from('src-main/cli/loader.ts'),
      program: from('src-main/cli/program.ts'),
    }),
    main: forNode('main', { main: from('src-main/main.ts'), worker: from('src-main/worker.ts') }),
    // A sandboxed preload script cannot load other files, so it is built alone.
    preload: forNode('main', { preload: from('src-main/preload.ts') }, false),
  },
});
