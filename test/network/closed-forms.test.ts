import { describe, expect, it } from 'vitest';
import { column, followerAt, leaderAt, network, takerAt } from '../support/networks';
import { expectNear, isoelastic, linear, outputs, rising, solved } from '../support/scenarios';

const CITY = { City: linear(100, 1) };
/** The leader's plan is extrapolated, and so a little less exact than the followers' reply. */
const LED = 1e-8;

describe('followers', () => {
  it('dump into each other’s markets, as in Brander and Krugman (1983)', () => {
    const terms = { cost: 5, tariff: 4 };
    const { network: found, optimum } = solved(
      network(
        { Home: linear(100, 1), Abroad: linear(100, 1) },
        [followerAt('Home', 'H', 10), followerAt('Abroad', 'F', 10)],
        [
          ['Home', 'Abroad', terms],
          ['Abroad', 'Home', terms],
        ],
      ),
    );
    // (a − c + t)/3 at home and (a − c − 2t)/3 abroad.
    expect(optimum).toBe('equilibrium');
    expectNear(Object.values(found.firms[0].sales), [33, 24]);
    expectNear(column(found.markets, 'price'), [43, 43]);
    expectNear(found.firms[1].profit, 33 ** 2 + 24 ** 2);
    expectNear(found.markets[0].hhi, (1e4 * (33 ** 2 + 24 ** 2)) / 57 ** 2);
    expectNear([found.tariffRevenue, found.transportCost, found.consumerSurplus], [192, 240, 57 ** 2]);
    expectNear(found.welfare, 57 ** 2 + 2 * 1665 + 192);
  });

  it('pay the gap in prices as the rent of a full route', () => {
    const { network: found } = solved(
      network(CITY, [takerAt('Field', 'T', 10)], [['Field', 'City', { cost: 2, capacity: 30 }]]),
    );
    expect(found.routes[0]).toMatchObject({ flow: 30, rent: 58, chanceFull: 1, rentRevenue: 1740 });
    expect(found.firms[0].profit).toBe(0);
  });

  it('pay no rent on a route that is only just full', () => {
    const firms = [takerAt('Field', 'T', 10, { capacity: 30 })];
    const { network: found } = solved(network(CITY, firms, [['Field', 'City', { capacity: 30 }]]));
    expectNear([found.routes[0].rent, found.firms[0].profit], [0, 1800]);
  });

  it('take the more expensive path once the cheaper is full', () => {
    const routes = [
      ['Field', 'City', { cost: 1, capacity: 20 }],
      ['Field', 'Hub', { cost: 3 }],
      ['Hub', 'City', { cost: 4 }],
    ];
    const { network: found } = solved(network(CITY, [followerAt('Field', 'F', 13)], routes));
    expectNear(column(found.routes, 'flow'), [20, 20, 20]);
    expectNear(column(found.routes, 'rent'), [6, 0, 0]);
  });

  it('send nothing round a cycle of free routes', () => {
    const routes = [
      ['A', 'B'],
      ['B', 'A'],
      ['B', 'C'],
      ['C', 'B'],
      ['C', 'A'],
    ].map((ends) => [...ends, { capacity: 500 }]);
    const markets = { A: linear(100, 1), B: linear(100, 1), C: linear(100, 1) };
    const { network: found } = solved(
      network(markets, [followerAt('A', 'F', 0), followerAt('C', 'G', 200, { owner: 'F' })], routes),
    );
    expectNear(column(found.routes, 'flow'), [100, 0, 50, 0, 0]);
  });

  it('price isoelastic and exponential demand by their markups, with counts, conduct and taxes', () => {
    const { network: found } = solved(
      network(
        {
          A: isoelastic(1000, 0.8),
          B: { demand: { form: 'exponential', intercept: 200, rate: 0.02 }, tax: { adValorem: 0.2 } },
        },
        [followerAt('A', 'F', 10, { count: 4, conduct: 0.5 })],
        [['A', 'B', { cost: 6 }]],
      ),
    );
    const [a, b] = found.markets;
    expectNear(a.price, 10 / (1 - 0.5 / (4 * 0.8)));
    expectNear(0.8 * b.price * (1 - (0.5 * 0.02 * b.quantity) / 4), 16);
    expect([a.consumerSurplus, found.welfare]).toEqual([null, null]);
    expectNear([b.hhi, b.taxRevenue], [2500, 0.2 * b.price * b.quantity]);
  });

  it('equate marginal revenue across markets when a capacity or a step in cost binds', () => {
    const markets = { A: linear(100, 1), B: linear(80, 1) };
    for (const firm of [followerAt('A', 'F', 0, { capacity: 30 }), followerAt('A', 'F', '90*max(0, q - 30)')])
      expectNear(Object.values(solved(network(markets, [firm], [['A', 'B']])).network.firms[0].sales), [20, 10]);
  });

  it('share a tie by capacity at one place, and say so where the plants are apart', () => {
    const markets = { A: linear(100, 1), B: linear(70, 1) };
    const takers = (place) => [
      takerAt('A', 'S', 40, { capacity: 100 }),
      takerAt(place, 'T', 40, { capacity: 100, count: 2 }),
    ];
    const routes = [
      ['A', 'B'],
      ['B', 'A'],
    ];
    const together = solved(network(markets, takers('A'), routes));
    expectNear(outputs(together), [30, 30]);
    expect(together.warnings).toEqual([]);
    expect(solved(network(markets, takers('B'), routes)).warnings.join()).toContain(
      '"S" and "T" can supply the same buyers',
    );
  });
});

describe('a leader', () => {
  it('plays Stackelberg in each market', () => {
    const result = solved(
      network(
        { A: linear(100, 1), B: linear(60, 2) },
        [leaderAt('A', 'L', rising(10, 0, 50)), followerAt('B', 'F', 12)],
        [
          ['A', 'B', { cost: 4 }],
          ['B', 'A', { cost: 4 }],
        ],
      ),
    );
    // (a − 2c + c′)/(2b), with each cost as delivered.
    expectNear(Object.values(result.network.firms[0].sales), [48, 11], LED);
    expectNear(result.objective, 48 ** 2 / 2 + 11 ** 2 - 50, LED);
    expect(result.optimum).toBe('global');
  });

  it('minds the rent that its own flow raises', () => {
    // With the route full, the follower bids the rent up to 10 + x, which leaves the leader x·(40 − x).
    const firms = [leaderAt('Field', 'L', 10), followerAt('Field', 'F', 10)];
    const result = solved(network(CITY, firms, [['Field', 'City', { capacity: 40 }]]));
    expectNear([...outputs(result), result.network.routes[0].rent, result.objective], [20, 20, 30, 400], LED);
  });

  it('stops at the edge where a rent would jump', () => {
    const firms = [leaderAt('Field', 'L', 0), takerAt('Field', 'T', 10, { capacity: 20 })];
    for (const City of [linear(100, 1), { form: 'formula', price: '100 - Q^2/30' }]) {
      const result = solved(network({ City }, firms, [['Field', 'City', { capacity: 30 }]]));
      expectNear([...outputs(result), result.network.routes[0].rent, result.objective], [10, 20, 0, 700], LED);
    }
  });

  it('gets the rents that suit it where full routes lie in a row', () => {
    const firms = [leaderAt('Hub', 'L', 0, { capacity: 10 }), takerAt('Field', 'T', 10)];
    const result = solved(
      network(CITY, firms, [
        ['Field', 'Hub', { capacity: 20 }],
        ['Hub', 'City', { capacity: 30 }],
      ]),
    );
    expectNear([...column(result.network.routes, 'rent'), result.objective], [60, 0, 700], LED);
    expect(result.warnings.join()).toContain('suit the leader best');
  });

  it('leaves a rival that it just keeps out at exactly nothing', () => {
    const result = solved(
      network(
        { ...CITY, Town: linear(10, 1) },
        [leaderAt('City', 'L', 20), followerAt('City', 'F', 50)],
        [['City', 'Town']],
      ),
    );
    expect(result.network.firms[1]).toMatchObject({ quantity: 0, state: 'idle', sales: { City: 0, Town: 0 } });
    expectNear(result.variables.L, 50, LED);
  });

  it('finds the higher of two peaks', () => {
    // Beside a follower at its capacity of 30 it earns 35²; further out, at most 1,250.
    const scenario = network(
      { ...CITY, Town: linear(-1, 1) },
      [leaderAt('City', 'L', 0), followerAt('City', 'F', 0, { capacity: 30 })],
      [['City', 'Town']],
    );
    const proved = solved(scenario);
    expectNear([proved.variables.L, proved.objective], [50, 1250], LED);
    expect([proved.optimum, proved.network.bound]).toEqual(['global', undefined]);
  });

  it('reaches every market of a mesh with too many paths to list', () => {
    const places = Array.from({ length: 8 }, (_, k) => `P${k}`);
    const routes = places.flatMap((from) =>
      places.flatMap((to) => (from === to ? [] : [[from, to, { cost: 1, capacity: 10 }]])),
    );
    const markets = Object.fromEntries(places.map((name, k) => [name, linear(k === 1 ? 102 : -1, 1)]));
    // 10 go directly for 1, and the rest by other places for 2.
    const result = solved(network(markets, [leaderAt('P0', 'L', 0)], routes));
    expectNear([result.variables.L, result.objective], [50, 2510], LED);
    expect(result.optimum).toBe('local');
  });
});
