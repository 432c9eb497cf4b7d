import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface Manifest {
  version?: string;
  license?: string | { type: string };
  author?: string | { name: string };
  dependencies?: Record<string, string>;
}

export interface Package {
  name: string;
  /** Absent for one that exists here only inside another's bundle. */
  folder?: string;
  /** The packages that came with this one already bundled into them. */
  inside: Set<string>;
  /** The text of those of its files that ship. */
  sources: string[];
}

/** The files in a bundle, each with the files that it imports. */
export type Modules = Map<string, readonly string[]>;

/** The last package in a path, and the path up to it. */
const PACKAGE_PATH = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)(?=\/)/;
/** esbuild and Rolldown head each module that they inline with its path. */
const INLINED_PATH = /^\s*\/\/(?:#region)? (\S*node_modules\/\S+)$/gm;

export function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

/** Where Node would find a package from this folder. */
export function installed(name: string, from: string): string | undefined {
  const folder = join(from, 'node_modules', name).replaceAll('\\', '/');
  if (existsSync(join(folder, 'package.json'))) return folder;
  return dirname(from) === from ? undefined : installed(name, dirname(from));
}

/** The packages that a file was itself bundled from, by its source map and its comments. */
function inlinedIn(file: string, text: string): { name: string; source: string }[] {
  const link = /^\/\/# sourceMappingURL=(\S+)/m.exec(text.slice(-500))?.[1];
  const mapFile = link ? join(dirname(file), link) : `${file}.map`;
  const map = existsSync(mapFile) ? readFileSync(mapFile, 'utf8') : '{}';
  const { sources = [], sourcesContent = [] } = JSON.parse(map) as { sources?: string[]; sourcesContent?: unknown[] };
  return [...sources, ...Array.from(text.matchAll(INLINED_PATH), ([, path]) => path)].flatMap((path, k) => {
    const name = /^webpack:\/\/[^/]*\/webpack\//.test(path) ? 'webpack' : PACKAGE_PATH.exec(path)?.[1];
    const source = sourcesContent[k];
    return name ? { name, source: typeof source === 'string' ? source : '' } : [];
  });
}

/** Every package that has code among these modules, however deeply it was bundled before. */
export function packagesIn(modules: Modules): Package[] {
  const found = new Map<string, Package>();
  const entry = (name: string, folder?: string): Package => {
    const known = found.get(folder ?? name) ?? { name, folder, inside: new Set(), sources: [] };
    found.set(folder ?? name, known);
    return known;
  };
  const filesOf = new Map<Package, string[]>();
  for (const file of modules.keys()) {
    const match = PACKAGE_PATH.exec(file);
    if (!match) continue;
    const owner = entry(match[1], match[0]);
    filesOf.set(owner, [...(filesOf.get(owner) ?? []), file]);
  }

  for (const [host, files] of filesOf) {
    const home = host.folder ?? '';
    const addInside = (name: string, from: string): Package => {
      const guest = entry(name, installed(name, from));
      if (!filesOf.has(guest)) guest.inside.add(host.name);
      return guest;
    };
    for (const file of files.filter((path) => /\.([cm]?js|css)$/.test(path))) {
      const text = readFileSync(file, 'utf8');
      host.sources.push(text);
      for (const { name, source } of inlinedIn(file, text)) addInside(name, home).sources.push(source);
    }

    // A package whose files import none of each other came ready bundled, and may hold its dependencies without saying so.
    if (files.some((file) => modules.get(file)?.some((other) => other.startsWith(`${home}/`)))) continue;
    const imported = files.flatMap((file) => modules.get(file) ?? []).map((file) => PACKAGE_PATH.exec(file)?.[1]);
    const folders = new Set(host.sources.some(isLargeEnoughForABundle) ? [home] : []);
    for (const folder of folders)
      for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) {
        if (imported.includes(name) || name.startsWith('@types/')) continue;
        const guest = addInside(name, folder);
        if (guest.folder) folders.add(guest.folder);
      }
  }
  return [...found.values()].sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** Spares the many packages of a single constant a walk through their build tools. */
function isLargeEnoughForABundle(source: string): boolean {
  return source.length > 5000;
}
