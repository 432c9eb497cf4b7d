import type { Factorisation, Solve, SymmetricMatrix } from './factorisation';
import { analysePattern, requireRoomFor } from './sparse-analysis';
import { SparseLdl, type Inertia } from './sparse-ldl';
import type { SparseRow } from './vectors';

/** The outer product of a longer row is never formed. */
const LONGEST_MULTIPLIED = 6;
/** Refinement ends at a backward error that is only rounding, or when a round fails to shrink it by this factor. */
const REFINEMENT = { rounds: 5, error: 1e-13, shrinking: 0.2 };
/** For the count of work, what an entry costs in operations of a factorisation: to add it, to order it, and in a solve. */
const WORK_PER_ENTRY = { assembly: 20, analysis: 150, solve: 8 };

/**
 * A matrix kept as a list of entries. A long row a with weight w would fill it, so it borders the matrix instead, as in
 * [M a; aᵀ −1/w]. Eliminating the border gives M + w·a·aᵀ, so by Sylvester's law that sum has the inertia of the whole,
 * less the border's own. The order of elimination is kept for as long as the entries come at the same places.
 */
export class SparseMatrix implements SymmetricMatrix {
  readonly size: number;
  operations = 0;
  private readonly place: Int32Array;
  /** The first entries are the diagonal's shift. */
  private rows: Int32Array;
  private columns: Int32Array;
  private values: Float64Array;
  private count: number;
  private borders = { positive: 0, negative: 0 };
  private ldl: SparseLdl | undefined;
  private readonly places: Int32Array;
  private readonly slopes: Float64Array;

  constructor(
    private readonly variables: readonly number[],
    dimension: number,
  ) {
    const size = (this.size = this.count = variables.length);
    this.place = new Int32Array(dimension).fill(-1);
    this.rows = new Int32Array(8 * size + 1);
    this.values = new Float64Array(this.rows.length);
    for (let i = 0; i < size; i++) this.place[variables[i]] = this.rows[i] = i;
    this.columns = this.rows.slice();
    this.places = new Int32Array(size);
    this.slopes = new Float64Array(size);
  }

  clear(): void {
    this.count = this.size;
    this.borders = { positive: 0, negative: 0 };
    this.operations = 0;
  }

  readonly add = (i: number, j: number, value: number): void => {
    const row = this.place[i];
    const column = this.place[j];
    if (row >= 0 && column >= 0) this.push(row, column, value);
  };

  addOuter({ index, value }: SparseRow, weight: number): void {
    const { place, places, slopes, borders } = this;
    let count = 0;
    for (let k = 0; k < index.length; k++) {
      if (place[index[k]] < 0) continue;
      places[count] = place[index[k]];
      slopes[count++] = value[k];
    }
    if (count <= LONGEST_MULTIPLIED) {
      for (let a = 0; a < count; a++)
        for (let b = 0; b <= a; b++) this.push(places[a], places[b], weight * slopes[a] * slopes[b]);
    } else if (weight !== 0) {
      const border = this.borderedSize;
      borders[weight > 0 ? 'negative' : 'positive']++;
      this.push(border, border, -1 / weight);
      for (let k = 0; k < count; k++) this.push(border, places[k], slopes[k]);
    }
  }

  /** Here `solve` is of use wherever no eigenvalue is zero. */
  factor(shift = 0): Factorisation & { inertia: Inertia } {
    const { size, count, borders, values } = this;
    if (this.ldl?.analysis.places.length !== count || this.ldl.analysis.size !== this.borderedSize) {
      this.ldl = new SparseLdl(
        analysePattern(this.borderedSize, this.rows.subarray(0, count), this.columns.subarray(0, count)),
      );
      this.operations += WORK_PER_ENTRY.analysis * count;
    }
    const { ldl } = this;
    values.fill(shift, 0, size);
    const { positive, negative, zero } = ldl.factor(values);
    this.operations += WORK_PER_ENTRY.assembly * count + ldl.analysis.operations;
    const inertia: Inertia = { positive: positive - borders.positive, negative: negative - borders.negative, zero };
    return { isPositiveDefinite: inertia.positive === size && zero === 0, inertia, solve: this.solverBy(ldl) };
  }

  private get borderedSize(): number {
    return this.size + this.borders.positive + this.borders.negative;
  }

  private push(row: number, column: number, value: number): void {
    const at = this.count++;
    if (at === this.values.length) this.grow();
    if (this.rows[at] !== row || this.columns[at] !== column) {
      this.rows[at] = row;
      this.columns[at] = column;
      this.ldl = undefined;
    }
    this.values[at] = value;
  }

  private grow(): void {
    const { rows, columns, values } = this;
    // An entry here takes about four times the memory of one in a factor.
    requireRoomFor(4 * values.length);
    (this.rows = new Int32Array(2 * values.length)).set(rows);
    (this.columns = new Int32Array(2 * values.length)).set(columns);
    (this.values = new Float64Array(2 * values.length)).set(values);
  }

  private solverBy(ldl: SparseLdl): Solve {
    const { variables, size, borderedSize } = this;
    const solveOnce = (vector: Float64Array): Float64Array => {
      ldl.solveInPlace(vector);
      this.operations += WORK_PER_ENTRY.solve * (this.count + ldl.analysis.nonzeros);
      return vector;
    };
    return (rightSide) => {
      const target = new Float64Array(borderedSize);
      for (let i = 0; i < size; i++) target[i] = rightSide[variables[i]];
      let solution = solveOnce(target.slice());
      // Without a border this is Cholesky's method, which needs no refining. With one, a tiny pivot can cost digits.
      let left = borderedSize > size ? this.residualOf(solution, target) : undefined;
      for (let round = 0; left && left.error > REFINEMENT.error && round < REFINEMENT.rounds; round++) {
        const refined = solveOnce(left.residual);
        for (let i = 0; i < borderedSize; i++) refined[i] += solution[i];
        const next = this.residualOf(refined, target);
        if (next.error < left.error) solution = refined;
        left = next.error < REFINEMENT.shrinking * left.error ? next : undefined;
      }
      const all = new Float64Array(rightSide.length);
      for (let i = 0; i < size; i++) all[variables[i]] = solution[i];
      return all;
    };
  }

  /** The error is each row's residual as a share of its terms, at its worst. */
  private residualOf(solution: Float64Array, target: Float64Array): { residual: Float64Array; error: number } {
    const { rows, columns, values, count } = this;
    const residual = target.slice();
    const terms = new Float64Array(target.length);
    for (let k = 0; k < count; k++) {
      const i = rows[k];
      const j = columns[k];
      const term = values[k] * solution[j];
      residual[i] -= term;
      terms[i] += Math.abs(term);
      if (i === j) continue;
      const mirrored = values[k] * solution[i];
      residual[j] -= mirrored;
      terms[j] += Math.abs(mirrored);
    }
    let error = 0;
    for (let i = 0; i < residual.length; i++)
      if (residual[i] !== 0) error = Math.max(error, Math.abs(residual[i]) / (terms[i] + Math.abs(target[i])));
    return { residual, error };
  }
}
