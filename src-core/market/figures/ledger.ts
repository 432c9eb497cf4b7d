import { BEFORE } from '../../economics/curve';
import { ON_STEP, type FirmCost } from '../../economics/firm-cost';
import type { PlantCost } from '../../economics/plant-cost';
import { tidied } from '../../support/numbers';
import { countUpTo } from '../../support/sorted';
import type { Producer } from '../followers/producer';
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
  /** How many of its count take part. The others make nothing, and pay their fixed cost. */
  running: number;
}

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

/** Sums by plant, each term weighted by its probability and by the copies of the plant that it stands for. */
export class Ledger {
  readonly squares: Float64Array;
  private readonly mass: Float64Array;
  private readonly quantity: Float64Array;
  private readonly revenue: Float64Array;
  private readonly cost: Float64Array;
  private readonly fixedCost: Float64Array;
  private readonly marginalCost: Float64Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;

  constructor(plantCount: number) {
    const sums = new Float64Array(9 * plantCount);
    const column = (k: number): Float64Array => sums.subarray(k * plantCount, (k + 1) * plantCount);
    [this.mass, this.quantity, this.squares, this.revenue, this.cost] = [0, 1, 2, 3, 4].map(column);
    [this.fixedCost, this.marginalCost, this.least, this.most] = [5, 6, 7, 8].map(column);
    this.least.fill(Infinity);
  }

  enter({ cost, copies }: Producer, probability: number, output: number, price: number): void {
    const { plants, weights } = cost;
    const made = cost.dispatch(output);
    for (let unit = 0; unit < plants.length; unit++)
      this.add(plants[unit], probability * copies * weights[unit], made[unit], price, made[unit], made[unit]);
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
      this.add(plant, mass, mean, price, lows[unit], highs[unit]);
      if (share === 0) return;
      this.revenue[plant.index] += mass * share * covariance;
      this.cost[plant.index] += (mass * plant.curvature(mean, BEFORE) * share * share * variance) / 2;
    });
  }

  accountOf(plant: number): PlantAccount {
    const mass = this.mass[plant];
    const [least, most] = [this.least[plant], this.most[plant]];
    return {
      // An output that never varies stays exact.
      quantity: tidied(least === most ? least : this.quantity[plant] / mass),
      revenue: tidied(this.revenue[plant] / mass),
      profit: tidied((this.revenue[plant] - this.cost[plant]) / mass),
      fixedCost: tidied(this.fixedCost[plant] / mass),
      marginalCost: tidied(this.marginalCost[plant] / mass),
      least,
      most,
      running: Math.round(mass),
    };
  }

  private add(plant: PlantCost, mass: number, output: number, price: number, least: number, most: number): void {
    const { index } = plant;
    this.mass[index] += mass;
    this.quantity[index] += mass * output;
    this.squares[index] += mass * output * output;
    this.revenue[index] += mass * price * output;
    this.cost[index] += mass * plant.cost(output);
    this.fixedCost[index] += mass * plant.fixed;
    this.marginalCost[index] += mass * plant.marginalCost(output, BEFORE);
    if (least < this.least[index]) this.least[index] = least;
    if (most > this.most[index]) this.most[index] = most;
  }
}
