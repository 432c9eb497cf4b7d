import { rootAtAnyScale } from '../optimize/scan';
import { between, hull, type Interval } from '../support/interval';
import { AFTER, BEFORE, kinkAt, pieceAt, withinClosed, type Side } from './curve';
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
import type { PlantCost } from './plant-cost';

const ONE = [1];
const IDLE: Reply = { output: 0, responsiveness: 0, activeSet: 0 };

/** A firm with one plant needs no merit order, so its marginal cost may fall. Replies are sought up to `reach`. */
export class SinglePlant implements FirmCost {
  readonly plants: readonly PlantCost[];

  constructor(
    readonly plant: PlantCost,
    readonly isConvex: boolean,
    private readonly reach: number,
  ) {
    this.plants = [plant];
  }

  get weights(): number[] {
    return ONE;
  }

  get capacity(): number {
    return this.plant.limit;
  }

  get fixed(): number {
    return this.plant.fixed;
  }

  get kinks(): readonly number[] {
    return this.plant.kinks;
  }

  segments(): Segment[] | undefined {
    const { curve, limit, marginal, slope } = this.plant;
    return curve ? undefined : limit > 0 ? [{ start: 0, width: limit, marginalCost: marginal, slope }] : [];
  }

  flatLevels(): number[] {
    return flatLevelsOf(this.segments());
  }

  cost(output: number): number {
    return this.plant.cost(output);
  }

  marginalCost(output: number, side: Side): number {
    const isFull = side === AFTER && output * (1 + ON_STEP) >= this.plant.limit;
    return isFull ? Infinity : this.plant.marginalCost(output, side);
  }

  marginalCostWithin(low: number, high: number): Interval {
    return this.plant.marginalCostWithin(low, high);
  }

  reply(price: number, demandSlope: number, side: Side): Reply {
    const { limit, marginal, slope, curve } = this.plant;
    const signal = priceOnSide(price, demandSlope, side);
    if (!(signal > marginal)) return IDLE;
    if (curve) return this.curvedReply(signal, demandSlope);
    const rise = demandSlope + slope;
    const output = ((rise > 0 ? price : signal) - marginal) / rise;
    if (!(output < limit) || rise < 0) return { output: limit, responsiveness: 0, activeSet: 1 };
    return output > 0 ? { output, responsiveness: 1 / rise, activeSet: 2 } : IDLE;
  }

  replyBounds(price: Interval, demandSlope: Interval): ReplyBounds {
    const { curve, limit, slope } = this.plant;
    const low = this.reply(price.low, demandSlope.high, BEFORE).output;
    const high = this.reply(price.high, demandSlope.low, AFTER).output;
    const inside = curve ? withinClosed(curve, low, high).curvature : between(slope, slope);
    const atBound = between(Infinity, Infinity);
    const costSlope =
      high === 0 || low === limit ? atBound : low === 0 || high === limit ? hull(inside, atBound) : inside;
    return { output: { low, high }, responsiveness: responsivenessWithin(costSlope, demandSlope) };
  }

  dispatch(output: number): number[] {
    return [output];
  }

  private curvedReply(price: number, demandSlope: number): Reply {
    const { plant } = this;
    const top = Math.min(plant.limit, this.reach);
    const marginalProfit = (output: number): number =>
      price - demandSlope * output - plant.marginalCost(output, BEFORE);
    const atTop = marginalProfit(top);
    if (atTop >= 0) return { output: top, responsiveness: 0, activeSet: 1 };
    return interiorReply(plant, rootAtAnyScale(marginalProfit, 0, top, price - plant.marginal, atTop), demandSlope);
  }
}

/** A root of marginal profit as a reply. One found beside a step of cost is on it. */
export function interiorReply(plant: PlantCost, root: number, demandSlope: number): Reply {
  const step = kinkAt(plant.kinks, root * (1 - ON_STEP)) ?? kinkAt(plant.kinks, root * (1 + ON_STEP));
  return {
    output: step ?? root,
    responsiveness: step === undefined ? 1 / (demandSlope + plant.curvature(root, AFTER)) : 0,
    activeSet: 2 + 2 * pieceAt(plant.kinks, step ?? root, BEFORE) + (step === undefined ? 0 : 1),
  };
}
