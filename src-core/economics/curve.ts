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
