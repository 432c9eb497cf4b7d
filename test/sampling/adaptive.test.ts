import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare, solve, sweep } from '../../src-core';
import { describeRuns } from '../../src-core/report/sections/method';
import { normalCdf, normalQuantile } from '../../src-core/sampling/normal';
import { column, followerAt, leaderAt, network, takerAt } from '../support/networks';
import {
  expectNear,
  flat,
  follower,
  leader,
  linear,
  listed,
  market,
  normal,
  runs,
  solved,
  uniform,
} from '../support/scenarios';

const observed = (intercept, firms, shocks, extra = {}) =>
  market(linear(intercept, 1), firms, { timing: 'followers-observe', shocks, ...extra });
const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
/** E[max(X, 0)] and E[max(X, 0)²] for a normal X. */
const excess = (mean, sd) => mean * normalCdf(mean / sd) + sd * density(mean / sd);
const squaredExcess = (mean, sd) => (mean ** 2 + sd ** 2) * normalCdf(mean / sd) + mean * sd * density(mean / sd);
/** Cut off so far out that only the solver can tell, and keeps it apart from the other shocks of a sum. */
const nearlyNormal = (name, sd) => ({ ...normal(name, 0, sd), min: -20 * sd });
const bare = { details: false };

describe('a monopolist who shuts down when demand is weak', () => {
  it.each([
    ['one normal shock', 'w', [normal('w', 30, 20)], {}, 20, 1e-9],
    ['two', 'w + v', [normal('w', 30, 12), nearlyNormal('v', 16)], {}, 20, 1e-6],
    [
      'five in one sum',
      'a + 2*b - c + d + e',
      [normal('a', 10, 2), normal('b', 15, 1), normal('c', 10, 2), normal('d', 0, 2), normal('e', 0, 3)],
      {},
      5,
      1e-9,
    ],
    ['three', 'w + v + u', [normal('w', 30, 4), nearlyNormal('v', 8), nearlyNormal('u', 8)], {}, 12, 1e-4],
    [
      'two that are correlated',
      'w + v',
      [normal('w', 30, 10), normal('v', 0, 10)],
      { correlations: [{ between: ['w', 'v'], value: -0.5 }] },
      10,
      1e-6,
    ],
  ])('has the closed form under %s', (_, intercept, shocks, extra, sd, tolerance) => {
    const { sampling, market: outcome } = solved(observed(intercept, [follower('F', 20)], shocks, extra), bare);
    expect(sampling).toMatchObject({ rule: 'gauss', breaks: expect.any(Number) });
    expectNear(outcome.quantity, excess(10, sd) / 2, tolerance);
    expectNear(outcome.firms[0].profit, squaredExcess(10, sd) / 4, tolerance);
  });

  it('keeps two shocks of a sum apart where one of them acts elsewhere too', () => {
    const shocks = [normal('w', 30, 12), normal('v', 0, 8)];
    const { market: outcome } = solved(observed('w + v', [follower('F', flat('20 - v'))], shocks));
    expectNear(outcome.quantity, excess(10, 20) / 2, 1e-6);
    const merged = solved(observed('w + 2*v', [follower('F', 20)], shocks)).market;
    expectNear(merged.risk.profits[0].quantiles['0.95'], (10 + 20 * normalQuantile(0.95)) ** 2 / 4, 1e-3);
  });

  it('has it in every state of a discrete shock, and under a heavy tail', () => {
    const mixed = solved(observed('w + d', [follower('F', 20)], [normal('w', 30, 20), listed('d', -15, 0, 40)]));
    expectNear(mixed.market.quantity, (excess(-5, 20) + excess(10, 20) + excess(50, 20)) / 6, 1e-9);
    const heavy = { name: 'w', distribution: 'lognormal', meanlog: 3, sdlog: 1 };
    const call = Math.exp(3.5) * normalCdf(4 - Math.log(20)) - 20 * normalCdf(3 - Math.log(20));
    expectNear(solved(observed('w', [follower('F', 20)], [heavy]), bare).market.quantity, call / 2, 1e-6);
  });

  it('follows a kink that the formula has in the shock, however far out', () => {
    const floored = solved(observed('100 + max(w, -5)', [follower('F', 20)], [normal('w', 0, 10)]), bare);
    expectNear(floored.market.quantity, (75 + excess(5, 10)) / 2, 1e-9);
    const fined = solved(
      observed('100 + w', [follower('F', flat(20, '1e7*max(0, w - 23)'))], [normal('w', 0, 5)]),
      bare,
    );
    expectNear(fined.market.firms[0].profit, (80 ** 2 + 25) / 4 - 1e7 * excess(-23, 5), 1e-7);
  });

  it('has the spread, the quantiles and the chance of a loss of its closed form', () => {
    const { risk, standardErrors } = solved(observed('w', [follower('F', flat(20, 25))], [normal('w', 30, 20)])).market;
    const profitAt = (level) => Math.max(0, 10 + 20 * normalQuantile(level)) ** 2 / 4 - 25;
    // The price is w less half of max(w − 20, 0).
    const variance = 400 - 400 * normalCdf(0.5) + (squaredExcess(10, 20) - excess(10, 20) ** 2) / 4;
    expectNear(risk.price.sd, Math.sqrt(variance), 1e-9);
    const [{ quantiles, chanceNegative, histogram }] = risk.profits;
    for (const [level, value] of Object.entries(quantiles)) expect(value).toBeCloseTo(profitAt(Number(level)), 0);
    expect(Math.abs(chanceNegative - 0.5)).toBeLessThan(1e-3);
    expect(standardErrors.risk.profits[0].quantiles['0.99']).toBeGreaterThan(0);
    // Beyond its first bar the density falls throughout, which the nodes alone would not show.
    expect(histogram.probabilities.slice(0, 20).every((share, k, all) => k === 0 || share < all[k - 1])).toBe(true);
  });

  it('has its quantiles under two shocks too', () => {
    const { risk } = solved(
      observed('w + v', [follower('F', 20)], [normal('w', 30, 12), uniform('v', -1e-3, 1e-3)]),
    ).market;
    expectNear(risk.profits[0].quantiles['0.75'], (10 + 12 * normalQuantile(0.75)) ** 2 / 4, 2e-3);
  });
});

/** Demand is a − Q with a uniform on [low, high]. The follower's cost d keeps it out while a < d + x. */
function stackelberg(low, high, d) {
  // The leader, who has no cost, earns x·(E[a] − x − (high − d − x)²/(4·(high − low))).
  const [mean, k, room] = [(low + high) / 2, 1 / (4 * (high - low)), high - d];
  const [b, c] = [2 - 4 * k * room, k * room ** 2 - mean];
  const x = (-b + Math.sqrt(b * b - 12 * k * c)) / (6 * k);
  return { x, profit: x * (mean - x - k * (room - x) ** 2), entersSometimes: low < d + x && d + x < high };
}

describe('a leader whose output moves the break', () => {
  const scenarioOf = (low, high, d, extra) =>
    observed('a', [leader('L', 0), follower('F', d)], [uniform('a', low, high)], extra);

  it('is within its error bar of the closed form', () =>
    fc.assert(
      fc.property(
        fc.integer({ min: 40, max: 80 }),
        fc.integer({ min: 120, max: 160 }),
        fc.integer({ min: 35, max: 60 }),
        (low, high, d) => {
          const { x, profit, entersSometimes } = stackelberg(low, high, d);
          fc.pre(entersSometimes);
          const { variables, standardErrors, objective, optimum } = solved(scenarioOf(low, high, d), bare);
          expect(optimum).toBe('global');
          expect(Math.abs(variables.L - x)).toBeLessThan(3 * standardErrors.L + 1e-6 * x);
          expect(standardErrors.L).toBeLessThan(1e-4 * x);
          expectNear(objective, profit, 1e-8);
        },
      ),
      runs(20),
    ));

  it('tells of a rough answer first, where there is a finer one to come', () => {
    const heard = [];
    const listeners = { onCoarse: (answer) => heard.push(answer), onEquilibrium: (answer) => heard.push(answer) };
    solve(scenarioOf(60, 140, 40), listeners);
    expect(column(heard, 'status')).toEqual(['approximate', 'solved']);
    expect(heard[0].sampling.points).toBeLessThan(heard[1].sampling.points / 4);
    expectNear(heard[0].variables.L, stackelberg(60, 140, 40).x, 0.03);
    solve(scenarioOf(60, 140, 40, { timing: 'commit' }), listeners);
    expect(heard).toHaveLength(3);
  });

  it.each([{ samples: 512 }, { antithetic: true }, { replications: 3 }])(
    'is sampled for a user who sets %o',
    (solver) => expect(solve(scenarioOf(60, 140, 40, { solver }), bare).sampling.rule).toBe('sobol'),
  );

  it('gives the changes of a comparison their errors, unless error bars are off', () => {
    const { sampledChanges } = compare([scenarioOf(60, 140, 40), scenarioOf(60, 140, 45)]);
    const { change, standardError } = sampledChanges[0]['firms.L.quantity'];
    const exact = stackelberg(60, 140, 45).x - stackelberg(60, 140, 40).x;
    expect(Math.abs(change - exact)).toBeLessThan(3 * standardError + 1e-5);
    expect(standardError).toBeGreaterThan(0);
    expect(standardError).toBeLessThan(5e-3);
    const solver = { replications: 1 };
    expect(compare([40, 45].map((d) => scenarioOf(60, 140, d, { solver }))).sampledChanges).toBeUndefined();
  });

  it('is swept with error bars at the ends, and one name for all the rules', () => {
    const vary = [{ input: 'firms.F.cost.marginal', from: 40, to: 50, points: 3 }];
    const results = column(sweep(scenarioOf(60, 140, 40), { vary }).points, 'result');
    expectNear(
      results.map(({ variables }) => variables.L),
      [40, 45, 50].map((d) => stackelberg(60, 140, d).x),
      1e-5,
    );
    expect(results.map(({ standardErrors }) => standardErrors !== undefined)).toEqual([true, false, true]);
    expect(describeRuns(results)).toMatch(/Expectations: adaptive Gauss quadrature\. Error bars come from the change/);
  });

  it('has the same output in a network', () => {
    const firms = [leaderAt('A', 'L', 0), followerAt('A', 'F', 40), followerAt('B', 'G', 20)];
    const extra = { timing: 'followers-observe', shocks: [uniform('a', 60, 140)] };
    const { variables, sampling } = solved(network({ A: linear('a', 1), B: linear('a - 60', 1) }, firms, [], extra));
    expect(sampling.breaks).toBeGreaterThan(0);
    expectNear(variables.L, stackelberg(60, 140, 40).x, 1e-4);
    expectNear(variables.G, 60 ** 2 / 4 / 80, 1e-8);
  });
});

it('gives a price taker at the margin no chance of a loss from rounding', () => {
  const shocks = [normal('w', 0, 7)];
  const takers = [10.1, 12.3].map((cost, k) => takerAt('A', `F${k}`, cost, { capacity: 10 }));
  const markets = { A: linear('20 + w', 0.7), B: linear('20 + w', 0.3) };
  const { risk } = solved(
    network(markets, takers, [['A', 'B', { cost: 1.1, capacity: 3 }]], { timing: 'followers-observe', shocks }),
  ).network;
  expect(column(risk.profits, 'chanceNegative')).toEqual([0, 0]);
});
