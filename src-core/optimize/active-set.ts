import { allFinite, best, clamp, indices, maxAbs } from '../support/numbers';
import { moved } from './barrier';
import {
  addRow,
  combineRows,
  rowTimes,
  violation,
  type Derivatives,
  type Effort,
  type KktPoint,
  type Nlp,
} from './problem';
import { Symmetric } from '../linear/symmetric';

/** Active constraints are enforced by the method of multipliers, which tolerates dependent gradients. */
const STIFFNESS = 1e7;
const REFINEMENTS = 4;
const WRONG_SIGN = 1e-10;
const SETTLED = 1e-11;

/**
 * Takes a nearly optimal point to full precision: Newton steps on the constraints that are active,
 * adding any that a step meets and dropping any whose multiplier has the wrong sign. Variables end
 * exactly on their bounds. Gives nothing if it does not settle.
 */
export function finishOnActiveSet(nlp: Nlp, near: KktPoint, effort: Effort, iterations = 60): KktPoint | undefined {
  const set = new ActiveSet(nlp, near);
  let lastSize = Infinity;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const values = nlp.values(set.x);
    if (!allFinite(values)) return undefined;
    const derivatives = nlp.derivatives(set.x);
    const step = set.newtonStep(values, derivatives, effort);
    if (!step || !allFinite(step)) return undefined;
    if (set.move(step, values, derivatives)) continue;

    // Along a flat direction rounding keeps the steps from vanishing; they just stop shrinking.
    const size = maxAbs(step) / (1 + maxAbs(set.x));
    const hasSettled = size < 1e-13 || (size < 1e-7 && size > 0.9 * lastSize);
    lastSize = size;
    if (!hasSettled && size > 1e-5) continue;
    if (set.release()) lastSize = Infinity;
    else if (hasSettled) return violation(nlp, nlp.values(set.x)) < SETTLED * (1 + maxAbs(set.x)) ? set : undefined;
  }
  return undefined;
}

class ActiveSet implements KktPoint {
  x: Float64Array;
  readonly multipliers: Float64Array;
  private readonly isActive: boolean[];
  /** −1 on the lower bound, 1 on the upper, 0 if free. */
  private readonly side: number[];
  /** The Lagrangian's gradient after the last step: the force that each bound bears. */
  private forces: Float64Array;
  private shift = 1e-12;

  constructor(
    private readonly nlp: Nlp,
    near: KktPoint,
  ) {
    const { lower, upper } = nlp;
    const values = nlp.values(near.x);
    // On the central path gap × multiplier = μ, so the larger of the two tells which one vanishes.
    this.isActive = nlp.isEquality.map((isEquality, r) => r > 0 && (isEquality || near.multipliers[r] > -values[r]));
    this.multipliers = near.multipliers.map((value, r) => (r === 0 || this.isActive[r] ? value : 0));
    const forces = (this.forces = combineRows(nlp.derivatives(near.x).rows, near.multipliers, near.x.length));
    this.side = indices(near.x.length).map((j) => {
      if (lower[j] === upper[j] || near.x[j] - lower[j] <= forces[j]) return -1;
      return upper[j] - near.x[j] <= -forces[j] ? 1 : 0;
    });
    this.x = near.x.map((value, j) =>
      this.side[j] < 0 ? lower[j] : this.side[j] > 0 ? upper[j] : clamp(value, lower[j], upper[j]),
    );
  }

  newtonStep(values: Float64Array, derivatives: Derivatives, effort: Effort): Float64Array | undefined {
    const { multipliers } = this;
    const { rows } = derivatives;
    const size = this.x.length;
    const active = indices(rows.length).filter((r) => this.isActive[r]);
    const matrix = new Symmetric(
      indices(size).filter((j) => this.side[j] === 0),
      size,
    ).addCurvature(derivatives, multipliers);
    effort.addIteration(this.nlp, matrix.size);
    for (const r of active) matrix.addOuter(rows[r], STIFFNESS);
    const factored = matrix.factorShifted(Math.max(this.shift / 10, active.length > 0 ? 1e-8 : 1e-14));
    if (!factored) return undefined;
    this.shift = factored.shift;

    const curvatureWeights = multipliers.slice();
    const gradientAfter = (step: Float64Array): Float64Array => {
      const gradient = combineRows(rows, multipliers, size);
      derivatives.forEachCurvature(curvatureWeights, (i, j, value) => {
        gradient[i] += value * step[j];
        if (i !== j) gradient[j] += value * step[i];
      });
      return gradient;
    };
    let step: Float64Array = new Float64Array(size);
    let gradient = combineRows(rows, multipliers, size);
    for (let round = 0; round < REFINEMENTS; round++) {
      const gaps = active.map((r) => values[r] + rowTimes(rows[r], step));
      active.forEach((r, k) => {
        addRow(gradient, rows[r], STIFFNESS * gaps[k]);
      });
      const correction = factored.solve(gradient);
      step = moved(step, correction, -1);
      active.forEach((r, k) => (multipliers[r] += STIFFNESS * (gaps[k] - rowTimes(rows[r], correction))));
      gradient = gradientAfter(step);
      if (maxAbs(correction) < 1e-14) break;
    }
    this.forces = gradient;
    return step;
  }

  /** Goes as far along the step as the inactive constraints allow, and tells whether it was cut short. */
  move(step: Float64Array, values: Float64Array, { rows }: Derivatives): boolean {
    const { lower, upper } = this.nlp;
    const { x, side, isActive } = this;
    const toBound = (j: number): number =>
      step[j] === 0 ? Infinity : ((step[j] < 0 ? lower[j] : upper[j]) - x[j]) / step[j];
    const toRow = rows.map((row, r) => {
      const rise = r === 0 || isActive[r] ? 0 : rowTimes(row, step);
      return r > 0 && !isActive[r] && values[r] + rise > 1e-13
        ? Math.max(0, -values[r] / Math.abs(rise) || 0)
        : Infinity;
    });
    const length = Math.min(1, (1 + maxAbs(x)) / maxAbs(step), ...indices(x.length).map(toBound), ...toRow);
    const next = moved(x, step, length);
    for (let j = 0; j < x.length; j++) {
      if (toBound(j) > length) continue;
      side[j] = Math.sign(step[j]);
      next[j] = step[j] < 0 ? lower[j] : upper[j];
    }
    toRow.forEach((reach, r) => (isActive[r] ||= reach <= length));
    this.x = next;
    return length < 1;
  }

  /** Frees the bound or constraint whose multiplier is most wrong, if any is. */
  release(): boolean {
    const { lower, upper, isEquality } = this.nlp;
    const boundPull = (j: number): number => (lower[j] < upper[j] ? this.side[j] * this.forces[j] : 0);
    const rowPull = (r: number): number => (this.isActive[r] && !isEquality[r] ? -this.multipliers[r] : 0);
    const j = best(indices(this.x.length), boundPull) ?? 0;
    const r = best(indices(isEquality.length), rowPull) ?? 0;
    if (Math.max(boundPull(j), rowPull(r)) <= WRONG_SIGN) return false;
    if (boundPull(j) > rowPull(r)) this.side[j] = 0;
    else {
      this.isActive[r] = false;
      this.multipliers[r] = 0;
    }
    return true;
  }
}
