import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig, type EnvironmentOptions, type Plugin } from 'vite';
import { CONTENT_SECURITY_POLICY } from './src-main/content-policy.ts';

const from = (path: string): string => `${import.meta.dirname}/${path}`;
const LICENCES = { fileName: 'THIRD-PARTY-LICENSES.md' };

/** Everything is bundled, so neither the app nor the npm package has dependencies to install. */
function forNode(
  folder: string,
  input: Record<string, string>,
  format: 'es' | 'cjs',
  isFirst = true,
): EnvironmentOptions {
  const extension = format === 'es' ? 'js' : 'cjs';
  return {
    consumer: 'server',
    resolve: { noExternal: true, external: ['electron'] },
    build: {
      target: 'node18',
      minify: true,
      outDir: from(`dist/${folder}`),
      emptyOutDir: isFirst,
      copyPublicDir: false,
      license: isFirst && LICENCES,
      rolldownOptions: {
        input,
        output: { format, entryFileNames: `[name].${extension}`, chunkFileNames: `[name]-[hash].${extension}` },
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
  logLevel: 'warn',
  plugins: [svelte({ configFile: false }), contentPolicy],
  worker: { format: 'es' },
  builder: {
    async buildApp(builder) {
      for (const name of ['client', 'cli', 'main', 'preload']) await builder.build(builder.environments[name]);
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
        license: LICENCES,
      },
    },
    cli: forNode('cli', { firstmover: from('src-main/cli/firstmover.ts'), helper: from('src-main/pool/helper.ts') }, 'es'),
    main: forNode('main', { main: from('src-main/main.ts'), worker: from('src-main/worker.ts'), helper: from('src-main/pool/helper.ts') }, 'cjs'),
    // A sandboxed preload script cannot load other files, so it is built alone.
    preload: forNode('main', { preload: from('src-main/preload.ts') }, 'cjs', false),
  },
});
