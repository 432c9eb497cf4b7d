import { expect } from 'vitest';
import { clamp, indices, spaced, sum } from '../../../src-core/support/numbers';
import { diceOf } from '../../referee/generator';
import { expectNear, listed, solved } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

export const NEWSVENDOR =
  'leader S; choose w >= 0, <= 10; maximize (w - 2)*o; follower R; choose o >= 0; choose s >= 0, after shocks; subject to s <= o; subject to s <= d; maximize 10*s - w*o';

/** The retailer orders the k-th lowest demand at any price up to 10·(1 − k/n). */
export function expectBestTooth(seed, count) {
  const { next } = diceOf(seed);
  const demands = indices(count).map(() => 100 * next());
  const teeth = demands.toSorted((a, b) => a - b).map((order, k) => (10 * (1 - k / count) - 2) * order);
  const answer = solved(gameOf(NEWSVENDOR, { shocks: [listed('d', ...demands)] }), { details: false });
  expectNear(answer.objective, Math.max(...teeth), 1e-9);
}

/** A random leader, who may mind its worst states, over Cournot firms with capacities. Each state is cleared by bisection. */
export function expectBestOutput(seed, count) {
  const { next, chance } = diceOf(seed);
  const between = (from, to) => Number((from + next() * (to - from)).toFixed(2));
  const levels = indices(count).map(() => between(40, 160));
  const firms = indices(2 + (seed % 2)).map(() => ({ cost: between(10, 50), most: between(3, 30) }));
  const [cost, weight, tail] = [between(5, 30), chance(0.5) ? between(0.2, 1) : 0, between(0.1, 0.6)];

  const priceIn = (level, x) => {
    let [low, high] = [-200, 200];
    for (let k = 0; k < 50; k++) {
      const price = (low + high) / 2;
      const supply = firms.reduce((total, firm) => total + clamp(price - firm.cost, 0, firm.most), x);
      [low, high] = level - supply > price ? [price, high] : [low, price];
    }
    return low;
  };
  const valueOf = (x) => {
    const profits = levels.map((level) => (priceIn(level, x) - cost) * x).sort((a, b) => a - b);
    return sum(
      profits.map((profit, k) => (profit * (1 - weight + (weight * clamp(tail * count - k, 0, 1)) / tail)) / count),
    );
  };

  const rules = [
    `let p = a - x - ${firms.map((_, i) => `y${i}`).join(' - ')}; let profit = (p - ${cost})*x`,
    `leader L; choose x >= 0; maximize ${1 - weight}*profit${weight ? ` + ${weight}*cvar(profit, ${tail})` : ''}`,
    ...firms.map(
      (firm, i) =>
        `follower F${i}; choose y${i} >= 0, <= ${firm.most}, after shocks; maximize (p - ${firm.cost})*y${i}`,
    ),
  ];
  const { objective, variables } = solved(gameOf(rules.join('; '), { shocks: [listed('a', ...levels)] }), {
    details: false,
  });
  expectNear(objective, valueOf(variables.x), 1e-9);
  const rivals = [...spaced(0, 100, 101), ...spaced(-1, 1, 101).map((step) => Math.max(0, variables.x + step))];
  expect(objective).toBeGreaterThanOrEqual(Math.max(...rivals.map(valueOf)) - 1e-7);
}
