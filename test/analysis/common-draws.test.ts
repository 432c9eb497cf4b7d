import { describe, expect, it } from 'vitest';
import { compare, solve, sweep } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { comparisonBlocks } from '../../src-core/report/studies/compare/comparison';
import { event, meanOf } from '../sampling/support';
import { expectNear, follower, leader, linear, market, normal, uniform } from '../support/scenarios';

const solver = { sampler: 'monte-carlo', samples: 400 };
const run = (scenario, change) => compare(sidesOf(scenario, change).sides.map((side) => side.scenario));

/** B never produces, so neither its exit nor its shock changes anything. */
const withIdleFirm = (extra) =>
  market(linear('100 + w', 1), [leader('L', 10), follower('A', 20), follower('B', '(500 + k*c)*q')], {
    parameters: { k: 1 },
    shocks: [uniform('c'), normal('w', 0, 10)],
    ...extra,
  });

describe('a comparison', () => {
  it.each([
    ['under Monte Carlo', { solver }],
    ['that is correlated', { solver, correlations: [{ between: ['c', 'w'], value: 0.7 }] }],
    ['that is listed', { timing: 'followers-observe', shocks: [event('c', 0.3), normal('w', 0, 10)] }],
    ['under the penalty method', { solver: { ...solver, method: 'penalty', penalty: '1e7' } }],
  ])('keeps the other draws when a shock %s is no longer used', (_, extra) => {
    const { results } = run(withIdleFirm(extra), { change: 'exit', firm: 'B' });
    expect(Math.abs(results[0].market.price - 35)).toBeGreaterThan(1e-6);
    expectNear(results[1].market.price, results[0].market.price, 1e-8);
  });

  it('matches shocks by name between files, and gives programs their errors too', () => {
    const shocks = [normal('w'), uniform('z')];
    const { results, sampledChanges } = compare([
      meanOf('9 + w + z', shocks, solver),
      meanOf('10 + w + z', [...shocks].reverse(), solver),
    ]);
    expect(results[0].standardErrors.x).toBeGreaterThan(0.02);
    expectNear(sampledChanges[0]['variables.x'].change, 1);
    expect(sampledChanges[0]['variables.x'].standardError).toBeLessThan(1e-9);
  });

  it('gives a change an error bar of its own, of the right size', () => {
    // A monopolist's profit falls by t·(2a − t)/4, where a = 90 + w̄.
    const monopoly = market(linear('100 + w', 1), [leader('L', 10)], { shocks: [normal('w', 0, 10)] });
    const { results, sampledChanges } = run(
      { ...monopoly, solver: { ...solver, replications: 200 } },
      { change: 'tax', perUnit: 2 },
    );
    const { change, standardError } = sampledChanges[0].producerSurplus;
    expectNear(standardError, 10 / Math.sqrt(400), 0.15);
    expect(Math.abs(change + 89)).toBeLessThan(3 * standardError);
    expect(results[0].objectiveStandardError).toBeGreaterThan(30 * standardError);
  });

  it('pairs an exact side with a sampled one, and leaves its own result exact', () => {
    const sampled = withIdleFirm({ shocks: [uniform('c'), normal('w', 0, 4)], solver: { samples: 4096 } });
    const { results, changes, sampledChanges } = run(sampled, { change: 'timing' });
    expect(results.map(({ sampling }) => sampling.rule)).toEqual(['known-means', 'sobol']);
    expect(Math.abs(sampledChanges[0].price.change)).toBeLessThan(1e-7);
    // The follower meets half of the shock, and gains Var[w]/4.
    expectNear(changes[0].producerSurplus, 4, 2e-3);
  });

  it('uses one sample size where the sides could afford different ones', () => {
    const crowd = (count) =>
      market(
        linear('100 + w', 1),
        Array.from({ length: count }, (_, k) => follower(`F${k}`, k === 0 ? 10 : 500)),
        { shocks: [normal('w')], timing: 'followers-observe', solver: { sampler: 'sobol', replications: 1 } },
      );
    const alone = [2, 300].map((count) => solve(crowd(count), { details: false }).sampling.points);
    expect(alone[0]).toBeGreaterThan(alone[1]);
    const [few, many] = compare([crowd(2), crowd(300)]).results;
    expectNear(few.market.price, many.market.price, 1e-12);
  });

  it('does not give a sign to a change that is within its error', () => {
    const noisy = (seed) => ({ label: `Seed ${seed}`, scenario: withIdleFirm({ solver: { ...solver, seed } }) });
    const sides = [noisy(1), noisy(2)];
    const { finding, blocks } = comparisonBlocks(sides, compare(sides.map(({ scenario }) => scenario)), 'c');
    expect(finding).toMatch(/^The price changes by less than its sampling error/);
    expect(blocks.find(({ id }) => id === 'c-market').columns.at(-1).key).toBe('standardError');
  });

  it('has no error bars where nothing is sampled', () =>
    expect(run(withIdleFirm(), { change: 'exit', firm: 'B' })).not.toHaveProperty('sampledChanges'));
});

it('a sweep keeps the draws at a point where a shock drops out', () => {
  const { points } = sweep(withIdleFirm({ solver }), { vary: [{ input: 'k', from: 0, to: 1, points: 2 }] });
  expect(Math.abs(points[0].result.market.price - 35)).toBeGreaterThan(1e-3);
  expectNear(points[0].result.market.price, points[1].result.market.price);
});
