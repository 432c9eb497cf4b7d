import { plus, type Interval } from '../support/interval';
import { indices } from '../support/numbers';
import { matrixOver } from './storage';

/** What rounding may take from an eigenvalue of a matrix with a unit diagonal, for each term of its longest sums. */
const ROUNDING = { perTerm: 1e-15, fewestTerms: 10, mostTerms: 500 };

/** Σ c·x[i]·x[j], where each coefficient is known only to lie in an interval. */
export class QuadraticForm {
  private readonly squares = new Map<number, Interval>();
  private readonly products: { i: number; j: number; coefficient: Interval }[] = [];

  add(i: number, j: number, coefficient: Interval): void {
    const known = i === j && this.squares.get(i);
    if (i === j) this.squares.set(i, known ? plus(known, coefficient) : coefficient);
    else this.products.push({ i: Math.max(i, j), j: Math.min(i, j), coefficient });
  }

  /**
   * Whether it is never negative, whatever the coefficients. A product is at its midpoint give or take its radius, which
   * the two squares must cover (Gershgorin). The matrix is scaled to a unit diagonal, so that units play no part.
   */
  isSemidefinite(): boolean {
    const squares = [...this.squares];
    if (!squares.every(([, { low }]) => low >= 0)) return false;
    const places = new Map(squares.map(([variable], k) => [variable, k]));
    const roots = squares.map(([, { low }]) => Math.sqrt(low));
    const size = squares.length;
    const diagonal = new Float64Array(size).fill(1);
    const dominance = new Float64Array(size).fill(1);
    const entries: [number, number, number][] = [];
    for (const { i, j, coefficient } of this.merged()) {
      const { low, high } = coefficient;
      if (low === 0 && high === 0) continue;
      const [a, b] = [places.get(i) ?? NaN, places.get(j) ?? NaN];
      const unit = 4 * roots[a] * roots[b];
      const [middle, radius] = [(low + high) / unit, (high - low) / unit];
      if (!Number.isFinite(middle + radius)) return false;
      entries.push([Math.max(a, b), Math.min(a, b), middle]);
      for (const k of [a, b]) {
        diagonal[k] -= radius;
        dominance[k] -= radius + Math.abs(middle);
      }
    }
    const rounding = ROUNDING.perTerm * Math.min(ROUNDING.fewestTerms + size, ROUNDING.mostTerms);
    if (dominance.every((margin) => margin >= -rounding)) return true;
    const matrix = matrixOver(indices(size), size);
    diagonal.forEach((value, k) => matrix.add(k, k, value));
    for (const [a, b, value] of entries) matrix.add(a, b, value);
    return matrix.factor(rounding).isPositiveDefinite;
  }

  private merged(): QuadraticForm['products'] {
    const merged: QuadraticForm['products'] = [];
    for (const term of this.products.sort((a, b) => a.i - b.i || a.j - b.j)) {
      const last = merged.at(-1);
      if (last?.i === term.i && last.j === term.j) last.coefficient = plus(last.coefficient, term.coefficient);
      else merged.push({ ...term });
    }
    return merged;
  }
}
