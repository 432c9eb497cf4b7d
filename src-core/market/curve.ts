import type { Evaluate } from '../formula/evaluate';

export interface CurvePoint {
  value: number;
  slope: number;
  curvature: number;
  /** Changes where the curve has a kink. */
  piece: number;
}

export type Curve = (quantity: number) => CurvePoint;

/** A demand curve in one state of the world, or in expectation. */
export interface DemandCurve {
  at: Curve;
  /** Set where the curve is a straight line. */
  steepness?: number;
  /** Whether its form guarantees that it is defined and falls everywhere. */
  alwaysFalls: boolean;
  consumerSurplus: (total: number) => number;
}

export function straightDemand(intercept: number, steepness: number): DemandCurve {
  return {
    at: (total) => ({ value: intercept - steepness * total, slope: -steepness, curvature: 0, piece: 0 }),
    steepness,
    alwaysFalls: true,
    consumerSurplus: (total) => (steepness * total * total) / 2,
  };
}

/** From the four outputs of `curveOf`. */
export function evaluatedCurve(evaluate: Evaluate): Curve {
  return (quantity) => {
    let parts = evaluate([quantity]);
    if (quantity === 0 && parts.some(Number.isNaN)) {
      // Forms such as q·log(q) are 0·∞ at zero, and mean their limit.
      const limit = evaluate([1e-150]);
      parts = parts.map((part, i) => (Number.isNaN(part) ? limit[i] : part));
    }
    return { value: parts[0], slope: parts[1], curvature: parts[2], piece: Math.round(1e6 * parts[3]) };
  };
}

/**
 * A curve that costs a pass over a large sample for each point, stood in for by the same curve on a
 * small one. Anchoring makes the two agree to second order at one quantity, so an answer that
 * reproduces its own anchors is the large sample's answer.
 */
export class AnchoredCurve {
  private anchor: { at: number; reach: number; gap: CurvePoint } | undefined;

  constructor(
    private readonly small: Curve,
    private readonly large: Curve,
  ) {}

  anchorAt(at: number, reach: number): void {
    const [small, large] = [this.small(at), this.large(at)];
    const gap = (part: keyof CurvePoint): number => (Number.isFinite(small[part]) ? large[part] - small[part] : 0);
    this.anchor = {
      at,
      reach: reach || Infinity,
      gap: { value: gap('value'), slope: gap('slope'), curvature: gap('curvature'), piece: 0 },
    };
  }

  readonly at: Curve = (quantity) => {
    const point = this.small(quantity);
    if (!this.anchor) return point;
    const { at, reach, gap } = this.anchor;
    const h = quantity - at;
    const u = h / reach;
    if (Math.abs(u) > 3) return point;
    // The correction fades as exp(−u⁴), which leaves its first three derivatives at the anchor alone.
    const fade = Math.exp(-(u ** 4));
    const [fadeSlope, fadeCurvature] = [(-4 * u ** 3) / reach, (16 * u ** 6 - 12 * u * u) / reach ** 2];
    const value = gap.value + h * (gap.slope + (h * gap.curvature) / 2);
    const slope = gap.slope + h * gap.curvature;
    // Where the curve is almost level, the fading correction must not tip it the other way.
    const corrected = point.slope + fade * (slope + fadeSlope * value);
    return {
      value: point.value + fade * value,
      slope: corrected * point.slope > 0 ? corrected : point.slope,
      curvature: point.curvature + fade * (gap.curvature + 2 * fadeSlope * slope + fadeCurvature * value),
      piece: point.piece,
    };
  };
}
