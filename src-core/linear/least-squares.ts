import { lazily } from '../support/memo';
import { best, dot, indices, maxAbs } from '../support/numbers';
import { DenseMatrix } from './dense';
import { correctInertia, type SymmetricMatrix } from './factorisation';
import { isLarge } from './size';
import { SparseMatrix } from './sparse';
import { combineRows, plusMultiple, rowTimes, scaledRow, transposed, type SparseRow } from './vectors';

/** What a coefficient may be. */
export type Sign = 'free' | 'positive' | 'negative' | 'zero';

export interface Fit {
  coefficients: Float64Array;
  /** `target − Σ coefficient·column`. */
  residual: Float64Array;
}

interface PassiveFit {
  passive: number[];
  coefficients: Float64Array;
}

/** Just above the rounding in a Gram matrix of unit columns. */
const RIDGE = 1e-13;
/** Each round of iterative refinement shrinks the ridge's bias by the ratio of the ridge to an eigenvalue. */
const REFINEMENTS = 6;
/** Unit columns are dependent if their Gram matrix has an eigenvalue below this: a singular value of 1e-6. */
const RANK_TOLERANCE = 1e-12;
/** As shares of the target: a gain that is only rounding, and a residual that is. */
const NEGLIGIBLE_GAIN = 1e-14;
const NEGLIGIBLE_RESIDUAL = 1e-15;
/** Each round is a factorisation. A fit that is cut short has the right signs, and a residual that is too large. */
const MOST_SPARSE_ROUNDS = 200;

/** Writes vectors as combinations of given columns, which may be dependent, under sign restrictions. */
export class ColumnSpace {
  private readonly norms: number[];
  private readonly units: SparseRow[];
  private readonly isSparse: boolean;

  constructor(
    columns: SparseRow[],
    private readonly dimension: number,
  ) {
    this.norms = columns.map(({ value }) => value.reduce((length, entry) => Math.hypot(length, entry), 0));
    this.units = columns.map((column, k) => scaledRow(column, this.norms[k] > 0 ? 1 / this.norms[k] : 0));
    this.isSparse = isLarge(columns.length);
  }

  private readonly gram = lazily(() =>
    this.units.map((unit, k) => {
      const dense = combineRows([unit], [1], this.dimension);
      return new Float64Array(k + 1).map((_, l) => rowTimes(this.units[l], dense));
    }),
  );

  private readonly rows = lazily(() => transposed(this.units, this.dimension));

  get isIndependent(): boolean {
    return (
      this.units.length <= this.dimension &&
      this.gramOf(indices(this.units.length)).factor(-RANK_TOLERANCE).isPositiveDefinite
    );
  }

  /**
   * Lawson and Hanson's method, whose passive set is the columns in use. It starts from the fit on all columns since few
   * signs bind as a rule. Among many columns, all that would gain enter at once for as long as that helps.
   */
  fit(target: Float64Array, signs: readonly Sign[]): Fit {
    const all = indices(signs.length).filter((k) => signs[k] !== 'zero' && this.norms[k] > 0);
    const direction = signs.map((sign): number => (sign === 'positive' ? 1 : sign === 'negative' ? -1 : 0));
    let current = this.withoutWrongSigns(target, all, direction);
    let isInBulk = this.isSparse;
    const tried = new Set<number>();
    for (let round = 0; round < (this.isSparse ? MOST_SPARSE_ROUNDS : 3 * signs.length); round++) {
      const residual = this.residual(target, current.coefficients);
      const gain = (k: number): number => direction[k] * rowTimes(this.units[k], residual);
      const [used, least] = [new Set(current.passive), NEGLIGIBLE_GAIN * maxAbs(target)];
      const gaining = all.filter((k) => !used.has(k) && !tried.has(k) && gain(k) > least);
      const entering = best(gaining, gain);
      if (entering === undefined) break;
      if (isInBulk) {
        const next = this.withoutWrongSigns(target, [...current.passive, ...gaining], direction);
        const left = this.residual(target, next.coefficients);
        isInBulk = dot(left, left) < dot(residual, residual);
        if (isInBulk) current = next;
        continue;
      }
      current = this.towardsFitOn(target, [...current.passive, entering], direction, current.coefficients);
      if (current.passive.includes(entering)) tried.clear();
      else tried.add(entering);
    }
    return {
      coefficients: current.coefficients.map((value, k) => (value === 0 ? 0 : value / this.norms[k])),
      residual: this.residual(target, current.coefficients),
    };
  }

  private withoutWrongSigns(target: Float64Array, columns: number[], direction: number[]): PassiveFit {
    for (let passive = columns; ;) {
      const coefficients = this.unrestricted(target, passive);
      const right = passive.filter((k) => !(direction[k] * coefficients[k] < 0));
      if (right.length === passive.length) return { passive, coefficients };
      passive = right;
    }
  }

  /** Moves from coefficients of the right signs, and lets go of each column whose coefficient reaches zero on the way. */
  private towardsFitOn(target: Float64Array, columns: number[], direction: number[], from: Float64Array): PassiveFit {
    for (let passive = columns, current = from; ;) {
      const wanted = this.unrestricted(target, passive);
      const reach = passive.map((k) =>
        direction[k] * wanted[k] < 0 ? current[k] / (current[k] - wanted[k]) : Infinity,
      );
      const length = reach.reduce((least, own) => Math.min(least, own), Infinity);
      if (length === Infinity) return { passive, coefficients: wanted };
      current = plusMultiple(current, plusMultiple(wanted, current, -1), length);
      passive = passive.filter((_, position) => reach[position] > length);
    }
  }

  private residual(target: Float64Array, coefficients: Float64Array): Float64Array {
    return plusMultiple(target, combineRows(this.units, coefficients, this.dimension), -1);
  }

  private gramOf(passive: number[]): SymmetricMatrix {
    if (this.isSparse) {
      const matrix = new SparseMatrix(passive, this.units.length);
      for (const row of this.rows()) matrix.addOuter(row, 1);
      return matrix;
    }
    const [matrix, gram] = [new DenseMatrix(passive, this.units.length), this.gram()];
    for (const k of passive) for (const l of passive) if (l <= k) matrix.add(k, l, gram[k][l]);
    return matrix;
  }

  /** The ridge makes dependent columns harmless, and refining on the true residual removes its bias. */
  private unrestricted(target: Float64Array, passive: number[]): Float64Array {
    const solve = correctInertia(this.gramOf(passive), RIDGE)?.solve;
    let coefficients: Float64Array = new Float64Array(this.units.length);
    for (let round = 0; solve && round < REFINEMENTS; round++) {
      const residual = this.residual(target, coefficients);
      if (maxAbs(residual) <= NEGLIGIBLE_RESIDUAL * maxAbs(target)) break;
      coefficients = plusMultiple(
        coefficients,
        solve(new Float64Array(this.units.map((unit) => rowTimes(unit, residual)))),
        1,
      );
    }
    return coefficients;
  }
}
