import { AFTER, BEFORE, ON_KINK, type CurvePoint, type Side } from '../../economics/curve';
import type { RiskAttitude } from '../../economics/risk-attitude';
import { EVERY_SCALE, rootAtAnyScale } from '../../optimize/scan';
import { memoisedByList } from '../../support/memo';
import { clamp, dot } from '../../support/numbers';
import { countUpTo } from '../../support/sorted';
import type { UnitMargins } from './exposure';

/** The mean margin under the weights that the states have at some total. */
interface Piece {
  value(total: number): number;
  at(total: number, side: Side): CurvePoint;
  /** Set where the margins are curved, so that two states may change rank and change back. */
  isBeatenAt?(total: number): boolean;
}

/** A range of totals, and the lowest piece at each of its ends. It is resolved once they are the same. */
interface Cell {
  first: Piece;
  last: Piece;
}

/** Margins this close, as a share of their size, differ only by rounding. */
const ROUNDING = 1e-13;
/** Curved pieces keep their weights up to this many numbers in all. */
const MOST_WEIGHTS_KEPT = 2 ** 22;

function isBelow(one: number, other: number): boolean {
  return one < other - ROUNDING * Math.abs(other);
}

/**
 * What a unit is worth at each total to a firm whose measure is polyhedral, as CVaR is: the least of the mean margins
 * under all the weights that it allows. The curve has a concave kink wherever two states change rank. Its pieces are found
 * as they are asked for, by the method of Eisner and Severance: where two pieces cross, either a third is lower, or that is a kink.
 */
export class RiskAdjustedPrice {
  /** Cell k runs from `edges[k]` to `edges[k + 1]`. */
  private readonly edges: number[];
  private readonly cells: Cell[];
  private readonly weightsAt: (total: readonly number[]) => Float64Array;

  /** No total is above `top`. */
  constructor(
    private readonly margins: UnitMargins,
    private readonly attitude: RiskAttitude,
    top: number,
  ) {
    const { probabilities } = margins;
    this.weightsAt = memoisedByList(
      ([total]) => attitude.appraise(margins.at(total, AFTER).values, probabilities).weights,
      margins.isLinear ? 1 : MOST_WEIGHTS_KEPT / probabilities.length,
    );
    this.edges = [Math.min(EVERY_SCALE.low, top / 2), top];
    this.cells = [{ first: this.lowestAt(this.edges[0]), last: this.lowestAt(top) }];
  }

  at(total: number, side: Side): CurvePoint {
    return this.cells[this.placeOf(total, side)].first.at(total, side);
  }

  /** The same by one appraisal, for a total that is read only once and does not need its cell. */
  near(total: number, side: Side): CurvePoint {
    const beside = total * (1 + side * ON_KINK);
    const { first, last } = this.cells[clamp(countUpTo(this.edges, beside) - 1, 0, this.cells.length - 1)];
    return first === last
      ? this.at(total, side)
      : this.lowestAt(clamp(beside, this.edges[0], this.top)).at(total, side);
  }

  /** Where it falls through a level, if it does. */
  totalAt(level: number): number | undefined {
    // Where it is flat at the level, as under a cap, the end of that stretch is wanted.
    const excess = (total: number): number => {
      const { value, slope } = this.near(total, AFTER);
      return slope === 0 && !isBelow(value, level) ? Math.abs(level) || 1 : value - level;
    };
    const [low, high] = [this.edges[0], this.top];
    const [atLow, atHigh] = [excess(low), excess(high)];
    return atLow > 0 && atHigh < 0 ? rootAtAnyScale(excess, low, high, atLow, atHigh) : undefined;
  }

  /** The exact total of the kink that this one is on. */
  breakAt(total: number): number | undefined {
    const { first: before } = this.cells[this.placeOf(total, BEFORE)];
    const place = this.placeOf(total, AFTER);
    const [{ first: after }, edge] = [this.cells[place], this.edges[place]];
    const isKink = before !== after && isBelow(after.at(edge, AFTER).slope, before.at(edge, AFTER).slope);
    return isKink && edge >= total * (1 - ON_KINK) ? edge : undefined;
  }

  /** A kink that lies between two totals and on neither: the nearest above their middle, or else below it. */
  breakWithin(low: number, high: number): number | undefined {
    const { edges } = this;
    const [least, most] = [Math.max(low * (1 + ON_KINK), edges[0]), Math.min(high * (1 - ON_KINK), this.top)];
    for (const side of [AFTER, BEFORE] as const)
      for (let edge = (least + most) / 2, from: Side = BEFORE; edge > least && edge < most; from = side) {
        edge = edges[this.placeOf(edge, from, 0) + (side === AFTER ? 1 : 0)];
        if (edge > least && edge < most && this.breakAt(edge) !== undefined) return edge;
      }
    return undefined;
  }

  private get top(): number {
    return this.edges[this.edges.length - 1];
  }

  /** Of the resolved cell on one side of a total. */
  private placeOf(total: number, side: Side, width = ON_KINK): number {
    const { edges, cells } = this;
    const beside = total * (1 + side * width);
    for (;;) {
      const passed = countUpTo(edges, beside);
      const behind = side === BEFORE && edges[passed - 1] === beside ? 2 : 1;
      const place = Math.min(Math.max(passed - behind, 0), cells.length - 1);
      const { first, last } = cells[place];
      if (first !== last) this.refine(place);
      else if (total > edges[place] && total < edges[place + 1] && first.isBeatenAt?.(total)) {
        const lowest = this.lowestAt(total);
        this.split(place, total, { first, last: lowest }, { first: lowest, last });
      } else return place;
    }
  }

  private refine(place: number): void {
    const { first, last } = this.cells[place];
    const [low, high] = [this.edges[place], this.edges[place + 1]];
    const isFirstNeeded = isBelow(first.value(low), last.value(low));
    if (!isFirstNeeded || !isBelow(last.value(high), first.value(high))) {
      const only = isFirstNeeded ? first : last;
      this.cells[place] = { first: only, last: only };
      return;
    }
    // A crossing to within rounding will do, since the curve is then the same on both sides of it.
    const gap = (total: number): number => {
      const [one, other] = [first.value(total), last.value(total)];
      return Math.abs(one - other) <= (ROUNDING / 64) * Math.abs(one) ? 0 : one - other;
    };
    const crossing = rootAtAnyScale(gap, low, high, gap(low), gap(high));
    const lowest = this.lowestAt(crossing);
    if (crossing > low && crossing < high && isBelow(lowest.value(crossing), first.value(crossing)))
      this.split(place, crossing, { first, last: lowest }, { first: lowest, last });
    else this.split(place, crossing, { first, last: first }, { first: last, last });
  }

  private split(place: number, total: number, ...halves: [Cell, Cell]): void {
    this.edges.splice(place + 1, 0, total);
    this.cells.splice(place, 1, ...halves);
  }

  private lowestAt(origin: number): Piece {
    const { margins, attitude } = this;
    const weights = (): Float64Array => this.weightsAt([origin]);
    const at = (total: number, side: Side): CurvePoint => {
      const own = weights();
      const { values, slopes, curvatures } = margins.at(total, side);
      return { value: dot(own, values), slope: dot(own, slopes), curvature: dot(own, curvatures) };
    };
    if (margins.isLinear) {
      const { value: intercept, slope } = at(0, AFTER);
      const value = (total: number): number => intercept + slope * total;
      return { value, at: (total) => ({ value: value(total), slope, curvature: 0 }) };
    }
    const value = (total: number): number => dot(weights(), margins.at(total, AFTER).values);
    let checked = origin;
    return {
      value,
      at,
      isBeatenAt(total) {
        if (total === checked) return false;
        checked = total;
        const own = weights();
        const least = attitude.appraise(margins.at(total, AFTER).values, margins.probabilities, own);
        return least.weights !== own && isBelow(least.value, value(total));
      },
    };
  }
}
