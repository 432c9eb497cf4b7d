import { AFTER, BEFORE } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { product } from '../../support/interval';
import { tidied } from '../../support/numbers';
import { countUpTo, sortOrder } from '../../support/sorted';
import type { Equilibrium } from '../equilibrium';
import { statesByProducers } from '../profile';

/** A value below this share of the marginal revenue behind it is rounding. */
const ROUNDING = 1e-11;

/**
 * By plant, what one more unit of capacity adds to its owner's expected profit. That unit can be sold, or can replace
 * the firm's dearest, whichever is worth more; it costs what a unit beyond the capacity does, and meets demand on that side.
 */
export function shadowPricesOf({ economy, profile, industries, bestMoves }: Equilibrium): Float64Array {
  const { probabilities, market } = economy;
  const values = new Float64Array(market.plants.length);
  profile.committed.forEach(({ cost }, k) => {
    const move = profile.moves[k];
    const made = cost.dispatch(move);
    if (!cost.plants.some(({ limit }, unit) => made[unit] === limit)) return;
    const { point } = bestMoves[k];
    const extra = new ExtraCapacity(cost);
    extra.observe(1, move, point.curve.marginalRevenue(point));
    extra.valuesByPlant().forEach((value, unit) => (values[cost.plants[unit].index] += value));
  });

  const terms = industries.map((industry, state) => industry.terms(profile.totals[state], AFTER));
  for (const [producers, states] of statesByProducers(profile)) {
    producers.forEach(({ cost, standsBy }, k) => {
      const { plants } = cost;
      if (standsBy || (plants.length === 1 && !states.some((state) => profile.outputs[state][k] === cost.capacity)))
        return;
      const extra = new ExtraCapacity(cost);
      for (const state of states) {
        const output = profile.outputs[state][k];
        extra.observe(probabilities[state], output, terms[state].price - product(output, terms[state].demandSlope));
      }
      extra.valuesByPlant().forEach((value, unit) => (values[plants[unit].index] += value));
    });
  }
  return values;
}

/** Each plant's extra unit is an option struck at its own cost, so the states are summed between strikes, not for each plant. */
class ExtraCapacity {
  private readonly order: number[];
  private readonly strikes: number[];
  private readonly probabilities: number[];
  private readonly worths: number[];
  private readonly isAlone: boolean;

  constructor(private readonly cost: FirmCost) {
    const costs = cost.plants.map((plant) =>
      plant.limit < Infinity ? plant.marginalCost(plant.limit, AFTER) : Infinity,
    );
    this.order = sortOrder(costs);
    this.strikes = this.order.map((unit) => costs[unit]);
    this.probabilities = costs.map(() => 0);
    this.worths = costs.map(() => 0);
    this.isAlone = costs.length === 1;
  }

  observe(probability: number, output: number, marginalRevenue: number): void {
    if (this.isAlone && output < this.cost.capacity) return;
    const worth =
      output > 0 && !this.isAlone ? Math.max(marginalRevenue, this.cost.marginalCost(output, BEFORE)) : marginalRevenue;
    const dearest = countUpTo(this.strikes, worth - ROUNDING * Math.abs(worth)) - 1;
    if (dearest < 0) return;
    this.probabilities[dearest] += probability;
    this.worths[dearest] += probability * worth;
  }

  valuesByPlant(): number[] {
    const values = this.order.map(() => 0);
    for (let k = this.order.length - 1, probability = 0, worth = 0; k >= 0; k--) {
      probability += this.probabilities[k];
      worth += this.worths[k];
      if (probability > 0) values[this.order[k]] = tidied(worth - probability * this.strikes[k]);
    }
    return values;
  }
}
