import { AFTER, BEFORE } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { countUpTo, sortOrder } from '../../support/sorted';
import type { Equilibrium } from '../equilibrium';
import { perceivedSlope, type Producer } from '../producer';
import { statesByProducer } from '../profile';

/** A value below this share of the marginal revenue behind it is rounding. */
const ROUNDING = 1e-11;

/**
 * By plant, what one more unit of capacity adds to its owner's objective. That unit can be sold, or can replace
 * the firm's costliest, whichever is worth more; it costs what a unit beyond the capacity does, and meets demand on that side.
 */
export function shadowPricesOf({
  summary: { view, profile, industries, inStates },
  bestResponses,
}: Equilibrium): Float64Array {
  const { probabilities, market } = view;
  const { outputs, totals } = profile;
  const values = new Float64Array(market.plants.length);
  const enter = ({ plants }: FirmCost, byUnit: number[]): void => {
    byUnit.forEach((value, unit) => (values[plants[unit].index] += value));
  };
  profile.committed.forEach(({ cost }, k) => {
    const move = profile.moves[k];
    const made = cost.dispatch(move);
    if (!cost.plants.some(({ limit }, unit) => made[unit] === limit)) return;
    const { point } = bestResponses[k];
    const extra = new ExtraCapacity(cost);
    extra.observe(
      1,
      Math.max(point.curve.marginalRevenue(point), costliestUnit(cost, move)) - (cost.marginalPremium?.(move) ?? 0),
    );
    enter(cost, extra.valuesByUnit());
  });

  const [prices, slopes, isKink]: [number[], number[], boolean[]] = [[], [], []];
  industries.forEach((industry, state) => {
    const { price, demandSlope } = industry.terms(totals[state], AFTER);
    prices.push(price);
    slopes.push(totals[state] > 0 || Number.isFinite(demandSlope) ? demandSlope : 0);
    isKink.push(industry.isKink(totals[state]));
  });
  /** What one more unit would bring a firm that chooses in a state, before its plant's own cost. */
  function marginalRevenueOf(
    { cost, conduct, forward = 0, objective }: Producer,
    place: number,
    state: number,
  ): number {
    const output = outputs[state][place];
    const leader = place - industries[state].followers.length;
    const marginalRevenue =
      inStates && leader >= 0
        ? inStates.marginalRevenues[state][leader]
        : (objective?.at(output, totals[state], AFTER).marginalRevenue ??
          prices[state] - (output - forward) * perceivedSlope(slopes[state], conduct));
    // Off a kink, a follower's last unit costs no more than the next would earn.
    const value =
      isKink[state] || leader >= 0 || objective
        ? Math.max(marginalRevenue, costliestUnit(cost, output))
        : marginalRevenue;
    return value - (cost.marginalPremium?.(output) ?? 0);
  }
  function valueAlone(producer: Producer, place: number, states: number[]): number {
    const { plants, capacity } = producer.cost;
    let value = 0;
    for (const state of states) {
      if (outputs[state][place] !== capacity) continue;
      const marginalRevenue = marginalRevenueOf(producer, place, state);
      const margin = marginalRevenue - plants[0].marginalCost(capacity, AFTER);
      if (margin > ROUNDING * Math.abs(marginalRevenue)) value += probabilities[state] * margin;
    }
    return value;
  }
  function valuesTogether(producer: Producer, place: number, states: number[]): number[] {
    const extra = new ExtraCapacity(producer.cost);
    for (const state of states) extra.observe(probabilities[state], marginalRevenueOf(producer, place, state));
    return extra.valuesByUnit();
  }
  for (const { producer, place, states } of statesByProducer(profile)) {
    const { cost, standsBy } = producer;
    if (cost.plants.length > 1) enter(cost, valuesTogether(producer, place, states));
    else if (!standsBy) values[cost.plants[0].index] += valueAlone(producer, place, states);
  }
  return values;
}

/** What a firm saves by making a unit less in its other plants. */
function costliestUnit(cost: FirmCost, output: number): number {
  return output > 0 && cost.plants.length > 1 ? cost.marginalCost(output, BEFORE) : -Infinity;
}

/** Each plant's extra unit is an option struck at its own cost, so the states are summed between strikes, not for each plant. */
class ExtraCapacity {
  private readonly order: number[];
  private readonly strikes: number[];
  private readonly probabilities: number[];
  private readonly revenues: number[];

  constructor(cost: FirmCost) {
    const costs = cost.plants.map((plant) =>
      plant.limit < Infinity ? plant.marginalCost(plant.limit, AFTER) : Infinity,
    );
    this.order = sortOrder(costs);
    this.strikes = this.order.map((unit) => costs[unit]);
    this.probabilities = costs.map(() => 0);
    this.revenues = costs.map(() => 0);
  }

  observe(probability: number, marginalRevenue: number): void {
    const costliest = countUpTo(this.strikes, marginalRevenue - ROUNDING * Math.abs(marginalRevenue)) - 1;
    if (costliest < 0) return;
    this.probabilities[costliest] += probability;
    this.revenues[costliest] += probability * marginalRevenue;
  }

  valuesByUnit(): number[] {
    const values = this.order.map(() => 0);
    for (let k = this.order.length - 1, probability = 0, marginalRevenue = 0; k >= 0; k--) {
      probability += this.probabilities[k];
      marginalRevenue += this.revenues[k];
      if (probability > 0) values[this.order[k]] = marginalRevenue - probability * this.strikes[k];
    }
    return values;
  }
}
