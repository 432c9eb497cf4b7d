import { expect } from 'vitest';
import { formatScenario, parseScenario, toGame } from '../../src-core';
import { diceOf } from '../referee/generator';
import { follower, leader, linear, listed, rising, solved, uniform } from './scenarios';

/** A market with one leader or none, and one equilibrium: costs rise, and no two are equal. */
export function randomMarket(seed, timing, { isContinuous = false } = {}) {
  const { next, chance, pick } = diceOf(seed);
  const between = (from, to) => Number((from + next() * (to - from)).toPrecision(4));
  const sometimes = (probability, keys) => (chance(probability) ? keys : {});
  const cost = () => {
    const first = between(5, 40);
    return pick(rising(first, between(0.1, 1), pick(0, 30)), rising(`${first} + 3*v`, 0.4), `${first}*q + 0.03*q^2.5`);
  };
  const risk = () =>
    sometimes(0.35, {
      risk: pick({ measure: 'cvar', weight: between(0.2, 0.8), tail: 0.3 }, { measure: 'variance', aversion: 5e-4 }),
    });
  const capacity = () => sometimes(0.4, { capacity: between(8, 30) });
  const windy = timing === 'commit' ? {} : sometimes(0.4, { capacity: '10 + 6*v' });
  const firms = [
    (timing === 'commit' && chance(0.2) ? follower : leader)('L', cost(), {
      ...capacity(),
      ...risk(),
      ...(timing === 'capacity-first' && { capacityCost: between(2, 12) }),
    }),
    follower('A', rising(between(10, 40), 0.5), { ...capacity(), ...risk() }),
    follower('B', rising(between(10, 50), 0.3), { ...capacity(), ...sometimes(0.4, { owner: 'A' }) }),
    follower('C', cost(), { ...sometimes(0.6, { conduct: pick(0, 0.5), count: pick(1, 3) }), ...windy }),
  ];
  const top = `${between(80, 140)} + 25*w`;
  return {
    format: 1,
    kind: 'market',
    timing,
    shocks: [isContinuous ? uniform('w') : listed('w', -1, between(-0.5, 0.5), 1), listed('v', -1, 1)],
    demand: pick(linear(top, between(0.5, 2)), linear(top, '1 + 0.2*v'), {
      form: 'exponential',
      intercept: top,
      rate: 0.02,
    }),
    firms,
    ...sometimes(0.3, { tax: { perUnit: 3, adValorem: 0.1 } }),
  };
}

export const opened = (scenario) => parseScenario(formatScenario(toGame(scenario)));

/** The tolerance is a share of the total output, and of the largest profit. */
export function expectSameAsGame(scenario, tolerance = 1e-6) {
  const [own, game] = [scenario, opened(scenario)].map((stated) => solved(stated, { details: false }));
  const { owners, quantity } = own.market ?? own.network;
  const largest = Math.max(...owners.map(({ profit }) => Math.abs(profit)));
  const misses = [
    ...Object.entries(own.variables).map(([name, output]) => [
      name,
      (game.variables[`q[${name}]`] - output) / quantity,
    ]),
    ...owners.map(({ name, profit }) => [name, (game.game.figures[`profit[${name}]`] - profit) / largest]),
  ];
  expect(misses.filter(([, miss]) => !(Math.abs(miss) <= tolerance))).toEqual([]);
  return game;
}
