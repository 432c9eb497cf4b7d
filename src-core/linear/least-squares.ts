import { best, indices, maxAbs } from '../support/numbers';
import { moved } from '../optimize/barrier';
import { combineRows, rowTimes, scaledRow, type SparseRow } from '../optimize/problem';
import { Symmetric } from './symmetric';

/** What a coefficient may be. */
export type Sign = 'free' | 'positive' | 'negative' | 'zero';

export interface Fit {
  coefficients: Float64Array;
  /** `target − Σ coefficient·column`. */
  residual: Float64Array;
}

const RIDGE = 1e-13;
const REFINEMENTS = 6;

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

  /** Whether the columns are linearly independent: no singular value is below 1e-6. */
  get isIndependent(): boolean {
    return this.units.length <= this.dimension && this.gramOf(indices(this.units.length)).factor(-1e-12) !== undefined;
  }

  /** Lawson and Hanson's method, started from the fit on all columns since few signs bind as a rule. */
  fit(target: Float64Array, signs: readonly Sign[]): Fit {
    const all = indices(signs.length);
    const direction = signs.map((sign): number => (sign === 'positive' ? 1 : sign === 'negative' ? -1 : 0));
    const wrongIn = (values: Float64Array, among: number[]): number[] =>
      among.filter((k) => direction[k] * values[k] < 0);

    let used = all.filter((k) => signs[k] !== 'zero' && this.norms[k] > 0);
    let current = this.unrestricted(target, used);
    for (let wrong = wrongIn(current, used); wrong.length > 0; wrong = wrongIn(current, used)) {
      used = used.filter((k) => !wrong.includes(k));
      current = this.unrestricted(target, used);
    }

    const tried = new Set<number>();
    for (let round = 0; round < 3 * all.length; round++) {
      const residual = this.residual(target, current);
      const gain = (k: number): number => direction[k] * rowTimes(this.units[k], residual);
      const entering = best(
        all.filter((k) => !used.includes(k) && !tried.has(k)),
        gain,
      );
      if (entering === undefined || gain(entering) <= 1e-14 * maxAbs(target)) break;
      used.push(entering);
      let wanted = this.unrestricted(target, used);
      for (let wrong = wrongIn(wanted, used); wrong.length > 0; wrong = wrongIn(wanted, used)) {
        const reach = wrong.map((k) => current[k] / (current[k] - wanted[k]));
        const length = Math.min(...reach);
        current = moved(current, moved(wanted, current, -1), length);
        used = used.filter((k) => !wrong.includes(k) || reach[wrong.indexOf(k)] > length);
        wanted = this.unrestricted(target, used);
      }
      current = wanted;
      if (used.includes(entering)) tried.clear();
      else tried.add(entering);
    }
    return {
      coefficients: current.map((value, k) => (value === 0 ? 0 : value / this.norms[k])),
      residual: this.residual(target, current),
    };
  }

  private residual(target: Float64Array, coefficients: Float64Array): Float64Array {
    return moved(target, combineRows(this.units, coefficients, this.dimension), -1);
  }

  private gramOf(used: number[]): Symmetric {
    const matrix = new Symmetric(used, this.units.length);
    for (const k of used) for (const l of used) if (l <= k) matrix.add(k, l, this.gram[k][l]);
    return matrix;
  }

  /** The ridge makes dependent columns harmless, and refining on the true residual removes its bias. */
  private unrestricted(target: Float64Array, used: number[]): Float64Array {
    const solve = this.gramOf(used).factorShifted(RIDGE)?.solve;
    let coefficients: Float64Array = new Float64Array(this.units.length);
    for (let round = 0; solve && round < REFINEMENTS; round++) {
      const residual = this.residual(target, coefficients);
      if (maxAbs(residual) <= 1e-15 * maxAbs(target)) break;
      coefficients = moved(
        coefficients,
        solve(new Float64Array(this.units.map((unit) => rowTimes(unit, residual)))),
        1,
      );
    }
    return coefficients;
  }
}
