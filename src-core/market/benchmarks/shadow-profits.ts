import { bestSale } from '../../economics/best-output';
import type { FirmCost } from '../../economics/firm-cost';
import { product } from '../../support/interval';
import { difference, dot } from '../../support/numbers';
import type { Economy } from '../economy';

/**
 * The most that one of each firm could expect to earn at given prices, by state, with outputs up to `most`: the leaders
 * first, as `firmsOf` lists them. Where followers see the shocks, a leader still chooses one output for all of them.
 */
export function profitsAtPrices(economy: Economy, prices: Float64Array, most: number): number[] {
  const { leaders, industries, probabilities } = economy;
  const atBest = (cost: FirmCost, price: number): number => {
    const output = bestSale(price, cost, { low: 0, high: Math.min(cost.capacity, most) });
    return difference(product(price, output), cost.cost(output));
  };
  const expectedPrice = dot(prices, probabilities);
  return [
    ...leaders.map(({ cost }) => atBest(cost, expectedPrice)),
    ...industries[0].followers.map((_, k) =>
      economy.expected((state) => atBest(industries[state].followers[k].cost, prices[state])),
    ),
  ];
}
