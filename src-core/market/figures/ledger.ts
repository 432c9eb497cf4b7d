import { BEFORE } from '../../economics/curve';
import { ON_STEP, type FirmCost } from '../../economics/firm-cost';
import type { PlantCost } from '../../economics/plant-cost';
import { difference, tidied } from '../../support/numbers';
import { countUpTo } from '../../support/sorted';
import type { Producer } from '../producer';
import type { Profile } from '../profile';

/** Expected figures of one plant; with a count, of one of those that take part. */
export interface PlantAccount {
  quantity: number;
  revenue: number;
  profit: number;
  fixedCost: number;
  /** Of the last unit made, or of the first where none is. */
  marginalCost: number;
  /** Its smallest and largest output in any state. */
  least: number;
  most: number;
  /** Its expected capacity, what that cost to build, and the chance that all of it runs. */
  capacity: number;
  outlay: number;
  chanceFull: number;
  /** How many of its count take part. The others make nothing, and pay their fixed cost. */
  running: number;
  /** The expected sum of their squared outputs. */
  squares: number;
}

/** Over many states, a capacity that is built to just what will run is located only to within this share of it. */
const FULL = 1e-9;

/** A plant that is not in the market. */
const ABSENT: PlantAccount = {
  quantity: 0,
  revenue: 0,
  profit: 0,
  fixedCost: 0,
  marginalCost: NaN,
  least: 0,
  most: 0,
  capacity: 0,
  outlay: 0,
  chanceFull: 0,
  running: 0,
  squares: 0,
};

/** States in which a firm is on one segment of its merit order, so that each plant's output is linear in the firm's. */
class Pool {
  probability = 0;
  /** Sums of probability × each, with output measured from `origin`. */
  output = 0;
  outputSquared = 0;
  price = 0;
  priceTimesOutput = 0;
  least: number;
  most: number;

  constructor(readonly origin: number) {
    this.least = this.most = origin;
  }
}

/** With more states than this, a firm's are summed by segment of its merit order before its plants are dispatched. */
const FEWEST_STATES_TO_POOL = 8;

export function paysToPool(cost: FirmCost, states: readonly number[]): boolean {
  return states.length > FEWEST_STATES_TO_POOL && cost.plants.length > 1 && cost.segments() !== undefined;
}

export function pooled(
  { kinks }: FirmCost,
  states: number[],
  producer: number,
  { outputs }: Profile,
  probabilities: Float64Array,
  prices: Float64Array,
): Pool[] {
  const pools = new Array<Pool | undefined>(2 * kinks.length + 2).fill(undefined);
  for (const state of states) {
    const output = outputs[state][producer];
    const passed = countUpTo(kinks, output * (1 + ON_STEP));
    const isOnKink = passed > 0 && kinks[passed - 1] >= output * (1 - ON_STEP);
    const pool = (pools[2 * passed + (isOnKink ? 0 : 1)] ??= new Pool(output));
    const probability = probabilities[state];
    const offset = output - pool.origin;
    pool.probability += probability;
    pool.output += probability * offset;
    pool.outputSquared += probability * offset * offset;
    pool.price += probability * prices[state];
    pool.priceTimesOutput += probability * prices[state] * offset;
    if (output < pool.least) pool.least = output;
    if (output > pool.most) pool.most = output;
  }
  return pools.filter((pool) => pool !== undefined);
}

/** One plant's sums, each term weighted by its probability and by the copies of the plant that it stands for. */
class Sums {
  mass = 0;
  quantity = 0;
  squares = 0;
  revenue = 0;
  cost = 0;
  fixedCost = 0;
  marginalCost = 0;
  capacity = 0;
  outlay = 0;
  full = 0;
  least = Infinity;
  most = -Infinity;

  add(plant: PlantCost, mass: number, output: number, price: number, least: number, most: number): void {
    this.mass += mass;
    this.quantity += mass * output;
    this.squares += mass * output * output;
    this.revenue += mass * price * output;
    this.cost += mass * plant.cost(output);
    this.fixedCost += mass * (plant.fixed - plant.outlay);
    this.capacity += mass * plant.limit;
    this.outlay = plant.outlay;
    if (least >= plant.limit * (1 - FULL)) this.full += mass;
    this.marginalCost += mass * plant.marginalCost(output, BEFORE);
    if (least < this.least) this.least = least;
    if (most > this.most) this.most = most;
  }
}

export class Ledger {
  private readonly sums: Sums[] = [];

  constructor(plantCount: number) {
    for (let plant = 0; plant < plantCount; plant++) this.sums.push(new Sums());
  }

  enter({ cost, copies }: Producer, probability: number, output: number, price: number): void {
    const { plants, weights } = cost;
    const made = cost.dispatch(output);
    for (let unit = 0; unit < plants.length; unit++)
      this.sums[plants[unit].index].add(
        plants[unit],
        probability * copies * weights[unit],
        made[unit],
        price,
        made[unit],
        made[unit],
      );
  }

  /** Revenue and cost are quadratic over a pool, so its means and covariances give them exactly. */
  enterPool({ cost, copies }: Producer, pool: Pool): void {
    const { plants, weights } = cost;
    const { probability, least, most } = pool;
    const [offset, price] = [pool.output / probability, pool.price / probability];
    const variance = pool.outputSquared / probability - offset * offset;
    const covariance = pool.priceTimesOutput / probability - price * offset;
    const [lows, highs] = [cost.dispatch(least), cost.dispatch(most)];
    plants.forEach((plant, unit) => {
      const mass = probability * copies * weights[unit];
      const share = most > least ? (highs[unit] - lows[unit]) / (most - least) : 0;
      const mean = lows[unit] + share * (pool.origin + offset - least);
      const sums = this.sums[plant.index];
      sums.add(plant, mass, mean, price, lows[unit], highs[unit]);
      if (share === 0) return;
      sums.revenue += mass * share * covariance;
      sums.cost += (mass * plant.curvature(mean, BEFORE) * share * share * variance) / 2;
    });
  }

  accounts(): PlantAccount[] {
    return this.sums.map(
      ({ mass, quantity, squares, revenue, cost, fixedCost, marginalCost, least, most, capacity, outlay, full }) =>
        mass === 0
          ? ABSENT
          : {
              // An output that never varies stays exact.
              quantity: tidied(least === most ? least : quantity / mass),
              revenue: tidied(revenue / mass),
              profit: tidied(difference(revenue, cost) / mass),
              fixedCost: tidied(fixedCost / mass),
              marginalCost: tidied(marginalCost / mass),
              least,
              most,
              capacity: capacity / mass,
              outlay,
              chanceFull: full / mass,
              running: Math.round(mass),
              squares,
            },
    );
  }
}
