import { ESLint, Linter } from 'eslint';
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
  ['market/clearing/a.ts', '../solve-market', true],
  ['report/sections/a.ts', '../../solve', true],
])('lets %s import %s: %s', { timeout: 60_000 }, async (file, source, isAllowed) => {
  const { rules } = await eslint.calculateConfigForFile(`src-core/${file}`);
  const messages = new Linter().verify(`import '${source}';`, { rules: { [RULE]: rules[RULE] } });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(isAllowed ? [] : [RULE]);
});
