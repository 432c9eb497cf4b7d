import type { Interval } from '../support/interval';
import { CompensatedSum } from '../support/numbers';
import { countUpTo, sortOrder } from '../support/sorted';
import type { Arc } from './arcs';
import { BEFORE, type Side } from './curve';
import { ON_STEP, type Segment } from './firm-cost';

const [UNIT, WIDTH, START_COST, END_COST, SLOPE, FIELDS] = [0, 1, 2, 3, 4, 5];

/**
 * Marginal cost against total output, for linear arcs run in merit order. Segment i runs from vertex i to the next,
 * or without end from the last. It is flat where plants with flat costs fill up, and upright between plants.
 */
export class PiecewiseLinear {
  readonly marginalCosts: number[] = [];
  readonly totals: number[] = [];
  readonly slopes: number[] = [];
  private readonly variableCosts: number[] = [];
  /** Packed, since a year of uncertain costs has a line for each firm and hour. */
  private readonly arcs: number[];

  /** `weights` counts the identical copies of each arc's plant. */
  constructor(
    arcs: readonly Arc[],
    private readonly weights: readonly number[],
  ) {
    this.arcs = new Array<number>(FIELDS * arcs.length);
    const levels: number[] = [];
    for (let k = 0; k < arcs.length; k++) {
      const { unit, from, to, startCost, endCost, slope } = arcs[k];
      this.arcs[FIELDS * k + UNIT] = unit;
      this.arcs[FIELDS * k + WIDTH] = to - from;
      this.arcs[FIELDS * k + START_COST] = startCost;
      this.arcs[FIELDS * k + END_COST] = endCost;
      this.arcs[FIELDS * k + SLOPE] = slope;
      levels.push(startCost, endCost);
    }
    const order = sortOrder(levels);
    const supplyRate = new CompensatedSum();
    let [total, filled, rising] = [0, 0, 0];
    for (let next = 0; next < order.length && levels[order[next]] < Infinity;) {
      const level = levels[order[next]];
      if (rising > 0) total += supplyRate.value * (level - this.marginalCosts[this.marginalCosts.length - 1]);
      let flatWidth = 0;
      for (; levels[order[next]] === level; next++) {
        const { unit, from, to, slope } = arcs[order[next] >> 1];
        const isStart = order[next] % 2 === 0;
        if (slope === 0) flatWidth += isStart ? weights[unit] * (to - from) : 0;
        else {
          supplyRate.add(((isStart ? 1 : -1) * weights[unit]) / slope);
          rising += isStart ? 1 : -1;
          if (!isStart) filled += weights[unit] * (to - from);
        }
        // With no arc partly used, the total is a sum of widths, free of accumulated rounding.
        if (rising === 0 && slope > 0 && !isStart) total = filled;
      }
      if (flatWidth > 0) this.addVertex(level, total, 0);
      if (flatWidth === Infinity) break;
      total += flatWidth;
      filled += flatWidth;
      this.addVertex(level, total, rising > 0 ? 1 / supplyRate.value : Infinity);
    }
  }

  get capacity(): number {
    const last = this.totals.length - 1;
    return last < 0 ? 0 : this.slopes[last] === Infinity ? this.totals[last] : Infinity;
  }

  segments(): Segment[] {
    const { marginalCosts, totals, slopes } = this;
    const segments: Segment[] = [];
    for (let i = 0; i < totals.length; i++) {
      const width = (totals.at(i + 1) ?? Infinity) - totals[i];
      if (slopes[i] < Infinity)
        segments.push({ start: totals[i], width, marginalCost: marginalCosts[i], slope: slopes[i] });
    }
    return segments;
  }

  /** The segment on which marginal cost + demandSlope·total reaches the price, or −1 before the first. */
  segmentAtPrice(price: number, demandSlope: number): number {
    const { marginalCosts, totals } = this;
    let low = 0;
    let high = totals.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (marginalCosts[middle] + demandSlope * totals[middle] <= price) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  totalOn(segment: number, price: number, demandSlope: number): number {
    if (segment < 0) return 0;
    const start = this.totals[segment];
    const slope = this.slopes[segment];
    if (slope === Infinity) return start;
    if (slope + demandSlope === 0) return Infinity;
    return start + Math.max(0, price - this.marginalCosts[segment] - demandSlope * start) / (slope + demandSlope);
  }

  /** Infinite before the first segment, where the total stays at zero. */
  slopeOn(segment: number): number {
    return segment < 0 ? Infinity : this.slopes[segment];
  }

  slopesOver(first: number, last: number): Interval {
    const range = { low: Infinity, high: 0 };
    for (let segment = first; segment <= last; segment++) {
      range.low = Math.min(range.low, this.slopeOn(segment));
      range.high = Math.max(range.high, this.slopeOn(segment));
    }
    return range;
  }

  marginalCost(total: number, side: Side): number {
    const { totals, slopes, marginalCosts } = this;
    if (totals.length === 0) return Infinity;
    const segment = total > 0 ? Math.max(0, countUpTo(totals, total * (1 + side * ON_STEP)) - 1) : 0;
    if (slopes[segment] === Infinity) return side === BEFORE ? marginalCosts[segment] : Infinity;
    return marginalCosts[segment] + slopes[segment] * (total - totals[segment]);
  }

  variableCost(total: number): number {
    const segment = countUpTo(this.totals, total) - 1;
    return segment < 0 ? 0 : this.variableCosts[segment] + this.costAlong(segment, total);
  }

  /** What one copy of each plant makes on these arcs. Plants that tie share the load in proportion to capacity. */
  dispatch(total: number, rounding = ON_STEP * total): number[] {
    const { arcs, weights, totals, slopes, marginalCosts } = this;
    const outputs: number[] = [];
    for (let unit = 0; unit < weights.length; unit++) outputs.push(0);
    if (!(total > rounding) || totals.length === 0) return outputs;
    const segment = countUpTo(totals, total + rounding) - 1;
    const [level, slope] = [marginalCosts[segment], slopes[segment]];
    const beyond = total - totals[segment] > rounding && slope < Infinity ? total - totals[segment] : 0;
    const width = (totals.at(segment + 1) ?? Infinity) - totals[segment];
    let unlimited = 0;
    for (let at = 0; at < arcs.length && width === Infinity && slope === 0; at += FIELDS)
      if (arcs[at + WIDTH] === Infinity && arcs[at + END_COST] === level) unlimited += weights[arcs[at + UNIT]];
    for (let at = 0; at < arcs.length; at += FIELDS) {
      const startCost = arcs[at + START_COST];
      if (startCost > level) continue;
      const unit = arcs[at + UNIT] | 0;
      const own = arcs[at + WIDTH];
      const isTied = arcs[at + SLOPE] === 0 && slope === 0 && startCost === level;
      if (isTied) outputs[unit] += own === Infinity ? beyond / unlimited : (beyond / width) * own;
      else if (arcs[at + END_COST] <= level) outputs[unit] += own;
      else outputs[unit] += Math.min(own, (level - startCost + (beyond > 0 ? beyond * slope : 0)) / arcs[at + SLOPE]);
    }
    return outputs;
  }

  private addVertex(marginalCost: number, total: number, slope: number): void {
    const last = this.totals.length - 1;
    const reached = last < 0 ? total : Math.max(total, this.totals[last]);
    this.variableCosts.push(last < 0 ? 0 : this.variableCosts[last] + this.costAlong(last, reached));
    this.marginalCosts.push(marginalCost);
    this.totals.push(reached);
    this.slopes.push(slope);
  }

  private costAlong(segment: number, total: number): number {
    const [length, slope] = [total - this.totals[segment], this.slopes[segment]];
    return length * (this.marginalCosts[segment] + (slope < Infinity ? (slope * length) / 2 : 0));
  }
}
