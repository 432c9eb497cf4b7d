import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare, parseScenario } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { comparisonName, freshComparisons } from '../../src-core/analysis/compare/fresh-comparisons';
import { outcomeChanges } from '../../src-core/analysis/compare/outcome-changes';
import { releasedChange } from '../../src-core/analysis/compare/result';
import { readNetwork } from '../../src-core/network/adapter';
import { withMarketRenamed } from '../../src-core/analysis/edits/rename-place';
import { comparisonBlocks } from '../../src-core/report/studies/compare/comparison';
import { block, exported, report } from '../report/reading';
import { column, followerAt, leaderAt, network, randomNetwork, takerAt } from '../support/networks';
import {
  expectNear,
  follower,
  isoelastic,
  linear,
  market,
  normal,
  problemsOf,
  rising,
  ROOT,
  runs,
} from '../support/scenarios';
import { manyMarkets, pipeline, twoCountries } from '../support/trade';

const compared = (scenario, spec) => compare(sidesOf(scenario, spec).sides.map((side) => side.scenario));
const changeOf = (scenario, spec) => compared(scenario, spec).changes[0];
const reported = (scenario, spec) => report({ ...scenario, comparisons: [spec] });
const findings = (from) => block(from, 'comparison-1-finding').items;
const tariff = { change: 'route', from: 'Abroad', to: 'Home', tariff: 15 };
const total = (rows, key) => column(rows, key).reduce((all, one) => all + one, 0);

describe('a tariff', () => {
  it("has Brander and Spencer's incidence", () => {
    const change = changeOf(twoCountries(), tariff);
    const { markets, owners, routes, places } = change.network;
    // Sales at home go from 80/3 each to 95/3 and 50/3.
    const [consumers, home, foreign] = [(145 ** 2 - 160 ** 2) / 18, (95 ** 2 - 80 ** 2) / 9, (50 ** 2 - 80 ** 2) / 9];
    expectNear(column(markets, 'price'), [5, 0]);
    expectNear(column(markets, 'consumerSurplus'), [consumers, 0]);
    expectNear(column(owners, 'totalProfit'), [home, foreign]);
    expectNear([routes[0].flow, routes[0].tariffRevenue, routes[1].flow], [-10, 250, 0]);
    expectNear(column(places, 'welfare'), [consumers + home + 250, foreign]);
    expectNear(change.welfare, consumers + home + foreign + 250);
  });

  it('is reported by market, owner and route', () => {
    const from = reported(twoCountries(), tariff);
    expect(block(from, 'comparison-1-finding').title).toBe('A tariff of 15 on the route from Abroad to Home');
    expect(findings(from)[0]).toMatch(
      /^The price rises by 5 in Home\. In all, consumer surplus falls by 254\S* and welfare falls by 14[56]/,
    );
    expect(block(from, 'comparison-1-gains-chart').labels).toEqual([
      'H',
      'Tariff, Abroad to Home',
      'Consumers in Home',
      'F',
    ]);
    expectNear(exported(from, 'comparison-1-prices', 'after'), [155 / 3, 140 / 3]);
    expectNear(exported(from, 'comparison-1-flows', 'change'), [-10, 0]);
    expectNear(exported(from, 'comparison-1-places', 'publicRevenue'), [250, 0]);
    expect(block(from, 'comparison-1-rents')).toBeUndefined();
    expect(block(from, 'comparison-1-price-chart')).toBeUndefined();
  });

  it('names the tariff that it replaces', () => {
    const extra = { parameters: { duty: 10 }, shocks: [normal('w')] };
    expect(['duty', '10 + w', 0].map((was) => sidesOf(twoCountries({ tariff: was }, extra), tariff).title)).toEqual(
      [' in place of 10', ' in place of 10 + w', ''].map(
        (words) => `A tariff of 15${words} on the route from Abroad to Home`,
      ),
    );
  });

  it('falls on the rent of a route that stays full, and on no price', () => {
    const { welfare, network: moved } = changeOf(pipeline(), { change: 'route', to: 'City', tariff: 10 });
    expect([welfare, moved.markets[0].price]).toEqual([0, 0]);
    expectNear([moved.routes[0].rent, moved.rentRevenue, moved.tariffRevenue], [-10, -300, 300]);
  });

  it('has a change more accurate than its sides, on a sample', () => {
    const extra = { shocks: [normal('w')], solver: { sampler: 'monte-carlo', samples: 256 } };
    const {
      sampledChanges: [sampled],
    } = compared(twoCountries({}, extra, linear('100 + 10*w', 1)), tariff);
    expectNear(sampled['markets.Home.price'].change, 5);
    expect(sampled['markets.Home.price'].standardError).toBeLessThan(1e-9);
    // Revenue is 15·(50 + 10·mean(w))/3, whose error is 50/√256.
    const { change, standardError } = sampled['routes.Abroad>Home.tariffRevenue'];
    expect(Math.abs(Math.log(standardError / (50 / 16)))).toBeLessThan(0.7);
    expect(Math.abs(change - 250)).toBeLessThan(4 * (50 / 16));
  });
});

describe('a route', () => {
  const ends = { change: 'route', from: 'Field', to: 'City' };

  it('is widened until it no longer binds', () => {
    for (const terms of [{ capacity: 70 }, { unlimited: true }]) {
      const { network: moved, welfare } = changeOf(pipeline(), { ...ends, ...terms });
      expectNear([moved.price, moved.routes[0].flow, moved.routes[0].rent], [-28, 28, -42]);
      expectNear(welfare, 87 * 28 - (58 ** 2 - 30 ** 2) / 2);
    }
    expect(findings(reported(pipeline(), { ...ends, capacity: 70 }))).toContain(
      'With the change, the route from Field to City is no longer full.',
    );
  });

  it('is closed', () => {
    const closing = { ...tariff, tariff: undefined, capacity: 0 };
    expectNear(column(changeOf(twoCountries(), closing).network.markets, 'price'), [60 - 140 / 3, 0]);
    expect(sidesOf(twoCountries(), closing).title).toBe('Closing the route from Abroad to Home');
  });

  it('is said to be full less often', () => {
    // Unhindered, the two firms ship 2·(a − 13)/3: 38 or 78.
    const shocks = [{ name: 'a', distribution: 'discrete', values: [70, 130], probabilities: [0.5, 0.5] }];
    const seasonal = pipeline({
      markets: [{ name: 'City', demand: linear('a', 1) }],
      shocks,
      timing: 'followers-observe',
    });
    expect(findings(reported(seasonal, { ...ends, capacity: 50 }))).toContain(
      'With the change, the route from Field to City is full only in some states.',
    );
  });

  it('gives its comparison a name by what is changed', () => {
    const changes = [{ tariff: 2 }, { capacity: 0 }, { unlimited: true }, { capacity: 10 }];
    expect(changes.map((terms) => comparisonName({ ...ends, ...terms }))).toEqual([
      'Tariff',
      'Closed route',
      'Wider route',
      'Route',
    ]);
  });

  it('is added beside another, and then changed alone', () => {
    const added = { ...ends, change: 'new-route', cost: 15 };
    const { routes } = changeOf(pipeline(), added).network;
    expect(routes.map(({ key, only }) => [key, only])).toEqual([
      ['Field>City', undefined],
      ['Field>City@2', 'after'],
    ]);
    expectNear([routes[0].rent, routes[1].flow], [12 - 42, 20]);
    expect(findings(reported(pipeline(), added))).toContain('Only after the change: the route from Field to City (2).');
    const both = sidesOf(pipeline(), added).sides[1].scenario;
    expectNear(column(changeOf(both, { ...ends, parallel: 2, cost: 18 }).network.routes, 'flow'), [0, -2]);
  });

  it('follows a market that is renamed', () => {
    const renamed = withMarketRenamed(
      { ...twoCountries(), comparisons: [tariff, { change: 'tax', market: 'Home', perUnit: 3 }] },
      0,
      'Here',
    );
    expectNear(
      renamed.comparisons.map((spec) => changeOf(renamed, spec).network.markets[0].price),
      [5, 2],
    );
  });
});

describe('consumer surplus that is infinite', () => {
  const supplied = (demand) =>
    network(
      { N: demand, S: linear(100, 1) },
      [takerAt('Field', 'A', 10)],
      [
        ['Field', 'N'],
        ['Field', 'S'],
      ],
    );
  const dearer = { change: 'route', to: 'N', tariff: 6 };

  it('changes by the area beside the demand curve, market by market', () => {
    const { consumerSurplus, network: moved } = changeOf(supplied(isoelastic(100, 0.5)), dearer);
    const lost = -200 * (4 - Math.sqrt(10));
    expectNear([consumerSurplus, ...column(moved.markets, 'consumerSurplus')], [lost, lost, 0], 1e-8);
    expectNear(moved.welfare, lost + 6 * 25, 1e-8);
    const from = reported(supplied(isoelastic(100, 0.5)), dearer);
    expect(exported(from, 'comparison-1-surplus', 'before')).toEqual(['infinite', 4050]);
    expectNear(exported(from, 'comparison-1-surplus', 'change'), [lost, 0], 1e-8);
  });

  it('does so in a network of one market, and in whatever order the markets stand', () => {
    const one = network({ N: isoelastic(100, 1) }, [takerAt('Field', 'A', 10)], [['Field', 'N']]);
    expectNear(changeOf(one, dearer).consumerSurplus, -100 * Math.log(1.6), 1e-8);
    const two = sidesOf(supplied(isoelastic(100, 1)), dearer).sides[1].scenario;
    const { markets } = compare([one, { ...two, markets: two.markets.toReversed() }]).changes[0].network;
    expectNear(column(markets, 'consumerSurplus'), [-100 * Math.log(1.6), 4050], 1e-9);
    expect(markets[1]).toMatchObject({ name: 'S', only: 'after', price: null });
  });

  it('has no finite change where demand differs, or supply stops', () => {
    const base = supplied(isoelastic(100, 0.5));
    for (const { changes } of [
      compare([base, supplied(isoelastic(120, 0.5))]),
      compared(base, { change: 'route', to: 'N', capacity: 0 }),
    ]) {
      expect(changes[0]).toMatchObject({ consumerSurplus: null, welfare: null });
      expect(column(changes[0].network.markets, 'consumerSurplus')).toEqual([null, 0]);
    }
  });
});

describe('a change of firms', () => {
  const three = network(
    { N: linear(100, 1), S: linear(60, 1), Island: linear(50, 1) },
    [followerAt('N', 'A', 40), followerAt('N', 'B', 40), followerAt('N', 'C', 40), followerAt('Island', 'D', 10)],
    [['N', 'S']],
  );

  it('screens a merger in each market, and finds the saving at which no price rises', () => {
    const merger = { change: 'merger', firms: ['A', 'B'] };
    const { hhiAtOldShares, compensatingSaving, network: moved } = changeOf(three, merger);
    expectNear(column(moved.markets, 'price'), [5, 5 / 3, 0]);
    expectNear([hhiAtOldShares, ...column(moved.markets, 'hhiAtOldShares')], [20_000 / 9, 20_000 / 9, 20_000 / 9, 0]);
    expect(column(moved.owners, 'name')).toEqual(['A + B', 'C', 'D']);
    expectNear(column(moved.owners, 'totalProfit'), [4000 / 9 - 500, 4000 / 9 - 250, 0]);
    // The merged firm's margin must double, which takes 15 in the north and only 5 in the south.
    expectNear(compensatingSaving, 15 / 40, 1e-7);
    expect(findings(reported(three, merger))).toContain(
      "No price would rise if each merging plant's variable cost were cut by 37.5%, which saves 37.5% of the merged firms' former variable costs.",
    );
  });

  it('counts the markets that an owner leaves, if they are many', () => {
    expect(findings(reported(manyMarkets(4, 1), { change: 'tax', perUnit: 500 }))).toContain(
      'With the change, Firm 1 stops selling in 4 markets.',
    );
  });

  it('places an entrant', () => {
    const { markets, owners } = changeOf(three, {
      change: 'entrant',
      name: 'E',
      marginal: 10,
      location: 'Island',
    }).network;
    expectNear(column(markets, 'price'), [0, 0, -20 / 3]);
    expect(owners.at(-1)).toMatchObject({ name: 'E', only: 'after' });
  });

  it('takes the routes that lead from nowhere with a firm that leaves', () => {
    const far = network(
      { N: linear(100, 1) },
      [followerAt('N', 'A', 10), followerAt('Field', 'B', 10)],
      [
        ['Field', 'Hub'],
        ['Hub', 'N'],
      ],
    );
    const { price, owners, routes } = changeOf(far, { change: 'exit', firm: 'B' }).network;
    expectNear([price, owners[1].totalProfit, ...column(routes, 'flow')], [15, -900, -30, -30]);
    expect(column([owners[1], ...routes], 'only')).toEqual(['before', 'before', 'before']);
  });

  it('hands over the lead, and swaps the timing', () => {
    expectNear(
      column(changeOf(twoCountries(), { change: 'leader', firm: 'H' }).network.markets, 'price'),
      [-20 / 3, -20 / 3],
      1e-8,
    );
    const uncertain = twoCountries(
      {},
      { shocks: [{ name: 'w', distribution: 'empirical', values: [-9, 9] }] },
      linear('100 + w', 1),
    );
    expectNear(column(changeOf(uncertain, { change: 'timing' }).network.owners, 'totalProfit'), [18, 18]);
  });

  it('shares out the change in welfare in full', () => {
    const specs = [
      { change: 'merger', firms: ['A', 'C'] },
      { change: 'exit', firm: 'C' },
      { change: 'route', to: 'M1', tariff: 7, capacity: 12 },
      { change: 'tax', adValorem: 0.2 },
    ];
    fc.assert(
      fc.property(fc.nat(), fc.constantFrom(...specs), (seed, spec) => {
        const led = randomNetwork(seed);
        const { results, changes } = compared({ ...led, firms: led.firms.slice(1) }, spec);
        const { markets, owners, routes, places, rentRevenue } = changes[0].network;
        const [before, after] = results.map((result) => result.network.welfare);
        const byParty =
          total(markets, 'consumerSurplus') +
          total(markets, 'taxRevenue') +
          total(owners, 'totalProfit') +
          total(routes, 'tariffRevenue') +
          total(routes, 'rentRevenue');
        expectNear([before + byParty, before + total(places, 'welfare') + rentRevenue], [after, after], 1e-8);
      }),
      runs(24),
    );
  });
});

describe('what does not apply', () => {
  const led = network(
    { N: linear(100, 1), S: linear(80, 1) },
    [leaderAt('N', 'L', 10), followerAt('S', 'A', rising(10, 1)), followerAt('S', 'B', 20)],
    [['N', 'S', { cost: 2 }]],
  );
  const single = market(linear(100, 1), [follower('A', 10)]);
  const entrant = { change: 'entrant', name: 'E', marginal: 10 };
  const route = { change: 'route', from: 'N', to: 'S' };

  it.each([
    [led, { change: 'timing', timing: 'forward-first' }, 'timing', 'cannot be solved with the timing "forward-first"'],
    [led, { ...entrant, location: 'S', mayStayOut: true }, 'mayStayOut', 'the choice to stay out'],
    [led, entrant, 'location', 'Say where'],
    [led, { ...entrant, location: 'Moon' }, 'location', 'no place "Moon"'],
    [led, { change: 'merger', firms: ['A', 'B'], leads: true }, 'leads', 'a second leader beside "L"'],
    [led, { change: 'leader', firm: 'A', capacityCosts: { A: 1 } }, 'capacityCosts', 'capacity that is built first'],
    [led, { change: 'tax', perUnit: 1, market: 'West' }, 'market', 'no market "West"'],
    [led, { change: 'exit', firm: 'L' }, 'firm', 'that can reach "N"'],
    [led, route, 'tariff', 'Enter a new tariff'],
    [led, { ...route, from: 'S', to: 'N', cost: 1 }, 'to', 'No route runs from "S" to "N"'],
    [led, { ...route, parallel: 2, cost: 1 }, 'parallel', '1'],
    [{ ...led, routes: [...led.routes, { from: 'S', to: 'N' }] }, { ...route, tariff: -5 }, 'tariff', 'in a circle'],
    [led, { ...route, capacity: 'wide' }, 'capacity', 'wide'],
    [led, { ...route, capacity: 5, unlimited: true }, 'capacity', 'not both'],
    [single, { ...route, cost: 1 }, 'change', 'applies to a network'],
    [single, { ...entrant, location: 'N' }, 'location', 'applies to a network'],
    [single, { change: 'tax', perUnit: 1, market: 'N' }, 'market', 'applies to a network'],
  ])('is refused at its place (%#)', (scenario, spec, key, words) => {
    expect(problemsOf(() => sidesOf(scenario, spec))).toMatchObject([
      { path: [key], message: expect.stringContaining(words) },
    ]);
  });

  it('includes a market against a network', () => {
    expect(problemsOf(() => compare([led, single]))[0].message).toContain(
      'A market cannot be compared with a network.',
    );
  });

  it('is not offered', () => {
    const names = (scenario) => column(freshComparisons(scenario), 'name');
    expect(names(pipeline()).slice(0, 4)).toEqual(['Tariff', 'Closed route', 'Wider route', 'New route']);
    expect(names(led)).not.toContain('Wider route');
    expect(names(single)).toEqual(['Merger', 'Entrant', 'Exit', 'Tax', 'Other leader', 'Other timing']);
  });
});

it("does not report the solver's rounding as a change", () => {
  const { sides, title } = sidesOf(twoCountries({ cost: 39.999 }), { change: 'tax', perUnit: 0 });
  const found = compare(column(sides, 'scenario'));
  found.results = structuredClone(found.results);
  const [before, after] = column(found.results, 'network');
  after.routes[0].flow += 1e-10;
  after.firms[0].quantity += 1e-8;
  const moves = releasedChange(outcomeChanges({ before: readNetwork(before), after: readNetwork(after) })).network;
  expect(column(moves.routes, 'flow')).toEqual([0, 0]);
  const { blocks } = comparisonBlocks(sides, found, 'c', title);
  expect(column(blocks, 'id')).toContain('c-outputs');
  expect(column(blocks, 'id')).not.toContain('c-quantity-chart');
});

it('does not report a missing saving where no price rises', () => {
  const apart = twoCountries({ cost: 500 });
  const { sides, title } = sidesOf(apart, { change: 'merger', firms: column(apart.firms, 'name') });
  const found = compare(column(sides, 'scenario'));
  found.changes[0].compensatingSaving = null;
  const { blocks } = comparisonBlocks(sides, found, 'c', title);
  expect(blocks[0].items.join()).toMatch(/HHI rises in no market\.$/);
});

it('runs the studies of a frozen file as it always did', () => {
  const from = report(
    parseScenario(readFileSync(join(ROOT, 'test/fixtures/format-1/network-studies.firstmover'), 'utf8')),
  );
  expectNear(exported(from, 'sweep-1', 'markets.Home.price'), [50, 52, 54]);
  expect(block(from, 'tornado-chart').labels).toEqual(['Route Abroad to Home (2), cost']);
  const atHome = [1, 2, 3, 4, 5, 6].map((k) => exported(from, `comparison-${k}-prices`, 'after')[0]);
  expectNear(atHome, [52, 57.5, 140 / 3, 48, 42.5, 52]);
});
