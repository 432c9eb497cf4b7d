import { describe, expect, it } from 'vitest';
import { solve, studyConvergence, sweep, tornado } from '../../src-core';
import { findInput, inputsOf } from '../../src-core/analysis/inputs/inputs';
import { findMeasure } from '../../src-core/analysis/measures/measures';
import { rangeAround } from '../../src-core/analysis/sweep/ranges';
import { suggestedSweeps } from '../../src-core/analysis/sweep/suggested-sweeps';
import { convergenceBlocks } from '../../src-core/report/sections/solver';
import { sweepBlocks } from '../../src-core/report/studies/sweep';
import { tornadoBlocks, tornadoHeadline } from '../../src-core/report/studies/tornado';
import { followerAt, leaderAt, network, takerAt } from '../support/networks';
import { expectNear, linear, problemsOf, rising, uniform } from '../support/scenarios';
import { manyMarkets, pipeline, twoCountries } from '../support/trade';

const over = (input, from, to, points) => ({ input, from, to, points });
function swept(scenario, ...vary) {
  const done = sweep(scenario, { vary });
  return {
    along: (id) => done.points.map(({ result }) => findMeasure(scenario, id, []).of(result)),
    block: (id, outcome) => sweepBlocks(scenario, done, outcome, 's').find((one) => one.id === id),
    done,
  };
}

describe('a sweep of a network', () => {
  it("draws Brander and Krugman's U of welfare in the cost of transport", () => {
    const { along, block } = swept(twoCountries({ cost: 't' }, { parameters: { t: 5 } }), over('t', 0, 48, 5));
    const costs = [0, 12, 24, 36, 48];
    // With A = 80, a firm sells (A + t)/3 at home and (A − 2t)/3 abroad, until trade stops at t = A/2.
    const sales = costs.map((t) => (t < 40 ? [(80 + t) / 3, (80 - 2 * t) / 3] : [40, 0]));
    expectNear(
      along('routes.Abroad>Home.flow'),
      sales.map(([, abroad]) => abroad),
    );
    expectNear(
      along('owners.H.sales.Home'),
      sales.map(([home]) => home),
    );
    const welfare = sales.map(([x, y]) => (x + y) ** 2 / 2 + x ** 2 + y ** 2);
    expectNear(along('markets.Home.welfare'), welfare);
    expectNear(
      along('welfare'),
      welfare.map((own) => 2 * own),
    );
    expect(along('welfare')[3]).toBeLessThan(along('welfare')[4]);
    expect(block('s-regimes').items).toEqual([
      'Between 36 and 48: H stops selling in Abroad and F stops selling in Home.',
    ]);
    expect(block('s-prices').series.flatMap(({ label }) => label ?? [])).toEqual([
      'Home',
      'Abroad',
      'Change of regime',
    ]);
    expect(block('s-local')).toBeUndefined();
  });

  it('varies a tariff that is not stated, of which a third reaches the price', () => {
    const { along } = swept(twoCountries(), over('routes.Abroad>Home.tariff', 0, 30, 3));
    expectNear(along('markets.Home.price'), [140 / 3, 155 / 3, 170 / 3]);
    expectNear(along('markets.Abroad.price'), [140 / 3, 140 / 3, 140 / 3]);
    expectNear(along('tariffRevenue'), [0, 250, 200]);
  });

  it('finds where a route stops binding', () => {
    const { along, block } = swept(pipeline(), over('routes.Field>City.capacity', 0, 75, 4));
    // Two firms would ship 2·(100 − 10 − 3 − rent)/3, which is 58 with no rent.
    expectNear(along('routes.Field>City.flow'), [0, 25, 50, 58]);
    expectNear(along('routes.Field>City.rent'), [0, 49.5, 12, 0]);
    expectNear(along('rentRevenue'), [0, 1237.5, 600, 0]);
    expect(block('s-regimes').items.at(-1)).toBe('Between 50 and 75: the route from Field to City is no longer full.');
  });

  it('maps two inputs', () => {
    const { along, block } = swept(
      twoCountries(),
      over('markets.Home.demand.intercept', 100, 130, 2),
      over('markets.Home.tax.perUnit', 0, 6, 2),
    );
    expectNear(along('markets.Home.price'), [140 / 3, 152 / 3, 170 / 3, 182 / 3]);
    expectNear(
      block('s-chart', 'markets.Home.quantity').cells.map(({ value }) => value),
      [160 / 3, 148 / 3, 220 / 3, 208 / 3],
    );
  });

  it('tells apart parallel routes, and places with dots and arrows in their names', () => {
    const odd = network(
      { 'b>c': linear(100, 1), c: linear(100, 1), 'St. Ives': linear(100, 1) },
      [takerAt('a', 'A', 10), takerAt('a>b', 'B', 20)],
      [
        ['a', 'b>c'],
        ['a>b', 'c'],
        ['a', 'St. Ives', { capacity: 5 }],
        ['a', 'St. Ives', { cost: 7 }],
      ],
    );
    const ids = inputsOf(odd).map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
    expectNear(swept(odd, over('routes.a>b>c.cost', 0, 4, 2)).along('markets.b>c.price'), [10, 14]);
    expectNear(swept(odd, over('routes.a>b>c@2.cost', 0, 4, 2)).along('markets.c.price'), [20, 24]);
    const { along } = swept(odd, over('routes.a>St. Ives@2.cost', 1, 4, 2));
    expectNear([...along('markets.St. Ives.price'), ...along('routes.a>St. Ives.rent')], [11, 14, 1, 4]);
    expect(problemsOf(() => swept(odd, over('routes.a>St. Ive.cost', 0, 1, 2)))[0].message).toContain(
      'Did you mean "routes.a>St. Ives.cost"?',
    );
  });

  it('says at which points the optimum is only local', () => {
    const scenario = network(
      { N: linear(100, 1), S: linear(80, 1) },
      [leaderAt('N', 'L', 10), followerAt('S', 'F', 20)],
      [
        ['N', 'S'],
        ['S', 'N'],
      ],
    );
    const { done, block } = swept(scenario, over('routes.N>S.cost', 1, 3, 3));
    expect(block('s-local')).toBeUndefined();
    Object.assign(done.points[1].result, { optimum: 'local' }).network.bound = { gap: 12.5 };
    expect(block('s-local').title).toBe('A local optimum at 1 of 3 points');
    expect(block('s-local').caveats[0]).toMatch(/^At 2 the leader's plan .* at most 12.5 more/);
    expect(
      block('s-chart')
        .series.find(({ label }) => label === 'Local optimum')
        .points.map(({ x }) => x),
    ).toEqual([2]);
    expect(block('s').rows.map((row) => row.at(-1).value)).toEqual(['global', 'local', 'global']);
  });

  it('suggests what sets the network apart, and gives a range to what is not stated', () => {
    const first = (scenario) => suggestedSweeps(scenario)[0].spec;
    expect(first(pipeline())).toEqual({
      vary: [over('routes.Field>City.capacity', 15, 45, 21)],
      outcome: 'routes.Field>City.rent',
    });
    expect(first(twoCountries({ tariff: 8 }))).toMatchObject({
      vary: [{ from: 0, to: 16 }],
      outcome: 'markets.Home.welfare',
    });
    const free = twoCountries();
    expect(rangeAround(free, findInput(free, 'routes.Abroad>Home.capacity', []))).toMatchObject({ from: 0, to: 50 });
  });
});

describe('the tornado of a network', () => {
  it("ranks what moves a market's price, and names the rest", () => {
    const scenario = twoCountries({ cost: 6 });
    const ranked = tornado(scenario, { outcome: 'markets.Home.price' });
    const moving = ranked.ranking.filter(({ swing }) => swing > 0);
    expect(moving.map(({ input }) => input).sort()).toEqual([
      'firms.F.cost.marginal',
      'firms.H.cost.marginal',
      'markets.Home.demand.intercept',
      'routes.Abroad>Home.cost',
    ]);
    expectNear(
      moving.map(({ swing }) => swing),
      [20 / 3, 4 / 3, 4 / 3, 0.4],
    );
    expect(ranked.atZero).toContain('Route Abroad to Home, tariff');
    expect(ranked.notTried).toBeUndefined();
  });

  it('tries what has most at stake in a large one, and says what it left out', () => {
    const scenario = manyMarkets(60, 30);
    const ranked = tornado(scenario, { outcome: 'markets.M41.price' });
    expect(ranked.ranking[0].input).toBe('markets.M41.demand.intercept');
    expect(ranked.ranking.length).toBeLessThan(40);
    expect(ranked.ranking.length + ranked.notTried.length).toBe(60 * 2 + 30 * 2 + 60 * 30);
    expect(tornadoHeadline(ranked)).toContain(`of the ${ranked.ranking.length} that were tried`);
    expect(tornadoBlocks(scenario, ranked).find(({ id }) => id === 'tornado-left-out').caveats[0]).toContain(
      'were not tried',
    );
  });
});

it('studies the sampling error of a network', () => {
  const scenario = network(
    { N: linear('100 + 60*w', 1), S: linear(80, 1) },
    [followerAt('N', 'A', rising(10, 1)), followerAt('S', 'B', 20)],
    [
      ['N', 'S'],
      ['S', 'N', { capacity: 15 }],
    ],
    { shocks: [uniform('w')] },
  );
  expect(solve(scenario).status).toBe('solved');
  const study = studyConvergence(scenario);
  expect(study.method).toBe('exact');
  expect(convergenceBlocks(study)[0].figures[0].cell.text).toBe('the exact method');
  const [random, quasi] = study.curves.map(({ fit }) => fit.rate);
  expect(Math.abs(random - 0.5)).toBeLessThan(0.1);
  expect(quasi).toBeGreaterThan(0.9);
});
