import { expect, it } from 'vitest';
import { solve, studyConvergence } from '../../../src-core';
import { uniform } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

it('finds Monte Carlo’s square-root law', () => {
  const seller = gameOf('player M; choose q >= 0, after w; maximize (w - q)*q', { shocks: [uniform('w', -1, 3)] });
  const [random, even] = studyConvergence(seller).curves.map(({ fit }) => fit.rate);
  expect(Math.abs(random - 0.5)).toBeLessThan(0.15);
  expect(even).toBeGreaterThan(1);
});

it.each([1, 2, 3, 4])('covers the best wholesale price for a newsvendor, on the teeth of rule %i', (seed) => {
  const rules =
    'leader S; choose w >= 0, <= 12; maximize (w - 3)*order; follower R; choose order >= 0; choose sold >= 0, after d; subject to sold <= order; subject to sold <= d; maximize 12*sold - w*order';
  const result = solve(gameOf(rules, { shocks: [uniform('d', 0, 60)], solver: { seed, samples: 128 } }), {
    details: false,
  });
  // The retailer orders 60·(1 − w/12).
  for (const [[low, high], truth] of [
    [result.intervals.w, 7.5],
    [result.intervals.order, 22.5],
    [result.objectiveInterval, 101.25],
  ]) {
    expect(low).toBeLessThan(truth);
    expect(high).toBeGreaterThan(truth);
    expect(high - low).toBeLessThan(0.15 * truth);
  }
});
