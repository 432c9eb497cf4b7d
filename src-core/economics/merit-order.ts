import type { Interval } from '../support/interval';
import type { Arc } from './arcs';
import { AFTER, BEFORE, type Side } from './curve';
import {
  flatLevelsOf,
  ON_STEP,
  priceOnSide,
  responsivenessWithin,
  type FirmCost,
  type Reply,
  type ReplyBounds,
  type Segment,
} from './firm-cost';
import { PiecewiseLinear } from './piecewise-linear';
import type { PlantCost } from './plant-cost';

/** Plants under one decision maker, as arcs of rising marginal cost. */
export interface Fleet {
  plants: readonly PlantCost[];
  weights: readonly number[];
  arcs: readonly Arc[];
  /** The cost of making nothing. */
  fixed: number;
}

/** What every merit order has. `line` holds the arcs on which marginal cost is linear. */
export abstract class PlantsInOrder {
  readonly plants: readonly PlantCost[];
  readonly weights: readonly number[];
  readonly fixed: number;
  readonly isConvex = true;
  protected readonly line: PiecewiseLinear;

  constructor({ plants, weights, arcs, fixed }: Fleet) {
    this.plants = plants;
    this.weights = weights;
    this.fixed = fixed;
    this.line = new PiecewiseLinear(arcs, weights);
  }

  abstract marginalCost(output: number, side: Side): number;

  marginalCostWithin(low: number, high: number): Interval {
    return { low: this.marginalCost(low, AFTER), high: this.marginalCost(high, BEFORE) };
  }

  flatLevels(): number[] {
    return flatLevelsOf(this.line.segments());
  }
}

/** Plants whose marginal costs are linear between their kinks, sorted once. Every question is then a lookup. */
export class MeritOrder extends PlantsInOrder implements FirmCost {
  readonly capacity = this.line.capacity;

  get kinks(): readonly number[] {
    return this.line.totals;
  }

  segments(): Segment[] {
    return this.line.segments();
  }

  cost(output: number): number {
    return this.fixed + this.line.variableCost(output);
  }

  marginalCost(output: number, side: Side): number {
    return this.line.marginalCost(output, side);
  }

  reply(price: number, demandSlope: number, side: Side): Reply {
    const { line } = this;
    const segment = line.segmentAtPrice(priceOnSide(price, demandSlope, side), demandSlope);
    return {
      output: line.totalOn(segment, price, demandSlope),
      responsiveness: 1 / (demandSlope + line.slopeOn(segment)),
      activeSet: segment,
    };
  }

  replyBounds(price: Interval, demandSlope: Interval): ReplyBounds {
    const [least, most] = [
      this.reply(price.low, demandSlope.high, BEFORE),
      this.reply(price.high, demandSlope.low, AFTER),
    ];
    return {
      output: { low: least.output, high: most.output },
      responsiveness: responsivenessWithin(this.line.slopesOver(least.activeSet, most.activeSet), demandSlope),
    };
  }

  dispatch(output: number): number[] {
    return onLimits(this.plants, this.line.dispatch(output));
  }
}

/** A sum of arcs' widths can miss a plant's capacity by rounding. */
export function onLimits(plants: readonly PlantCost[], outputs: number[]): number[] {
  const exact = outputs.slice();
  for (let unit = 0; unit < exact.length; unit++)
    if (exact[unit] * (1 + ON_STEP) >= plants[unit].limit) exact[unit] = plants[unit].limit;
  return exact;
}
