import { Matrix } from 'ml-matrix';
import { factorInPlace, solveInPlace } from './cholesky';
import type { Factorisation, Solve, SymmetricMatrix } from './factorisation';
import type { SparseRow } from './vectors';

/** A row with more entries than this, that also fills this share of the matrix, is quicker to add as a dense one. */
const DENSE_ROW = { entries: 16, share: 0.6 };

export function denseOperations(size: number): number {
  return 40 * size ** 2 + size ** 3 / 3;
}

/** A matrix stored in full, with Cholesky's factorisation. */
export class DenseMatrix implements SymmetricMatrix {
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

  /** One assembly and one factorisation. */
  get operations(): number {
    return denseOperations(this.size);
  }

  clear(): void {
    this.entries.fill(0);
    this.waiting.fill(0);
    this.waitingCount = 0;
  }

  readonly add = (i: number, j: number, value: number): void => {
    const row = this.place[i];
    const column = this.place[j];
    if (row >= 0 && column >= 0)
      this.entries[row > column ? row * this.size + column : column * this.size + row] += value;
  };

  addOuter({ index, value }: SparseRow, weight: number): void {
    const { entries, places, work, size, place } = this;
    let count = 0;
    for (let k = 0; k < index.length; k++) {
      if (place[index[k]] < 0) continue;
      places[count] = place[index[k]];
      work[count++] = value[k];
    }
    if (count > DENSE_ROW.entries && count > DENSE_ROW.share * size) {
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

  factor(shift = 0): Factorisation {
    const { factored, size } = this;
    this.addWaiting();
    factored.set(this.entries);
    for (let i = 0; i < size; i++) factored[i * size + i] += shift;
    return { isPositiveDefinite: factorInPlace(factored, size, this.firstColumns), solve: this.solve };
  }

  private readonly solve: Solve = (rightSide) => {
    const { variables, size, work } = this;
    for (let i = 0; i < size; i++) work[i] = rightSide[variables[i]];
    solveInPlace(this.factored, size, this.firstColumns, work);
    const all = new Float64Array(rightSide.length);
    for (let i = 0; i < size; i++) all[variables[i]] = work[i];
    return all;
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
