import { Matrix } from 'ml-matrix';
import { factorInPlace, solveInPlace } from './cholesky';
import type { Derivatives, SparseRow } from '../optimize/problem';

/** Solves with a factored matrix, until it is factored again. Vectors have every variable; those left out of the matrix get zero. */
export type Solve = (rightSide: Float64Array) => Float64Array;

/** A symmetric matrix over some of the variables, added up term by term. */
export class Symmetric {
  readonly size: number;
  private readonly place: Int32Array;
  /** The lower triangle, by rows. */
  private readonly entries: Float64Array;
  private readonly factored: Float64Array;
  private readonly firstColumns: Int32Array;
  private readonly places: Int32Array;
  private readonly work: Float64Array;
  /** Rows that are nearly full wait here, since adding four at once takes little longer than adding one. */
  private readonly waiting: Float64Array;
  private readonly waitingWeights = [0, 0, 0, 0];
  private waitingCount = 0;

  constructor(
    readonly variables: readonly number[],
    dimension: number,
  ) {
    const size = (this.size = variables.length);
    const numbers = new Float64Array(size * (2 * size + 5));
    this.entries = numbers.subarray(0, size * size);
    this.factored = numbers.subarray(size * size, 2 * size * size);
    this.waiting = numbers.subarray(2 * size * size, size * (2 * size + 4));
    this.work = numbers.subarray(size * (2 * size + 4));
    this.place = new Int32Array(dimension).fill(-1);
    this.firstColumns = new Int32Array(size);
    this.places = new Int32Array(size);
    for (let i = 0; i < size; i++) this.place[variables[i]] = i;
  }

  clear(): void {
    this.entries.fill(0);
  }

  /** Adds to the entry (i, j) and its mirror image. */
  readonly add = (i: number, j: number, value: number): void => {
    const row = this.place[i];
    const column = this.place[j];
    if (row >= 0 && column >= 0)
      this.entries[row > column ? row * this.size + column : column * this.size + row] += value;
  };

  addCurvature(derivatives: Derivatives, weights: ArrayLike<number>): this {
    derivatives.forEachCurvature(weights, this.add);
    return this;
  }

  /** Adds `weight·row·rowᵀ`. */
  addOuter({ index, value }: SparseRow, weight: number): void {
    const { entries, places, work, size, place } = this;
    let count = 0;
    for (let k = 0; k < index.length; k++) {
      if (place[index[k]] < 0) continue;
      places[count] = place[index[k]];
      work[count++] = value[k];
    }
    if (count > 16 && count > 0.6 * size) {
      for (let k = 0; k < count; k++) this.waiting[4 * places[k] + this.waitingCount] = work[k];
      this.waitingWeights[this.waitingCount++] = weight;
      if (this.waitingCount === 4) this.addWaiting();
      return;
    }
    for (let a = 0; a < count; a++) {
      const row = places[a];
      const factor = weight * work[a];
      for (let b = 0; b <= a; b++)
        entries[row > places[b] ? row * size + places[b] : places[b] * size + row] += factor * work[b];
    }
  }

  toMatrix(): Matrix {
    const { entries, size } = this;
    this.addWaiting();
    const matrix = new Matrix(size, size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) matrix.set(i, j, entries[i * size + j]).set(j, i, entries[i * size + j]);
    return matrix;
  }

  /** Nothing if the matrix plus `shift` on its diagonal is not positive definite. */
  factor(shift = 0): Solve | undefined {
    const { factored, size } = this;
    this.addWaiting();
    factored.set(this.entries);
    for (let i = 0; i < size; i++) factored[i * size + i] += shift;
    return factorInPlace(factored, size, this.firstColumns) ? this.solve : undefined;
  }

  /** Factors with the first shift, from `from` upwards, that makes the matrix positive definite. */
  factorShifted(from: number): { solve: Solve; shift: number } | undefined {
    for (let shift = from; shift < 1e30; shift *= 10) {
      const solve = this.factor(shift);
      if (solve) return { solve, shift };
    }
    return undefined;
  }

  private readonly solve: Solve = (rightSide) => {
    const { variables, size, work } = this;
    for (let i = 0; i < size; i++) work[i] = rightSide[variables[i]];
    solveInPlace(this.factored, size, this.firstColumns, work);
    const solution = new Float64Array(rightSide.length);
    for (let i = 0; i < size; i++) solution[variables[i]] = work[i];
    return solution;
  };

  private addWaiting(): void {
    if (this.waitingCount === 0) return;
    const { entries, waiting, waitingWeights: weights, size } = this;
    for (let i = 0; i < size; i++) {
      const w = weights[0] * waiting[4 * i];
      const x = weights[1] * waiting[4 * i + 1];
      const y = weights[2] * waiting[4 * i + 2];
      const z = weights[3] * waiting[4 * i + 3];
      for (let j = 0; j <= i; j++)
        entries[i * size + j] +=
          w * waiting[4 * j] + x * waiting[4 * j + 1] + y * waiting[4 * j + 2] + z * waiting[4 * j + 3];
    }
    waiting.fill(0);
    this.waitingCount = 0;
  }
}
