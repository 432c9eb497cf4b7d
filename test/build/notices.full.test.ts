import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'vite';
import { describe, expect, it } from 'vitest';
import { notices } from '../../build/notices/plugin';
import { ROOT } from '../support/scenarios';
import { scratch } from '../support/tools';

const read = (...path) => readFileSync(join(...path), 'utf8');

/** The texts that a page of notices gives for each package or font. */
function noticesIn(folder) {
  const page = read(folder, 'THIRD-PARTY-LICENSES.md');
  const texts = Array.from(page.matchAll(/^~~~~~~text\n([^]*?)^~~~~~~$/gm), ([, text]) => text);
  const lines = page.split('## Text 1\n')[0].matchAll(/^- (The font [^:]+|[^\s,:]+).*: text (.*)$/gm);
  return Object.fromEntries(
    Array.from(lines, ([, name, numbers]) => [
      name,
      numbers
        .split(', ')
        .map((number) => texts[number - 1])
        .join('\n'),
    ]),
  );
}

/** The packages that the source in these folders imports for more than their types. */
function importedBy(...folders) {
  const sources = folders.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((file) => /\.(ts|svelte|cjs|css)$/.test(file))
      .map((file) => read(ROOT, folder, file).replace(/^\s*import type [^;]*;/gm, '')),
  );
  const names = Object.keys(JSON.parse(read(ROOT, 'package.json')).devDependencies);
  const isImported = (name) =>
    sources.some((text) => new RegExp(`(from |import[ (]|require\\()'${name}['/]`).test(text));
  return names.filter((name) => name !== 'electron' && isImported(name));
}

describe.for([
  ['cli', ['src-core', 'src-main']],
  ['main', ['src-core']],
  ['renderer', ['src-core', 'src-renderer']],
])('the notices in dist/%s', ([name, sources]) => {
  const shipped = () => noticesIn(join(ROOT, 'dist', name));

  it("have the terms of every package that the source imports, and of each inside pdfmake's bundle", () => {
    const map = JSON.parse(read(ROOT, 'node_modules/pdfmake/build/pdfmake.js.map'));
    const nested = map.sources.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
    const expected = [...importedBy(...sources), ...new Set(nested), 'xmldoc', 'webpack', 'ml-array-rescale'];
    expect(expected).toEqual(expect.arrayContaining(['saxen', 'zod', 'core-js']));
    const found = shipped();
    expect(expected.filter((each) => !/permi(ssion|tted)|Redistribution|License/i.test(found[each] ?? ''))).toEqual([]);
  });

  it("have Google's Apache licence for brotli, which declares only MIT, and the fonts' own licence", () => {
    const found = shipped();
    expect(found.brotli).toMatch(/Copyright 2013 Google[^]*TERMS AND CONDITIONS FOR USE/);
    expect(found['The font Roboto']).toMatch(/The Roboto Project Authors[^]*PERMISSION & CONDITIONS/);
  });
});

it('has the licence of each font file in the window', () => {
  const found = Object.entries(noticesIn(join(ROOT, 'dist/renderer')));
  const letters = (text) => text.toLowerCase().replace(/[^a-z\d]/g, '');
  const files = readdirSync(join(ROOT, 'dist/renderer/assets')).filter((file) => /\.(woff2?|[ot]tf)$/.test(file));
  const isCovered = (file) =>
    found.some(
      ([name, text]) =>
        name.startsWith('The font') &&
        letters(name).includes(letters(/^KaTeX_\w+|^[a-z-]+\d|^\w+/.exec(file)[0])) &&
        text.includes('PERMISSION & CONDITIONS'),
    );
  expect(files.length).toBeGreaterThan(12);
  expect(files.filter((file) => !isCovered(file))).toEqual([]);
});

describe('a package that is added', () => {
  const library = (name, code = '', manifest = {}) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', ...manifest }),
    [`node_modules/${name}/index.js`]: `console.log('${name}');\n${code}`,
    [`node_modules/${name}/LICENSE`]: `The terms of ${name}`,
  });
  const without = (files, name) => Object.fromEntries(Object.entries(files).filter(([path]) => !path.endsWith(name)));

  async function noticesOf(main, files) {
    const root = scratch();
    const page = { 'index.html': '<script type="module" src="./main.js"></script>', 'main.js': main };
    for (const [path, text] of Object.entries({ ...page, ...files })) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), text);
    }
    await build({ root, configFile: false, logLevel: 'silent', plugins: [notices()], build: { modulePreload: false } });
    return noticesIn(join(root, 'dist'));
  }

  it('is found in the page, in a worker, in a style and inside other bundles, and an unused one is not', async () => {
    const found = await noticesOf(
      "import 'mapped'; import 'commented'; import 'silent'; import 'style/a.css'; new Worker(new URL('./worker.js', import.meta.url));",
      {
        'worker.js': "import 'in-worker';",
        ...library('mapped', '//# sourceMappingURL=index.js.map'),
        'node_modules/mapped/index.js.map': JSON.stringify({ sources: ['../node_modules/@scope/by-map/a.js'] }),
        ...library('commented', '// node_modules/by-comment/index.js\n'),
        ...library('silent', 'console.log(1);'.repeat(400), { dependencies: { 'by-manifest': '1' } }),
        'node_modules/style/a.css': 'p { color: red }',
        ...Object.assign(
          ...['in-worker', 'style', '@scope/by-map', 'by-comment', 'by-manifest', 'unused'].map((name) =>
            library(name),
          ),
        ),
      },
    );
    for (const name of [
      'mapped',
      'commented',
      'silent',
      'in-worker',
      'style',
      '@scope/by-map',
      'by-comment',
      'by-manifest',
    ])
      expect(found[name]).toBe(`The terms of ${name}\n`);
    expect(found.unused).toBeUndefined();
  });

  it('gets the standard text of the licence that it declares, if it has no file', async () => {
    const files = without(library('bare', '', { license: 'ISC', author: 'Its Author' }), 'LICENSE');
    expect((await noticesOf("import 'bare';", files)).bare).toMatch(/Its Author[^]*Permission to use, copy/);
  });

  it('fails the build if its licence, or that of one inside it, cannot be found', async () => {
    await expect(noticesOf("import 'bare';", without(library('bare'), 'LICENSE'))).rejects.toThrow(
      'The package bare ships, but its licence was not found',
    );
    await expect(noticesOf("import 'host';", library('host', '// node_modules/absent/index.js\n'))).rejects.toThrow(
      'build/notices/kept/absent.txt',
    );
  });
});
