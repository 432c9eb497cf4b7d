import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { examplePath, expectNear, linear, ROOT } from '../support/scenarios';
import { scratch, scratchFile } from '../support/tools';
import { twoMarkets } from '../support/two-markets';
import { workbook } from '../support/workbook';

const run = (...args) =>
  spawnSync(process.execPath, [join(ROOT, 'dist/cli/firstmover.cjs'), ...args], { encoding: 'utf8' });
const markets = ['Home', 'Abroad'].map((name) => ({ name, demand: linear(100, 1) }));
const trade = () => scratchFile('trade.firstmover', twoMarkets({ parameters: { freight: 5 }, markets }));
const solving = (...args) => run('solve', trade(), '--json', ...args);
function flowsOf({ status, stdout, stderr }) {
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout).network.routes.map(({ flow }) => flow);
}

it('takes a whole network from the sheets of a workbook', () => {
  const book = scratchFile(
    'book.xlsx',
    workbook({
      Markets: [
        ['name', 'intercept', 'slope'],
        ['West', 100, 1],
        ['East', 80, 2],
      ],
      Firms: [
        ['name', 'location', 'mc'],
        ['Only', 'Mine', 10],
      ],
      Routes: [
        [null, 'West', 'East'],
        ['Mine', 4, 'freight'],
      ],
      Duties: [
        [null, 'West', 'East'],
        ['Mine', null, 5],
      ],
    }),
  );
  const limits = scratchFile('limits.csv', ',West,East\nMine,30,');
  const tables = ['--markets', book, '--firms', book, '--routes', book, '--routes', `tariff=${book}#Duties`];
  expectNear(flowsOf(solving(...tables, '--routes', `capacity=${limits}`)), [30, (80 - 10 - 5 - 5) / 4], 1e-7);
  expect(solving(...tables, '--csv', book).stderr).toMatch(/already uses that file/);
});

it('gives each --column to its own table', () => {
  const tables = [
    ...['--firms', scratchFile('firms.csv', 'name,where,mc\nOnly,Home,10')],
    ...['--routes', scratchFile('routes.csv', 'from,to,MW\nAbroad,Home,7'), '--both-ways'],
    ...['--column', 'location=where'],
  ];
  expectNear(flowsOf(solving(...tables, '--column', 'routes.capacity=MW')), [0, 7], 1e-7);
  expect(solving(...tables, '--column', 'capacity=MW').stderr).toMatch(/firms.capacity=MW or routes.capacity=MW/);
});

it('refuses by name what is for the other kind', () => {
  const routes = scratchFile('routes.csv', 'from,to\nHome,Abroad');
  const fit = ['--price', 'p', '--quantity', 'q', '--into', trade(), '--out', join(scratch(), 'out.json')];
  for (const [{ status, stdout, stderr }, words] of [
    [run('solve', examplePath('duopoly'), '--routes', routes), /--routes: .* is a single market/],
    [run('fit', scratchFile('sales.csv', 'p,q\n1,5\n2,4\n3,2\n4,1'), ...fit), /--into: .* is a network/],
    [solving('--routes', routes, '--routes', routes), /would replace the routes/],
    [solving('--both-ways'), /go with --routes/],
  ])
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(words)]);
});
