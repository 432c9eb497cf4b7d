import { indices, sum } from '../support/numbers';
import { neighboursOf, placesByKey, type Lists } from './adjacency';
import { minimumDegreeOrder } from './minimum-degree';
import { forEachFactorEntry, inverse } from './sparse-analysis';

/** A pivot below this share of the entry that it started as is all rounding. */
const LOST = 1e-15;
export const LANES = 4;

/**
 * L·U of a matrix whose pattern is symmetric although its numbers are not, pivoting down the diagonal in an order that
 * keeps the factors sparse. That suits a matrix that is close to positive definite once its columns are scaled.
 */
export class SparseLu {
  /** The matrix, by `slotOf`, until `factor` turns it into its factors. The diagonal comes first, in the rows' order. */
  readonly values: Float64Array;
  /** Multiplications and additions in one factorisation. */
  readonly operations: number;
  private readonly order: Int32Array;
  private readonly rank: Int32Array;
  /** By step of the elimination: the later rows that it touches, in their order of elimination. */
  private readonly below: Lists;
  /** By row: its places in those lists, and by place the step. */
  private readonly beside: Lists;
  private readonly stepOf: Int32Array;
  private readonly column: Float64Array;
  private readonly row: Float64Array;

  /** Entry k of the pattern is at `(rows[k], columns[k])` and its mirror image. */
  constructor(
    readonly size: number,
    rows: ArrayLike<number>,
    columns: ArrayLike<number>,
  ) {
    const graph = neighboursOf(size, rows, columns);
    this.order = minimumDegreeOrder(graph);
    this.rank = inverse(this.order);
    const [steps, laterRows]: number[][] = [[], []];
    forEachFactorEntry(graph, this.order, (later, step) => {
      steps.push(step);
      laterRows.push(this.order[later]);
    });
    const { starts, items: entries } = placesByKey(size, steps);
    const items = entries.map((k) => laterRows[k]);
    this.below = { starts, items };
    this.beside = placesByKey(size, items);
    this.stepOf = entries.map((k) => steps[k]);
    this.operations = sum(indices(size).map((step) => 2 * (starts[step + 1] - starts[step] + 2) ** 2));
    this.values = new Float64Array(size + 2 * items.length + 1);
    [this.column, this.row] = [new Float64Array(size), new Float64Array(size)];
  }

  /** Where an entry of the pattern stands in `values`. With an index of `size`, it is a spare place that counts for nothing. */
  slotOf(i: number, j: number): number {
    const { size, rank } = this;
    const { starts, items } = this.below;
    if (i === size || j === size) return this.values.length - 1;
    if (i === j) return i;
    const [step, later] = rank[i] < rank[j] ? [rank[i], rank[j]] : [rank[j], rank[i]];
    let [low, high] = [starts[step], starts[step + 1] - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rank[items[middle]] < later) low = middle + 1;
      else high = middle;
    }
    return size + low + (rank[i] < rank[j] ? items.length : 0);
  }

  factor(): void {
    const { size, values, order, stepOf, column, row, beside } = this;
    const { starts, items } = this.below;
    const upper = size + items.length;
    for (let step = 0; step < size; step++) {
      const own = order[step];
      const end = starts[step + 1];
      for (let at = starts[step]; at < end; at++) {
        column[items[at]] = values[size + at];
        row[items[at]] = values[upper + at];
      }
      let pivot = values[own];
      for (let k = beside.starts[own]; k < beside.starts[own + 1]; k++) {
        const place = beside.items[k];
        const left = values[size + place];
        const above = values[upper + place];
        pivot -= left * above;
        for (let at = place + 1, last = starts[stepOf[place] + 1]; at < last; at++) {
          const other = items[at];
          column[other] -= values[size + at] * above;
          row[other] -= left * values[upper + at];
        }
      }
      if (Math.abs(pivot) < LOST * Math.abs(values[own])) pivot = LOST * values[own];
      values[own] = pivot;
      for (let at = starts[step]; at < end; at++) {
        values[size + at] = column[items[at]] / pivot;
        values[upper + at] = row[items[at]];
      }
    }
  }

  /** Overwrites a right side with the solution. */
  solve(vector: Float64Array): void {
    const { size, values, order } = this;
    const { starts, items } = this.below;
    const upper = size + items.length;
    for (let step = 0; step < size; step++) {
      const known = vector[order[step]];
      if (known === 0) continue;
      for (let at = starts[step], end = starts[step + 1]; at < end; at++)
        vector[items[at]] -= values[size + at] * known;
    }
    for (let step = size - 1; step >= 0; step--) {
      let rest = vector[order[step]];
      for (let at = starts[step], end = starts[step + 1]; at < end; at++)
        rest -= values[upper + at] * vector[items[at]];
      vector[order[step]] = rest / values[order[step]];
    }
  }

  solveTransposed(vector: Float64Array): void {
    const { size, values, order } = this;
    const { starts, items } = this.below;
    const upper = size + items.length;
    for (let step = 0; step < size; step++) {
      const known = (vector[order[step]] /= values[order[step]]);
      for (let at = starts[step], end = starts[step + 1]; at < end; at++)
        vector[items[at]] -= values[upper + at] * known;
    }
    for (let step = size - 1; step >= 0; step--) {
      let rest = vector[order[step]];
      for (let at = starts[step], end = starts[step + 1]; at < end; at++) rest -= values[size + at] * vector[items[at]];
      vector[order[step]] = rest;
    }
  }

  /** As `solve` or `solveTransposed`, for `LANES` vectors whose entries alternate. They share every look-up. */
  solveLanes(vectors: Float64Array, isTransposed: boolean): void {
    const { size, values, order } = this;
    const upper = size + this.below.items.length;
    const divide = (step: number): void => {
      for (let lane = 0; lane < LANES; lane++) vectors[LANES * order[step] + lane] /= values[order[step]];
    };
    for (let step = 0; step < size; step++) {
      if (isTransposed) divide(step);
      this.scatter(values, isTransposed ? upper : size, step, vectors, vectors, -1);
    }
    for (let step = size - 1; step >= 0; step--) {
      this.gather(values, isTransposed ? size : upper, step, vectors, vectors, -1);
      if (!isTransposed) divide(step);
    }
  }

  /** Another matrix with the same slots, which is symmetric, times such vectors. */
  multiplyLanes(symmetric: Float64Array, vectors: Float64Array, products: Float64Array): void {
    const { size } = this;
    for (let k = 0; k < LANES * size; k++) products[k] = symmetric[(k / LANES) | 0] * vectors[k];
    for (let step = 0; step < size; step++) {
      this.scatter(symmetric, size, step, vectors, products, 1);
      this.gather(symmetric, size, step, vectors, products, 1);
    }
  }

  /** Adds a step's own entries of `from`, times the matrix entries from `first` on, to the later rows of `to`. */
  private scatter(
    entries: Float64Array,
    first: number,
    step: number,
    from: Float64Array,
    to: Float64Array,
    sign: number,
  ): void {
    const { starts, items } = this.below;
    const own = LANES * this.order[step];
    const a = sign * from[own];
    const b = sign * from[own + 1];
    const c = sign * from[own + 2];
    const d = sign * from[own + 3];
    if (a === 0 && b === 0 && c === 0 && d === 0) return;
    for (let at = starts[step], end = starts[step + 1]; at < end; at++) {
      const entry = entries[first + at];
      const other = LANES * items[at];
      to[other] += entry * a;
      to[other + 1] += entry * b;
      to[other + 2] += entry * c;
      to[other + 3] += entry * d;
    }
  }

  /** The reverse: from the later rows to the step's own. */
  private gather(
    entries: Float64Array,
    first: number,
    step: number,
    from: Float64Array,
    to: Float64Array,
    sign: number,
  ): void {
    const { starts, items } = this.below;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let at = starts[step], end = starts[step + 1]; at < end; at++) {
      const entry = entries[first + at];
      if (entry === 0) continue;
      const other = LANES * items[at];
      a += entry * from[other];
      b += entry * from[other + 1];
      c += entry * from[other + 2];
      d += entry * from[other + 3];
    }
    const own = LANES * this.order[step];
    to[own] += sign * a;
    to[own + 1] += sign * b;
    to[own + 2] += sign * c;
    to[own + 3] += sign * d;
  }
}
