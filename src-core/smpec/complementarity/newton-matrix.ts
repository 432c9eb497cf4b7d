import { weaklyMemoised } from '../../support/memo';
import { maxAbs } from '../../support/numbers';
import type { Scales } from './scales';
import { rowMagnitudes, type System } from './system';

/**
 * Pivots stay in the planned order, which keeps the factors sparse, until refinement shows that they were too small. The
 * first lets the least proximal weight stand as a pivot: exchanging such rows along a reservoir's hours fills the factors.
 */
const PIVOT_THRESHOLDS = [1e-13, 1e-5, 0.1];
/** In a solve, as shares of the right side: the residual that ends refinement, and the one that blames the pivots. */
const REFINEMENT = { enough: 1e-12, poor: 1e-7, rounds: 3 };
/** A step along a path need be no more exact than this. Factors that reach it at once are not checked again. */
const ROUGHLY = 1e-8;
/** In scaled units: corrections for the proximal term go on while each is this share of the last, down to `least`. */
const BIAS = { rounds: 4, shrinking: 0.01, least: 1e-13 };

/** A factorisation holds one matrix at a time, so the arrays that go with it are reused too. */
const spaceOf = weaklyMemoised((_: System['lu'], { size, pattern }: System) => ({
  entries: new Float64Array(pattern.items.length),
  factors: new Float64Array(size),
  scaled: new Float64Array(size),
  residual: new Float64Array(size),
}));

/** J + D at one point, equilibrated and factored. D is diagonal, and infinite for a variable whose step is prescribed. */
export class NewtonMatrix {
  /** Variable j is measured in `columns[j]`, and its function in `rows[j]`. */
  readonly columns: Float64Array;
  readonly rows: Float64Array;
  private readonly entries: Float64Array;
  /** By row: what its slopes and its right side are multiplied by. Zero where the step is prescribed. */
  private readonly factors: Float64Array;
  private readonly scaled: Float64Array;
  private readonly residual: Float64Array;
  private caution = 0;
  private isRoughlyExact = false;

  constructor(
    private readonly system: System,
    scales: Scales,
    x: Float64Array,
    private readonly slopes: Float64Array,
  ) {
    const { size, isHeld } = system;
    const columns = (this.columns = new Float64Array(size));
    for (let j = 0; j < size; j++) columns[j] = Math.max(scales.variables[j], Math.abs(x[j]));
    const rows = (this.rows = rowMagnitudes(system, slopes, columns, isHeld));
    for (let i = 0; i < size; i++) rows[i] ||= scales.rows[i];
    ({
      entries: this.entries,
      factors: this.factors,
      scaled: this.scaled,
      residual: this.residual,
    } = spaceOf(system.lu, system));
  }

  /** The proximal weight, in scaled units, makes a step exist where solutions are not unique. */
  factor(diagonal: Float64Array, proximalWeight: number): boolean {
    const { slopes, entries, factors, columns, rows } = this;
    const { size, own, isHeld } = this.system;
    const { starts, items } = this.system.pattern;
    for (let i = 0; i < size; i++) factors[i] = isHeld[i] ? 0 : 1 / (rows[i] + diagonal[i] * columns[i]);
    for (let j = 0; j < size; j++) {
      // A slope may be infinite where its variable rests on a bound.
      for (let at = starts[j], end = starts[j + 1]; at < end; at++) {
        const entry = isHeld[j] ? 0 : factors[items[at]] * slopes[at] * columns[j];
        entries[at] = Number.isFinite(entry) ? entry : 0;
      }
      const added = diagonal[j] * columns[j] + (j < own ? proximalWeight * rows[j] : 0);
      entries[starts[j]] += factors[j] === 0 ? 1 : factors[j] * added;
    }
    this.isRoughlyExact = false;
    return this.system.lu.factor(entries, PIVOT_THRESHOLDS[this.caution]);
  }

  /** The step d with (J + D)·d = right, or d = right in the prescribed rows. */
  solve(right: Float64Array, isRough = false): Float64Array {
    const { factors, columns, scaled } = this;
    for (let i = 0; i < right.length; i++) scaled[i] = factors[i] === 0 ? right[i] / columns[i] : right[i] * factors[i];
    const isChecked = !isRough || !this.isRoughlyExact;
    const step = isChecked ? this.refined(scaled, false) : scaled.slice();
    if (!isChecked) this.system.lu.solve(step);
    for (let j = 0; j < step.length; j++) step[j] *= columns[j];
    return step;
  }

  /**
   * Takes the proximal term's bias out of a step by iterated Tikhonov regularisation, which saves a whole Newton step. Where
   * the matrix is nearly singular the corrections do not shrink, and the term stays.
   */
  unbiased(step: Float64Array, proximalWeight: number): Float64Array {
    const { factors, columns, residual: correction } = this;
    const { own, lu } = this.system;
    for (let j = 0; j < step.length; j++) correction[j] = factors[j] === 0 ? 0 : step[j] / columns[j];
    for (let round = 0, last = maxAbs(correction); round < BIAS.rounds && last > BIAS.least; round++) {
      for (let j = 0; j < step.length; j++) correction[j] *= j < own ? proximalWeight : 0;
      lu.solve(correction);
      const size = maxAbs(correction);
      if (!(size <= BIAS.shrinking * last)) break;
      for (let j = 0; j < step.length; j++) step[j] += correction[j] * columns[j];
      last = size;
    }
    return step;
  }

  /** From a function's partial derivatives, its total derivatives in the held variables, as the others keep their rows at zero. */
  totalDerivatives(partial: Float64Array): Float64Array {
    const { factors, columns, slopes } = this;
    const { isHeld, pattern } = this.system;
    const [{ scaled }, total] = [this, new Float64Array(partial.length)];
    for (let j = 0; j < total.length; j++) scaled[j] = factors[j] === 0 ? 0 : partial[j] * columns[j];
    const adjoint = this.refined(scaled, true);
    for (let j = 0; j < total.length; j++) {
      if (!isHeld[j]) continue;
      total[j] = partial[j];
      for (let at = pattern.starts[j]; at < pattern.starts[j + 1]; at++) {
        const weight = adjoint[pattern.items[at]] * factors[pattern.items[at]];
        if (weight !== 0) total[j] -= weight * slopes[at];
      }
    }
    return total;
  }

  /** How much solving magnifies an arbitrary right side, which is near the condition number. */
  magnification(): number {
    const arbitrary = this.factors.map((factor, i) => (factor === 0 || i >= this.system.own ? 0 : Math.cos(i * i)));
    return maxAbs(this.refined(arbitrary, false));
  }

  private refined(right: Float64Array, isTransposed: boolean): Float64Array {
    const { lu } = this.system;
    const solution = new Float64Array(right.length);
    const size = maxAbs(right);
    const { residual } = this;
    residual.set(right);
    let error = size;
    for (let round = 0; round < REFINEMENT.rounds && error > REFINEMENT.enough * size; round++) {
      if (isTransposed) lu.solveTransposed(residual);
      else lu.solve(residual);
      for (let j = 0; j < solution.length; j++) solution[j] += residual[j];
      residual.set(right);
      this.subtractProduct(residual, solution, isTransposed);
      error = maxAbs(residual);
      if (round === 0) this.isRoughlyExact = error <= ROUGHLY * size;
    }
    const isPoor = !(error <= REFINEMENT.poor * size + Number.EPSILON * 100 * maxAbs(solution));
    if (!isPoor || this.caution === PIVOT_THRESHOLDS.length - 1) return solution;
    return lu.factor(this.entries, PIVOT_THRESHOLDS[++this.caution])
      ? this.refined(right, isTransposed)
      : solution.fill(NaN);
  }

  private subtractProduct(residual: Float64Array, solution: Float64Array, isTransposed: boolean): void {
    const { entries } = this;
    const { starts, items } = this.system.pattern;
    for (let j = 0; j < residual.length; j++) {
      const end = starts[j + 1];
      if (isTransposed) for (let at = starts[j]; at < end; at++) residual[j] -= entries[at] * solution[items[at]];
      else for (let at = starts[j]; at < end; at++) residual[items[at]] -= entries[at] * solution[j];
    }
  }
}
