import { best, indices, maxAbs } from '../support/numbers';
import { DenseMatrix } from './dense';
import { correctInertia, type SymmetricMatrix } from './factorisation';
import { combineRows, plusMultiple, rowTimes, scaledRow, type SparseRow } from './vectors';

/** What a coefficient may be. */
export type Sign = 'free' | 'positive' | 'negative' | 'zero';

export interface Fit {
  coefficients: Float64Array;
  /** `target − Σ coefficient·column`. */
  residual: Float64Array;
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

/** Writes vectors as combinations of given columns, which may be dependent, under sign restrictions. */
export class ColumnSpace {
  private readonly norms: number[];
  private readonly units: SparseRow[];
  private readonly gram: Float64Array[];

  constructor(
    columns: SparseRow[],
    private readonly dimension: number,
  ) {
    this.norms = columns.map(({ value }) => Math.hypot(...value));
    this.units = columns.map((column, k) => scaledRow(column, this.norms[k] > 0 ? 1 / this.norms[k] : 0));
    this.gram = this.units.map((unit, k) => {
      const dense = combineRows([unit], [1], dimension);
      return new Float64Array(k + 1).map((_, l) => rowTimes(this.units[l], dense));
    });
  }

  get isIndependent(): boolean {
    return (
      this.units.length <= this.dimension &&
      this.gramOf(indices(this.units.length)).factor(-RANK_TOLERANCE).isPositiveDefinite
    );
  }

  /** Lawson and Hanson's method, whose passive set is the columns in use. It starts from the fit on all columns since few signs bind as a rule. */
  fit(target: Float64Array, signs: readonly Sign[]): Fit {
    const all = indices(signs.length);
    const direction = signs.map((sign): number => (sign === 'positive' ? 1 : sign === 'negative' ? -1 : 0));
    const wrongIn = (values: Float64Array, among: number[]): number[] =>
      among.filter((k) => direction[k] * values[k] < 0);

    let passive = all.filter((k) => signs[k] !== 'zero' && this.norms[k] > 0);
    let current = this.unrestricted(target, passive);
    for (let wrong = wrongIn(current, passive); wrong.length > 0; wrong = wrongIn(current, passive)) {
      passive = passive.filter((k) => !wrong.includes(k));
      current = this.unrestricted(target, passive);
    }

    const tried = new Set<number>();
    for (let round = 0; round < 3 * all.length; round++) {
      const residual = this.residual(target, current);
      const gain = (k: number): number => direction[k] * rowTimes(this.units[k], residual);
      const entering = best(
        all.filter((k) => !passive.includes(k) && !tried.has(k)),
        gain,
      );
      if (entering === undefined || gain(entering) <= NEGLIGIBLE_GAIN * maxAbs(target)) break;
      passive.push(entering);
      let wanted = this.unrestricted(target, passive);
      for (let wrong = wrongIn(wanted, passive); wrong.length > 0; wrong = wrongIn(wanted, passive)) {
        const reach = wrong.map((k) => current[k] / (current[k] - wanted[k]));
        const length = Math.min(...reach);
        current = plusMultiple(current, plusMultiple(wanted, current, -1), length);
        passive = passive.filter((k) => !wrong.includes(k) || reach[wrong.indexOf(k)] > length);
        wanted = this.unrestricted(target, passive);
      }
      current = wanted;
      if (passive.includes(entering)) tried.clear();
      else tried.add(entering);
    }
    return {
      coefficients: current.map((value, k) => (value === 0 ? 0 : value / this.norms[k])),
      residual: this.residual(target, current),
    };
  }

  private residual(target: Float64Array, coefficients: Float64Array): Float64Array {
    return plusMultiple(target, combineRows(this.units, coefficients, this.dimension), -1);
  }

  private gramOf(passive: number[]): SymmetricMatrix {
    const matrix = new DenseMatrix(passive, this.units.length);
    for (const k of passive) for (const l of passive) if (l <= k) matrix.add(k, l, this.gram[k][l]);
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
