import { AFTER, BEFORE, pieceAt, type CurvePoint } from '../../economics/curve';
import type { DemandCurve } from '../../economics/demand-curve';
import type { Tax } from '../../economics/tax';
import { sum } from '../../support/numbers';
import { Ramp } from './plus-function';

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
const NO_BUYERS = { intercept: 0, slope: 0 };
const ON_KINK = 1e-8;

interface Turn {
  kink: number;
  /** In the slope of demand. */
  jump: number;
}

/**
 * What firms receive in one market, as smooth functions of one unknown. That is total sales, except where demand turns
 * steeper at a kink: there the total stands still for a stretch, over which the slope that firms act on passes from one
 * side's to the other's. Where it turns flatter no firm rests, and marginal revenue jumps up, which would trap Newton's
 * method. So the side of such a kink that firms act on is held until `holdSides` is called again.
 */
export class Receipts {
  readonly total = new Jet();
  readonly price = new Jet();
  readonly slope = new Jet();
  private readonly ramp = new Ramp();
  private demand: DemandCurve | undefined;
  private kinks: readonly number[] = [];
  private jumps: number[] = [];
  private steeper: Turn[] = [];
  private flatter: Turn[] = [];
  /** How many of the flatter kinks firms take to be passed, and the jumps in slope at those together. */
  private held = 0;
  private heldJump = 0;
  private line: DemandCurve['line'];

  constructor(
    private readonly tax: Tax,
    private readonly size: number,
    private readonly hasPriceMakers: boolean,
  ) {}

  /** Whether the price is infinite at a total of zero. */
  hasPole = false;

  /** Without a demand, the market pays nothing. */
  load(demand: DemandCurve | undefined): void {
    if (demand && demand === this.demand) return;
    this.demand = demand;
    this.line = demand ? demand.line : NO_BUYERS;
    [this.hasPole, this.held, this.heldJump] = [false, 0, 0];
    if (!demand || demand.line) return;
    const { price, end } = demand;
    this.kinks = price.kinks.filter((kink) => kink > 0 && kink < (end?.at ?? Infinity));
    this.jumps = this.kinks.map((kink) => price.at(kink, AFTER).slope - price.at(kink, BEFORE).slope);
    const turns = this.kinks.map((kink, k) => ({ kink, jump: this.jumps[k] }));
    this.steeper = turns.filter(({ jump }) => !(jump > 0));
    this.flatter = turns.filter(({ jump }) => jump > 0);
    this.hasPole = !Number.isFinite(price.at(0).value);
  }

  /**
   * Lets firms act on the sides of the flatter kinks where this unknown lies. On one they keep their side, unless they
   * are to `leave` it. True if that is a change.
   */
  holdSides(unknown: number, width: number, leave: boolean): boolean {
    if (this.line || !this.hasPriceMakers || this.flatter.length === 0) return false;
    this.at(unknown, width);
    const [total, before] = [this.total.value, this.held];
    const passed = this.flatter.filter(({ kink }, k) =>
      Math.abs(total - kink) > ON_KINK * kink ? total > kink : leave ? k >= before : k < before,
    );
    [this.held, this.heldJump] = [passed.length, sum(passed.map(({ jump }) => jump))];
    return this.held !== before;
  }

  /** Without `wantsBends`, the second derivative of the slope lacks that of the curve itself, which takes another reading. */
  at(unknown: number, width: number, wantsBends = false): void {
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
    if (this.hasPriceMakers) this.stretch(unknown, width);
    const quantity = total.value;
    let { value, slope: first, curvature } = this.read(quantity);
    const third = wantsBends ? this.thirdDerivative(quantity, curvature) : 0;
    const passed = pieceAt(this.kinks, quantity, AFTER);
    let sharpSlope = first + this.heldJump;
    if (this.hasPriceMakers) for (let k = 0; k < passed; k++) sharpSlope -= this.jumps[k];
    slope.set(
      kept * (slope.value + sharpSlope),
      kept * (slope.first + curvature * total.first),
      kept * (slope.second + third * total.first ** 2 + curvature * total.second),
    );
    if (this.heldJump > 0 && slope.value > 0) slope.set(0, 0, 0);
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
    const length = this.size / this.steeper.length;
    this.steeper.forEach(({ kink, jump }, k) => {
      const along = (unknown - kink) / length - k;
      const { value, slope: first, bend } = ramp.at(along, width);
      ramp.at(along - 1, width);
      const [share, rate, turn] = [value - ramp.value, (first - ramp.slope) / length, (bend - ramp.bend) / length ** 2];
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
