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

it('keeps rows in every table that has the column, and repeats its notes among the warnings', () => {
  const tables = [
    ...['--states', scratchFile('hours.csv', 'zone,ω,wind,old\nA,-1,1,\nA,1,,1\nA,1,1,\nB,9,1,1')],
    ...['--firms', scratchFile('plants.csv', 'name,zone,fuel\nOne,A,2*wind\nTwo,B,1'), '--column', 'mc=fuel + 1'],
  ];
  const solving = (...flags) => run('solve', examplePath('paper'), ...tables, ...flags, '--json');
  const { variables, warnings } = JSON.parse(solving('--where', 'zone=A').stdout);
  // The firm's cost names the wind, so only the row without it goes.
  expect([Object.keys(variables), warnings]).toEqual([
    ['One'],
    expect.arrayContaining([expect.stringContaining('Read 2 states')]),
  ]);
  expect(warnings.join('\n')).toMatch(/plants.csv: Kept 1 of 2 rows[^]*hours.csv: Left out to spare.*"old"/);
  for (const flags of [
    ['--where', 'area=A'],
    ['--unstack', 'area'],
  ])
    expect(solving(...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining('has the column "area"') });
});
