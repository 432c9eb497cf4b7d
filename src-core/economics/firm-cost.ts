import type { Interval } from '../support/interval';
import type { Side } from './curve';
import type { PlantCost } from './plant-cost';

/** The output at which price − demandSlope·output meets marginal cost. */
export interface Reply {
  output: number;
  /** d(output)/d(price); zero on a bound or a step of cost. */
  responsiveness: number;
  /** Equal for two replies on one smooth piece of the firm's supply. */
  activeSet: number;
  /** d(output)/d(total), where it does not follow from `responsiveness`. */
  outputSlope?: number;
}

export interface ReplyBounds {
  output: Interval;
  responsiveness: Interval;
}

/** A range of a firm's output over which marginal cost is linear. */
export interface Segment {
  start: number;
  width: number;
  /** At the start. */
  marginalCost: number;
  slope: number;
}

/** A firm's least cost for each total output, and the supply that follows from it. */
export interface FirmCost {
  readonly plants: readonly PlantCost[];
  /** How many identical copies of each plant the firm runs. */
  readonly weights: readonly number[];
  readonly capacity: number;
  /** The cost of making nothing. */
  readonly fixed: number;
  /** The totals at which marginal cost steps or bends, rising. */
  readonly kinks: readonly number[];
  readonly isConvex: boolean;
  /** The whole of marginal cost, where it is piecewise linear. */
  segments(): Segment[] | undefined;
  /** The marginal costs that hold over a range of output, where a price taker's supply steps. */
  flatLevels(): number[];
  /** Set where the figures below include a premium for risk: its part of marginal cost. */
  marginalPremium?(output: number): number;
  cost(output: number): number;
  /** Of the last unit made, or of the next, which is infinite at capacity. At zero both are the first unit's. */
  marginalCost(output: number, side: Side): number;
  marginalCostWithin(low: number, high: number): Interval;
  /**
   * Supply is a correspondence: where demand and marginal cost are both flat at the price, the firm is indifferent over
   * a range. `side` picks the end of that range. Marginal cost + demandSlope·output must not fall.
   */
  reply(price: number, demandSlope: number, side: Side): Reply;
  replyBounds(price: Interval, demandSlope: Interval): ReplyBounds;
  /** The output of one copy of each plant, at least cost. */
  dispatch(output: number): number[];
}

/** An output this close to a step or a bound, as a share of it, is on it. */
export const ON_STEP = 1e-13;
/** A price this close to a flat marginal cost, as a share of it, ties with it. */
const PRICE_TIE = 1e-14;

/** The price at which a reply is looked up, moved to one side where it may tie. */
export function priceOnSide(price: number, demandSlope: number, side: Side): number {
  return demandSlope > 0 ? price : price + side * (PRICE_TIE * Math.abs(price) || Number.MIN_VALUE);
}

export function flatLevelsOf(segments: readonly Segment[] = []): number[] {
  return segments.flatMap(({ slope, width, marginalCost }) => (slope === 0 && width > 0 ? [marginalCost] : []));
}

export function combineActiveSets(first: number, second: number): number {
  return (Math.imul(first, 1_000_003) + second) & 0x3fffffff;
}

/** From bounds on the slope of a firm's marginal cost, which is infinite on a step or a bound. */
export function responsivenessWithin(costSlope: Interval, demandSlope: Interval): Interval {
  const least = demandSlope.low + costSlope.low;
  return { low: 1 / (demandSlope.high + costSlope.high), high: least > 0 ? 1 / least : Infinity };
}

/** A fixed cost moves no decision, so it counts towards the size of a profit only as far as it adds to its rounding. */
const WEIGHT_OF_FIXED_COST = 1e-3;

/** The size of the terms in a profit, against which a difference in it counts as small. */
export function turnover(revenue: number, spent: number, { fixed }: FirmCost): number {
  return Math.abs(revenue) + Math.abs(spent - fixed) + WEIGHT_OF_FIXED_COST * Math.abs(fixed);
}
