import { EigenvalueDecomposition } from 'ml-matrix';
import { indices, maxAbs } from '../support/numbers';
import { DenseMatrix } from '../linear/dense';
import type { SparseRow } from '../linear/vectors';
import type { Derivatives } from './problem';

/** What rounding makes of an eigenvalue, as a share of the largest entry: a part for all, and one for each variable. */
const ROUNDING = { fixed: 1e-14, perVariable: 4e-16 };
/**
 * The constraints' curvature is uncertain by a share of itself, as their multipliers are. The objective's is so only as
 * far as the point is inexact. The floor is in scaled units, where the slopes are about one.
 */
const INEXACT = { share: 1e-8, perResidual: 1e3, floor: 1e-12 };
/** Times the largest Hessian entry: enough of the active gradients' outer products to outweigh it across them. */
const AUGMENTATION = 1e5;
/** A direction is tangent if the squares of its slopes along the unit active gradients add up to less than this. */
const TANGENT = 1e-12;

/**
 * A direction orthogonal to the active gradients along which the weighted sum of the functions curves down, if any.
 * `uncertainty` is how far an inexact point and multipliers may put the curvature out, beyond rounding.
 */
export function negativeCurvatureDirection(
  derivatives: Derivatives,
  weights: ArrayLike<number>,
  activeGradients: SparseRow[],
  size: number,
  uncertainty: number,
): Float64Array | undefined {
  const largest = largestHessianEntry(derivatives, weights);
  if (largest === 0) return undefined;
  const rounding = (ROUNDING.fixed + ROUNDING.perVariable * size) * largest;
  const tolerance = uncertainty + rounding;
  const empty = (): DenseMatrix => new DenseMatrix(indices(size), size);
  const hessian = (): DenseMatrix => {
    const matrix = empty();
    derivatives.forEachHessianEntry(weights, matrix.add);
    return matrix;
  };
  const augmented = (matrix: DenseMatrix, weight: number): DenseMatrix => {
    for (const row of activeGradients) if (maxAbs(row.value) > 0) matrix.addOuter(row, weight / maxAbs(row.value) ** 2);
    return matrix;
  };
  // A Cholesky factorisation or two settle nearly every case, allowing for the rounding that the augmentation brings.
  const isConvexWith = (weight: number): boolean =>
    augmented(hessian(), weight * largest).factor(tolerance - weight * rounding).isPositiveDefinite;
  if (isConvexWith(AUGMENTATION) || isConvexWith(0.5)) return undefined;

  const normals = new EigenvalueDecomposition(augmented(empty(), 1).toMatrix(), { assumeSymmetric: true });
  const tangent = indices(size).filter((k) => normals.realEigenvalues[k] < TANGENT);
  if (tangent.length === 0) return undefined;
  const basis = normals.eigenvectorMatrix.subMatrixColumn(tangent);
  const reducedHessian = basis.transpose().mmul(hessian().toMatrix()).mmul(basis);
  const reduced = new EigenvalueDecomposition(reducedHessian, { assumeSymmetric: true });
  if (reduced.realEigenvalues[0] >= -tolerance) return undefined;
  return new Float64Array(basis.mmul(reduced.eigenvectorMatrix.getColumnVector(0)).to1DArray());
}

export function largestHessianEntry(derivatives: Derivatives, weights: ArrayLike<number>): number {
  let largest = 0;
  derivatives.forEachHessianEntry(weights, (_i, _j, value) => (largest = Math.max(largest, Math.abs(value))));
  return largest;
}

/** The `uncertainty` in a Lagrangian's curvature, at a point that is stationary to `residual`. */
export function curvatureUncertainty(derivatives: Derivatives, weights: Float64Array, residual: number): number {
  const largestOf = (isObjective: boolean): number =>
    largestHessianEntry(
      derivatives,
      weights.map((weight, r) => ((r === 0) === isObjective ? weight : 0)),
    );
  const share = Math.min(INEXACT.share, INEXACT.perResidual * residual);
  return share * largestOf(true) + INEXACT.share * largestOf(false) + INEXACT.floor;
}
