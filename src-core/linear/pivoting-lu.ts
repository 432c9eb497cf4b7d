import type { Lists } from './adjacency';
import { inverse, requireRoomFor } from './sparse-analysis';

const NONE = -1;
const LONG = { least: 32, share: 0.01 };

/** The columns of a triangular factor, without its diagonal, in the order of elimination. */
class Factor {
  readonly starts: Int32Array;
  indexes: Int32Array;
  values: Float64Array;

  constructor(size: number) {
    this.starts = new Int32Array(size + 1);
    [this.indexes, this.values] = [new Int32Array(4 * size), new Float64Array(4 * size)];
  }

  reserve(entries: number): void {
    if (entries <= this.values.length) return;
    requireRoomFor(2 * entries);
    const [indexes, values] = [new Int32Array(2 * entries), new Float64Array(2 * entries)];
    indexes.set(this.indexes);
    values.set(this.values);
    [this.indexes, this.values] = [indexes, values];
  }
}

/**
 * Sparse L·U, column by column, with threshold partial pivoting (Gilbert and Peierls 1988). Unlike `SparseLu` it takes
 * any nonsingular matrix, one with zeros on its diagonal too, and does no work for entries that happen to be zero.
 */
export class PivotingLu {
  private readonly size: number;
  private readonly lower: Factor;
  private readonly upper: Factor;
  /** By step of the elimination. */
  private readonly pivots: Float64Array;
  private readonly pivotRows: Int32Array;
  /** By row: the step that it is the pivot of, or that it is planned for. */
  private readonly stepOf: Int32Array;
  private readonly column: Float64Array;
  private readonly seenAt: Int32Array;
  /** For the column at hand: the rows that may be its pivot, and a heap of the earlier steps that update it. */
  private readonly candidates: Int32Array;
  private readonly heap: Int32Array;
  private candidateCount = 0;
  private heapSize = 0;

  /** `pattern` lists the rows of each column. `order` is that of the columns, and the one preferred for the rows. */
  constructor(
    private readonly pattern: Lists,
    private readonly order: Int32Array,
  ) {
    const size = (this.size = order.length);
    [this.lower, this.upper] = [new Factor(size), new Factor(size)];
    [this.pivots, this.column] = [new Float64Array(size), new Float64Array(size)];
    [this.pivotRows, this.stepOf, this.seenAt] = [order.slice(), inverse(order), new Int32Array(size)];
    [this.candidates, this.heap] = [new Int32Array(size), new Int32Array(size)];
  }

  /** A pivot must reach `threshold` times the largest in its column. False if the matrix is singular or not finite. */
  factor(values: Float64Array, threshold: number): boolean {
    const { size, order, pattern, column, lower, pivotRows, stepOf, candidates } = this;
    pivotRows.set(order);
    for (let step = 0; step < size; step++) stepOf[order[step]] = step;
    this.seenAt.fill(NONE);
    column.fill(0);
    for (let step = 0; step < size; step++) {
      this.candidateCount = 0;
      for (let at = pattern.starts[order[step]], end = pattern.starts[order[step] + 1]; at < end; at++) {
        if (values[at] === 0) continue;
        if (this.seenAt[pattern.items[at]] !== step) this.note(pattern.items[at], step);
        column[pattern.items[at]] += values[at];
      }
      this.subtractEarlierSteps(step);

      const row = this.pivotRow(step, threshold);
      if (row === NONE) return false;
      const displaced = pivotRows[step];
      const vacated = stepOf[row];
      pivotRows[(stepOf[displaced] = vacated)] = displaced;
      pivotRows[(stepOf[row] = step)] = row;
      const pivot = (this.pivots[step] = column[row]);
      column[row] = 0;

      let end = lower.starts[step];
      lower.reserve(end + this.candidateCount);
      for (let k = 0; k < this.candidateCount; k++) {
        const other = candidates[k];
        if (column[other] === 0) continue;
        lower.indexes[end] = other;
        lower.values[end++] = column[other] / pivot;
        column[other] = 0;
      }
      lower.starts[step + 1] = end;
    }
    return true;
  }

  /** Overwrites a right side with the solution. */
  solve(vector: Float64Array): void {
    const { size, order, pivotRows, pivots, lower, upper, column: byStep } = this;
    for (let step = 0; step < size; step++) scatter(lower, step, (byStep[step] = vector[pivotRows[step]]), vector);
    for (let step = size - 1; step >= 0; step--)
      scatter(upper, step, (vector[order[step]] = byStep[step] / pivots[step]), byStep);
  }

  solveTransposed(vector: Float64Array): void {
    const { size, order, pivotRows, pivots, lower, upper, column: byStep } = this;
    for (let step = 0; step < size; step++)
      byStep[step] = (vector[order[step]] - gather(upper, step, byStep)) / pivots[step];
    for (let step = size - 1; step >= 0; step--) vector[pivotRows[step]] = byStep[step] - gather(lower, step, vector);
  }

  private subtractEarlierSteps(step: number): void {
    const { column, seenAt, upper, pivotRows } = this;
    const { starts, indexes, values } = this.lower;
    let filled = upper.starts[step];
    upper.reserve(filled + step);
    // For a long column, such as one that ties many states together, looking at every step is quicker than the heap.
    const isSwept = this.heapSize > Math.max(LONG.least, step * LONG.share);
    for (let next = 0; isSwept ? next < step : this.heapSize > 0; next++) {
      if (isSwept) this.heapSize = 0;
      const earlier = isSwept ? next : this.takeEarliest();
      const entry = column[pivotRows[earlier]];
      if (entry === 0) continue;
      column[pivotRows[earlier]] = 0;
      upper.indexes[filled] = earlier;
      upper.values[filled++] = entry;
      for (let at = starts[earlier], end = starts[earlier + 1]; at < end; at++) {
        const row = indexes[at];
        if (seenAt[row] !== step) this.note(row, step);
        column[row] -= values[at] * entry;
      }
    }
    this.heapSize = 0;
    upper.starts[step + 1] = filled;
  }

  /** The planned row if it will do. Otherwise a large entry in the row that is planned soonest, since late rows are long. */
  private pivotRow(step: number, threshold: number): number {
    const { column, candidates, candidateCount, stepOf } = this;
    let largest = 0;
    for (let k = 0; k < candidateCount; k++) largest = Math.max(largest, Math.abs(column[candidates[k]]));
    if (!(largest > 0 && largest < Infinity)) return NONE;
    if (Math.abs(column[this.pivotRows[step]]) >= threshold * largest) return this.pivotRows[step];
    const least = Math.sqrt(threshold) * largest;
    let chosen = NONE;
    for (let k = 0; k < candidateCount; k++) {
      const row = candidates[k];
      if (Math.abs(column[row]) >= least && (chosen === NONE || stepOf[row] < stepOf[chosen])) chosen = row;
    }
    return chosen;
  }

  private note(row: number, step: number): void {
    const { heap } = this;
    const earlier = this.stepOf[row];
    this.seenAt[row] = step;
    if (earlier >= step) this.candidates[this.candidateCount++] = row;
    else {
      let at = this.heapSize++;
      for (; at > 0 && heap[(at - 1) >> 1] > earlier; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
      heap[at] = earlier;
    }
  }

  private takeEarliest(): number {
    const { heap } = this;
    const earliest = heap[0];
    const count = --this.heapSize;
    const last = heap[count];
    let at = 0;
    for (let child = 1; child < count; child = 2 * at + 1) {
      if (child + 1 < count && heap[child + 1] < heap[child]) child++;
      if (heap[child] >= last) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return earliest;
  }
}

function scatter({ starts, indexes, values }: Factor, step: number, known: number, vector: Float64Array): void {
  if (known === 0) return;
  for (let at = starts[step], end = starts[step + 1]; at < end; at++) vector[indexes[at]] -= values[at] * known;
}

function gather({ starts, indexes, values }: Factor, step: number, vector: Float64Array): number {
  let total = 0;
  for (let at = starts[step], end = starts[step + 1]; at < end; at++) total += values[at] * vector[indexes[at]];
  return total;
}
