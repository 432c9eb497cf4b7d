import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

interface Module {
  exports: unknown;
}

type Wrapper = (
  exports: unknown,
  require: (id: string) => unknown,
  module: Module,
  file: string,
  folder: string,
) => void;

const loaded = new Map<string, { module: Module; script: Script }>();
const requireOther = createRequire(__filename);

function cacheOf(file: string): string {
  return `${file}.cache`;
}

/**
 * Like `require` for the bundle's own files, but with the bytecode that the build has saved for them, since compiling takes
 * longer than a small solve. V8 ignores bytecode from another version of itself, or from other flags.
 */
export function load(id: string): unknown {
  if (!id.startsWith('./')) return requireOther(id);
  const file = join(__dirname, id);
  const known = loaded.get(file);
  if (known) return known.module.exports;
  const script = new Script(
    `(function (exports, require, module, __filename, __dirname) {${readFileSync(file, 'utf8')}\n})`,
    {
      filename: file,
      cachedData: existsSync(cacheOf(file)) ? readFileSync(cacheOf(file)) : undefined,
    },
  );
  const module = { exports: {} };
  loaded.set(file, { module, script });
  (script.runInThisContext() as Wrapper).call(module.exports, module.exports, load, module, file, __dirname);
  return module.exports;
}

/** For the build, after a rehearsal: the bytecode then holds every function that has run. */
export function saveBytecode(): void {
  for (const [file, { script }] of loaded) writeFileSync(cacheOf(file), script.createCachedData());
}
