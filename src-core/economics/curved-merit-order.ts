import { midpoint, rootAtAnyScale } from '../optimize/scan';
import { reciprocal, type Interval } from '../support/interval';
import { lazily } from '../support/memo';
import { clamp, indices, sum } from '../support/numbers';
import type { Arc } from './arcs';
import { AFTER, BEFORE, type Curve, type CurvePoint, type Side } from './curve';
import { NEARLY_ZERO } from './curve-formula';
import {
  combineActiveSets,
  ON_STEP,
  priceOnSide,
  responsivenessWithin,
  type FirmCost,
  type Reply,
  type ReplyBounds,
} from './firm-cost';
import { onLimits, PlantsInOrder, type Fleet } from './merit-order';

type CurvedArc = Arc & { curve: Curve };

/** A row of the table of supply: what is made where marginal cost is as given. */
interface Row {
  marginalCost: number;
  /** On each curved arc, measured from zero output. */
  outputs: number[];
  curved: number;
  /** On the linear arcs, without and with the flat ones that tie. */
  linearBelow: number;
  linearAbove: number;
}

/** The range between two rows. It is split when a question first falls into it, and always at the same place. */
interface Cell {
  low: Row;
  high: Row;
  /** The ends of arcs that lie strictly inside: `levels[first]` up to but not including `levels[end]`. */
  first: number;
  end: number;
  /** Set where the cell is narrow enough for Newton's method. */
  narrow: Narrow | undefined;
  halves: { middle: Row; lower: Cell; upper: Cell } | undefined;
}

/** What is the same throughout a narrow cell. */
interface Narrow {
  /** The curved arcs that are partly used. */
  moving: number[];
  /** Of the piecewise linear part. */
  segment: number;
  linearRate: number;
  activeSet: number;
  isIndivisible: boolean;
}

/** A point of the firm's marginal cost curve. */
interface Position {
  marginalCost: number;
  outputs: number[];
  curved: number;
  linear: number;
  /** Of the piecewise linear part. */
  segment: number;
  /** d(total)/d(marginal cost). */
  supplyRate: number;
  activeSet: number;
}

/** In a cell this narrow, as a share of the distance to an arc's nearer end, Newton's method takes two steps. */
const NARROW = 1 / 32;
/** After a Newton step below this share of that distance, the error is its square, which is rounding. */
const LAST_STEP = 1e-7;
const MOST_NEWTON_STEPS = 5;
/** Marginal costs this close, as a share, cannot be told apart, and outputs between them are interpolated. */
const SAME_COST = 1e-14;
/** Listing a kink takes a row of the table, and among more than these each is too slight to matter. */
const MOST_LISTED_LEVELS = 64;

/** A merit order in which some marginal costs are curved. Their inverse is tabulated as needed, and polished by Newton steps. */
export class CurvedMeritOrder extends PlantsInOrder implements FirmCost {
  readonly capacity: number;
  private readonly arcs: CurvedArc[];
  /** The marginal costs at which any arc starts or ends, rising. */
  private readonly levels: number[];
  private readonly table: Cell;
  /** Scratch space of a Newton step, by curved arc. */
  private readonly steps: number[];
  private readonly rates: number[];
  private readonly findKinks = lazily(() => this.kinksOfFewArcs());

  constructor({ arcs, ...fleet }: Fleet) {
    super({ ...fleet, arcs: arcs.filter(({ curve }) => !curve) });
    this.arcs = arcs.filter((arc): arc is CurvedArc => arc.curve !== undefined);
    this.steps = this.arcs.map(() => NaN);
    this.rates = this.arcs.map(() => NaN);

    const ends = [...this.line.marginalCosts, ...this.arcs.flatMap(({ startCost, endCost }) => [startCost, endCost])];
    this.levels = [...new Set(ends)].sort((a, b) => a - b);
    const last = this.levels.length - 1;
    const low = this.row(
      this.levels[0],
      this.arcs.map(({ from }) => from),
    );
    const high = this.row(
      this.levels[last],
      this.arcs.map(({ to }) => to),
    );
    this.table = this.cell(low, high, 1, last);
    this.capacity = high.curved + this.line.capacity;
  }

  get kinks(): readonly number[] {
    return this.findKinks();
  }

  segments(): undefined {
    return undefined;
  }

  cost(output: number): number {
    const { outputs, linear } = this.atTotal(output);
    const curved = this.arcs.map(({ unit, curve, from }, k) =>
      outputs[k] > from ? this.weights[unit] * (curve.at(outputs[k]).value - curve.at(from).value) : 0,
    );
    return this.fixed + this.line.variableCost(linear) + sum(curved);
  }

  marginalCost(output: number, side: Side): number {
    const beside = output * (1 + side * ON_STEP);
    return side === AFTER && beside >= this.capacity ? Infinity : this.atTotal(beside).marginalCost;
  }

  reply(price: number, demandSlope: number, side: Side): Reply {
    const { curved, linear, supplyRate, activeSet } = this.atPrice(price, demandSlope, side);
    return { output: curved + linear, responsiveness: 1 / (demandSlope + 1 / supplyRate), activeSet };
  }

  replyBounds(price: Interval, demandSlope: Interval): ReplyBounds {
    const least = this.atPrice(price.low, demandSlope.high, BEFORE);
    const most = this.atPrice(price.high, demandSlope.low, AFTER);
    const rate = reciprocal(this.line.slopesOver(least.segment, most.segment));
    this.arcs.forEach(({ unit, curve, from, to }, k) => {
      const [low, high] = [least.outputs[k], most.outputs[k]];
      if (high <= from || low >= to) return;
      const { curvature } = curve.within(low, high);
      rate.high += curvature.low > 0 ? this.weights[unit] / curvature.low : Infinity;
      if (low > from && high < to && curvature.high > 0) rate.low += this.weights[unit] / curvature.high;
    });
    return {
      output: { low: least.curved + least.linear, high: most.curved + most.linear },
      responsiveness: responsivenessWithin(reciprocal(rate), demandSlope),
    };
  }

  dispatch(output: number): number[] {
    const { outputs, linear } = this.atTotal(output);
    const made = this.line.dispatch(linear, ON_STEP * output);
    this.arcs.forEach(({ unit, from }, k) => {
      if (outputs[k] - from > (ON_STEP * output) / this.weights[unit]) made[unit] += outputs[k] - from;
    });
    return onLimits(this.plants, made);
  }

  private atPrice(price: number, demandSlope: number, side: Side): Position {
    const position = this.locate(1, demandSlope, price);
    if (demandSlope > 0) return position;
    // Only flat arcs can tie with the price, and they are all on the piecewise linear part.
    const segment = this.line.segmentAtPrice(priceOnSide(price, 0, side), 0);
    const linear = this.line.totalOn(segment, price, 0);
    if (segment === position.segment) return { ...position, linear };
    const { outputs } = position;
    return {
      ...position,
      segment,
      linear,
      supplyRate: this.rateAt(segment, outputs),
      activeSet: this.activeSet(segment, outputs),
    };
  }

  /** d(total)/d(marginal cost), of a segment of the piecewise linear part and the curved arcs that are partly used. */
  private rateAt(segment: number, outputs: number[]): number {
    const curved = this.arcs.map(({ unit, curve, from, to }, k) =>
      outputs[k] > from && outputs[k] < to ? this.weights[unit] / curve.at(outputs[k]).curvature : 0,
    );
    return 1 / this.line.slopeOn(segment) + sum(curved);
  }

  private atTotal(total: number): Position {
    return this.locate(0, 1, total);
  }

  /** The point at which costWeight·marginal cost + totalWeight·total equals the target. */
  private locate(costWeight: number, totalWeight: number, target: number): Position {
    const key = (row: Row, linear: number): number =>
      costWeight * row.marginalCost + (totalWeight > 0 ? totalWeight * (row.curved + linear) : 0);
    let cell = this.table;
    if (!(target > key(cell.low, cell.low.linearAbove))) return this.onRow(cell.low, costWeight, totalWeight, target);
    if (target >= key(cell.high, cell.high.linearBelow)) return this.onRow(cell.high, costWeight, totalWeight, target);
    for (;;) {
      const { low, high } = cell;
      if (cell.narrow) {
        const start = key(low, low.linearAbove);
        const share = (target - start) / (key(high, high.linearBelow) - start);
        const found = this.polished(cell, cell.narrow, share, costWeight, totalWeight, target);
        if (found) return found;
      }
      const { middle, lower, upper } = (cell.halves ??= this.split(cell));
      if (target < key(middle, middle.linearBelow)) cell = lower;
      else if (target > key(middle, middle.linearAbove)) cell = upper;
      else return this.onRow(middle, costWeight, totalWeight, target);
    }
  }

  /** With the curved arcs held at a row, the linear ones make up the rest. */
  private onRow(
    { marginalCost, outputs, curved }: Row,
    costWeight: number,
    totalWeight: number,
    target: number,
  ): Position {
    const { line } = this;
    const rest = target - totalWeight * curved;
    const segment = line.segmentAtPrice(costWeight > 0 ? rest : marginalCost, costWeight * totalWeight);
    const linear = costWeight > 0 ? line.totalOn(segment, rest, totalWeight) : clamp(rest, 0, line.capacity);
    const onTail = linear > 0 && marginalCost === this.table.high.marginalCost;
    return {
      marginalCost: onTail ? Math.max(marginalCost, line.marginalCost(linear, BEFORE)) : marginalCost,
      outputs,
      curved,
      linear,
      segment,
      supplyRate: 1 / line.slopeOn(segment),
      activeSet: this.activeSet(segment, outputs),
    };
  }

  /** Newton's method on all arcs in use at once, from `share` of the way across a narrow cell; nothing if it strays. */
  private polished(
    { low, high }: Cell,
    narrow: Narrow,
    share: number,
    costWeight: number,
    totalWeight: number,
    target: number,
  ): Position | undefined {
    const { arcs, weights, steps, rates } = this;
    const { moving, segment, linearRate, activeSet } = narrow;
    const outputs = low.outputs.slice();
    for (const k of moving) outputs[k] += share * (high.outputs[k] - outputs[k]);
    let marginalCost = low.marginalCost + share * (high.marginalCost - low.marginalCost);
    let curved = low.curved + share * (high.curved - low.curved);
    let linear =
      low.linearAbove + (linearRate > 0 && linearRate < Infinity ? share * (high.linearBelow - low.linearAbove) : 0);
    let supplyRate = (high.curved - low.curved) / (high.marginalCost - low.marginalCost) + linearRate;

    for (let step = 0, isSettled = narrow.isIndivisible; !isSettled; step++) {
      if (step === MOST_NEWTON_STEPS) return undefined;
      let curvedRate = 0;
      for (const k of moving) {
        const { slope, curvature } = pointOn(arcs[k], outputs[k]);
        rates[k] = 1 / curvature;
        steps[k] = (marginalCost - slope) * rates[k];
        curved += weights[arcs[k].unit] * steps[k];
        curvedRate += weights[arcs[k].unit] * rates[k];
      }
      supplyRate = curvedRate + linearRate;
      let change = 0;
      if (totalWeight > 0) {
        change =
          (target - costWeight * marginalCost - totalWeight * (curved + linear)) /
          (costWeight + totalWeight * supplyRate);
        marginalCost += change;
        curved += change * curvedRate;
        linear += change * linearRate;
      }
      isSettled = true;
      for (const k of moving) {
        const move = steps[k] + change * rates[k];
        const moved = outputs[k] + move;
        const slack = ON_STEP * high.outputs[k];
        if (!(moved >= low.outputs[k] - slack && moved <= high.outputs[k] + slack)) return undefined;
        outputs[k] = clamp(moved, low.outputs[k], high.outputs[k]);
        isSettled &&= Math.abs(move) <= LAST_STEP * distanceToEnd(arcs[k], moved) + SAME_COST * moved;
      }
    }
    return { marginalCost, outputs, curved, linear, segment, supplyRate, activeSet };
  }

  private activeSet(segment: number, outputs: number[]): number {
    let activeSet = segment;
    for (let k = 0; k < outputs.length; k++)
      activeSet = combineActiveSets(
        activeSet,
        outputs[k] <= this.arcs[k].from ? 0 : outputs[k] >= this.arcs[k].to ? 1 : 2,
      );
    return activeSet;
  }

  private curvedTotal(outputs: number[]): number {
    let total = 0;
    for (let k = 0; k < outputs.length; k++)
      total += this.weights[this.arcs[k].unit] * (outputs[k] - this.arcs[k].from);
    return total;
  }

  private row(marginalCost: number, outputs: number[]): Row {
    const { line } = this;
    const segment = line.segmentAtPrice(marginalCost, 0);
    const linearAbove = line.totalOn(segment, marginalCost, 0);
    const flat = [segment, segment - 1].find((i) => line.slopeOn(i) === 0 && line.marginalCosts[i] === marginalCost);
    const linearBelow = flat === undefined ? linearAbove : line.totals[flat];
    return { marginalCost, outputs, curved: this.curvedTotal(outputs), linearBelow, linearAbove };
  }

  private cell(low: Row, high: Row, first: number, end: number): Cell {
    const cell: Cell = { low, high, first, end, narrow: undefined, halves: undefined };
    const { width } = this.widestArc(cell);
    const isIndivisible =
      width === 0 || high.marginalCost - low.marginalCost <= SAME_COST * Math.abs(high.marginalCost);
    if (first < end || (width > NARROW && !isIndivisible)) return cell;
    const segment = this.line.segmentAtPrice(low.marginalCost, 0);
    const narrow = {
      moving: indices(this.arcs.length).filter((k) => low.outputs[k] < high.outputs[k]),
      segment,
      linearRate: 1 / this.line.slopeOn(segment),
      activeSet: this.activeSet(
        segment,
        low.outputs.map((output, k) => (output + high.outputs[k]) / 2),
      ),
      isIndivisible,
    };
    return { ...cell, narrow };
  }

  /** The arc whose output varies most over a cell, for its distance to that arc's ends. */
  private widestArc({ low, high }: Cell): { index: number; width: number } {
    const widest = { index: 0, width: 0 };
    this.arcs.forEach((arc, index) => {
      const [from, to] = [low.outputs[index], high.outputs[index]];
      if (to - from <= SAME_COST * to + 2 * NEARLY_ZERO) return;
      const width = (to - from) / Math.min(distanceToEnd(arc, from), distanceToEnd(arc, to));
      if (width > widest.width) Object.assign(widest, { index, width });
    });
    return widest;
  }

  /** At the end of an arc, while there is one inside; after that, by halving the output of the widest arc. */
  private split(cell: Cell): NonNullable<Cell['halves']> {
    const { low, high, first, end } = cell;
    const level = (first + end) >> 1;
    const middle = first < end ? this.rowWithin(cell, this.levels[level]) : this.halvingRow(cell);
    return {
      middle,
      lower: this.cell(low, middle, first, level),
      upper: this.cell(middle, high, Math.min(level + 1, end), end),
    };
  }

  private halvingRow(cell: Cell): Row {
    const { index } = this.widestArc(cell);
    const { from, to } = this.arcs[index];
    const [least, most] = [cell.low.outputs[index] - from, cell.high.outputs[index] - from];
    // Towards the arc's start the steps square, so that an output of any scale is a few splits away.
    const output =
      from +
      (least > 0
        ? midpoint(least, most)
        : Math.max(
            most * Math.min(1 / 8, most / (to - from)),
            Math.min(most / 2, NEARLY_ZERO + Number.EPSILON * from),
          ));
    const marginalCost = clamp(pointOn(this.arcs[index], output).slope, cell.low.marginalCost, cell.high.marginalCost);
    // Rounding can leave the marginal cost at that of an end, whose flat arcs lie outside the cell.
    const row = this.rowWithin(cell, marginalCost, { index, output });
    const linear = clamp(row.linearAbove, cell.low.linearAbove, cell.high.linearBelow);
    return { ...row, linearBelow: linear, linearAbove: linear };
  }

  private rowWithin({ low, high }: Cell, marginalCost: number, known?: { index: number; output: number }): Row {
    const outputs = this.arcs.map((arc, k) => {
      const { startCost, endCost } = arc;
      if (k === known?.index) return known.output;
      const [least, most] = [low.outputs[k], high.outputs[k]];
      if (marginalCost <= startCost || marginalCost >= endCost) return marginalCost <= startCost ? least : most;
      const shortfall = (output: number): number => marginalCost - pointOn(arc, output).slope;
      const [atLeast, atMost] = [shortfall(least), shortfall(most)];
      return !(atLeast > 0) ? least : atMost >= 0 ? most : rootAtAnyScale(shortfall, least, most, atLeast, atMost);
    });
    return this.row(marginalCost, outputs);
  }

  private kinksOfFewArcs(): number[] {
    if (this.levels.length > MOST_LISTED_LEVELS) return [];
    const rows = this.levels.map((level) => this.rowWithin(this.table, level));
    return rows
      .flatMap(({ curved, linearBelow, linearAbove }) => [curved + linearBelow, curved + linearAbove])
      .filter(Number.isFinite);
  }
}

function distanceToEnd({ from, to }: Arc, output: number): number {
  return Math.min(output - from, to - output);
}

/** At an end of the arc that is a kink, the arc's own side. */
function pointOn({ curve, from, to }: CurvedArc, output: number): CurvePoint {
  return curve.at(output, output - from < to - output ? AFTER : BEFORE);
}
