import { clamp, maxAbs } from '../support/numbers';
import { SUM_ROUNDING } from '../linear/orthogonal';
import type { SparseRow } from '../linear/vectors';

/** First and second derivatives of several functions at one point. */
export interface Derivatives {
  rows: SparseRow[];
  /** Visits the lower triangle (i ≥ j) of Σ weights[r]·∇²function[r]. A place may come more than once. */
  forEachHessianEntry(
    weights: ArrayLike<number>,
    visit: (i: number, j: number, value: number, row: number) => void,
  ): void;
}

export interface Functions {
  values(x: Float64Array): Float64Array;
  derivatives(x: Float64Array): Derivatives;
  /** Rough count of operations in one evaluation, for repeatable budgets. */
  cost: number;
}

export interface Bounds {
  lower: Float64Array;
  upper: Float64Array;
}

/** Minimise function 0 within bounds, where function r > 0 is `= 0` or `≤ 0`. All of it scaled to about one. */
export interface Nlp extends Functions, Bounds {
  /** By function; entry 0 is not used. */
  isEquality: boolean[];
  /** By function: it may exceed zero by this many times the barrier parameter. */
  relaxation?: number[];
}

export interface KktPoint {
  x: Float64Array;
  /** By function, with 1 for the objective. */
  multipliers: Float64Array;
}

/** Counts operations instead of time, so that a bounded search gives the same answer on every machine. */
export class Effort {
  spent = 0;

  /** Overhead, evaluating the derivatives, and the `operations` of the linear algebra. */
  addIteration(functions: Functions, operations: number): void {
    this.spent += 6000 + 10 * functions.cost + operations;
  }
}

export function violation({ isEquality }: Nlp, values: Float64Array): number {
  let worst = 0;
  for (let r = 1; r < values.length; r++) worst = Math.max(worst, isEquality[r] ? Math.abs(values[r]) : values[r]);
  return worst;
}

/** By function: its steepest slope in a variable that is not fixed, or in any if it has no other. */
export function slopeSizes({ lower, upper }: Bounds, { rows }: Derivatives): number[] {
  return rows.map(({ index, value }) => {
    const hasFree = index.some((j) => lower[j] < upper[j]);
    return value.reduce(
      (steepest, slope, k) =>
        hasFree && lower[index[k]] === upper[index[k]] ? steepest : Math.max(steepest, Math.abs(slope)),
      0,
    );
  });
}

/**
 * How far a point may lie from where its constraints really hold. At a flat root, a tiny value is a long Newton step
 * from zero; in a sharp corner, a huge multiplier turns it into a real change in the objective.
 */
export function feasibilityError(nlp: Nlp, { x, multipliers }: KktPoint): number {
  const values = nlp.values(x);
  const derivatives = nlp.derivatives(x);
  const slopes = slopeSizes(nlp, derivatives);
  const distances = values.map((value, r) =>
    value === 0 || derivatives.rows[r].index.length === 0 ? value : value / slopes[r],
  );
  const costs = values.map((value, r) => (r === 0 || Math.abs(value) <= SUM_ROUNDING ? 0 : value * multipliers[r]));
  return Math.max(violation(nlp, distances), maxAbs(costs));
}

export function withinBounds({ lower, upper }: Bounds, x: Float64Array): Float64Array {
  return x.map((value, j) => clamp(value, lower[j], upper[j]));
}

/** By function: the largest of its second derivatives, by some measure of `size`. */
export function largestCurvatures(
  derivatives: Derivatives,
  size: (value: number, i: number, j: number) => number = Math.abs,
): number[] {
  const largest = derivatives.rows.map(() => 0);
  derivatives.forEachHessianEntry(
    largest.map(() => 1),
    (i, j, value, r) => (largest[r] = Math.max(largest[r], size(value, i, j))),
  );
  return largest;
}

/** By variable: the size of one function's second derivative in it. */
export function hessianDiagonal(derivatives: Derivatives, row: number, size: number): Float64Array {
  const diagonal = new Float64Array(size);
  derivatives.forEachHessianEntry(
    derivatives.rows.map((_, r) => (r === row ? 1 : 0)),
    (i, j, value) => i === j && (diagonal[i] += Math.abs(value)),
  );
  return diagonal;
}

export function plusHessianTimes(
  from: Float64Array,
  derivatives: Derivatives,
  weights: ArrayLike<number>,
  vector: Float64Array,
): Float64Array {
  const total = from.slice();
  derivatives.forEachHessianEntry(weights, (i, j, value) => {
    total[i] += value * vector[j];
    if (i !== j) total[j] += value * vector[i];
  });
  return total;
}
