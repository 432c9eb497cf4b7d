import { best, dot, indices, maxAbs } from '../support/numbers';
import { denseOperations } from './dense';
import { OrthogonalBasis, SUM_ROUNDING } from './orthogonal';
import { combineRows, plusMultiple, rowTimes, type SparseRow } from './vectors';

/** The points d with `normal·d + offset ≤ 0`. The normal has about unit length, or is zero. */
export interface HalfSpace {
  normal: SparseRow;
  offset: number;
}

/** `weights` are by half-space: none is negative, and they combine the normals to zero and the offsets to more. */
export type Projection = { operations: number } & (
  { status: 'feasible'; point: Float64Array } | { status: 'empty'; weights: Float64Array } | { status: 'stalled' }
);

/** A violation below this share of its terms, or of one, may be rounding from earlier steps. */
const NEGLIGIBLE_VIOLATION = 1e-13;
/** The method is finite in exact arithmetic, and seldom takes up a half-space twice. */
const MOST_VISITS = 4;

/**
 * The point nearest to the origin in all the half-spaces, by Goldfarb and Idnani's dual active-set method. Where there is
 * one, the weights are its multipliers.
 */
export function project(halfSpaces: readonly HalfSpace[], dimension: number): Projection & { weights: Float64Array } {
  const set = new DualActiveSet(halfSpaces, dimension);
  const operations = denseOperations(dimension);
  for (let round = 0; round < MOST_VISITS * halfSpaces.length + 1; round++) {
    const violated = set.mostViolated();
    if (violated === undefined) return { status: 'feasible', point: set.point, weights: set.weights, operations };
    const weights = set.enforce(violated);
    if (weights) return { status: 'empty', weights, operations };
  }
  return { status: 'stalled', weights: set.weights, operations };
}

class DualActiveSet {
  point: Float64Array;
  private readonly basis: OrthogonalBasis;
  private readonly active: number[] = [];
  private multipliers: number[] = [];

  constructor(
    private readonly halfSpaces: readonly HalfSpace[],
    private readonly dimension: number,
  ) {
    this.point = new Float64Array(dimension);
    this.basis = new OrthogonalBasis(dimension);
  }

  get weights(): Float64Array {
    const weights = new Float64Array(this.halfSpaces.length);
    this.active.forEach((k, position) => (weights[k] = this.multipliers[position]));
    return weights;
  }

  mostViolated(): number | undefined {
    const active = new Set(this.active);
    const rounding = NEGLIGIBLE_VIOLATION * (1 + maxAbs(this.point));
    const violated = indices(this.halfSpaces.length).filter((k) => !active.has(k) && this.violation(k) > rounding);
    return best(violated, (k) => this.violation(k));
  }

  /** Moves into a half-space, leaving others on the way. If it cannot be reached, gives the weights that show so. */
  enforce(entering: number): Float64Array | undefined {
    const normal = combineRows([this.halfSpaces[entering].normal], [1], this.dimension);
    for (let ownMultiplier = 0; ;) {
      const parts = this.basis.decompose(normal);
      const { coefficients, remainder, isIndependent } = parts;
      const ratio = (k: number): number => this.multipliers[k] / coefficients[k];
      const rounding = SUM_ROUNDING * maxAbs(coefficients);
      const leaving = best(
        indices(coefficients.length).filter((k) => coefficients[k] > rounding),
        (k) => -ratio(k),
      );
      if (leaving === undefined && !isIndependent) return this.farkasWeights(entering, normal, coefficients);

      const fullLength = isIndependent ? this.violation(entering) / dot(remainder, remainder) : Infinity;
      const length = Math.min(fullLength, leaving === undefined ? Infinity : ratio(leaving));
      if (isIndependent) this.point = plusMultiple(this.point, remainder, -length);
      this.multipliers = this.multipliers.map((value, k) => Math.max(0, value - length * coefficients[k]));
      ownMultiplier += length;
      if (leaving === undefined || length === fullLength) {
        this.basis.append(parts);
        this.active.push(entering);
        this.multipliers.push(ownMultiplier);
        return undefined;
      }
      this.basis.remove(leaving);
      this.active.splice(leaving, 1);
      this.multipliers.splice(leaving, 1);
    }
  }

  private violation(k: number): number {
    return rowTimes(this.halfSpaces[k].normal, this.point) + this.halfSpaces[k].offset;
  }

  /** One step of iterative refinement, so that small weights are as accurate as large ones. */
  private farkasWeights(entering: number, normal: Float64Array, coefficients: Float64Array): Float64Array {
    const normals = this.active.map((k) => this.halfSpaces[k].normal);
    const residual = plusMultiple(normal, combineRows(normals, coefficients, this.dimension), -1);
    const refined = plusMultiple(coefficients, this.basis.decompose(residual).coefficients, 1);
    const rounding = SUM_ROUNDING * Math.max(1, maxAbs(refined));
    const weights = new Float64Array(this.halfSpaces.length);
    weights[entering] = 1;
    this.active.forEach((k, position) => (weights[k] = -refined[position] > rounding ? -refined[position] : 0));
    return weights;
  }
}
