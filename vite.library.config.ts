import { build, defineConfig, type EnvironmentOptions, type Plugin, type Rolldown } from 'vite';
import { declarations } from './build/library/declarations.ts';
import { notices } from './build/notices/plugin.ts';

const from = (path: string): string => `${import.meta.dirname}/${path}`;
const ENTRY = from('src-core/index.ts');

/** Both are resolved as for a browser, so that neither needs a module of Node's and either can be bundled again. */
function library(format: 'cjs' | 'es'): EnvironmentOptions {
  const [entry, extension] = format === 'cjs' ? ['index', 'cjs'] : ['browser', 'js'];
  return {
    consumer: 'client',
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      target: ['node18', 'chrome114'],
      outDir: from('dist/library'),
      emptyOutDir: format === 'cjs',
      copyPublicDir: false,
      reportCompressedSize: false,
      lib: { entry: ENTRY, formats: [format] },
      rolldownOptions: {
        checks: { bundlerTimings: false },
        output: {
          entryFileNames: `${entry}.${extension}`,
          chunkFileNames: `[name]-[hash].${extension}`,
          minify: true,
          keepNames: true,
        },
      },
    },
  };
}

/** The core's source runs only once it is bundled. */
async function jsonSchema(): Promise<string> {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'warn',
    build: { write: false, minify: false, lib: { entry: from('build/library/json-schema.ts'), formats: ['es'] } },
  })) as Rolldown.RolldownOutput[];
  const url = `data:text/javascript;base64,${Buffer.from(output[0].code).toString('base64')}`;
  const { scenarioJsonSchema } = (await import(url)) as { scenarioJsonSchema: () => unknown };
  return `${JSON.stringify(scenarioJsonSchema())}\n`;
}

/** In Node, `import` and `require` share one copy of the code, so an `InputError` is one under both. */
const companions: Plugin = {
  name: 'companions',
  applyToEnvironment: ({ name }) => name === 'node',
  async generateBundle(_options, bundle) {
    const names = Object.values(bundle).flatMap((file) => (file.type === 'chunk' && file.isEntry ? file.exports : []));
    const files = {
      'index.js': `import library from './index.cjs';\n\nexport const { ${names.join(', ')} } = library;\n`,
      'index.d.cts': declarations(ENTRY, import.meta.dirname),
      'index.d.ts': "export * from './index.cjs';\n",
      'scenario.schema.json': await jsonSchema(),
    };
    for (const [fileName, source] of Object.entries(files)) this.emitFile({ type: 'asset', fileName, source });
  },
};

export default defineConfig({
  logLevel: 'warn',
  plugins: [companions, notices()],
  // Only here does this stop Vite from adding a page's preloading to each dynamic import.
  build: { lib: { entry: ENTRY } },
  builder: {
    async buildApp(builder) {
      for (const name of ['node', 'browser']) await builder.build(builder.environments[name]);
    },
  },
  environments: { node: library('cjs'), browser: library('es') },
});
