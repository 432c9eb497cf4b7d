import { WIDEST_PANEL, type Analysis } from './sparse-analysis';

/** Dynamic regularisation: a pivot times its expected sign must exceed `least`, or it becomes `replacement` with that sign. */
export interface Regularisation {
  /** By row of the matrix: 1 or −1. */
  signs: ArrayLike<number>;
  least: number;
  replacement: number;
}

/** How many eigenvalues have each sign. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

const NONE = -1;

/**
 * L·D·Lᵀ of a sparse symmetric matrix, with D diagonal and the pivots in an order that is fixed beforehand. That always
 * exists if the matrix is quasi-definite, [P Aᵀ; A −N] with P and N positive definite (Vanderbei 1995). Where P and N
 * are nearly singular it loses digits, which iterative refinement wins back.
 *
 *     const ldl = new SparseLdl(analysePattern(size, rows, columns));
 *     ldl.factor(values);
 *     ldl.solveInPlace(vector);
 */
export class SparseLdl {
  private readonly numbers: Float64Array;
  private readonly pivots: Float64Array;
  private readonly work: Float64Array;
  /** Rows of a finished panel, times its pivots. */
  private readonly scaled = new Float64Array(WIDEST_PANEL * WIDEST_PANEL);
  /** By row: where its column 0 would stand in the panel at hand. */
  private readonly rowOffset: Int32Array;
  /** Each finished panel waits in the list of the next panel that it updates, with the first row that it has yet to use. */
  private readonly firstWaiting: Int32Array;
  private readonly nextWaiting: Int32Array;
  private readonly nextRow: Int32Array;

  constructor(readonly analysis: Analysis) {
    const { size, offsets } = analysis;
    const panels = offsets.length - 1;
    this.numbers = new Float64Array(offsets[panels]);
    this.pivots = new Float64Array(size);
    this.work = new Float64Array(size);
    this.rowOffset = new Int32Array(size);
    this.firstWaiting = new Int32Array(panels);
    this.nextWaiting = new Int32Array(panels);
    this.nextRow = new Int32Array(panels);
  }

  /**
   * `values` follow the entries of the pattern, and those at one place add up. A pivot that is zero or not finite counts
   * as `zero`, and `solveInPlace` is then of no use. So it is if the work stops early, after more than `mostNegative`
   * negative pivots. Where pivots are replaced, the inertia is that of the matrix so changed.
   */
  factor(values: Float64Array, regularisation?: Regularisation, mostNegative = Infinity): Inertia {
    const { numbers, rowOffset, firstWaiting, nextWaiting } = this;
    const { places, firstColumns, offsets } = this.analysis;
    const { starts, items } = this.analysis.panelRows;
    numbers.fill(0);
    for (let k = 0; k < places.length; k++) numbers[places[k]] += values[k];
    firstWaiting.fill(NONE);

    const found: Inertia = { positive: 0, negative: 0, zero: 0 };
    for (let panel = 0; panel < firstWaiting.length && found.negative <= mostNegative; panel++) {
      const first = firstColumns[panel];
      const end = firstColumns[panel + 1];
      if (firstWaiting[panel] !== NONE) {
        for (let k = starts[panel], at = offsets[panel] - first; k < starts[panel + 1]; k++, at += end - first)
          rowOffset[items[k]] = at;
      }
      for (let earlier = firstWaiting[panel]; earlier !== NONE;) {
        const next = nextWaiting[earlier];
        const from = this.nextRow[earlier];
        let to = from + 1;
        while (to < starts[earlier + 1] && items[to] < end) to++;
        if (firstColumns[earlier + 1] - firstColumns[earlier] === 1) this.subtractColumn(earlier, from, to);
        else this.subtractPanel(earlier, from, to);
        this.wait(earlier, to);
        earlier = next;
      }
      this.factorPanel(panel, found, regularisation);
      this.wait(panel, starts[panel] + end - first);
    }
    return found;
  }

  /** Overwrites a right side with the solution, by the last factorisation. */
  solveInPlace(vector: Float64Array): void {
    const { numbers, pivots, work } = this;
    const { size, order, firstColumns, offsets } = this.analysis;
    const { starts, items } = this.analysis.panelRows;
    const panels = offsets.length - 1;
    for (let k = 0; k < size; k++) work[k] = vector[order[k]];
    for (let panel = 0; panel < panels; panel++) {
      const first = firstColumns[panel];
      const width = firstColumns[panel + 1] - first;
      const start = starts[panel];
      const end = starts[panel + 1];
      if (width === 1) {
        const value = work[first];
        for (let k = start + 1, at = offsets[panel] + 1; k < end; k++) work[items[k]] -= numbers[at++] * value;
        continue;
      }
      for (let k = start + 1, at = offsets[panel] + width; k < end; k++, at += width) {
        let total = 0;
        for (let c = Math.min(width, k - start) - 1; c >= 0; c--) total += numbers[at + c] * work[first + c];
        work[items[k]] -= total;
      }
    }
    for (let k = 0; k < size; k++) work[k] /= pivots[k];
    for (let panel = panels - 1; panel >= 0; panel--) {
      const first = firstColumns[panel];
      const width = firstColumns[panel + 1] - first;
      const start = starts[panel];
      const end = starts[panel + 1];
      if (width === 1) {
        let total = 0;
        for (let k = start + 1, at = offsets[panel] + 1; k < end; k++) total += numbers[at++] * work[items[k]];
        work[first] -= total;
        continue;
      }
      for (let k = end - 1, at = offsets[panel + 1] - width; k > start; k--, at -= width) {
        const value = work[items[k]];
        for (let c = Math.min(width, k - start) - 1; c >= 0; c--) work[first + c] -= numbers[at + c] * value;
      }
    }
    for (let k = 0; k < size; k++) vector[order[k]] = work[k];
  }

  private wait(panel: number, row: number): void {
    const { panelRows, panelOf } = this.analysis;
    if (row === panelRows.starts[panel + 1]) return;
    const target = panelOf[panelRows.items[row]];
    this.nextRow[panel] = row;
    this.nextWaiting[panel] = this.firstWaiting[target];
    this.firstWaiting[target] = panel;
  }

  /** `subtractPanel` for a single column, which most panels are. */
  private subtractColumn(panel: number, from: number, to: number): void {
    const { numbers, rowOffset } = this;
    const { starts, items } = this.analysis.panelRows;
    const base = this.analysis.offsets[panel] - starts[panel];
    const pivot = this.pivots[this.analysis.firstColumns[panel]];
    const end = starts[panel + 1];
    for (let j = from; j < to; j++) {
      const column = items[j];
      const factor = numbers[base + j] * pivot;
      for (let i = j; i < end; i++) numbers[rowOffset[items[i]] + column] -= numbers[base + i] * factor;
    }
  }

  /**
   * Takes a finished panel's share of L·D·Lᵀ from the panel at hand, whose columns are its rows `from` up to `to`. What
   * lands above the diagonal is never read.
   */
  private subtractPanel(panel: number, from: number, to: number): void {
    const { numbers, rowOffset, scaled, pivots } = this;
    const { starts, items } = this.analysis.panelRows;
    const first = this.analysis.firstColumns[panel];
    const width = this.analysis.firstColumns[panel + 1] - first;
    const base = this.analysis.offsets[panel] + (from - starts[panel]) * width;
    const end = starts[panel + 1];
    for (let at = 0; at < (to - from) * width; at += width)
      for (let c = 0; c < width; c++) scaled[at + c] = numbers[base + at + c] * pivots[first + c];

    for (let i = from; i < end; i += 2) {
      // Two rows by four columns share their reads. An odd last row stands in for its missing partner, at no weight.
      const hasPartner = i + 1 < end;
      const upper = base + (i - from) * width;
      const lower = hasPartner ? upper + width : upper;
      const upperTarget = rowOffset[items[i]];
      const lowerTarget = hasPartner ? rowOffset[items[i + 1]] : upperTarget;
      const share = hasPartner ? 1 : 0;
      const last = Math.min(to, i + 2);
      let j = from;
      for (; j + 3 < last; j += 4) {
        let u0 = 0;
        let u1 = 0;
        let u2 = 0;
        let u3 = 0;
        let l0 = 0;
        let l1 = 0;
        let l2 = 0;
        let l3 = 0;
        for (let c = 0, at = (j - from) * width; c < width; c++, at++) {
          const u = numbers[upper + c];
          const l = numbers[lower + c];
          const s0 = scaled[at];
          const s1 = scaled[at + width];
          const s2 = scaled[at + 2 * width];
          const s3 = scaled[at + 3 * width];
          u0 += u * s0;
          u1 += u * s1;
          u2 += u * s2;
          u3 += u * s3;
          l0 += l * s0;
          l1 += l * s1;
          l2 += l * s2;
          l3 += l * s3;
        }
        numbers[upperTarget + items[j]] -= u0;
        numbers[upperTarget + items[j + 1]] -= u1;
        numbers[upperTarget + items[j + 2]] -= u2;
        numbers[upperTarget + items[j + 3]] -= u3;
        numbers[lowerTarget + items[j]] -= share * l0;
        numbers[lowerTarget + items[j + 1]] -= share * l1;
        numbers[lowerTarget + items[j + 2]] -= share * l2;
        numbers[lowerTarget + items[j + 3]] -= share * l3;
      }
      for (; j < last; j++) {
        let u = 0;
        let l = 0;
        for (let c = 0, at = (j - from) * width; c < width; c++, at++) {
          u += numbers[upper + c] * scaled[at];
          l += numbers[lower + c] * scaled[at];
        }
        numbers[upperTarget + items[j]] -= u;
        numbers[lowerTarget + items[j]] -= share * l;
      }
    }
  }

  private factorPanel(panel: number, found: Inertia, regularisation?: Regularisation): void {
    const { numbers, pivots, scaled } = this;
    const { firstColumns, offsets, order } = this.analysis;
    const first = firstColumns[panel];
    const width = firstColumns[panel + 1] - first;
    const base = offsets[panel];
    const end = offsets[panel + 1];
    for (let j = 0; j < width; j++) {
      const own = base + j * width;
      let pivot = numbers[own + j];
      for (let c = 0; c < j; c++) {
        scaled[c] = numbers[own + c] * pivots[first + c];
        pivot -= numbers[own + c] * scaled[c];
      }
      if (regularisation) {
        const sign = regularisation.signs[order[first + j]];
        if (sign * pivot <= regularisation.least) pivot = sign * regularisation.replacement;
      }
      if (pivot === 0 || !Number.isFinite(pivot)) {
        found.zero++;
        // Nothing of this column then reaches the others.
        pivots[first + j] = 1;
        for (let row = own + width; row < end; row += width) numbers[row + j] = 0;
        continue;
      }
      if (pivot > 0) found.positive++;
      else found.negative++;
      pivots[first + j] = pivot;
      for (let row = own + width; row < end; row += width) {
        let rest = numbers[row + j];
        for (let c = 0; c < j; c++) rest -= numbers[row + c] * scaled[c];
        numbers[row + j] = rest / pivot;
      }
    }
  }
}
