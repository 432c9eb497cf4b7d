import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { graphlib } from '@dagrejs/dagre';
import { ESLint, Linter } from 'eslint';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from './support/scenarios';

const RULE = 'no-restricted-imports';
const eslint = new ESLint({ cwd: ROOT });

it.each([
  ['linear/a.ts', '../optimize/problem', false],
  ['linear/sparse/a.ts', '../../optimize/problem', false],
  ['market/clearing/deep/a.ts', '../../../report/sections/market', false],
  ['market/clearing/deep/a.ts', '../../../solve', false],
  ['market/clearing/a.ts', '../../index', false],
  ['market/clearing/a.ts', '../..', false],
  ['report/formats/a.ts', 'node:fs', false],
  ['optimize/a.ts', '../linear/dense', true],
  ['market/clearing/a.ts', '../../smpec/program', true],
  ['market/a.ts', './solve-market', true],
  ['market/timings/a.ts', '../search/best-response', false],
  ['market/search/a.ts', '../timings/output-game', false],
  ['market/entry/a.ts', '../timings/output-game', false],
  ['market/entry/a.ts', '../games', false],
  ['market/search/a.ts', '../risk/exposure', false],
  ['market/clearing/nonconcave/a.ts', '../../../economics/risk-attitude', false],
  ['market/clearing/nonconcave/a.ts', '../../entry/entry-game', false],
  ['market/search/a.ts', '../entry/entry-map', true],
  ['market/timings/a.ts', '../game', true],
  ['outcome/a.ts', '../market/result', false],
  ['report/sections/a.ts', '../../solve', true],
])('lets %s import %s: %s', { timeout: 60_000 }, async (file, source, isAllowed) => {
  const { rules } = await eslint.calculateConfigForFile(`src-core/${file}`);
  const messages = new Linter().verify(`import '${source}';`, { rules: { [RULE]: rules[RULE] } });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : [RULE]);
});

it('has no import circles, those of types included', () => {
  const imports = new graphlib.Graph();
  const files = ['src-core', 'src-main', 'src-renderer']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.ts'));
  for (const file of files)
    for (const { fileName } of ts.preProcessFile(readFileSync(join(ROOT, file), 'utf8')).importedFiles)
      if (fileName.startsWith('.')) imports.setEdge(file, `${join(dirname(file), fileName)}.ts`);
  expect(imports.edgeCount()).toBeGreaterThan(files.length);
  expect(graphlib.alg.findCycles(imports)).toEqual([]);
});
