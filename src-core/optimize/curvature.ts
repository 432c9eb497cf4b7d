import { EigenvalueDecomposition } from 'ml-matrix';
import { indices, maxAbs } from '../support/numbers';
import type { Derivatives, SparseRow } from './problem';
import { Symmetric } from '../linear/symmetric';

const NEGLIGIBLE = 1e-8;

/** A direction that keeps the `held` functions unchanged and along which the weighted sum curves down, if any. */
export function downwardCurve(
  derivatives: Derivatives,
  weights: ArrayLike<number>,
  held: SparseRow[],
  size: number,
): Float64Array | undefined {
  let largest = 0;
  derivatives.forEachCurvature(weights, (_i, _j, value) => (largest = Math.max(largest, Math.abs(value))));
  if (largest === 0) return undefined;
  const tolerance = NEGLIGIBLE * largest + 1e-12;
  const withHeld = (matrix: Symmetric, weight: number): Symmetric => {
    for (const row of held) if (maxAbs(row.value) > 0) matrix.addOuter(row, weight / maxAbs(row.value) ** 2);
    return matrix;
  };
  const empty = (): Symmetric => new Symmetric(indices(size), size);
  // One Cholesky factorisation settles nearly every case; eigenvectors are needed only for the rest.
  if (withHeld(empty().addCurvature(derivatives, weights), 1e5 * largest).factor(tolerance)) return undefined;

  const normals = new EigenvalueDecomposition(withHeld(empty(), 1).toMatrix(), { assumeSymmetric: true });
  const tangent = indices(size).filter((k) => normals.realEigenvalues[k] < 1e-12);
  if (tangent.length === 0) return undefined;
  const basis = normals.eigenvectorMatrix.subMatrixColumn(tangent);
  const hessian = empty().addCurvature(derivatives, weights).toMatrix();
  const reduced = new EigenvalueDecomposition(basis.transpose().mmul(hessian).mmul(basis), { assumeSymmetric: true });
  if (reduced.realEigenvalues[0] >= -tolerance) return undefined;
  return new Float64Array(basis.mmul(reduced.eigenvectorMatrix.getColumnVector(0)).to1DArray());
}
