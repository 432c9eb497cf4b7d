import { neighboursOf } from './adjacency';
import { minimumDegreeOrder } from './minimum-degree';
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
 * The pattern of further entries of a saddle system, each with its mirror image. They may reach `pairs` of further
 * unknowns, numbered after the multipliers: a variable, and then the multiplier of an equality that determines it.
 */
export interface Block {
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  pairs: number;
}

/**
 * Newton's system for a problem with linear equalities, [H Aᵀ; A 0], where H is diagonal but for a `Block`. The zero
 * block is given a small negative diagonal, so that any order of pivots will do. The multiplier of a pair needs none,
 * since it is eliminated straight after its variable.
 */
export class SaddleSystem {
  /** The diagonal of H and then that of the lower block, to be filled in before `factor`. */
  readonly diagonal: Float64Array;
  /** By entry of the block. It adds to `diagonal`. */
  readonly block: Float64Array;
  readonly operations: number;
  private readonly pairs: number;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;
  private readonly ldl: SparseLdl;
  private readonly residual: Float64Array;

  constructor(
    private readonly variables: number,
    private readonly equalities: number,
    matrix: Triplets,
    block: Block = { rows: [], columns: [], pairs: 0 },
  ) {
    const size = variables + equalities;
    const firstEquality = size + block.rows.length;
    const entries = firstEquality + matrix.values.length;
    const [rows, columns] = [new Int32Array(entries), new Int32Array(entries)];
    for (let k = 0; k < size; k++) rows[k] = columns[k] = k;
    rows.set(block.rows, size);
    columns.set(block.columns, size);
    for (let k = 0; k < matrix.rows.length; k++) rows[firstEquality + k] = variables + matrix.rows[k];
    columns.set(matrix.columns, firstEquality);
    [this.rows, this.columns, this.values] = [rows, columns, new Float64Array(entries)];
    this.values.set(matrix.values, firstEquality);
    this.diagonal = this.values.subarray(0, size);
    this.block = this.values.subarray(size, firstEquality);
    this.pairs = block.pairs;
    const unknowns = size + 2 * block.pairs;
    const orderOf = block.pairs > 0 ? () => pairedOrder(size, block.pairs, rows, columns) : undefined;
    this.ldl = new SparseLdl(analysePattern(unknowns, rows, columns, orderOf));
    this.operations = this.ldl.analysis.operations + 30 * this.ldl.analysis.nonzeros;
    this.residual = new Float64Array(unknowns);
  }

  /** Whether H is positive definite where the equalities hold. If not, the system cannot be solved. */
  factor(): boolean {
    const { positive, negative } = this.ldl.factor(this.values, undefined, this.equalities + this.pairs);
    return positive === this.variables + this.pairs && negative === this.equalities + this.pairs;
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

/** A minimum degree order in which each pair of unknowns after the `singles` counts as one, and keeps its own order. */
function pairedOrder(singles: number, pairs: number, rows: Int32Array, columns: Int32Array): Int32Array {
  const nodeOf = (unknown: number): number => (unknown < singles ? unknown : singles + ((unknown - singles) >> 1));
  const order = new Int32Array(singles + 2 * pairs);
  let placed = 0;
  for (const node of minimumDegreeOrder(neighboursOf(singles + pairs, rows.map(nodeOf), columns.map(nodeOf)))) {
    order[placed++] = node < singles ? node : 2 * node - singles;
    if (node >= singles) order[placed++] = 2 * node - singles + 1;
  }
  return order;
}
