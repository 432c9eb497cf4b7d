import { indices, maxAbs } from '../support/numbers';
import { correctInertia, type Solve } from './factorisation';
import type { HalfSpace, Projection } from './projection';
import { matrixOver } from './storage';
import { combineRows, plusMultiple, rowTimes, type SparseRow } from './vectors';

/** Each step may take up or let go any number of half-spaces, so few are needed as a rule. */
const MOST_STEPS = 100;
/** Just above the rounding in a Gram matrix of unit normals. */
const RIDGE = 1e-12;
/** Relative to the point: a violation that is only rounding. */
const NEGLIGIBLE_VIOLATION = 1e-13;
/** As shares of the largest violation: a pull that is none, and a violation that has no part in a contradiction. */
const NEGLIGIBLE = { pull: 1e-9, weight: 1e-7 };
const REFINEMENTS = 4;
const BISECTIONS = 60;

/**
 * A sparse counterpart of `project`, by Han's Newton method on the sum of squared violations. Each step is the shortest
 * that mends the broken half-spaces, so a feasible point is near the origin, though seldom the nearest. If the least sum
 * is not zero, the violations that remain are Farkas's weights.
 */
export function leastViolation(halfSpaces: readonly HalfSpace[], dimension: number): Projection {
  const normals = halfSpaces.map(({ normal }) => normal);
  let point: Float64Array = new Float64Array(dimension);
  let operations = 0;
  const gramOf = (rows: SparseRow[]): Solve | undefined => {
    const matrix = matrixOver(indices(dimension), dimension);
    for (const row of rows) matrix.addOuter(row, 1);
    const solve = correctInertia(matrix, RIDGE)?.solve;
    operations += matrix.operations;
    return solve;
  };

  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const gaps = new Float64Array(halfSpaces.map(({ normal, offset }) => rowTimes(normal, point) + offset));
    const violations = gaps.map((gap) => Math.max(0, gap));
    const worst = maxAbs(violations);
    const rounding = NEGLIGIBLE_VIOLATION * (1 + maxAbs(point));
    if (worst <= rounding) return { status: 'feasible', point, operations };

    const pull = combineRows(normals, violations, dimension);
    if (maxAbs(pull) <= NEGLIGIBLE.pull * worst + rounding / 100) {
      const weights = violations.map((violation) => (violation > NEGLIGIBLE.weight * worst ? violation / worst : 0));
      const solve = gramOf(normals.filter((_, k) => weights[k] > 0));
      return solve
        ? { status: 'empty', weights: balanced(normals, weights, solve, dimension), operations }
        : { status: 'stalled', operations };
    }
    const downhill = gramOf(normals.filter((_, k) => gaps[k] > -rounding))?.(pull);
    if (!downhill) break;
    const falls = new Float64Array(normals.map((normal) => rowTimes(normal, downhill)));
    point = plusMultiple(point, downhill, -bestLength(gaps, falls));
  }
  return { status: 'stalled', operations };
}

/** Up to one, the length at which Σ max(0, gap − length·fall)² is least. */
function bestLength(gaps: Float64Array, falls: Float64Array): number {
  const isFalling = (length: number): boolean =>
    gaps.reduce((total, gap, k) => total + falls[k] * Math.max(0, gap - length * falls[k]), 0) >= 0;
  if (isFalling(1)) return 1;
  let [low, high] = [0, 1];
  for (let round = 0; round < BISECTIONS; round++) {
    if (isFalling((low + high) / 2)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return high;
}

/** Takes from the weights what keeps the normals from cancelling to their last digits. */
function balanced(normals: SparseRow[], rough: Float64Array, solve: Solve, dimension: number): Float64Array {
  let weights = rough;
  for (let round = 0; round < REFINEMENTS; round++) {
    const excess = solve(combineRows(normals, weights, dimension));
    weights = weights.map((weight, k) => (rough[k] > 0 ? Math.max(0, weight - rowTimes(normals[k], excess)) : 0));
  }
  return weights;
}
