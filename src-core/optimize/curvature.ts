import { EigenvalueDecomposition } from 'ml-matrix';
import { indices, maxAbs } from '../support/numbers';
import { DenseMatrix } from '../linear/dense';
import type { SparseRow } from '../linear/vectors';
import type { Derivatives } from './problem';

/** Curvature below this share of the largest Hessian entry, plus a floor, is put down to inexact multipliers. */
const NEGLIGIBLE = { share: 1e-8, floor: 1e-12 };
/** Times the largest Hessian entry: enough of the active gradients' outer products to outweigh it across them. */
const AUGMENTATION = 1e5;
/** A direction is tangent if the squares of its slopes along the unit active gradients add up to less than this. */
const TANGENT = 1e-12;

/** A direction orthogonal to the active gradients along which the weighted sum of the functions curves down, if any. */
export function negativeCurvatureDirection(
  derivatives: Derivatives,
  weights: ArrayLike<number>,
  activeGradients: SparseRow[],
  size: number,
): Float64Array | undefined {
  let largest = 0;
  derivatives.forEachHessianEntry(weights, (_i, _j, value) => (largest = Math.max(largest, Math.abs(value))));
  if (largest === 0) return undefined;
  const tolerance = NEGLIGIBLE.share * largest + NEGLIGIBLE.floor;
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
  // One Cholesky factorisation settles nearly every case; eigenvectors are needed only for the rest.
  if (augmented(hessian(), AUGMENTATION * largest).factor(tolerance).isPositiveDefinite) return undefined;

  const normals = new EigenvalueDecomposition(augmented(empty(), 1).toMatrix(), { assumeSymmetric: true });
  const tangent = indices(size).filter((k) => normals.realEigenvalues[k] < TANGENT);
  if (tangent.length === 0) return undefined;
  const basis = normals.eigenvectorMatrix.subMatrixColumn(tangent);
  const reducedHessian = basis.transpose().mmul(hessian().toMatrix()).mmul(basis);
  const reduced = new EigenvalueDecomposition(reducedHessian, { assumeSymmetric: true });
  if (reduced.realEigenvalues[0] >= -tolerance) return undefined;
  return new Float64Array(basis.mmul(reduced.eigenvectorMatrix.getColumnVector(0)).to1DArray());
}
