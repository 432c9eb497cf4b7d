import { bestSale } from '../../../economics/best-output';
import { EVERY_SCALE } from '../../../optimize/scan';
import { NoAnswer } from '../../../support/errors';
import { sum } from '../../../support/numbers';
import { quoted } from '../../../support/suggest';
import type { Economy } from '../../economy';
import type { Producer } from '../../followers/producer';
import type { Profile } from '../../profile';
import { SLACK } from '../checks';

/**
 * A competitive equilibrium maximises surplus, so the profile that does is the only candidate. It is one
 * if every plant's output is its best at the price, which can fail only where marginal cost falls.
 */
export function requirePriceTaking({ industries, probabilities, reach, market }: Economy, profile: Profile): void {
  const prices = industries.map((industry, state) => industry.price(profile.totals[state]));
  function requireContent({ cost }: Producer, output: number, price: number): void {
    if (cost.isConvex) return;
    const profitAt = (made: number): number => price * made - cost.cost(made);
    const rivals = [bestSale(price, cost, { low: 0, high: Math.min(cost.capacity, reach) })];
    // A price taker is not held back by demand, so it also weighs outputs far beyond the market.
    for (let far = 2 * reach; far < Math.min(2 * cost.capacity, EVERY_SCALE.high); far *= 2)
      rivals.push(Math.min(far, cost.capacity));
    const isBeaten = rivals.some(
      (made) => profitAt(made) - profitAt(output) > SLACK * Math.abs(price) * Math.max(made, output),
    );
    if (!isBeaten) return;
    throw new NoAnswer(
      'no-equilibrium',
      `No price clears the market among price takers, because marginal cost falls for ${quoted(market.plants[cost.plants[0].index].name)}.`,
    );
  }
  const expectedPrice = sum(prices.map((price, state) => probabilities[state] * price));
  profile.committed.forEach((producer, k) => requireContent(producer, profile.moves[k], expectedPrice));
  profile.producers.forEach((producers, state) => {
    producers.forEach((producer, k) => requireContent(producer, profile.outputs[state][k], prices[state]));
  });
}
