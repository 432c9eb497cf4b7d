import { dot, indices, maxAbs } from '../support/numbers';
import { DenseMatrix, denseOperations } from '../linear/dense';
import { correctInertia, type SymmetricMatrix } from '../linear/factorisation';
import { OrthogonalBasis } from '../linear/orthogonal';
import { isLarge } from '../linear/size';
import { addRow, combineRows, plusMultiple, rowTimes, scaledRow } from '../linear/vectors';
import { plusHessianTimes, type Derivatives } from './problem';

/** Minimise a quadratic model over the free variables, with the active constraints' linearisations at zero. */
export interface EqualityProblem {
  size: number;
  free: number[];
  /** Room for a matrix over the free variables. */
  matrix: SymmetricMatrix;
  active: number[];
  values: Float64Array;
  derivatives: Derivatives;
  multipliers: Float64Array;
  /** What the last step added to the Hessian's diagonal. */
  lastShift: number;
}

export interface NewtonStep {
  step: Float64Array;
  multipliers: Float64Array;
  /** The Lagrangian's gradient after the step, which on a bound is the bound's multiplier. */
  gradient: Float64Array;
  shift: number;
  operations: number;
}

/** The weight on the active constraints: as large as leaves the Hessian half of its digits. */
const AUGMENTATION = 1e7;
/** Updates of the multipliers for one factorisation. Each gains about as many digits as the augmentation has. */
const REFINEMENTS = 4;
/** The least shift of the Newton matrix is its rounding, which the augmentation raises. */
const LEAST_SHIFT = { augmented: 1e-8, plain: 1e-14 };
/** A correction that is only rounding. */
const NEGLIGIBLE_CORRECTION = 1e-14;

/** By the method of multipliers: quick, and at ease with dependent gradients, but blind to nearly dependent ones. */
export function augmentedStep(problem: EqualityProblem): NewtonStep | undefined {
  const { size, matrix, active, values, derivatives, lastShift } = problem;
  const { rows } = derivatives;
  matrix.clear();
  derivatives.forEachHessianEntry(problem.multipliers, matrix.add);
  for (const r of active) matrix.addOuter(rows[r], AUGMENTATION);
  const leastShift = active.length > 0 ? LEAST_SHIFT.augmented : LEAST_SHIFT.plain;
  const factored = correctInertia(matrix, Math.max(lastShift / 10, leastShift));
  if (!factored) return undefined;

  const multipliers = problem.multipliers.slice();
  let step: Float64Array = new Float64Array(size);
  let gradient = combineRows(rows, multipliers, size);
  for (let round = 0; round < REFINEMENTS; round++) {
    const gaps = active.map((r) => values[r] + rowTimes(rows[r], step));
    active.forEach((r, k) => addRow(gradient, rows[r], AUGMENTATION * gaps[k]));
    const correction = factored.solve(gradient);
    step = plusMultiple(step, correction, -1);
    active.forEach((r, k) => (multipliers[r] += AUGMENTATION * (gaps[k] - rowTimes(rows[r], correction))));
    gradient = plusHessianTimes(combineRows(rows, multipliers, size), derivatives, problem.multipliers, step);
    if (maxAbs(correction) < NEGLIGIBLE_CORRECTION) break;
  }
  return { step, multipliers, gradient, shift: factored.shift, operations: matrix.operations };
}

export function carefulStep(problem: EqualityProblem): NewtonStep | undefined {
  return isLarge(problem.free.length) ? equilibratedStep(problem) : nullSpaceStep(problem);
}

/** With each constraint in units of its slope, so that a tiny gradient counts in full. */
function equilibratedStep(problem: EqualityProblem): NewtonStep | undefined {
  const { size, free, values, derivatives } = problem;
  const isFree = new Uint8Array(size);
  for (const j of free) isFree[j] = 1;
  const lengths = derivatives.rows.map(({ index, value }, r) =>
    r === 0 ? 1 : maxAbs(value.filter((_, k) => isFree[index[k]] === 1)),
  );
  const divided = (by: ArrayLike<number>): Float64Array =>
    Float64Array.from(by, (value, r) => value / (lengths[r] || 1));
  const newton = augmentedStep({
    ...problem,
    active: problem.active.filter((r) => lengths[r] > 0),
    values: divided(values),
    multipliers: problem.multipliers.map((value, r) => (r === 0 ? 1 : value * lengths[r])),
    derivatives: {
      rows: derivatives.rows.map((row, r) => scaledRow(row, 1 / (lengths[r] || 1))),
      forEachHessianEntry(weights, visit) {
        derivatives.forEachHessianEntry(divided(weights), visit);
      },
    },
  });
  return newton && { ...newton, multipliers: divided(newton.multipliers) };
}

/** By the null-space method: slower, but unmoved by a gradient that is tiny or nearly parallel to another. */
function nullSpaceStep(problem: EqualityProblem): NewtonStep | undefined {
  const { size, free, active, values, derivatives } = problem;
  const { rows } = derivatives;
  const onFree = (vector: Float64Array): Float64Array => Float64Array.from(free, (j) => vector[j]);
  const onAll = (vector: Float64Array): Float64Array =>
    combineRows([{ index: Int32Array.from(free), value: vector }], [1], size);

  const basis = new OrthogonalBasis(free.length);
  const independent = active.flatMap((row) => {
    const normal = onFree(combineRows([rows[row]], [1], size));
    const length = maxAbs(normal);
    const parts = length > 0 ? basis.decompose(normal.map((slope) => slope / length)) : undefined;
    if (!parts?.isIndependent) return [];
    basis.append(parts);
    return [{ row, length }];
  });
  const multipliersFor = (gradient: Float64Array): Float64Array => {
    const { coefficients } = basis.decompose(onFree(gradient));
    const multipliers = values.map((_, r) => (r === 0 ? 1 : 0));
    independent.forEach(({ row, length }, k) => (multipliers[row] = -coefficients[k] / length));
    return multipliers;
  };

  // Near a flat root the multipliers grow with every step, so the last step's would misstate the curvature.
  const objectiveGradient = combineRows([rows[0]], [1], size);
  const weights = multipliersFor(objectiveGradient);
  const gradientAfter = (step: Float64Array): Float64Array =>
    plusHessianTimes(objectiveGradient, derivatives, weights, step);
  const normalStep = onAll(basis.withProducts(independent.map(({ row, length }) => -values[row] / length)));

  const tangents = basis.nullSpace().map(onAll);
  const reducedHessian = new DenseMatrix(indices(tangents.length), tangents.length);
  tangents.forEach((tangent, k) => {
    const product = plusHessianTimes(new Float64Array(size), derivatives, weights, tangent);
    for (let l = 0; l <= k; l++) reducedHessian.add(k, l, dot(product, tangents[l]));
  });
  const factored = correctInertia(reducedHessian, LEAST_SHIFT.plain);
  if (!factored) return undefined;
  const afterNormal = gradientAfter(normalStep);
  const lengths = factored.solve(Float64Array.from(tangents, (tangent) => dot(tangent, afterNormal)));
  const step = tangents.reduce((total, tangent, k) => plusMultiple(total, tangent, -lengths[k]), normalStep);
  return {
    step,
    multipliers: weights,
    gradient: combineRows(rows, weights, size),
    shift: factored.shift,
    operations: denseOperations(free.length),
  };
}
