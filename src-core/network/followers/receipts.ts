import { AFTER, BEFORE, pieceAt, type CurvePoint } from '../../economics/curve';
import type { DemandCurve } from '../../economics/demand-curve';
import type { Tax } from '../../economics/tax';
import { Ramp } from './ramp';

/** A function of a market's unknown, with two derivatives. */
export class Jet {
  value = 0;
  first = 0;
  second = 0;

  set(value: number, first: number, second: number): void {
    this.value = value;
    this.first = first;
    this.second = second;
  }
}

/** A formula is read no closer to zero than this share of its market's size, and runs on straight from there. */
const LEAST_TOTAL = 1e-12;

/**
 * What firms receive in one market, as smooth functions of one unknown. That is total sales, except on a kink of demand:
 * there the total stands still for a stretch, over which the slope that firms act on passes from one side's to the other's.
 */
export class Receipts {
  readonly total = new Jet();
  readonly price = new Jet();
  readonly slope = new Jet();
  private readonly ramp = new Ramp();
  private demand: DemandCurve | undefined;
  private kinks: readonly number[] = [];
  private jumps: number[] = [];

  constructor(
    private readonly tax: Tax,
    private readonly size: number,
    private readonly hasPriceMakers: boolean,
  ) {}

  /** Whether the price is infinite at a total of zero. */
  hasPole = false;

  load(demand: DemandCurve): void {
    if (demand === this.demand) return;
    this.demand = demand;
    if (demand.line) return;
    const { price, end } = demand;
    this.kinks = price.kinks.filter((kink) => kink > 0 && kink < (end?.at ?? Infinity));
    this.jumps = this.kinks.map((kink) => price.at(kink, AFTER).slope - price.at(kink, BEFORE).slope);
    this.hasPole = !Number.isFinite(price.at(0).value);
  }

  /** Without `wantsBends`, the second derivative of the slope lacks that of the curve itself, which takes another reading. */
  at(unknown: number, width: number, wantsBends = false): void {
    const { total, price, slope, demand } = this;
    const kept = 1 - this.tax.adValorem;
    total.set(unknown, 1, 0);
    if (demand?.line) {
      const fall = -kept * demand.line.slope;
      price.set(kept * demand.line.intercept + fall * unknown - this.tax.perUnit, fall, 0);
      slope.set(fall, 0, 0);
      return;
    }
    slope.set(0, 0, 0);
    if (this.hasPriceMakers) this.stretch(unknown, width);
    const quantity = total.value;
    let { value, slope: first, curvature } = this.read(quantity);
    const third = wantsBends ? this.thirdDerivative(quantity, curvature) : 0;
    const passed = pieceAt(this.kinks, quantity, AFTER);
    let sharpSlope = first;
    if (this.hasPriceMakers) for (let k = 0; k < passed; k++) sharpSlope -= this.jumps[k];
    slope.set(
      kept * (slope.value + sharpSlope),
      kept * (slope.first + curvature * total.first),
      kept * (slope.second + third * total.first ** 2 + curvature * total.second),
    );
    // The price itself is rounded too, for a leader whose best total lies on the kink.
    this.kinks.forEach((kink, k) => {
      const ramp = this.ramp.at((quantity - kink) / this.size, width);
      value += this.jumps[k] * this.size * (k < passed ? ramp.shortfall : ramp.value);
      first += this.jumps[k] * (k < passed ? -ramp.flatness : ramp.slope);
      curvature += (this.jumps[k] * ramp.bend) / this.size;
    });
    price.set(
      kept * value - this.tax.perUnit,
      kept * first * total.first,
      kept * (curvature * total.first ** 2 + first * total.second),
    );
  }

  private stretch(unknown: number, width: number): void {
    const { total, slope, ramp } = this;
    const length = this.size / this.kinks.length;
    this.kinks.forEach((kink, k) => {
      const along = (unknown - kink) / length - k;
      const { value, slope: first, bend } = ramp.at(along, width);
      ramp.at(along - 1, width);
      const [share, rate, turn] = [value - ramp.value, (first - ramp.slope) / length, (bend - ramp.bend) / length ** 2];
      const jump = this.jumps[k];
      total.set(total.value - length * share, total.first - length * rate, total.second - length * turn);
      slope.set(slope.value + jump * share, slope.first + jump * rate, slope.second + jump * turn);
    });
  }

  /** Beyond its ends the curve runs on straight and falling, so that a search finds its way back. */
  private read(quantity: number): CurvePoint {
    const { price, end } = this.demand as DemandCurve;
    const [low, high] = [LEAST_TOTAL * this.size, end?.at ?? Infinity];
    if (quantity >= low && quantity <= high) return price.at(quantity);
    const edge = quantity < low ? low : high;
    const { value, slope } = price.at(edge, quantity < low ? AFTER : BEFORE);
    const falling = slope < 0 && (quantity < low || slope > -Infinity) ? slope : 0;
    const steep = quantity < low ? falling : Math.min(falling, -Math.abs(value) / this.size);
    return { value: value + steep * (quantity - edge), slope: steep, curvature: 0 };
  }

  private thirdDerivative(quantity: number, curvature: number): number {
    const beside = quantity * (1 + 1e-6);
    if (pieceAt(this.kinks, beside, AFTER) !== pieceAt(this.kinks, quantity, AFTER)) return 0;
    return (this.read(beside).curvature - curvature) / (beside - quantity) || 0;
  }
}
