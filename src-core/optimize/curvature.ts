import { EigenvalueDecomposition } from 'ml-matrix';
import { allFinite, dot, indices, maxAbs } from '../support/numbers';
import { DenseMatrix } from '../linear/dense';
import { correctInertia, type Solve, type SymmetricMatrix } from '../linear/factorisation';
import { isLarge } from '../linear/size';
import { matrixOver } from '../linear/storage';
import { combineRows, rowTimes, type SparseRow } from '../linear/vectors';
import { uniformStream } from '../sampling/random';
import { plusHessianTimes, type Derivatives } from './problem';

/**
 * What rounding makes of an eigenvalue, as a share of the largest entry: a part for all, and one for each variable. In a
 * sparse matrix only so many meet in one sum.
 */
const ROUNDING = { fixed: 1e-14, perVariable: 4e-16, mostVariables: 500 };
/**
 * The constraints' curvature is uncertain by a share of itself, as their multipliers are. The objective's is so only as
 * far as the point is inexact. The floor is in scaled units, where the slopes are about one.
 */
const INEXACT = { share: 1e-8, perResidual: 1e3, floor: 1e-12 };
/** Times the largest Hessian entry: enough of the active gradients' outer products to outweigh it across them. */
const AUGMENTATION = 1e5;
/** A direction is tangent if the squares of its slopes along the unit active gradients add up to less than this. */
const TANGENT = 1e-12;
/** Eigenvalues of a matrix of this size take about a second. */
const LARGEST_EIGENPROBLEM = 400;
/** A direction that leaves the tangents by some amount may owe `perLeak` times as much of the largest curvature to that. */
const ITERATION = { augmentation: 1e7, rounds: 20, perLeak: 10 };

/**
 * A direction orthogonal to the active gradients along which the weighted sum of the functions curves down, if any is
 * found. The point is stationary to `residual`.
 */
export function negativeCurvatureDirection(
  derivatives: Derivatives,
  weights: Float64Array,
  activeGradients: SparseRow[],
  size: number,
  residual: number,
): Float64Array | undefined {
  const uncertainty = curvatureUncertainty(derivatives, weights, residual);
  const form = new RestrictedForm(derivatives, weights, activeGradients, size, uncertainty);
  if (!form.isFinite || form.isPlainlyConvex()) return undefined;
  return isLarge(size) ? form.downwardByIteration() : form.downwardByEigenvalues();
}

/** Whether there is shown to be no such direction, to rounding. An iteration that finds none shows nothing. */
export function isConvexAlong(
  derivatives: Derivatives,
  weights: ArrayLike<number>,
  activeGradients: SparseRow[],
  size: number,
): boolean {
  const form = new RestrictedForm(derivatives, weights, activeGradients, size, 0);
  if (!form.isFinite) return false;
  return form.isPlainlyConvex() || (size <= LARGEST_EIGENPROBLEM && !form.downwardByEigenvalues());
}

/** A Hessian as a list of entries in its lower triangle. */
export type Entries = [i: number, j: number, value: number][];

/** Whether `sign` times a Hessian is convex in all directions. The work depends only on the variables that it has. */
export function isConvexEverywhere(entries: Entries, sign: number): boolean {
  const places = new Map<number, number>();
  for (const [i, j] of entries) for (const own of [i, j]) if (!places.has(own)) places.set(own, places.size);
  const compact: Derivatives = {
    rows: [],
    forEachHessianEntry(_, visit) {
      for (const [i, j, value] of entries) visit(places.get(i) ?? 0, places.get(j) ?? 0, sign * value, 0);
    },
  };
  return new RestrictedForm(compact, [], [], places.size, 0).isPlainlyConvex();
}

/** A Hessian on the directions that are orthogonal to some gradients. */
class RestrictedForm {
  /** Otherwise it has no eigenvalues. */
  readonly isFinite: boolean;
  private readonly largest: number;
  private readonly rounding: number;
  private readonly tolerance: number;
  /** The variables that no gradient holds still by itself, and the other gradients. */
  private readonly free: number[];
  private readonly normals: SparseRow[];

  constructor(
    private readonly derivatives: Derivatives,
    private readonly weights: ArrayLike<number>,
    activeGradients: SparseRow[],
    private readonly size: number,
    uncertainty: number,
  ) {
    let largest = 0;
    derivatives.forEachHessianEntry(weights, (_i, _j, value) => (largest = Math.max(largest, Math.abs(value))));
    this.largest = largest;
    this.rounding = (ROUNDING.fixed + ROUNDING.perVariable * Math.min(size, ROUNDING.mostVariables)) * this.largest;
    this.tolerance = uncertainty + this.rounding;
    const sloped = activeGradients.filter(({ value }) => maxAbs(value) > 0);
    const held = new Set(sloped.filter(({ index }) => index.length === 1).map(({ index }) => index[0]));
    this.free = indices(size).filter((j) => !held.has(j));
    this.normals = sloped.filter(({ index }) => index.length > 1);
    this.isFinite = allFinite([
      largest,
      ...this.normals.flatMap(({ value }) => [2, -2].map((power) => maxAbs(value) ** power)),
    ]);
  }

  /** A factorisation or two settle nearly every case, allowing for the rounding that the augmentation brings. */
  isPlainlyConvex(): boolean {
    const { largest, tolerance, rounding } = this;
    const isConvexWith = (weight: number): boolean =>
      this.plusNormals(this.plusHessian(matrixOver(this.free, this.size)), weight * largest).factor(
        tolerance - weight * rounding,
      ).isPositiveDefinite;
    return largest === 0 || (this.normals.length > 0 ? [0, AUGMENTATION, 0.5] : [0]).some(isConvexWith);
  }

  downwardByEigenvalues(): Float64Array | undefined {
    const { free, size } = this;
    const gram = this.plusNormals(new DenseMatrix(free, size), 1).toMatrix();
    const normals = new EigenvalueDecomposition(gram, { assumeSymmetric: true });
    const tangent = indices(free.length).filter((k) => normals.realEigenvalues[k] < TANGENT);
    if (tangent.length === 0) return undefined;
    const basis = normals.eigenvectorMatrix.subMatrixColumn(tangent);
    // A power of two changes no digit, and keeps the squares of huge entries finite.
    const unit = 2 ** Math.round(Math.log2(this.largest));
    const hessian = this.plusHessian(new DenseMatrix(free, size)).toMatrix().div(unit);
    const reduced = new EigenvalueDecomposition(basis.transpose().mmul(hessian).mmul(basis), { assumeSymmetric: true });
    if (reduced.realEigenvalues[0] * unit >= -this.tolerance) return undefined;
    const value = new Float64Array(basis.mmul(reduced.eigenvectorMatrix.getColumnVector(0)).to1DArray());
    return combineRows([{ index: Int32Array.from(free), value }], [1], size);
  }

  /**
   * Inverse iteration on the augmented Hessian, under nearly the least shift that makes it positive definite. Each
   * iterate is made tangent and its curvature measured, so a direction that is given is a true one.
   */
  downwardByIteration(): Float64Array | undefined {
    const { free, size, largest, tolerance } = this;
    const matrix = this.plusNormals(this.plusHessian(matrixOver(free, size)), ITERATION.augmentation * largest);
    if (matrix.factor(tolerance).isPositiveDefinite) return undefined;
    const solve = leastShifted(matrix, tolerance);
    const byGram = correctInertia(this.plusNormals(matrixOver(free, size), 1), TANGENT)?.solve;
    if (!solve || !byGram) return undefined;

    const random = uniformStream(1);
    let direction: Float64Array = new Float64Array(size).map(() => random() - 0.5);
    for (let round = 0; round < ITERATION.rounds; round++) {
      direction = normalised(solve(direction));
      // (AᵀA + ε)⁻¹ keeps what is tangent, and all but removes the rest.
      const tangent = normalised(byGram(direction));
      const slopes = this.normals.map((row) => rowTimes(row, tangent) / maxAbs(row.value));
      const curvature = dot(tangent, plusHessianTimes(new Float64Array(size), this.derivatives, this.weights, tangent));
      const leak = Math.sqrt(dot(slopes, slopes));
      if (leak ** 2 < TANGENT && curvature < -tolerance - ITERATION.perLeak * leak * largest) return tangent;
    }
    return undefined;
  }

  private plusHessian<Storage extends SymmetricMatrix>(matrix: Storage): Storage {
    this.derivatives.forEachHessianEntry(this.weights, matrix.add);
    return matrix;
  }

  private plusNormals<Storage extends SymmetricMatrix>(matrix: Storage, weight: number): Storage {
    if (weight > 0) for (const row of this.normals) matrix.addOuter(row, weight / maxAbs(row.value) ** 2);
    return matrix;
  }
}

/** Solves with the matrix under a shift that is at most a third above the least that makes it positive definite. */
function leastShifted(matrix: SymmetricMatrix, tooSmall: number): Solve | undefined {
  let high = correctInertia(matrix, 10 * tooSmall)?.shift;
  if (high === undefined) return undefined;
  for (const ratio of [10 ** 0.5, 10 ** 0.25, 10 ** 0.125])
    if (matrix.factor(high / ratio).isPositiveDefinite) high /= ratio;
  return matrix.factor(high).solve;
}

function normalised(vector: Float64Array): Float64Array {
  const length = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / length);
}

/** How far an inexact point and multipliers may put a Lagrangian's curvature out, beyond rounding. */
function curvatureUncertainty(derivatives: Derivatives, weights: Float64Array, residual: number): number {
  let [ofObjective, ofConstraints] = [0, 0];
  derivatives.forEachHessianEntry(weights, (_i, _j, value, row) => {
    if (row === 0) ofObjective = Math.max(ofObjective, Math.abs(value));
    else ofConstraints = Math.max(ofConstraints, Math.abs(value));
  });
  const share = Math.min(INEXACT.share, INEXACT.perResidual * residual);
  return share * ofObjective + INEXACT.share * ofConstraints + INEXACT.floor;
}
