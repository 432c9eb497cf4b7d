import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { column } from '../support/networks';
import { examplePath, expectNear, ROOT } from '../support/scenarios';
import { csvValue, needing, NO_POPPLER, pdfText, scratch, scratchFile } from '../support/tools';
import { pipeline, twoCountries } from '../support/trade';

const run = (command, scenario, ...args) =>
  spawnSync(
    process.execPath,
    [join(ROOT, 'dist/cli/firstmover.cjs'), command, scratchFile('n.firstmover', scenario), ...args],
    { encoding: 'utf8' },
  );
function json(...args) {
  const { status, stdout, stderr } = run(...args, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
const pricesAfter = (...args) => column(json('compare', ...args).results[1].network.markets, 'price');

it('sweeps a route and ranks the inputs', () => {
  const { points } = json('sweep', pipeline(), '--vary', 'routes.Field>City.capacity=20:80:3');
  expectNear(
    points.map(({ result }) => result.network.routes[0].rent),
    [57, 12, 0],
  );
  const { ranking } = json('tornado', pipeline(), '--outcome', 'routes.Field>City.flow');
  expect(ranking.filter(({ swing }) => swing > 0)).toMatchObject([{ input: 'routes.Field>City.capacity' }]);
});

it('changes routes, one flag after another', () => {
  expectNear(pricesAfter(twoCountries(), '--tariff', '>Home=15', '--close-route', 'Home>Abroad'), [155 / 3, 60]);
  expectNear(pricesAfter(pipeline(), '--route-capacity', 'Field>City=none', '--route-cost', 'Field>City=6'), [44]);
  expectNear(pricesAfter(pipeline(), '--new-route', 'Field>City=5', '--route-capacity', 'Field>City@2=10'), [60]);
  expectNear(
    pricesAfter(twoCountries(), '--entrant', 'E=20', '--entrant-at', 'Home', '--tax', '4', '--tax-in', 'Home'),
    [43, 40],
  );
});

it('says who pays a subsidy', () => {
  const flags = ['--tariff', 'Abroad>Home=-3', '--levied-by', 'Abroad>Home=Abroad'];
  expect(run('compare', twoCountries({ cost: 5 }), ...flags).stdout).toContain(
    'A subsidy of 3 paid by Abroad on the route',
  );
});

needing(NO_POPPLER)('exports a comparison', () => {
  const [csv, pdf] = ['c.csv', 'c.pdf'].map((name) => join(scratch(), name));
  const { stdout } = run('compare', twoCountries(), '--tariff', 'Abroad>Home=15', '--csv', csv, '--pdf', pdf);
  expect(stdout).toContain('The price rises by 5 in Home.');
  expectNear(csvValue(csv, 'comparison-places', 'Home', 'welfare'), 287.5);
  expect(pdfText(pdf)).toMatch(/Who gains and who loses[^]*Gains by place/);
});

it('refuses what names no route, and a market against a network', () => {
  for (const [args, words] of [
    [['--close-route', 'Abroad'], 'A route is written FROM>TO'],
    [['--tariff', 'Abroad>Hom=3'], 'Did you mean "Home"?'],
    [['--timing', 'all-observe'], 'A network cannot be solved with the timing "all-observe"'],
    [[examplePath('duopoly')], 'A market cannot be compared with a network.'],
  ]) {
    const { status, stderr } = run('compare', twoCountries(), ...args);
    expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  }
});
