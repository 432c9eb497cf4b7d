import { ANYTHING, between, hull, type Interval } from '../support/interval';
import { countUpTo } from '../support/sorted';

/** At a kink a slope has two values: that towards smaller quantities, and that towards larger ones. */
export type Side = typeof BEFORE | typeof AFTER;
export const BEFORE = -1;
export const AFTER = 1;

export interface CurvePoint {
  value: number;
  slope: number;
  curvature: number;
}

export type CurveBounds = Record<keyof CurvePoint, Interval>;

/** A function of a quantity that is smooth between its kinks. */
export interface Curve {
  /** In rising order. */
  readonly kinks: readonly number[];
  /** Whether `within` says anything. */
  readonly hasBounds: boolean;
  at(quantity: number, side?: Side): CurvePoint;
  /** Bounds strictly between two quantities. A kink there counts as infinite curvature. */
  within(low: number, high: number): CurveBounds;
}

/** A quantity this close to a kink, as a share of it, is on it. */
export const ON_KINK = 1e-12;
/** One side of a kink is read this far from it, where rounding cannot confuse the two. */
const BESIDE_KINK = 1e-10;
/** Bounds across more kinks than this come from one enclosure, which cannot tell which way they bend. */
const MOST_KINKS_TOLD_APART = 4;

export const NO_KINKS: readonly number[] = [];
const UNKNOWN: CurveBounds = { value: ANYTHING, slope: ANYTHING, curvature: ANYTHING };

export function kinkAt(kinks: readonly number[], quantity: number): number | undefined {
  if (kinks.length === 0) return undefined;
  const passed = countUpTo(kinks, quantity * (1 + ON_KINK));
  return passed > 0 && kinks[passed - 1] >= quantity * (1 - ON_KINK) ? kinks[passed - 1] : undefined;
}

/** Those that lie between two quantities and on neither. */
export function kinksBetween(kinks: readonly number[], low: number, high: number): readonly number[] {
  if (kinks.length === 0) return kinks;
  return kinks.slice(countUpTo(kinks, low * (1 + ON_KINK)), countUpTo(kinks, high * (1 - ON_KINK)));
}

/** The one at which to split a range, so that many are dealt with by halves. */
export function middleKink(kinks: readonly number[], low: number, high: number): number | undefined {
  const inside = kinksBetween(kinks, low, high);
  return inside.at(inside.length >> 1);
}

/** Which smooth piece a quantity is on. */
export function pieceAt(kinks: readonly number[], quantity: number, side: Side): number {
  return countUpTo(kinks, quantity * (1 + side * ON_KINK));
}

/** Bounds that take in a kink at either end as well. */
export function withinClosed(curve: Curve, low: number, high: number): CurveBounds {
  return curve.within(low * (1 - 4 * ON_KINK), high * (1 + 4 * ON_KINK));
}

/** A curve from a function that is exact away from its kinks, and perhaps an enclosure of it. */
export abstract class PiecewiseCurve implements Curve {
  constructor(
    readonly kinks: readonly number[],
    readonly hasBounds: boolean,
  ) {}

  protected abstract evaluate(quantity: number): CurvePoint;

  /** This serves a curve whose value, slope and curvature are each monotone. */
  protected enclose(low: number, high: number): CurveBounds {
    const [a, b] = [this.evaluate(low), this.evaluate(high)];
    return {
      value: between(a.value, b.value),
      slope: between(a.slope, b.slope),
      curvature: between(a.curvature, b.curvature),
    };
  }

  at(quantity: number, side: Side = AFTER): CurvePoint {
    const point = this.evaluate(quantity);
    if (this.kinks.length === 0) return point;
    const kink = kinkAt(this.kinks, quantity);
    if (kink === undefined) return point;
    const beside = kink * (1 + side * BESIDE_KINK);
    const { slope, curvature } = this.evaluate(beside);
    return { value: point.value, slope: slope + (curvature * (quantity - beside) || 0), curvature };
  }

  within(low: number, high: number): CurveBounds {
    if (!this.hasBounds) return UNKNOWN;
    const inside = kinksBetween(this.kinks, low, high);
    if (inside.length > MOST_KINKS_TOLD_APART) return { ...this.enclose(low, high), curvature: ANYTHING };
    let bounds = this.withinPiece(low, inside.at(0) ?? high);
    inside.forEach((kink, k) => {
      const next = this.withinPiece(kink, inside.at(k + 1) ?? high);
      const curvature = hull(bounds.curvature, next.curvature);
      const bend = bendAt(this, kink);
      bounds = {
        value: hull(bounds.value, next.value),
        slope: hull(bounds.slope, next.slope),
        curvature: bend === 0 ? curvature : hull(curvature, between(0, bend * Infinity)),
      };
    });
    return bounds;
  }

  private withinPiece(low: number, high: number): CurveBounds {
    const [start, end] = [kinkAt(this.kinks, low), kinkAt(this.kinks, high)];
    const from = start === undefined ? low : start * (1 + BESIDE_KINK);
    const to = end === undefined ? high : end * (1 - BESIDE_KINK);
    const [first, last] = [this.at(low, AFTER), this.at(high, BEFORE)];
    const [values, slopes] = [between(first.value, last.value), between(first.slope, last.slope)];
    if (!(from < to)) return { value: values, slope: slopes, curvature: between(first.curvature, last.curvature) };
    // What is monotone lies between its ends, and an enclosure can be much wider than that.
    const { value, slope, curvature } = this.enclose(from, to);
    const tightSlope = hasOneSign(curvature) ? slopes : slope;
    return { value: hasOneSign(tightSlope) ? values : value, slope: tightSlope, curvature };
  }
}

/** A smooth function that can only be read point by point. */
export class PointwiseCurve extends PiecewiseCurve {
  constructor(protected readonly evaluate: (quantity: number) => CurvePoint) {
    super(NO_KINKS, false);
  }
}

/** Slopes that differ by less than this share are equal but for rounding. */
const SAME_SLOPE = 1e-9;

/** 1 where the slope jumps up at a kink, −1 where it jumps down, and 0 where only the curvature changes. */
export function bendAt(curve: Curve, kink: number): number {
  const [before, after] = [curve.at(kink, BEFORE).slope, curve.at(kink, AFTER).slope];
  return Math.abs(after - before) <= SAME_SLOPE * Math.min(Math.abs(before), Math.abs(after))
    ? 0
    : Math.sign(after - before);
}

function hasOneSign({ low, high }: Interval): boolean {
  return low >= 0 || high <= 0;
}

/** Tells apart a curve's smooth pieces and the kinks between them, on which a quantity is if within `slack`. */
export function activeSetOfCurve({ kinks }: Pick<Curve, 'kinks'>, quantity: number, slack: number): number {
  return kinks.reduce((piece, kink) => piece + Number(quantity > kink - slack) + Number(quantity > kink + slack), 0);
}
