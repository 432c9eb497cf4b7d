import { clamp, indices, spaced } from '../support/numbers';
import { closerEnd, bracketedRoot, type Bracket } from '../optimize/root';
import type { Curve } from './curve';

/** Quantities from far below to far above any market, in steps of √2. */
const EVERY_SCALE = indices(281).map((k) => 2 ** (k / 2 - 70));

/** One row's costs and capacity in numbers: a quadratic, or any curve. */
export class Plant {
  /** d(output)/d(level) at the last call of `supply`: zero on a bound or a kink. */
  responsiveness = 0;
  /** Tells apart the stretches of the supply curve, as of the last call of `supply`. */
  stretch = 0;
  private lastKink: Bracket | undefined;

  constructor(
    readonly row: number,
    readonly capacity: number,
    readonly fixed: number,
    readonly marginal: number,
    readonly slope: number,
    readonly curve?: Curve,
  ) {}

  static curved(row: number, capacity: number, curve: Curve): Plant {
    const { value, slope } = curve(0);
    return new Plant(row, capacity, value, slope, NaN, curve);
  }

  get isFlat(): boolean {
    return this.slope === 0;
  }

  /** Infinite where the formula is undefined: the plant cannot make that much. */
  cost(output: number): number {
    if (!this.curve) return this.fixed + output * (this.marginal + (this.slope * output) / 2);
    const { value } = this.curve(output);
    return Number.isNaN(value) ? Infinity : value;
  }

  marginalCost(output: number): number {
    if (!this.curve) return this.marginal + this.slope * output;
    const { value, slope } = this.curve(output);
    return Number.isNaN(value + slope) ? Infinity : slope;
  }

  curvature(output: number): number {
    return this.curve ? this.curve(output).curvature : this.slope;
  }

  /**
   * The output, at most `limit`, at which marginal cost + steepness·output reaches `level`. That sum
   * must rise with output. Where it is flat at exactly the level, `takesTies` picks the top.
   */
  supply(level: number, steepness: number, limit: number, takesTies = false): number {
    const top = this.capacity < limit ? this.capacity : limit;
    // A formula's flat stretches are not known, so a tie is taken by raising the level a hair.
    if (this.curve)
      return this.curvedSupply(
        this.curve,
        takesTies ? level + (1e-15 * Math.abs(level) || 1e-300) : level,
        steepness,
        top,
      );
    const margin = level - this.marginal;
    const rise = steepness + this.slope;
    const output = margin > 0 ? Math.min(margin / rise, top) : margin === 0 && rise === 0 && takesTies ? top : 0;
    this.stretch = output === 0 ? 0 : output === top ? 1 : 2;
    this.responsiveness = this.stretch === 2 ? 1 / rise : 0;
    return output;
  }

  /** Whether marginal cost + steepness·output never falls, as far as a fine grid up to `reach` shows. */
  isRegular(steepness: number, reach = Infinity): boolean {
    if (!this.curve) return this.slope >= 0 || steepness + this.slope > 0 || this.capacity === 0;
    let last = -Infinity;
    for (const output of this.grid(reach)) {
      const marginal = this.marginalCost(output);
      if (marginal + steepness * output < last - 1e-10 * Math.abs(last)) return false;
      last = marginal + steepness * output;
    }
    return true;
  }

  /** Rising outputs that cover the plant's range, fine at its own scale and reaching down to tiny ones. */
  grid(reach: number): number[] {
    const top = Math.min(this.capacity, reach);
    if (top === Infinity) return [0, ...EVERY_SCALE];
    return [0, ...indices(48).map((k) => (top / 200) * 2 ** ((k - 48) / 2)), ...spaced(top / 200, top, 200)];
  }

  /** The most that it could make at a price, up to `limit`, without losing on its variable cost. */
  breakEven(price: number, limit: number): number {
    const top = Math.min(this.capacity, limit);
    return (
      spaced(top, top / 16, 16).find(
        (output) => this.cost(output) - this.fixed < price * output && this.averageIsBelow(price, output),
      ) ?? 0
    );
  }

  /** At tiny outputs the fixed cost rounds the variable cost away, so marginal cost must agree. */
  private averageIsBelow(price: number, output: number): boolean {
    return price * output > 1e-9 * Math.abs(this.fixed) || this.marginalCost(output) < price;
  }

  private curvedSupply(curve: Curve, level: number, steepness: number, top: number): number {
    const shortfall = (output: number): number => level - steepness * output - this.marginalCost(output);
    const atLow = level - this.marginal;
    const atHigh = atLow > 0 ? shortfall(top) : 0;
    this.responsiveness = 0;
    if (!(atLow > 0) || atHigh >= 0) {
      this.stretch = atLow > 0 ? 1 : 0;
      return atLow > 0 ? top : 0;
    }
    const bracket = this.atLastKink(shortfall, top) ?? bracketedRoot(shortfall, { low: 0, high: top, atLow, atHigh });
    const output = clamp(closerEnd(bracket), 0, top);
    const isOnKink = bracket.atLow - bracket.atHigh > 1e-9 * Math.abs(level);
    const { curvature, piece } = curve(isOnKink ? bracket.low * (1 - 1e-12) : output);
    this.stretch = 2 + 2 * piece + (isOnKink ? 1 : 0);
    if (isOnKink) this.lastKink = bracket;
    else this.responsiveness = 1 / (steepness + curvature);
    return output;
  }

  /** Finding a kink takes some fifty halvings, and the same one serves a whole range of levels. */
  private atLastKink(shortfall: (output: number) => number, top: number): Bracket | undefined {
    if (!this.lastKink || this.lastKink.high > top) return undefined;
    const { low, high } = this.lastKink;
    const [atLow, atHigh] = [shortfall(low), shortfall(high)];
    return atLow > 0 && atHigh < 0 ? { low, high, atLow, atHigh } : undefined;
  }
}
