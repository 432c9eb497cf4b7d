import { AFTER, BEFORE, pieceAt, type CurvePoint } from '../../economics/curve';
import type { DemandCurve } from '../../economics/demand-curve';
import type { Tax } from '../../economics/tax';
import { sum } from '../../support/numbers';
import { convexKinksOf } from './jumps';
import { PlusFunction } from './plus-function';

/** A function's value and its first two derivatives. */
class Jet {
  value = 0;
  first = 0;
  second = 0;

  set(value: number, first: number, second: number): void {
    this.value = value;
    this.first = first;
    this.second = second;
  }
}

/** A formula is evaluated no closer to zero than this share of its market's scale. */
const LEAST_TOTAL = 1e-12;
const NO_BUYERS = { intercept: 0, slope: 0 };

interface Kink {
  at: number;
  /** In the slope of demand: negative at a concave kink, positive at a convex one. */
  jump: number;
}

/**
 * One market's total sales, its price net of tax, and the slope of demand in firms' marginal revenue, as smooth
 * functions of one unknown. Away from kinks the unknown is the total.
 *
 * At a concave kink any slope between the two sides' can support an equilibrium. The unknown runs along the graph of
 * that correspondence: over an interval the total stands still, while the slope passes from one side's to the other's.
 *
 * At a convex kink marginal revenue jumps up, so no equilibrium lies there, and the jump would trap Newton's method.
 * The piece whose slope firms use is therefore fixed during a solve, by `setPiece`.
 */
export class SmoothedDemand {
  readonly total = new Jet();
  readonly price = new Jet();
  readonly slope = new Jet();
  /** Whether the price is infinite at a total of zero. */
  hasPole = false;
  private readonly plus = new PlusFunction();
  private demand: DemandCurve | undefined;
  private line: DemandCurve['line'];
  private kinks: readonly number[] = [];
  private jumps: number[] = [];
  private concave: Kink[] = [];
  private convex: Kink[] = [];
  /** The sum of the jumps at the convex kinks before the piece that is fixed. */
  private fixedJump = 0;

  constructor(
    private readonly tax: Tax,
    private readonly scale: number,
    private readonly hasPriceMakers: boolean,
  ) {}

  /** Without a demand, the market pays nothing. */
  setDemand(demand: DemandCurve | undefined): void {
    if (demand && demand === this.demand) return;
    this.demand = demand;
    this.line = demand ? demand.line : NO_BUYERS;
    [this.hasPole, this.fixedJump] = [false, 0];
    if (!demand || demand.line) return;
    const { price, end } = demand;
    this.kinks = price.kinks.filter((kink) => kink > 0 && kink < (end?.at ?? Infinity));
    this.jumps = this.kinks.map((kink) => price.at(kink, AFTER).slope - price.at(kink, BEFORE).slope);
    const kinks = this.kinks.map((at, k) => ({ at, jump: this.jumps[k] }));
    const convex = new Set(convexKinksOf(demand));
    this.concave = kinks.filter(({ at }) => !convex.has(at));
    this.convex = kinks.filter(({ at }) => convex.has(at));
    this.hasPole = !Number.isFinite(price.at(0).value);
  }

  setPiece(piece: number): void {
    this.fixedJump = sum(this.convex.slice(0, piece).map(({ jump }) => jump));
  }

  /** `slope.second` needs the curve's third derivative, which costs another evaluation, and is complete only `forHessian`. */
  at(unknown: number, smoothing: number, forHessian = false): void {
    const { total, price, slope, line } = this;
    const kept = 1 - this.tax.adValorem;
    total.set(unknown, 1, 0);
    if (line) {
      const fall = -kept * line.slope;
      price.set(kept * line.intercept + fall * unknown - this.tax.perUnit, fall, 0);
      slope.set(fall, 0, 0);
      return;
    }
    slope.set(0, 0, 0);
    if (this.hasPriceMakers) this.traverseConcaveKinks(unknown, smoothing);
    const quantity = total.value;
    let { value, slope: first, curvature } = this.extendedCurve(quantity);
    const third = forHessian ? this.thirdDerivative(quantity, curvature) : 0;
    const passed = pieceAt(this.kinks, quantity, AFTER);
    // The curve's own jumps give way to the smoothed ones of concave kinks and the fixed ones of convex kinks.
    let ownSlope = first + this.fixedJump;
    if (this.hasPriceMakers) for (let k = 0; k < passed; k++) ownSlope -= this.jumps[k];
    slope.set(
      kept * (slope.value + ownSlope),
      kept * (slope.first + curvature * total.first),
      kept * (slope.second + third * total.first ** 2 + curvature * total.second),
    );
    // A jump that is fixed ahead of its kink must not make demand slope upwards.
    if (this.fixedJump > 0 && slope.value > 0) slope.set(0, 0, 0);
    // The price is smoothed too, for a leader whose best total lies on a kink.
    this.kinks.forEach((kink, k) => {
      const plus = this.plus.at((quantity - kink) / this.scale, smoothing);
      value += this.jumps[k] * this.scale * (k < passed ? plus.mirrorValue : plus.value);
      first += this.jumps[k] * (k < passed ? -plus.mirrorSlope : plus.slope);
      curvature += (this.jumps[k] * plus.curvature) / this.scale;
    });
    price.set(
      kept * value - this.tax.perUnit,
      kept * first * total.first,
      kept * (curvature * total.first ** 2 + first * total.second),
    );
  }

  /** Each concave kink takes an interval of the unknown. The share of it that is passed leaves the total and enters the slope. */
  private traverseConcaveKinks(unknown: number, smoothing: number): void {
    const { total, slope, plus } = this;
    const length = this.scale / this.concave.length;
    this.concave.forEach(({ at, jump }, k) => {
      const along = (unknown - at) / length - k;
      const { value, slope: rate, curvature } = plus.at(along, smoothing);
      plus.at(along - 1, smoothing);
      const share = value - plus.value;
      const [first, second] = [(rate - plus.slope) / length, (curvature - plus.curvature) / length ** 2];
      total.set(total.value - length * share, total.first - length * first, total.second - length * second);
      slope.set(slope.value + jump * share, slope.first + jump * first, slope.second + jump * second);
    });
  }

  /** Beyond its domain the curve is extended by a falling line, so that an iterate that strays finds its way back. */
  private extendedCurve(quantity: number): CurvePoint {
    const { price, end } = this.demand as DemandCurve;
    const [low, high] = [LEAST_TOTAL * this.scale, end?.at ?? Infinity];
    if (quantity >= low && quantity <= high) return price.at(quantity);
    const edge = quantity < low ? low : high;
    const { value, slope } = price.at(edge, quantity < low ? AFTER : BEFORE);
    const falling = slope < 0 && (quantity < low || slope > -Infinity) ? slope : 0;
    const extended = quantity < low ? falling : Math.min(falling, -Math.abs(value) / this.scale);
    return { value: value + extended * (quantity - edge), slope: extended, curvature: 0 };
  }

  /** By a forward difference, or zero if that would span a kink. */
  private thirdDerivative(quantity: number, curvature: number): number {
    const beside = quantity * (1 + 1e-6);
    if (pieceAt(this.kinks, beside, AFTER) !== pieceAt(this.kinks, quantity, AFTER)) return 0;
    return (this.extendedCurve(beside).curvature - curvature) / (beside - quantity) || 0;
  }
}
