import { clamp } from '../support/numbers';
import { bracketedRoot } from '../optimize/root';
import type { Plant } from './plant';

/** How a firm spreads its output over its plants. */
export interface Dispatch {
  outputs: number[];
  total: number;
  /** The marginal cost that the plants in use share. */
  level: number;
  /** d(total)/d(level); infinite while a plant with flat marginal cost is partly used. */
  responsiveness: number;
  stretch: number;
}

export function mixStretch(stretch: number, next: number): number {
  return (Math.imul(stretch, 1_000_003) + next) & 0x3fffffff;
}

/** Shared, and the sums below are plain loops, since a market may have thousands of one-plant firms. */
const SINGLE = [1];
const NO_STEPS: number[] = [];

/** Plants under one decision maker. With several, each must have rising or flat marginal cost. */
export class Firm {
  readonly capacity: number = 0;
  /** The levels at which the supply of plants with flat marginal cost jumps, rising. */
  private readonly steps: readonly number[];

  /** `copies` identical firms act independently; `weights` counts identical plants inside this one. */
  constructor(
    readonly name: string,
    readonly plants: Plant[],
    readonly copies = 1,
    readonly weights: readonly number[] = plants.length === 1 ? SINGLE : plants.map(() => 1),
  ) {
    for (let k = 0; k < plants.length; k++) this.capacity += plants[k].capacity * weights[k];
    this.steps =
      plants.length > 1
        ? [...new Set(plants.filter((plant) => plant.isFlat).map((plant) => plant.marginal))].sort((a, b) => a - b)
        : NO_STEPS;
  }

  outputIn(outputs: ArrayLike<number>): number {
    let total = 0;
    for (let k = 0; k < this.plants.length; k++) total += this.weights[k] * outputs[this.plants[k].row];
    return total;
  }

  /** The cost of what its plants make, given each row's output. */
  costIn(outputs: ArrayLike<number>): number {
    let total = 0;
    for (let k = 0; k < this.plants.length; k++)
      total += this.weights[k] * this.plants[k].cost(outputs[this.plants[k].row]);
    return total;
  }

  costOf({ outputs }: Dispatch): number {
    return this.plants.reduce((total, plant, k) => total + this.weights[k] * plant.cost(outputs[k]), 0);
  }

  leastCost(total: number): number {
    const { plants, weights } = this;
    return plants.length === 1 ? weights[0] * plants[0].cost(total / weights[0]) : this.costOf(this.produce(total));
  }

  /** The cheapest way to make `total`. */
  produce(total: number): Dispatch {
    const { plants, weights } = this;
    if (plants.length === 1) {
      const output = total / weights[0];
      return {
        outputs: [output],
        total,
        level: plants[0].marginalCost(output),
        responsiveness: 0,
        stretch: plants[0].curve?.(output).piece ?? 0,
      };
    }
    const open = plants.filter((plant) => plant.capacity > 0);
    const lowest = open.reduce((least, plant) => Math.min(least, plant.marginal), Infinity);
    if (total <= 0 || open.length === 0)
      return { outputs: plants.map(() => 0), total: 0, level: lowest, responsiveness: 0, stretch: 0 };
    const highest = open.reduce(
      (most, plant) => Math.max(most, plant.marginalCost(Math.min(plant.capacity, total))),
      -Infinity,
    );
    if (total >= this.capacity)
      return { outputs: plants.map((plant) => plant.capacity), total, level: highest, responsiveness: 0, stretch: 1 };
    return this.balance(() => total, lowest, highest, 2 * total);
  }

  /** Its Cournot reply: where price − steepness·output meets marginal cost. */
  reply(price: number, steepness: number, limit: number): Dispatch {
    const lowest = this.plants.reduce((least, plant) => Math.min(least, plant.marginal), Infinity);
    if (steepness === 0 || price <= lowest) return this.at(price, limit, false);
    return this.balance((level) => (price - level) / steepness, lowest, price, limit);
  }

  private at(level: number, limit: number, takesTies: boolean): Dispatch {
    const dispatch: Dispatch = { outputs: [], total: 0, level, responsiveness: 0, stretch: 0 };
    this.plants.forEach((plant, k) => {
      const output = plant.supply(level, 0, limit, takesTies);
      dispatch.outputs.push(output);
      dispatch.total += this.weights[k] * output;
      dispatch.responsiveness += this.weights[k] * plant.responsiveness;
      dispatch.stretch = mixStretch(dispatch.stretch, plant.stretch);
    });
    return dispatch;
  }

  private totalAt(level: number, limit: number): number {
    const { plants, weights } = this;
    let total = 0;
    for (let k = 0; k < plants.length; k++) total += weights[k] * plants[k].supply(level, 0, limit);
    return total;
  }

  /** The level of marginal cost at which the plants supply what is `wanted` at that level. */
  private balance(wanted: (level: number) => number, lowest: number, highest: number, limit: number): Dispatch {
    const shortfall = ({ level, total }: Dispatch): number => wanted(level) - total;
    const finite = (level: number): number => clamp(level, -1e200, 1e200);
    let below = this.at(finite(lowest), limit, false);
    let above = this.at(finite(highest), limit, true);
    for (let first = 0, last = this.steps.length - 1; first <= last;) {
      const middle = (first + last) >> 1;
      const [foot, head] = [this.at(this.steps[middle], limit, false), this.at(this.steps[middle], limit, true)];
      if (shortfall(head) > 0) [below, first] = [head, middle + 1];
      else if (shortfall(foot) < 0) [above, last] = [foot, middle - 1];
      else return blend(foot, head, wanted(foot.level));
    }
    if (shortfall(below) <= 0) return below;
    if (shortfall(above) >= 0) return above;
    const start = { low: below.level, high: above.level, atLow: shortfall(below), atHigh: shortfall(above) };
    const { low, high } = bracketedRoot((level) => wanted(level) - this.totalAt(level, limit), start);
    return blend(
      low === below.level ? below : this.at(low, limit, false),
      high === above.level ? above : this.at(high, limit, false),
      wanted(low),
    );
  }
}

/** Between two dispatches at one level. Plants that tie share the load in proportion to their capacity. */
function blend(foot: Dispatch, head: Dispatch, total: number): Dispatch {
  const gap = head.total - foot.total;
  if (!(gap > 0)) return foot;
  const share = clamp((total - foot.total) / gap, 0, 1);
  const isJump = gap > 1e-7 * head.total;
  return {
    outputs: foot.outputs.map((output, k) => output + share * (head.outputs[k] - output)),
    total: foot.total + share * gap,
    level: foot.level,
    responsiveness: isJump ? Infinity : foot.responsiveness,
    // A jump is known by its level, since the plants' own stretches flicker at an exact tie.
    stretch: isJump ? mixStretch(1, new Int32Array(Float32Array.of(foot.level).buffer)[0]) : foot.stretch,
  };
}
