import { analysePattern } from './sparse-analysis';
import { SparseLdl } from './sparse-ldl';

/** Entry k of a sparse matrix is `values[k]`, at `(rows[k], columns[k])`. */
export class Triplets {
  readonly rows: number[] = [];
  readonly columns: number[] = [];
  readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }
}

/**
 * Newton's system for a problem with linear equalities, [H Aᵀ; A 0], where H is diagonal but for a dense block on its
 * first variables. The zero block is given a small negative diagonal, so that any order of pivots will do.
 */
export class SaddleSystem {
  /** The diagonal of H and then that of the lower block, to be filled in before `factor`. */
  readonly diagonal: Float64Array;
  /** The dense block below and on its diagonal, row by row. It adds to `diagonal`. */
  readonly block: Float64Array;
  readonly operations: number;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;
  private readonly ldl: SparseLdl;
  private readonly residual: Float64Array;

  constructor(
    private readonly variables: number,
    private readonly equalities: number,
    matrix: Triplets,
    blockSize = 0,
  ) {
    const size = variables + equalities;
    const firstEquality = size + (blockSize * (blockSize + 1)) / 2;
    const entries = firstEquality + matrix.values.length;
    const [rows, columns] = [new Int32Array(entries), new Int32Array(entries)];
    for (let k = 0; k < size; k++) rows[k] = columns[k] = k;
    for (let a = 0, at = size; a < blockSize; a++) for (let b = 0; b <= a; b++, at++) [rows[at], columns[at]] = [a, b];
    for (let k = 0; k < matrix.rows.length; k++) rows[firstEquality + k] = variables + matrix.rows[k];
    columns.set(matrix.columns, firstEquality);
    [this.rows, this.columns, this.values] = [rows, columns, new Float64Array(entries)];
    this.values.set(matrix.values, firstEquality);
    this.diagonal = this.values.subarray(0, size);
    this.block = this.values.subarray(size, firstEquality);
    this.ldl = new SparseLdl(analysePattern(size, rows, columns));
    this.operations = this.ldl.analysis.operations + 30 * this.ldl.analysis.nonzeros;
    this.residual = new Float64Array(size);
  }

  /** Whether H is positive definite where the equalities hold. If not, the system cannot be solved. */
  factor(): boolean {
    const { positive, negative } = this.ldl.factor(this.values, undefined, this.equalities);
    return positive === this.variables && negative === this.equalities;
  }

  /** For an H that is known to be convex: a pivot that rounding has spoilt is replaced. */
  factorConvex(signs: Int8Array): void {
    this.ldl.factor(this.values, { signs, least: 1e-13, replacement: 1e-6 });
  }

  /** Overwrites a right side with the solution. A round of refinement wins back what the small pivots cost. */
  solve(vector: Float64Array, isRefined = true): void {
    const { residual, rows, columns, values } = this;
    residual.set(vector);
    this.ldl.solveInPlace(vector);
    if (!isRefined) return;
    for (let k = 0; k < values.length; k++) {
      residual[rows[k]] -= values[k] * vector[columns[k]];
      if (rows[k] !== columns[k]) residual[columns[k]] -= values[k] * vector[rows[k]];
    }
    this.ldl.solveInPlace(residual);
    for (let k = 0; k < residual.length; k++) vector[k] += residual[k];
  }
}
