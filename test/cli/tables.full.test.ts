import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { examplePath, expectNear, ROOT } from '../support/scenarios';
import { needing, NO_POPPLER, pdfText, scratch, scratchFile } from '../support/tools';

const run = (...args) =>
  spawnSync(process.execPath, [join(ROOT, 'dist/cli/firstmover.cjs'), ...args], { encoding: 'utf8' });

/** Two brands whose sales are a constant times the real price to the power −2. */
const PANEL = [
  'Scanner data',
  'brand,price,cpi,sales',
  ',(USD),(index),(cases)',
  '1,2,2,16',
  '1,4,2,4',
  '1,4,1,1',
  '7,1,1,64',
  '7,6,3,16',
  '7,8,1,1',
  '7,5,1,-999',
].join('\n');
const FIT = [
  '--form',
  'isoelastic',
  '--price',
  'price/cpi',
  '--quantity',
  'sales',
  '--category',
  'brand',
  '--missing',
  '-999',
];

it('fits a formula with numbered categories and a mark of its own', () => {
  const { stdout, stderr } = run('fit', scratchFile('panel.csv', PANEL), ...FIT, '--json');
  const { elasticity, degreesOfFreedom, coefficients } = JSON.parse(stdout);
  expectNear([elasticity, degreesOfFreedom, coefficients[1].estimate], [2, 3, Math.log(4)]);
  expect(stderr).toMatch(/Read as no value: "-999" \(line 10/);
});

needing(NO_POPPLER)("puts the plot and the reader's notes in a fit's PDF", () => {
  const pdf = join(scratch(), 'fit.pdf');
  expect(run('fit', scratchFile('panel.csv', PANEL), ...FIT, '--pdf', pdf).status).toBe(0);
  expect(pdfText(pdf)).toMatch(
    /How strongly[^]*Observations and the fitted demand[^]*Left out for a missing value[^]*brand: 7/,
  );
});

it('calibrates from a margin, and asks for an elasticity without one', () => {
  const table = scratchFile('firms.csv', 'name,quantity,markup\nA,50,25%\nB,50,');
  const flags = ['--price', '40', '--out', join(scratch(), 'market.firstmover')];
  expect(
    JSON.parse(run('calibrate', table, ...flags, '--column', 'Lerner index=markup', '--json').stdout),
  ).toMatchObject({
    elasticity: 2,
    margins: [{ name: 'A', observed: 0.25, fitted: 0.25, elasticity: 2 }],
  });
  expect(run('calibrate', table, ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--elasticity'),
  });
});

it('takes a shock from a row of a wide table', () => {
  const table = scratchFile('wide.csv', 'Country,2019,2020,2021\nA,1,2,3\nB,-1,:,1');
  const { stdout } = run(
    'solve',
    examplePath('paper'),
    '--shock',
    `ω=${table}`,
    '--wide',
    '--column',
    'Value=B',
    '--json',
  );
  expect(JSON.parse(stdout)).toMatchObject({ variables: { Leader: 1450 } });
});
