import { EVERY_SCALE, scan, type Scan } from '../optimize/scan';
import { between, type Interval } from '../support/interval';
import { indices, spaced } from '../support/numbers';
import { AFTER, BEFORE, bendAt, kinksBetween, NO_KINKS, type Curve, type Side } from './curve';

/** Where bounds cannot show that a cost is convex, it is read at outputs about 2% apart. */
const CONVEXITY_GRID = 2 ** (1 / 32);
const FINER_CELLS = 500;
/** Below this share of a plant's range, where nothing is decided, a coarser grid will do. */
const NEGLIGIBLE_OUTPUT = 2 ** -20;
/** A fall in marginal cost below this share of it, for a doubling of output, is rounding. */
const LEVEL = 1e-10;

/** One plant's cost in numbers: a quadratic, or any curve. */
export class PlantCost {
  /**
   * `index` is the plant's place in the market. `limit` is its capacity, or the smaller output at which
   * its cost stops being defined. For a curve, `marginal` is the cost of the first unit and `slope` is NaN.
   */
  constructor(
    readonly index: number,
    readonly limit: number,
    readonly fixed: number,
    readonly marginal: number,
    readonly slope: number,
    readonly curve?: Curve,
    /** What its capacity cost to build, which is part of `fixed`. */
    readonly outlay = 0,
  ) {}

  static curved(index: number, limit: number, curve: Curve): PlantCost {
    const { value, slope } = curve.at(0);
    return new PlantCost(index, limit, value, slope, NaN, curve);
  }

  builtTo(capacity: number, unitCost: number): PlantCost {
    const outlay = capacity * unitCost;
    return new PlantCost(this.index, capacity, this.fixed + outlay, this.marginal, this.slope, this.curve, outlay);
  }

  get kinks(): readonly number[] {
    return this.curve?.kinks ?? NO_KINKS;
  }

  /** Infinite where the formula is undefined: the plant cannot make that much. */
  cost(output: number): number {
    if (!this.curve) return this.fixed + output * (this.marginal + (this.slope * output) / 2);
    const { value } = this.curve.at(output);
    return Number.isNaN(value) ? Infinity : value + this.outlay;
  }

  /** Of the last unit made or of the next, whatever the capacity. */
  marginalCost(output: number, side: Side): number {
    if (!this.curve) return this.marginal + this.slope * output;
    const { value, slope } = this.curve.at(output, side);
    return Number.isNaN(value) || Number.isNaN(slope) ? Infinity : slope;
  }

  curvature(output: number, side: Side): number {
    return this.curve ? this.curve.at(output, side).curvature : this.slope;
  }

  marginalCostWithin(low: number, high: number): Interval {
    return (
      this.curve?.within(low, high).slope ?? between(this.marginalCost(low, AFTER), this.marginalCost(high, BEFORE))
    );
  }

  /** Whether marginal cost + demandSlope·output never falls up to `reach`. With a slope of zero, that is convexity. */
  risesAgainst(demandSlope: number, reach: number): { rises: boolean; isProved: boolean } {
    const { curve } = this;
    const top = Math.min(this.limit, reach);
    if (!curve) return { rises: this.slope >= 0 || demandSlope + this.slope > 0 || top === 0, isProved: true };
    const rising = {
      at(output: number): boolean {
        const { slope, curvature } = curve.at(output, BEFORE);
        return !((curvature + demandSlope) * output < -LEVEL * Math.abs(slope));
      },
      throughout(low: number, high: number): boolean {
        const { slope, curvature } = curve.within(low, high);
        return (curvature.low + demandSlope) * high >= -LEVEL * (Math.max(0, slope.low, -slope.high) || 0);
      },
    };
    if (kinksBetween(curve.kinks, 0, top).some((kink) => bendAt(curve, kink) < 0))
      return { rises: false, isProved: true };
    const small = Math.max(EVERY_SCALE.low, NEGLIGIBLE_OUTPUT * top);
    const large = scan(rising, { low: small, high: top }, CONVEXITY_GRID, curve.hasBounds ? FINER_CELLS : 0);
    const holds = ({ holdsUpTo }: Scan): boolean => holdsUpTo === Infinity;
    return {
      rises: holds(large) && holds(scan(rising, { low: EVERY_SCALE.low, high: small }, 2)),
      isProved: large.isProved,
    };
  }
}

/** The largest output up to `capacity` at which a cost formula and its slope are finite. */
export function lastDefinedOutput(curve: Curve, capacity: number): number {
  const isFinite = {
    at(output: number): boolean {
      const { value, slope } = curve.at(output, BEFORE);
      return Number.isFinite(value) && !Number.isNaN(slope);
    },
    throughout(low: number, high: number): boolean {
      const { value } = curve.within(low, high);
      return Number.isFinite(value.low + value.high);
    },
  };
  const range = { low: EVERY_SCALE.low, high: Math.min(capacity, EVERY_SCALE.high) };
  return Math.min(capacity, scan(isFinite, range, 2).holdsUpTo);
}

/** Outputs up to `top` for reading a cost that is not convex: 200 even steps, and ever smaller ones towards zero. */
export function outputGrid(top: number): number[] {
  const step = top / 200;
  return [0, ...indices(48).map((k) => step * 2 ** ((k - 48) / 2)), ...spaced(step, top, 200)];
}
