import fc from 'fast-check';
import { expect, it } from 'vitest';
import { solve } from '../../../src-core/solve';
import { spaced } from '../../../src-core/support/numbers';
import { runs } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

const coefficient = fc.integer({ min: -8, max: 8 }).map((k) => k / 4);
const coefficients = (count) => fc.array(coefficient, { minLength: count, maxLength: count });
const textOf = ([x, y, xy, xx, yy]) => `(${x})*x + (${y})*y + (${xy})*x*y + (${xx})*x^2 + (${yy})*y^2`;
const valueOf = ([a, b, c, d, e], x, y) => a * x + b * y + c * x * y + d * x * x + e * y * y;

/** The follower's best choices in closed form, under −1 ≤ y ≤ 1 and a·x + b·y ≤ c. One that is indifferent may take any. */
function repliesTo(x, follower, limits) {
  let [low, high] = [-1, 1];
  for (const [a, b, c] of limits) {
    if (b === 0 && a * x > c + 1e-12) return [];
    if (b > 0) high = Math.min(high, (c - a * x) / b);
    if (b < 0) low = Math.max(low, (c - a * x) / b);
  }
  if (low > high + 1e-12) return [];
  const vertex = -(follower[1] + follower[2] * x) / (2 * follower[4]);
  const choices = [...spaced(low, high, 21), ...(vertex > low && vertex < high ? [vertex] : [])];
  const least = Math.min(...choices.map((y) => valueOf(follower, x, y)));
  return choices.filter((y) => valueOf(follower, x, y) <= least + 1e-12);
}

it.each([
  ['linear', (all) => [all[0], all[1], 0, 0, 0]],
  ['convex quadratic', (all) => all.with(4, Math.abs(all[4]))],
  ['any quadratic', (all) => all],
])('does no worse than a grid on %s bilevel problems', (_, shaped) => {
  const problems = fc.tuple(
    coefficients(5).map(shaped),
    coefficients(5).map(shaped),
    fc.array(coefficients(3), { maxLength: 2 }),
  );
  fc.assert(
    fc.property(problems, ([leader, follower, limits]) => {
      const rules = [
        `leader L; choose x >= -1, <= 1; minimize ${textOf(leader)}`,
        `follower F; choose y >= -1, <= 1; minimize ${textOf(follower)}`,
        ...limits.map(([a, b, c]) => `subject to (${a})*x + (${b})*y <= ${c}`),
      ];
      const values = spaced(-1, 1, 241).flatMap((x) =>
        repliesTo(x, follower, limits).map((y) => valueOf(leader, x, y)),
      );
      const answer = solve(gameOf(rules.join('; ')));
      if (values.length === 0 && answer.status === 'infeasible') return;
      expect(answer.status, answer.message ?? answer.warnings.join(' ')).toBe('solved');
      const { x, y } = answer.variables;
      const [reply] = repliesTo(x, follower, limits);
      expect(valueOf(follower, x, y)).toBeLessThanOrEqual(valueOf(follower, x, reply) + 1e-8);
      for (const [a, b, c] of limits) expect(a * x + b * y).toBeLessThanOrEqual(c + 1e-9);
      expect(answer.objective).toBeLessThanOrEqual(Math.min(...values) + 1e-8);
    }),
    runs(25),
  );
});
