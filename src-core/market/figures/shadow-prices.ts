import { AFTER, BEFORE } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { countUpTo, sortOrder } from '../../support/sorted';
import type { Equilibrium } from '../equilibrium';
import { perceivedSlope, type Producer } from '../followers/producer';
import { statesByProducers } from '../profile';

/** A value below this share of the marginal revenue behind it is rounding. */
const ROUNDING = 1e-11;

/**
 * By plant, what one more unit of capacity adds to its owner's expected profit. That unit can be sold, or can replace
 * the firm's dearest, whichever is worth more; it costs what a unit beyond the capacity does, and meets demand on that side.
 */
export function shadowPricesOf({ summary: { scene, profile, industries }, bestMoves }: Equilibrium): Float64Array {
  const { probabilities, market } = scene;
  const { outputs, totals } = profile;
  const values = new Float64Array(market.plants.length);
  const enter = ({ plants }: FirmCost, byUnit: number[]): void => {
    byUnit.forEach((value, unit) => (values[plants[unit].index] += value));
  };
  profile.committed.forEach(({ cost }, k) => {
    const move = profile.moves[k];
    const made = cost.dispatch(move);
    if (!cost.plants.some(({ limit }, unit) => made[unit] === limit)) return;
    const { point } = bestMoves[k];
    const extra = new ExtraCapacity(cost);
    extra.observe(1, Math.max(point.curve.marginalRevenue(point), dearestUnit(cost, move)));
    enter(cost, extra.valuesByUnit());
  });

  const [prices, slopes, isKink]: [number[], number[], boolean[]] = [[], [], []];
  industries.forEach((industry, state) => {
    const { price, demandSlope } = industry.terms(totals[state], AFTER);
    prices.push(price);
    slopes.push(totals[state] > 0 ? demandSlope : 0);
    isKink.push(industry.isKink(totals[state]));
  });
  function valueAlone(
    {
      cost: {
        plants: [plant],
        capacity,
      },
      conduct,
    }: Producer,
    follower: number,
    states: number[],
  ): number {
    let value = 0;
    for (const state of states) {
      if (outputs[state][follower] !== capacity) continue;
      const worth = prices[state] - capacity * perceivedSlope(slopes[state], conduct);
      const margin = worth - plant.marginalCost(capacity, AFTER);
      if (margin > ROUNDING * Math.abs(worth)) value += probabilities[state] * margin;
    }
    return value;
  }
  function valuesTogether({ cost, conduct }: Producer, follower: number, states: number[]): number[] {
    const extra = new ExtraCapacity(cost);
    for (let i = 0; i < states.length; i++) {
      const state = states[i];
      const output = outputs[state][follower];
      const marginalRevenue = prices[state] - output * perceivedSlope(slopes[state], conduct);
      // Off a kink of demand, a follower's last unit costs no more than the next would earn.
      extra.observe(
        probabilities[state],
        isKink[state] ? Math.max(marginalRevenue, dearestUnit(cost, output)) : marginalRevenue,
      );
    }
    return extra.valuesByUnit();
  }
  for (const [producers, states] of statesByProducers(profile)) {
    producers.forEach((producer, k) => {
      const { cost, standsBy } = producer;
      if (cost.plants.length > 1) enter(cost, valuesTogether(producer, k, states));
      else if (!standsBy) values[cost.plants[0].index] += valueAlone(producer, k, states);
    });
  }
  return values;
}

/** What a firm saves by making a unit less in its other plants. */
function dearestUnit(cost: FirmCost, output: number): number {
  return output > 0 && cost.plants.length > 1 ? cost.marginalCost(output, BEFORE) : -Infinity;
}

/** Each plant's extra unit is an option struck at its own cost, so the states are summed between strikes, not for each plant. */
class ExtraCapacity {
  private readonly order: number[];
  private readonly strikes: number[];
  private readonly probabilities: number[];
  private readonly worths: number[];

  constructor(cost: FirmCost) {
    const costs = cost.plants.map((plant) =>
      plant.limit < Infinity ? plant.marginalCost(plant.limit, AFTER) : Infinity,
    );
    this.order = sortOrder(costs);
    this.strikes = this.order.map((unit) => costs[unit]);
    this.probabilities = costs.map(() => 0);
    this.worths = costs.map(() => 0);
  }

  observe(probability: number, worth: number): void {
    const dearest = countUpTo(this.strikes, worth - ROUNDING * Math.abs(worth)) - 1;
    if (dearest < 0) return;
    this.probabilities[dearest] += probability;
    this.worths[dearest] += probability * worth;
  }

  valuesByUnit(): number[] {
    const values = this.order.map(() => 0);
    for (let k = this.order.length - 1, probability = 0, worth = 0; k >= 0; k--) {
      probability += this.probabilities[k];
      worth += this.worths[k];
      if (probability > 0) values[this.order[k]] = worth - probability * this.strikes[k];
    }
    return values;
  }
}
