import { allFinite, best, clamp, indices, maxAbs } from '../support/numbers';
import { DenseMatrix } from '../linear/dense';
import { correctInertia } from '../linear/factorisation';
import { addRow, combineRows, plusMultiple, rowTimes } from '../linear/vectors';
import { violation, type Derivatives, type Effort, type KktPoint, type Nlp } from './problem';

/** Active constraints are enforced by the method of multipliers, which tolerates dependent gradients. */
const AUGMENTATION = 1e7;
/** Updates of the multipliers for one factorisation. Each gains about as many digits as the augmentation has. */
const REFINEMENTS = 4;
/** The least shift of the Newton matrix is its rounding, which the augmentation raises. */
const SHIFT = { first: 1e-12, augmented: 1e-8, plain: 1e-14 };
/** A multiplier of the wrong sign that is smaller than this is rounding. */
const WRONG_SIGN = 1e-10;
/** Relative to the point's size: the violation that a converged point may keep. */
const FEASIBLE = 1e-11;
/** A correction, and the violation of an inactive constraint, that are only rounding. */
const ROUNDING = { correction: 1e-14, violation: 1e-13 };
/**
 * Sizes of a step, relative to the point. Below `trusted` the multipliers' signs can be read. Along a flat direction
 * rounding keeps the steps from vanishing, so below `small` it is enough that they have stopped shrinking.
 */
const STEP = { vanished: 1e-13, small: 1e-7, trusted: 1e-5, shrinking: 0.9 };

/**
 * Takes a nearly optimal point to full precision: Newton steps on the constraints that are active,
 * adding any that a step meets and dropping any whose multiplier has the wrong sign. Variables end
 * exactly on their bounds. Gives nothing if it does not converge.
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
    if (set.moveUntilBlocked(step, values, derivatives)) continue;

    const size = maxAbs(step) / (1 + maxAbs(set.x));
    const hasConverged = size < STEP.vanished || (size < STEP.small && size > STEP.shrinking * lastSize);
    lastSize = size;
    if (size > STEP.trusted) continue;
    if (set.dropWrongSign()) lastSize = Infinity;
    else if (hasConverged) return set.isFeasible ? set : undefined;
  }
  return undefined;
}

class ActiveSet implements KktPoint {
  x: Float64Array;
  readonly multipliers: Float64Array;
  private readonly isActive: boolean[];
  /** −1 on the lower bound, 1 on the upper, 0 if free. */
  private readonly side: number[];
  /** The Lagrangian's gradient after the last step. */
  private boundMultipliers: Float64Array;
  private shift = SHIFT.first;

  constructor(
    private readonly nlp: Nlp,
    near: KktPoint,
  ) {
    const { lower, upper } = nlp;
    const values = nlp.values(near.x);
    // On the central path gap × multiplier = μ, so the larger of the two tells which one vanishes.
    this.isActive = nlp.isEquality.map((isEquality, r) => r > 0 && (isEquality || near.multipliers[r] > -values[r]));
    this.multipliers = near.multipliers.map((value, r) => (r === 0 || this.isActive[r] ? value : 0));
    const boundMultipliers = (this.boundMultipliers = combineRows(
      nlp.derivatives(near.x).rows,
      near.multipliers,
      near.x.length,
    ));
    this.side = indices(near.x.length).map((j) => {
      if (lower[j] === upper[j] || near.x[j] - lower[j] <= boundMultipliers[j]) return -1;
      return upper[j] - near.x[j] <= -boundMultipliers[j] ? 1 : 0;
    });
    this.x = near.x.map((value, j) =>
      this.side[j] < 0 ? lower[j] : this.side[j] > 0 ? upper[j] : clamp(value, lower[j], upper[j]),
    );
  }

  get isFeasible(): boolean {
    return violation(this.nlp, this.nlp.values(this.x)) < FEASIBLE * (1 + maxAbs(this.x));
  }

  newtonStep(values: Float64Array, derivatives: Derivatives, effort: Effort): Float64Array | undefined {
    const { multipliers } = this;
    const { rows } = derivatives;
    const size = this.x.length;
    const active = indices(rows.length).filter((r) => this.isActive[r]);
    const matrix = new DenseMatrix(
      indices(size).filter((j) => this.side[j] === 0),
      size,
    );
    derivatives.forEachHessianEntry(multipliers, matrix.add);
    effort.addIteration(this.nlp, matrix.size);
    for (const r of active) matrix.addOuter(rows[r], AUGMENTATION);
    const factored = correctInertia(
      matrix,
      Math.max(this.shift / 10, active.length > 0 ? SHIFT.augmented : SHIFT.plain),
    );
    if (!factored) return undefined;
    this.shift = factored.shift;

    const hessianWeights = multipliers.slice();
    const gradientAfter = (step: Float64Array): Float64Array => {
      const gradient = combineRows(rows, multipliers, size);
      derivatives.forEachHessianEntry(hessianWeights, (i, j, value) => {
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
        addRow(gradient, rows[r], AUGMENTATION * gaps[k]);
      });
      const correction = factored.solve(gradient);
      step = plusMultiple(step, correction, -1);
      active.forEach((r, k) => (multipliers[r] += AUGMENTATION * (gaps[k] - rowTimes(rows[r], correction))));
      gradient = gradientAfter(step);
      if (maxAbs(correction) < ROUNDING.correction) break;
    }
    this.boundMultipliers = gradient;
    return step;
  }

  /** Goes as far along the step as the inactive constraints allow, and tells whether it was cut short. */
  moveUntilBlocked(step: Float64Array, values: Float64Array, { rows }: Derivatives): boolean {
    const { lower, upper } = this.nlp;
    const { x, side, isActive } = this;
    const toBound = (j: number): number =>
      step[j] === 0 ? Infinity : ((step[j] < 0 ? lower[j] : upper[j]) - x[j]) / step[j];
    const toRow = rows.map((row, r) => {
      const rise = r === 0 || isActive[r] ? 0 : rowTimes(row, step);
      return r > 0 && !isActive[r] && values[r] + rise > ROUNDING.violation
        ? Math.max(0, -values[r] / Math.abs(rise) || 0)
        : Infinity;
    });
    const length = Math.min(1, (1 + maxAbs(x)) / maxAbs(step), ...indices(x.length).map(toBound), ...toRow);
    const next = plusMultiple(x, step, length);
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
  dropWrongSign(): boolean {
    const { lower, upper, isEquality } = this.nlp;
    const boundError = (j: number): number => (lower[j] < upper[j] ? this.side[j] * this.boundMultipliers[j] : 0);
    const rowError = (r: number): number => (this.isActive[r] && !isEquality[r] ? -this.multipliers[r] : 0);
    const j = best(indices(this.x.length), boundError) ?? 0;
    const r = best(indices(isEquality.length), rowError) ?? 0;
    if (Math.max(boundError(j), rowError(r)) <= WRONG_SIGN) return false;
    if (boundError(j) > rowError(r)) this.side[j] = 0;
    else {
      this.isActive[r] = false;
      this.multipliers[r] = 0;
    }
    return true;
  }
}
