import { CentralPath } from './central-path';

/** The proximal weight in scaled units: its first value, its factors after a long step and a refused one, and its range. */
const WEIGHT = { first: 1, eased: 1 / 3, stiffened: 4, least: 1e-10, most: 1e4 };
/** A step goes this share of the way to a bound, and counts as short or long by these lengths. */
const STEP = { toBoundary: 0.9, short: 0.05, long: 0.5 };
/** μ falls by `ratio` once no function misses by more than it, and the products are within `lag` of it. */
const BARRIER = { ratio: 0.3, lag: 1.5 };

/**
 * The central path of a problem that is not monotone can fold back on itself, and Newton's method then stops at the fold.
 * Here each step is one of the proximal point method, which moves the variables against their functions as players who
 * adjust step by step would, and so passes the fold (pseudo-transient continuation). With long steps it becomes Newton's.
 */
export class DampedPath extends CentralPath {
  private weight = WEIGHT.first;
  private target = this.mu;

  override advance(): boolean {
    const { matrix, diagonal, largestMiss } = this.linearised();
    if (largestMiss <= this.target && this.mu < BARRIER.lag * this.target) this.target *= BARRIER.ratio;
    for (; this.weight < WEIGHT.most; this.weight *= WEIGHT.stiffened) {
      if (!matrix.factor(diagonal, this.weight)) continue;
      const direction = this.direction(matrix, this.productsAt(this.target));
      const length = Math.min(1, STEP.toBoundary * direction.longest);
      if (!(length > STEP.short)) continue;
      const trial = this.trial(direction, length);
      const proximal = trial.values.slice();
      for (const j of this.system.unknowns)
        proximal[j] += (this.weight * matrix.rows[j] * length * direction.x[j]) / matrix.columns[j];
      const allowed = Math.max(this.infeasibility, BARRIER.ratio * this.target);
      if (!(this.infeasibilityOf(proximal, trial.duals).mean <= allowed)) continue;
      this.moveTo(trial, this.infeasibilityOf(trial.values, trial.duals).mean);
      if (length > STEP.long) this.weight = Math.max(WEIGHT.least, this.weight * WEIGHT.eased);
      return true;
    }
    return false;
  }
}
