import { describe, expect, it } from 'vitest';
import { compare, solve, sweep, tornado, withParameters } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { sweepBlocks } from '../../src-core/report/studies/sweep';
import {
  example,
  expectNear,
  follower,
  isoelastic,
  leader,
  linear,
  market,
  outputs,
  problemsOf,
  uniform,
} from '../support/scenarios';

const duopoly = example('duopoly');
const range = (input, from, to, points) => ({ input, from, to, points });

describe('sweeps', () => {
  it('cover a grid, the last input fastest', () => {
    const { points } = sweep(duopoly, { vary: [range('a', 100, 120, 2), range('demand.slope', 1, 2, 3)] });
    expect(points.map(({ at }) => Object.values(at).join())).toEqual([
      '100,1',
      '100,1.5',
      '100,2',
      '120,1',
      '120,1.5',
      '120,2',
    ]);
    expectNear(
      points.map(({ result }) => result.variables.Leader),
      [45, 30, 22.5, 55, 55 / 1.5, 27.5],
    );
  });

  it('vary two numbers inside one formula', () => {
    const scenario = market(linear('60 + 4^2', 1), [leader('L', 0)]);
    expectNear(
      sweep(scenario, {
        vary: [range('demand.intercept#1', 100, 100, 1), range('demand.intercept#2', -10, 0, 2)],
      }).points.map(({ result }) => result.variables.L),
      [100, 50],
    );
  });

  it('share their random numbers, and match a single solve', () => {
    const scenario = market(linear('a + 30*w', 1), [leader('L', 10)], {
      parameters: { a: 100 },
      shocks: [uniform('w')],
      solver: { sampler: 'monte-carlo', samples: 50 },
    });
    const made = sweep(scenario, { vary: [range('a', 100, 104, 3)] }).points.map(({ result }) => result.variables.L);
    expectNear([made[1] - made[0], made[2] - made[1]], [1, 1]);
    expect(made[2]).toBe(solve(withParameters(scenario, { a: 104 })).variables.L);
  });

  it('mark changes of regime, and gaps', () => {
    const scenario = example('limit-pricing');
    const regimes = sweepBlocks(
      scenario,
      sweep(scenario, { vary: [range('entrantCost', 32, 62, 4)] }),
      'price',
      's',
    ).find(({ id }) => id === 's-regimes');
    expect(regimes.items).toEqual([
      'Between 32 and 42: Entrant is kept out by limit pricing.',
      'Between 52 and 62: Entrant is idle.',
    ]);

    const monopoly = market(isoelastic(100, 2), [leader('L', 1)]);
    const swept = sweep(monopoly, { vary: [range('demand.elasticity', -0.5, 2.5, 4)] });
    expect(swept.points.map(({ result }) => result.status)).toEqual(['invalid', 'unbounded', 'solved', 'solved']);
    const { series } = sweepBlocks(monopoly, swept, 'price', 's')[0];
    expect(series[0].points).toEqual([null, null, { x: 1.5, y: 3 }, { x: 2.5, y: expect.closeTo(5 / 3, 10) }]);
    expect(series.find(({ label }) => label === 'No answer').points).toHaveLength(2);
  });

  it('draw a large sweep from fewer points, without closing a gap or shortening an export', () => {
    const swept = sweep(duopoly, { vary: [range('a', 100, 200, 1001)] });
    swept.points[500].result = { status: 'invalid', message: 'A gap.' };
    const blocks = sweepBlocks(duopoly, swept, 'price', 's');
    const { series } = blocks[0];
    expect(series[0].points.length).toBeLessThan(410);
    expect(series.find(({ label }) => label === 'No answer').points.map(({ x }) => x)).toEqual([150]);
    expect(blocks.at(-1).data.rows).toHaveLength(1001);
    expect(sweepBlocks(duopoly, swept, 'price', 's', 1000).at(-1).note).toMatch(/The first \d+ of 1,?001 points/);

    const [map] = sweepBlocks(
      duopoly,
      sweep(duopoly, { vary: [range('a', 100, 200, 3), range('c', 0, 16, 161)] }),
      'price',
      's',
    );
    expect(map.note).toMatch(/3 × 54 of the points/);
    expectNear(
      map.cells.map(({ value }) => value),
      map.cells.map(({ x, y }) => (x + 3 * y) / 4),
    );
  });

  it.each([
    [[range('demand.slop', 1, 2, 2)], /Did you mean "demand.slope"/],
    [[range('a', 1, 2, 1000), range('c', 1, 2, 1000)], /limit for a sweep/],
    [[range('a', 1, 2, 2), range('a', 1, 2, 2)], /two different/],
  ])('refuse range %#', (vary, message) =>
    expect(problemsOf(() => sweep(duopoly, { vary }))[0].message).toMatch(message),
  );
});

it('ranks inputs by their effect', () => {
  // The price is (a + 3c)/4, whatever the slope.
  const { bars, base } = tornado(duopoly, { outcome: 'price' });
  expect(base).toBe(32.5);
  expect(bars.map(({ input, swing }) => [input, swing])).toEqual([
    ['a', 5],
    ['c', 1.5],
    ['demand.slope', 0],
  ]);
});

describe('comparisons', () => {
  const three = market(linear(100, 1), [leader('L', 10), follower('A', 10), follower('B', 10)]);
  const run = (scenario, change) => compare(sidesOf(scenario, change).sides.map((side) => side.scenario));

  it.each([
    [{ change: 'merger', firms: ['A', 'B'] }, [45, 11.25, 11.25]],
    [{ change: 'merger', firms: ['A', 'B'], savings: 0.4 }, [43, 12.75, 12.75]],
    [{ change: 'merger', firms: ['L', 'A'] }, [22.5, 22.5, 22.5]],
    [{ change: 'entrant', name: 'E', marginal: 10 }, [45, 11.25, 11.25, 11.25]],
    [{ change: 'exit', firm: 'B' }, [45, 22.5]],
    [{ change: 'tax', perUnit: 30 }, [30, 10, 10]],
    [{ change: 'leader', firm: 'B' }, [15, 15, 45]],
    [{ change: 'leader' }, [22.5, 22.5, 22.5]],
  ])('%j', (change, after) => expectNear(outputs(run(three, change).results[1]), after));

  it('merge two of many identical firms', () => {
    const { results } = run(market(linear(100, 1), [follower('F', 10, { count: 4 })]), {
      change: 'merger',
      firms: ['F', 'F'],
    });
    expectNear(
      results.map((result) => result.market.quantity),
      [72, 67.5],
    );
  });

  it("keep a merged formula's fixed cost out of the savings", () => {
    const { results } = run(market(linear(100, 1), [follower('A', '50 + 10*q'), follower('B', 90)]), {
      change: 'merger',
      firms: ['A', 'B'],
      savings: 0.5,
    });
    expectNear(results[1].market.firms[0].profit, 47.5 ** 2 - 50);
  });

  it('switch the timing', () => {
    const { changes } = run(
      market(linear('100 + w', 1), [leader('L', 10), follower('F', 10)], {
        shocks: [{ name: 'w', distribution: 'empirical', values: [-20, 20] }],
      }),
      { change: 'timing' },
    );
    expectNear([changes[0].producerSurplus, changes[0].consumerSurplus], [100, 50]);
  });

  it('give a finite change in an infinite consumer surplus, but not across different demands', () => {
    const inelastic = market(isoelastic(1000, 1), [follower('A', 10), follower('B', 10)]);
    expectNear(run(inelastic, { change: 'tax', perUnit: 10 }).changes[0].consumerSurplus, -1000 * Math.LN2);
    expect(compare([inelastic, { ...inelastic, demand: isoelastic(2000, 1) }]).changes[0].consumerSurplus).toBeNull();
  });

  it('name a firm that is not there', () =>
    expect(problemsOf(() => run(three, { change: 'exit', firm: 'Z' }))[0].message).toMatch(/no firm or owner "Z"/));
});
