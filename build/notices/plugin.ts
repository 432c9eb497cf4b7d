import { resolve } from 'node:path';
import { normalizePath, type Plugin, type Rolldown } from 'vite';
import { fontNotice, fontsIn } from './fonts.ts';
import { noticesPage, packageNotice, type Notice } from './licences.ts';
import { installed, packagesIn, type Modules } from './packages.ts';

const FILE_NAME = 'THIRD-PARTY-LICENSES.md';
/** The helpers that the bundler adds of its own. */
const BUNDLER_MODULE = /^\0(vite|rolldown)\//;

function fileOf(id: string): string {
  const bundler = BUNDLER_MODULE.exec(id)?.[1];
  if (bundler) return `${installed(bundler, import.meta.dirname) ?? ''}/package.json`;
  return normalizePath(id.replace(/^\0/, '').split('?')[0]);
}

function modulesIn(bundle: Rolldown.OutputBundle, context: Rolldown.PluginContext): Modules {
  const ids = Object.values(bundle).flatMap((file) =>
    file.type === 'chunk'
      ? file.moduleIds
      : file.originalFileNames.map((name) => resolve(context.environment.config.root, name)),
  );
  return new Map(ids.map((id) => [fileOf(id), context.getModuleInfo(id)?.importedIds.map(fileOf) ?? []]));
}

/**
 * Writes the licences of all that is in each output folder, and fails the build if one cannot be found.
 * Vite builds a page's workers apart and then adds them as plain files, so they are watched by a plugin of their own.
 */
export function notices(): Plugin {
  /** Several builds may write to one folder. */
  const folders = new Map<string, Notice[]>();
  const workers: Modules[] = [];
  const inWorker: Plugin = {
    name: 'notices-in-worker',
    generateBundle(_options, bundle) {
      workers.push(modulesIn(bundle, this));
    },
  };
  return {
    name: 'notices',
    apply: 'build',
    // With one configuration for all environments, this plugin and what it has seen exist once.
    config: () => ({ builder: { sharedConfigBuild: true }, worker: { plugins: () => [inWorker] } }),
    generateBundle: {
      order: 'post',
      handler(_options, bundle) {
        const modules = new Map([...workers.splice(0), modulesIn(bundle, this)].flatMap((each) => [...each]));
        const contents = Object.values(bundle).map(
          (file) => [file.fileName, file.type === 'chunk' ? file.code : file.source] as const,
        );
        const { outDir } = this.environment.config.build;
        const all = [
          ...(folders.get(outDir) ?? []),
          ...packagesIn(modules).map(packageNotice),
          ...fontsIn(new Map(contents)).map(fontNotice),
        ];
        folders.set(outDir, all);
        this.emitFile({ type: 'asset', fileName: FILE_NAME, source: noticesPage(all) });
      },
    },
  };
}
