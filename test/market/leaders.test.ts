import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve, toProgram } from '../../src-core';
import { spreadOver } from '../support/markets';
import {
  expectNear,
  flat,
  follower,
  isoelastic,
  leader,
  linear,
  market,
  outputs,
  problemsOf,
  rising,
  runs,
  solved,
  uniform,
} from '../support/scenarios';

const leaders = (count, cost, extra) => Array.from({ length: count }, (_, k) => leader(`L${k + 1}`, cost, extra));

describe('several leaders', () => {
  it.each([
    [2, 1],
    [5, 10],
    [10, 100],
  ])('%d with %d followers make what Daughety (1990) gives', (m, n) => {
    const result = solved(market(linear(130, 1), [...leaders(m, 30), follower('F', 30, { count: n })]));
    const [each, cournot] = [100 / (m + 1), 100 / (m + n + 1)];
    expectNear(outputs(result), [...Array(m).fill(each), each / (n + 1)], 1e-13);
    expect(result).toMatchObject({
      objective: null,
      optimum: 'equilibrium',
      warnings: [],
      market: { leader: null, evidence: 'bounds' },
    });
    expect(result.market.largestLeaderGain).toBeLessThan(1e-10);
    expectNear(result.market.firstMoverValue, m * (each ** 2 / (n + 1) - cournot ** 2));
  });

  it('play Cournot where there is nobody to lead', () => {
    const result = solved(market(isoelastic(1000, 0.9), leaders(3, 10)));
    expectNear(result.market.price, 10 / (1 - 1 / 2.7));
  });

  it('commit on expected demand before a follower who sees it', () => {
    const firms = [...leaders(2, 10), follower('F', 10)];
    const result = solved(
      market(linear('100 + 10*w', 1), firms, { shocks: [uniform('w')], timing: 'followers-observe' }),
    );
    expectNear([...outputs(result), result.market.benchmarks.cournot.price], [30, 30, 15, 32.5], 1e-5);
  });

  it('have reaction curves that cross at the equilibrium', () => {
    const { reactionCurves } = solved(market(linear(100, 1), [leader('A', 10), leader('B', 13), follower('F', 0)]))
      .market.curves;
    // With the follower in, the price is 50 − X/2.
    reactionCurves.forEach(({ points }, k) => {
      for (const { rival, reply } of points) expectNear(reply + 1, Math.max(0, [40, 37][k] - rival / 2) + 1);
    });
    expect(reactionCurves[0].points.some(({ rival }) => Math.abs(rival - 68 / 3) < 1e-9)).toBe(true);
  });

  it('share a kink from its middle, with a note', () => {
    const result = solved(market(linear(100, 1), [...leaders(2, 10), follower('F', 34)]));
    expectNear(outputs(result), [33, 33, 0]);
    expect(result.warnings.join()).toMatch(/many splits/);
  });

  it('find an equilibrium on the edge of a step, under curved demand', () => {
    const demand = { form: 'exponential', intercept: 100, rate: 0.01 };
    const result = solved(
      market(demand, [leader('L', 35), leader('M', rising(40, 0.2)), follower('T', 40, { conduct: 0 })]),
    );
    expectNear(outputs(result), [100 * Math.log(2.5), 0, 0]);
  });

  it('deter together, as in Gilbert and Vives (1986)', () => {
    const result = solved(
      market(linear(100, 1), [...leaders(2, 20), follower('E', flat(20, 100), { mayStayOut: true })]),
    );
    expectNear(outputs(result), [30, 30, 0]);
    expectNear(result.market.entry.costOfDeterrence, 2 * (80 / 3) ** 2 - 1200);
    expect(result.market.entry.regime).toBe('deterred');
  });

  it('name the other equilibrium where there is room for one', () => {
    const firms = [
      leader('A', flat(20, 1000), { mayStayOut: true }),
      leader('B', flat(24, 1000), { mayStayOut: true }),
    ];
    const result = solved(market(linear(100, 1), firms));
    expect(result.market.firms.map(({ entered }) => entered)).toEqual([1, 0]);
    expect(result.market.otherEquilibria).toEqual([{ price: 62, outputs: [0, 38] }]);
    expect(result.warnings.join()).toMatch(/several equilibria.*"B" makes 38/);
  });

  it('reach full precision where marginal cost falls', () => {
    // The price is 50 − X/2, so 50 − 1.5x = 45 − 2x + 0.09x².
    const result = solved(market(linear(100, 1), [...leaders(2, '45*q - q^2 + 0.03*q^3'), follower('F', 0)]));
    const each = (0.5 + Math.sqrt(0.25 + 1.8)) / 0.18;
    expectNear([result.variables.L1, result.variables.L2], [each, each]);
  });

  it('are refused by name as a program', () => {
    expect(problemsOf(() => toProgram(market(linear(100, 1), leaders(2, 10))))[0].message).toMatch(/several leaders/);
  });

  it('are proved content, ten beside a hundred followers', () => {
    const rivals = Array.from({ length: 100 }, (_, k) =>
      follower(`F${k}`, rising(10 + 50 * spreadOver(k, Math.SQRT2), 3 * spreadOver(k, Math.PI)), {
        capacity: 0.5 + 4.5 * spreadOver(k, Math.LN2),
      }),
    );
    const ten = Array.from({ length: 10 }, (_, k) => leader(`L${k}`, rising(10 + k, 0.5 + k / 10)));
    const { market: found } = solved(market(linear(200, 1), [...ten, ...rivals]));
    expect(found.evidence).toBe('bounds');
    expect(found.largestLeaderGain).toBeLessThan(1e-8);
  });
});

describe('beside followers who reach their capacity', () => {
  const marketOf = ({ costs, capacity, fringe }) =>
    market(linear(100, 1), [
      leader('A', costs[0], { capacity }),
      leader('B', costs[1]),
      follower('F', fringe.cost, { capacity: fringe.capacity, count: 6 }),
    ]);
  /** The most that either leader gains, from the closed form of the followers' reply and a grid. */
  function gainAt({ costs, capacity, fringe }, moves) {
    const priceAfter = (made) =>
      100 - made - 6 * Math.min(fringe.capacity, Math.max(0, (100 - made - fringe.cost) / 7));
    return Math.max(
      ...[0, 1].map((k) => {
        const profit = (own) => own * (priceAfter(own + moves[1 - k]) - costs[k]);
        const top = k === 0 ? capacity : 100;
        const kinks = [100 - fringe.cost, 100 - fringe.cost - 7 * fringe.capacity].map((total) => total - moves[1 - k]);
        const peaks = [
          (100 - 6 * fringe.capacity - costs[k] - moves[1 - k]) / 2,
          (100 + 6 * fringe.cost - 7 * costs[k] - moves[1 - k]) / 2,
          (100 - costs[k] - moves[1 - k]) / 2,
        ];
        return (
          Math.max(...[0, top, ...kinks, ...peaks].map((own) => profit(Math.min(top, Math.max(0, own))))) -
          profit(moves[k])
        );
      }),
    );
  }
  const smallestGain = (game) => {
    let least = Infinity;
    for (let a = 0; a <= game.capacity; a += 0.25)
      for (let b = 0; b <= 100; b += 0.25) least = Math.min(least, gainAt(game, [a, b]));
    return least;
  };

  it('no equilibrium is claimed where none is near', () => {
    const game = { costs: [13, 1], capacity: 20, fringe: { cost: 11, capacity: 6 } };
    expect(solve(marketOf(game)).status).toBe('no-equilibrium');
    expect(smallestGain(game)).toBeGreaterThan(1);
  });

  it('every answer leaves no gain, and every refusal is borne out on a grid', () => {
    const cost = fc.integer({ min: 0, max: 16 });
    const games = fc.record({
      costs: fc.tuple(cost, cost),
      capacity: fc.integer({ min: 5, max: 40 }),
      fringe: fc.record({ cost: fc.integer({ min: 5, max: 25 }), capacity: fc.integer({ min: 2, max: 9 }) }),
    });
    fc.assert(
      fc.property(games, (game) => {
        const result = solve(marketOf(game), { details: false });
        if (result.status === 'no-equilibrium') return void expect(smallestGain(game)).toBeGreaterThan(1e-3);
        expect(result.status).toBe('solved');
        for (const moves of [outputs(result), ...(result.market.otherEquilibria ?? []).map((other) => other.outputs)])
          expect(gainAt(game, moves)).toBeLessThan(1e-6);
      }),
      runs(150),
    );
  });

  it('only a limit is claimed where entry leaves the search inconclusive', () => {
    const scenario = marketOf({ costs: [13, 1], capacity: 20, fringe: { cost: 11, capacity: 6 } });
    scenario.firms.push(follower('Never', flat(90, 500), { mayStayOut: true }));
    expect(solve(scenario)).toMatchObject({
      status: 'limit',
      message: expect.stringMatching(/does not show that there are none/),
    });
  });
});
