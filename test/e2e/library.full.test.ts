import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import ts from 'typescript';
import { build, preview } from 'vite';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { scenarioJsonSchema } from '../../build/library/json-schema';
import * as core from '../../src-core';
import { follower, leader, linear, market, ROOT } from '../support/scenarios';
import { savedScenarios } from '../support/saved';
import { needing, onPath, scratch, scratchFile, pdfText, NO_POPPLER } from '../support/tools';
import { CHROMIUM, NO_CHROMIUM } from './runtimes';

const project = scratch();
const installed = join(project, 'node_modules/firstmover');

async function run(command, args, cwd = project, env = {}) {
  const shell = process.platform === 'win32' && /^np[mx]$/.test(command);
  const { stdout } = await promisify(execFile)(command, args, { cwd, shell, env: { ...process.env, ...env } });
  return stdout.replaceAll('\r\n', '\n');
}

function write(name, text) {
  mkdirSync(dirname(join(project, name)), { recursive: true });
  writeFileSync(join(project, name), text);
  return join(project, name);
}

/** Packed from a copy without its scripts, so that packing cannot rebuild dist/ under the other tests. */
async function archive() {
  await run(process.execPath, ['scripts/build.js', 'library'], ROOT);
  const source = scratch();
  for (const part of ['package.json', 'LICENSE', 'NOTICE.md', 'dist', 'docs', 'examples'])
    cpSync(join(ROOT, part), join(source, part), { recursive: true });
  await run('npm', ['pkg', 'delete', 'scripts'], source);
  return join(source, (await run('npm', ['pack', '--silent'], source)).trim());
}

beforeAll(async () => {
  write('package.json', '{ "type": "module" }');
  const from = process.env.INSTALL_FROM ? [process.env.INSTALL_FROM] : ['--offline', await archive()];
  await run('npm', ['install', '--no-audit', '--no-fund', ...from], project, { NODE_ENV: undefined });
}, 900_000);

/** Each example of the scripting page, with the output that is printed under it. */
function examplesIn(language) {
  const page = readFileSync(join(ROOT, 'docs/scripting.md'), 'utf8');
  const blocks = [...page.matchAll(/^```(\w+)\n([^]*?)^```/gm)];
  const examples = blocks.flatMap(([, kind, code], k) => (kind === language ? { code, output: blocks[k + 1][2] } : []));
  expect(examples).not.toEqual([]);
  return examples;
}

/** A gamma shock brings in the special functions. Its mean is 10, so the leader makes (110 − 2·10 + 20)/2 = 55. */
const SCENARIO = JSON.stringify(
  market(linear('100 + w', 1), [leader('A', 10), follower('B', 20)], {
    shocks: [{ name: 'w', distribution: 'gamma', shape: 2, scale: 5 }],
  }),
);
const SOLVE_AND_EXPORT = `async function check({ solve, reportOf, exportReport }) {
  const answer = solve(${SCENARIO});
  const [pdf, csv] = await Promise.all(['pdf', 'csv'].map((format) => exportReport(reportOf(${SCENARIO}, answer), { format })));
  const text = (bytes) => new TextDecoder().decode(bytes);
  return [answer.variables.A.toFixed(6), text(pdf).slice(0, 4), text(csv).includes('Price')].join(' ');
}`;
const SOLVED = '55.000000 %PDF true';

it('installs nothing but itself, and its command solves', async () => {
  expect(readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['firstmover']);
  expect(
    await run('npx', ['--no-install', 'firstmover', 'solve', 'node_modules/firstmover/examples/paper.firstmover']),
  ).toContain('Leader produces 1,450');
});

it.for([
  ['import.mjs', "import * as library from 'firstmover';"],
  ['require.cjs', "const library = require('firstmover');"],
])('has every export, solves and writes reports in %s', async ([name, loading]) => {
  const script = `${loading}\n${SOLVE_AND_EXPORT}\nconsole.log(Object.keys(library).sort().join());\ncheck(library).then(console.log);`;
  expect(await run('node', [write(name, script)])).toBe(`${Object.keys(core).sort().join()}\n${SOLVED}\n`);
});

it('has one InputError under import and require, and still honours the deprecated options', async () => {
  const script = `import { createRequire } from 'node:module';
    import { InputError, solve } from 'firstmover';
    console.log(InputError === createRequire(import.meta.url)('firstmover').InputError, InputError.name);
    console.log(solve({ ...${SCENARIO}, unknownKey: 1 }, { isChecked: true, isRepeated: true }).status);`;
  expect(await run('node', [write('both.mjs', script)])).toBe('true InputError\nsolved\n');
});

it('resolves the schema, and any of its files by path', async () => {
  const paths = ['package.json', 'package', 'examples/paper.firstmover', 'dist/cli/firstmover.cjs', 'docs/model.md'];
  const script = `for (const path of ${JSON.stringify(paths)}) require.resolve('firstmover/' + path);
    console.log(require.resolve('firstmover/scenario.schema.json'));`;
  const schema = readFileSync((await run('node', [write('paths.cjs', script)])).trim(), 'utf8');
  expect(JSON.parse(schema)).toEqual(scenarioJsonSchema());
  const [, inManual] = /"\$schema": "(.*?)"/.exec(readFileSync(join(ROOT, 'docs/scripting.md'), 'utf8'));
  expect(readFileSync(join(project, inManual), 'utf8')).toBe(schema);
});

it('has notices beside all its code', () => {
  const files = readdirSync(installed, { recursive: true }).filter((file) => /\.c?js$/.test(file));
  for (const folder of new Set(files.map(dirname)))
    expect(readFileSync(join(installed, folder, 'THIRD-PARTY-LICENSES.md'), 'utf8'), folder).toMatch(
      /^- pdfkit[^]*^- zod[^]*^- The font Roboto/m,
    );
  expect(['LICENSE', 'NOTICE.md'].filter((file) => !existsSync(join(installed, file)))).toEqual([]);
});

/** Each expected error would go unmet if a type had decayed to `any`. */
const TYPED_USE = `import { isAnswer, parseScenario, solve, toProgram, type Answer, type Certificate, type FirmOutcome, type ProgramScenario, type ProgramSpec, type Scenario } from 'firstmover';
  export const saved: (Scenario | ProgramSpec)[] = [${savedScenarios()
    .map(({ text }) => text)
    .join()}];
  const result = solve(saved[0], { details: false });
  // @ts-expect-error: it may be a failure
  result.variables;
  if (isAnswer(result)) {
    const answer: Answer = result;
    const certificate: Certificate = answer.certificate;
    const firms: FirmOutcome[] | undefined = answer.market?.firms;
    // @ts-expect-error: a profit is a number
    const profit: string | undefined = firms?.[0].profit;
  }
  const program: ProgramScenario = toProgram(saved[0]);
  export const sense: 'minimize' | 'maximize' = program.objective.sense;
  const opened: Scenario = parseScenario('');
  export const formula = opened.kind === 'program' && opened.objective.formula;
  solve({ format: 1, kind: 'program', variables: program.variables, equilibrium: program.equilibrium });
  // @ts-expect-error: a game without a leader gives no objective
  toProgram({ format: 1, kind: 'game', model: '' }).objective.sense;
  // @ts-expect-error: a linear demand has a slope
  solve({ format: 1, kind: 'market', demand: { form: 'linear', intercept: 1 }, firms: [] });`;

function typeErrors(files, options) {
  const base = {
    strict: true,
    skipLibCheck: false,
    skipDefaultLibCheck: true,
    target: 'es2022',
    lib: ['es2022'],
    types: [],
  };
  const converted = ts.convertCompilerOptionsFromJson({ ...base, ...options }, project);
  const program = ts.createProgram(files, converted.options);
  const ours = program
    .getSourceFiles()
    .filter(({ fileName }) => !fileName.includes('/@types/') && !fileName.includes('/undici-types/'));
  const errors = [...converted.errors, ...ours.flatMap((file) => ts.getPreEmitDiagnostics(program, file))];
  return errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}

it.for([
  ['node16', 'node16', ['use.mts', 'use.cts']],
  ['nodenext', 'nodenext', ['use.mts', 'use.cts']],
  ['bundler', 'esnext', ['use.ts']],
  ['node10', 'commonjs', ['use.ts']],
])(
  'type-checks strictly under %s resolution, without the types of Node or the DOM',
  ([moduleResolution, module, names]) => {
    const files = names.map((name) => write(name, TYPED_USE));
    expect(typeErrors(files, { module, moduleResolution })).toEqual([]);
  },
);

it('has no `any` in its types, and marks the internal options as deprecated', () => {
  const text = readFileSync(join(installed, 'dist/library/index.d.cts'), 'utf8');
  expect(text.replace(/\/\*[^]*?\*\//g, '')).not.toMatch(/\bany\b/);
  expect(Array.from(text.matchAll(/@deprecated[^]*?\*\/\s*(\w+)/g), ([, name]) => name)).toEqual(
    expect.arrayContaining(['isRepeated', 'isChecked', 'surplusFrom', 'common']),
  );
});

needing(NO_POPPLER)("type-checks and runs the manual's TypeScript", async () => {
  const examples = examplesIn('ts');
  const files = examples.map(({ code }, k) => write(`example-${k}.ts`, code));
  const withNode = { module: 'nodenext', types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] };
  expect(typeErrors(files, withNode)).toEqual([]);
  for (const [k, { code, output }] of examples.entries()) {
    const script = ts.transpile(code, { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 });
    expect(await run('node', [write(`example-${k}.js`, script)])).toBe(output);
  }
  expect(pdfText(join(project, 'report.pdf'))).toContain('Entry deterrence');
});

needing(onPath('python3') ? undefined : 'python3 is not installed')("runs the manual's Python", async () => {
  for (const { code, output } of examplesIn('python'))
    expect(await run('python3', [scratchFile('example.py', code)])).toBe(output);
});

needing(NO_CHROMIUM)('is bundled into a page, where it solves and writes reports', async () => {
  write('page/index.html', '<script type="module" src="./main.js"></script>');
  write(
    'page/main.js',
    `import * as library from 'firstmover';\n${SOLVE_AND_EXPORT}\nglobalThis.checked = check(library);`,
  );
  const config = { root: join(project, 'page'), configFile: false, logLevel: 'error' };
  await build({ ...config, build: { minify: false, reportCompressedSize: false } });
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-quic'] });
  onTestFinished(() => browser.close().then(() => server.close()));
  const page = await browser.newPage();
  await page.goto(server.resolvedUrls.local[0]);
  expect(await page.evaluate(() => globalThis.checked)).toBe(SOLVED);
});
