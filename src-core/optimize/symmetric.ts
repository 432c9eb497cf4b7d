import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import type { Derivatives, SparseRow } from './problem';

/** Solves with a factored matrix. Vectors have every variable; those left out of the matrix get zero. */
export type Solve = (rightSide: Float64Array) => Float64Array;

/** A symmetric matrix over some of the variables, added up term by term and factored by ml-matrix. */
export class Symmetric {
  readonly size: number;
  private readonly place: Int32Array;
  /** An off-diagonal entry is the sum of its two mirror places, so adding needs no ordering. */
  private readonly halves: Float64Array;
  private readonly places: Int32Array;
  private readonly entries: Float64Array;
  private matrix: Matrix | undefined;

  constructor(
    readonly variables: readonly number[],
    private readonly dimension: number,
  ) {
    this.size = variables.length;
    this.place = new Int32Array(dimension).fill(-1);
    variables.forEach((variable, i) => (this.place[variable] = i));
    this.halves = new Float64Array(this.size ** 2);
    this.places = new Int32Array(this.size);
    this.entries = new Float64Array(this.size);
  }

  clear(): void {
    this.halves.fill(0);
  }

  /** Adds to the entry (i, j) and its mirror image. */
  readonly add = (i: number, j: number, value: number): void => {
    const row = this.place[i];
    const column = this.place[j];
    if (row >= 0 && column >= 0) this.halves[row * this.size + column] += value;
  };

  addCurvature(derivatives: Derivatives, weights: ArrayLike<number>): this {
    derivatives.forEachCurvature(weights, this.add);
    return this;
  }

  /** Adds `weight·row·rowᵀ`. */
  addOuter({ index, value }: SparseRow, weight: number): void {
    const { halves, places, entries, size } = this;
    let count = 0;
    for (let k = 0; k < index.length; k++) {
      if (this.place[index[k]] < 0) continue;
      places[count] = this.place[index[k]];
      entries[count++] = value[k];
    }
    for (let a = 0; a < count; a++) {
      const offset = places[a] * size;
      const factor = weight * entries[a];
      for (let b = 0; b <= a; b++) halves[offset + places[b]] += factor * entries[b];
    }
  }

  /** The matrix plus `shift` on its diagonal. The same object is refilled by each call. */
  toMatrix(shift = 0): Matrix {
    const { halves, size } = this;
    const matrix = (this.matrix ??= new Matrix(size, size));
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) {
        const entry = halves[i * size + j] + halves[j * size + i] || 0;
        matrix.set(i, j, entry);
        matrix.set(j, i, entry);
      }
      matrix.set(i, i, halves[i * size + i] + shift || 0);
    }
    return matrix;
  }

  /** Nothing if the shifted matrix is not positive definite. */
  factor(shift = 0): Solve | undefined {
    if (this.size === 0) return () => new Float64Array(this.dimension);
    const cholesky = new CholeskyDecomposition(this.toMatrix(shift));
    if (!cholesky.isPositiveDefinite()) return undefined;
    const triangle = cholesky.lowerTriangularMatrix;
    return (rightSide) => substitute(triangle, this.variables, rightSide);
  }

  /** Factors with the first shift, from `from` upwards, that makes the matrix positive definite. */
  factorShifted(from: number): { solve: Solve; shift: number } | undefined {
    for (let shift = from; shift < 1e30; shift *= 10) {
      const solve = this.factor(shift);
      if (solve) return { solve, shift };
    }
    return undefined;
  }
}

/** Forward and back substitution on plain vectors; the library's own allocates a row for each entry. */
function substitute(triangle: Matrix, variables: readonly number[], rightSide: Float64Array): Float64Array {
  const size = variables.length;
  const work = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    let rest = rightSide[variables[i]];
    for (let j = 0; j < i; j++) rest -= triangle.get(i, j) * work[j];
    work[i] = rest / triangle.get(i, i);
  }
  const solution = new Float64Array(rightSide.length);
  for (let i = size - 1; i >= 0; i--) {
    const value = (solution[variables[i]] = work[i] / triangle.get(i, i));
    for (let j = 0; j < i; j++) work[j] -= triangle.get(i, j) * value;
  }
  return solution;
}
