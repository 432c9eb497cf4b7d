import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { RISK_NEUTRAL } from '../../src-core/economics/risk-attitude';
import { equilibriumIn, spreadOver } from '../support/markets';
import { expectNear, follower, leader, linear, market } from '../support/scenarios';

/** The first row stands once or twice, with the same chance in all, so 200 and 201 states are the same market. */
function hours(step, count) {
  const loads = Array.from({ length: 200 }, (_, k) => 80 + 120 * spreadOver(k, step));
  const extra = loads.slice(0, count - 200);
  const probabilities = [...loads, ...extra].map((_, k) => (k % 200 < extra.length ? 1 / 400 : 1 / 200));
  const column = (name, values) => ({ name, distribution: 'discrete', joint: 'hours', values, probabilities });
  return [
    column('load', [...loads, ...extra]),
    column(
      'row',
      probabilities.map((_, k) => k * 1e-30),
    ),
  ];
}

function onBothSides(step, firms, timing) {
  return [200, 201].map((count) => {
    const scenario = market(linear('load*(1 + row)', 1), firms, { timing, shocks: hours(step, count) });
    const result = solve(scenario, { details: false });
    expect(result.sampling?.points, result.message).toBe(count);
    return result;
  });
}

describe('one more state', () => {
  const builders = [
    ...[20, 22].map((cost, k) => leader(`L${k}`, cost, { capacityCost: 10 })),
    ...[25, 33, 41, 49, 57, 65].map((cost, k) => follower(`F${k}`, cost, { capacity: 4 + k })),
  ];

  it.each([
    [Math.PI, 'solved'],
    [Math.SQRT2, 'solved'],
    [Math.LN2, 'approximate'],
  ])('leaves two builders of capacity their status (table %f is %s)', (step, status) => {
    const [few, many] = onBothSides(step, builders, 'capacity-first');
    expect([few.status, many.status]).toEqual([status, status]);
    const built = (result) => result.market.firms.slice(0, 2).map(({ capacity }) => capacity);
    if (status === 'solved') expectNear(built(many), built(few), 1e-8);
    for (const { warnings } of [few, many])
      expect(warnings.some((warning) => /No exact equilibrium.*could still gain/.test(warning))).toBe(
        status !== 'solved',
      );
  });

  it('leaves a leader the smallest of its best outputs', () => {
    // Price takers hold the price at 20, so the first 7 units earn 10 each and the rest nothing.
    const firms = [leader('L', '10*q + 10*max(0, q - 7)'), follower('Fringe', 20, { conduct: 0 })];
    for (const result of onBothSides(Math.PI, firms, 'followers-observe')) {
      expectNear([result.variables.L, result.objective], [7, 70]);
      expect(result.warnings).toContainEqual(expect.stringMatching(/earns the same.*The smallest/));
    }
  });
});

it('solves for a measure of risk that it has never met, from its stated properties alone', () => {
  // The entropic measure, −log E[exp(−ρπ)]/ρ, whose premium is not homogeneous.
  const aversion = 0.004;
  const entropic = {
    ...RISK_NEUTRAL,
    isNeutral: false,
    isPolyhedral: false,
    homogeneity: undefined,
    appraise(profits, probabilities) {
      const terms = profits.map((profit, state) => probabilities[state] * Math.exp(-aversion * profit));
      const total = terms.reduce((a, b) => a + b);
      return { value: -Math.log(total) / aversion, weights: terms.map((term) => term / total) };
    },
  };
  const scenario = market(linear('a', 1), [leader('L', 10)], {
    shocks: [{ name: 'a', distribution: 'empirical', values: [80, 120] }],
  });
  const [output] = equilibriumIn(scenario, (resolved) => ({
    ...resolved,
    leaders: resolved.leaders.map((firm) => ({ ...firm, attitude: entropic })),
  })).moves;
  // The objective is (90 − q)·q − log cosh(20ρq)/ρ.
  expectNear(90 - 2 * output, 20 * Math.tanh(20 * aversion * output));
});
