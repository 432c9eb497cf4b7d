import { EVERY_SCALE, scan } from '../optimize/scan';
import { InputError } from '../support/errors';
import { between } from '../support/interval';
import { NO_KINKS, type Curve, type CurveBounds, type CurvePoint } from './curve';

/** The total beyond which a formula is no demand curve. Larger totals are left out. */
export interface DemandEnd {
  at: number;
  reason: 'rises' | 'undefined';
}

/** The price that consumers pay, in one state of the world or in expectation. */
export interface DemandCurve {
  readonly price: Curve;
  /** Set where the curve is linear. */
  readonly line?: { intercept: number; slope: number };
  readonly end?: DemandEnd;
  /** Whether its form guarantees that it is regular (see market/clearing/regularity.ts). */
  readonly hasRegularForm: boolean;
  /** Whether its form guarantees that it is concave. */
  readonly isConcave: boolean;
  consumerSurplus(total: number): number;
}

/** One object in all three roles, since a year of hours has one for each. */
export class LinearDemand implements DemandCurve, Curve {
  constructor(
    readonly intercept: number,
    readonly slope: number,
  ) {}

  get price(): Curve {
    return this;
  }

  get line(): this {
    return this;
  }

  get kinks(): readonly number[] {
    return NO_KINKS;
  }

  readonly hasBounds = true;
  readonly hasRegularForm = true;
  readonly isConcave = true;

  at(total: number): CurvePoint {
    return { value: this.intercept - this.slope * total, slope: -this.slope, curvature: 0 };
  }

  within(low: number, high: number): CurveBounds {
    return {
      value: between(this.at(low).value, this.at(high).value),
      slope: between(-this.slope, -this.slope),
      curvature: between(0, 0),
    };
  }

  consumerSurplus(total: number): number {
    return (this.slope * total * total) / 2;
  }
}

/** A rise in price below this share of it, for a doubling of output, is rounding. */
const LEVEL = 1e-12;

/** Where a formula first turns upwards or stops being defined, among totals up to `top`. */
export function endOf(price: Curve, top: number): DemandEnd | undefined {
  const isDefined = (total: number): boolean => {
    const { value, slope } = price.at(total);
    return !Number.isNaN(value) && !Number.isNaN(slope);
  };
  const high = Math.min(EVERY_SCALE.high, Math.max(top, 2 * EVERY_SCALE.low));
  // Terms that overflow at tiny totals say nothing about the curve.
  let low = EVERY_SCALE.low;
  while (low < high && !isDefined(low)) low *= 2;
  if (!isDefined(Math.min(low, high)))
    throw InputError.at(
      ['demand'],
      'The price has no finite value at any output. Check that it is defined for every value of the shocks.',
    );
  const falls = (total: number): boolean => {
    const { value, slope } = price.at(total);
    return slope <= 0 ? !Number.isNaN(value) : total > low && slope * total <= LEVEL * Math.abs(value);
  };
  const fallsThroughout = (from: number, to: number): boolean => {
    const { value, slope } = price.within(from, to);
    return slope.high <= 0 && !Number.isNaN(value.low);
  };
  const { holdsUpTo } = scan({ at: falls, throughout: fallsThroughout }, { low, high }, 2);
  if (holdsUpTo === Infinity) return undefined;
  return {
    at: Math.max(low, holdsUpTo),
    reason: isDefined(Math.max(low, holdsUpTo * (1 + 1e-9))) ? 'rises' : 'undefined',
  };
}
