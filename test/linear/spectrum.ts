import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { maxAbs } from '../../src-core/support/numbers';

/** The inertia of a dense matrix under a shift, and its least-squares solutions of least norm, from its eigenvalues. */
export function bySpectrum(dense, shift = 0) {
  const { realEigenvalues, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(dense.toMatrix(), {
    assumeSymmetric: true,
  });
  const rounding = dense.size * Number.EPSILON * maxAbs(realEigenvalues);
  const values = realEigenvalues.map((value) => (Math.abs(value + shift) <= rounding ? 0 : value + shift));
  const count = (sign) => values.filter((value) => Math.sign(value) === sign).length;
  const inverse = vectors
    .mmul(Matrix.diag(values.map((value) => (value === 0 ? 0 : 1 / value))))
    .mmul(vectors.transpose());
  const solve = (rightSide) => {
    const own = inverse.mmul(Matrix.columnVector(dense.variables.map((j) => rightSide[j]))).to1DArray();
    return rightSide.map((_, j) => own[dense.variables.indexOf(j)] ?? 0);
  };
  return { inertia: { positive: count(1), negative: count(-1), zero: count(0) }, solve };
}
