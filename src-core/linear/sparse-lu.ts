import { LIMITS } from '../support/limits';
import { neighboursOf, placesByKey, type Lists } from './adjacency';
import { minimumDegreeOrder } from './minimum-degree';
import { forEachFactorEntry, inverse, requireRoomFor } from './sparse-analysis';

/** A pivot below this share of the entry that it started as is all rounding. */
const LOST = 1e-15;
/** `gather` is written out for this many. */
export const LANES = 8;

/** Lists of rows, and by place in them the slot of a matrix entry. */
interface Entries extends Lists {
  slots: Int32Array;
}

/**
 * L·U of a matrix whose pattern is symmetric although its numbers are not, pivoting down the diagonal in an order that
 * keeps the factors sparse. That suits a matrix that is close to positive definite once its columns are scaled.
 */
export class SparseLu {
  /** The matrix, by `slotOf`, until `factor` turns it into its factors. The diagonal comes first, in the rows' order. */
  readonly values: Float64Array;
  /** Multiplications and additions in one factorisation. */
  readonly operations: number;
  /** By row: the step at which it is eliminated. */
  readonly rank: Int32Array;
  /** By row: its entries off the diagonal, without the fill. */
  readonly pattern: Entries;
  private readonly order: Int32Array;
  /** By step of the elimination: the later rows that it touches, in their order of elimination. */
  private readonly below: Entries;
  /** By row: the earlier rows that touch it, with its places in their lists. */
  private readonly beside: Entries;
  /** By row. Successive steps that touch the same later rows form a supernode. */
  private readonly supernodeOf: Int32Array;
  private readonly column: Float64Array;
  private readonly row: Float64Array;

  /** Entry k of the pattern is at `(rows[k], columns[k])` and its mirror image. The first `border` rows may be best left to the last. */
  constructor(
    readonly size: number,
    rows: ArrayLike<number>,
    columns: ArrayLike<number>,
    border = 0,
  ) {
    const graph = neighboursOf(size, rows, columns);
    const { order, counts, entries } = sparserElimination(graph, border);
    requireRoomFor(2 * entries);
    [this.order, this.rank] = [order, inverse(order)];
    const starts = new Int32Array(size + 1);
    counts.forEach((count, step) => (starts[step + 1] = starts[step] + count));
    const [items, stepOf] = [new Int32Array(entries), new Int32Array(entries)];
    const ends = starts.slice();
    const parents = forEachFactorEntry(graph, order, (later, step) => {
      stepOf[ends[step]] = step;
      items[ends[step]++] = order[later];
    });
    this.below = { starts, items, slots: items.map((_, place) => place) };
    const byRow = placesByKey(size, items);
    this.beside = { starts: byRow.starts, items: byRow.items.map((place) => order[stepOf[place]]), slots: byRow.items };
    this.supernodeOf = new Int32Array(size);
    for (let step = 1; step < size; step++) {
      const continues = parents[step - 1] === step && counts[step - 1] === counts[step] + 1;
      this.supernodeOf[order[step]] = continues ? this.supernodeOf[order[step - 1]] : step;
    }
    this.operations = counts.reduce((all, count) => all + 2 * (count + 2) ** 2, 0);
    this.values = new Float64Array(size + 2 * items.length + 1);
    this.pattern = { ...graph, slots: new Int32Array(graph.items.length) };
    for (let row = 0; row < size; row++)
      for (let k = graph.starts[row]; k < graph.starts[row + 1]; k++)
        this.pattern.slots[k] = this.slotOf(row, graph.items[k]);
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
    const { size, values, order, rank, supernodeOf, column, row, beside } = this;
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
      for (let k = beside.starts[own], last = beside.starts[own + 1]; k < last;) {
        const earlier = beside.items[k];
        const place = beside.slots[k];
        const count = starts[rank[earlier] + 1] - place - 1;
        const isBlock = k + 3 < last && supernodeOf[beside.items[k + 3]] === supernodeOf[earlier];
        pivot -= isBlock ? this.subtractFour(k, count) : this.subtractOne(place, count);
        k += isBlock ? 4 : 1;
      }
      if (Math.abs(pivot) < LOST * Math.abs(values[own])) pivot = LOST * values[own];
      values[own] = pivot;
      for (let at = starts[step]; at < end; at++) {
        values[size + at] = column[items[at]] / pivot;
        values[upper + at] = row[items[at]];
      }
    }
  }

  /** Takes an earlier step's share from the column and the row at hand, and gives its share of the pivot. */
  private subtractOne(place: number, count: number): number {
    const { size, values, column, row } = this;
    const { items } = this.below;
    const upper = size + items.length;
    const left = values[size + place];
    const above = values[upper + place];
    for (let at = place + 1, last = place + count; at <= last; at++) {
      const other = items[at];
      column[other] -= values[(size + at) | 0] * above;
      row[other] -= left * values[(upper + at) | 0];
    }
    return left * above;
  }

  /** The same for four steps of one supernode, which share their look-ups and their writes. `| 0` spares a check for overflow. */
  private subtractFour(k: number, count: number): number {
    const { size, values, column, row } = this;
    const { items } = this.below;
    const { slots } = this.beside;
    const place = slots[k];
    const l0 = size + place;
    const l1 = size + slots[k + 1];
    const l2 = size + slots[k + 2];
    const l3 = size + slots[k + 3];
    const u0 = l0 + items.length;
    const u1 = l1 + items.length;
    const u2 = l2 + items.length;
    const u3 = l3 + items.length;
    const left0 = values[l0];
    const left1 = values[l1];
    const left2 = values[l2];
    const left3 = values[l3];
    const above0 = values[u0];
    const above1 = values[u1];
    const above2 = values[u2];
    const above3 = values[u3];
    for (let i = 1; i <= count; i++) {
      const other = items[(place + i) | 0];
      column[other] -=
        values[(l0 + i) | 0] * above0 +
        values[(l1 + i) | 0] * above1 +
        values[(l2 + i) | 0] * above2 +
        values[(l3 + i) | 0] * above3;
      row[other] -=
        values[(u0 + i) | 0] * left0 +
        values[(u1 + i) | 0] * left1 +
        values[(u2 + i) | 0] * left2 +
        values[(u3 + i) | 0] * left3;
    }
    return left0 * above0 + left1 * above1 + left2 * above2 + left3 * above3;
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

  /**
   * As `solve` or `solveTransposed`, for `LANES` vectors whose entries alternate. They share every look-up. Steps before
   * `zeroBefore` have no right side, and the solution at those before `unwantedBefore` is not worked out.
   */
  solveLanes(vectors: Float64Array, isTransposed: boolean, zeroBefore = 0, unwantedBefore = 0): void {
    const { size, values, order, below, beside } = this;
    const [lower, upper] = [values.subarray(size), values.subarray(size + below.items.length)];
    for (let step = zeroBefore; step < size; step++) {
      const own = order[step];
      gather(beside, own, isTransposed ? upper : lower, vectors, vectors, own, -1, isTransposed ? 1 / values[own] : 1);
    }
    for (let step = size - 1; step >= unwantedBefore; step--) {
      const own = order[step];
      gather(below, step, isTransposed ? lower : upper, vectors, vectors, own, -1, isTransposed ? 1 : 1 / values[own]);
    }
  }

  /** Another matrix with the same pattern and slots, times such vectors. */
  multiplyLanes(matrix: Float64Array, vectors: Float64Array, products: Float64Array): void {
    for (let row = 0; row < this.size; row++) {
      for (let k = LANES * row; k < LANES * (row + 1); k++) products[k] = matrix[row] * vectors[k];
      gather(this.pattern, row, matrix, vectors, products, row, 1, 1);
    }
  }
}

/** Adds to a row of `to` the rows of `from` in one list, each times its entry and the sign, and then scales that row. */
function gather(
  { starts, items, slots }: Entries,
  list: number,
  entries: Float64Array,
  from: Float64Array,
  to: Float64Array,
  row: number,
  sign: number,
  scale: number,
): void {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let e = 0;
  let f = 0;
  let g = 0;
  let h = 0;
  for (let at = starts[list], end = starts[list + 1]; at < end; at++) {
    const entry = entries[slots[at]];
    const other = items[at] << 3;
    a += entry * from[other];
    b += entry * from[other | 1];
    c += entry * from[other | 2];
    d += entry * from[other | 3];
    e += entry * from[other | 4];
    f += entry * from[other | 5];
    g += entry * from[other | 6];
    h += entry * from[other | 7];
  }
  const own = LANES * row;
  to[own] = scale * (to[own] + sign * a);
  to[own + 1] = scale * (to[own + 1] + sign * b);
  to[own + 2] = scale * (to[own + 2] + sign * c);
  to[own + 3] = scale * (to[own + 3] + sign * d);
  to[own + 4] = scale * (to[own + 4] + sign * e);
  to[own + 5] = scale * (to[own + 5] + sign * f);
  to[own + 6] = scale * (to[own + 6] + sign * g);
  to[own + 7] = scale * (to[own + 7] + sign * h);
}

/** An order of elimination, and by step how many later rows it touches. */
interface Elimination {
  order: Int32Array;
  counts: Int32Array;
  /** Below the diagonal. */
  entries: number;
}

/**
 * Minimum degree is greedy. On a bipartite graph it takes rows from both sides, and so fills both in, where taking one
 * side first would fill only the other. So that is tried too, with the `border` rows last.
 */
function sparserElimination(graph: Lists, border: number): Elimination {
  const eliminate = (order: Int32Array, most: number): Elimination => {
    const found = { order, counts: new Int32Array(order.length), entries: 0 };
    const visit = (_: number, step: number): void => {
      found.counts[step]++;
      found.entries++;
    };
    forEachFactorEntry(graph, order, visit, most);
    return found;
  };
  const greedy = eliminate(minimumDegreeOrder(graph), LIMITS.factorEntries / 2);
  const [inner, outer] = [greedy.order.filter((row) => row >= border), greedy.order.filter((row) => row < border)];
  const bordered = eliminate(Int32Array.from([...inner, ...outer]), greedy.entries);
  return bordered.entries < greedy.entries ? bordered : greedy;
}
