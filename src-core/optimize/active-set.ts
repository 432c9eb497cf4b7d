import { allFinite, best, clamp, indices, maxAbs } from '../support/numbers';
import type { SymmetricMatrix } from '../linear/factorisation';
import { isLarge } from '../linear/size';
import { matrixOver } from '../linear/storage';
import { combineRows, plusMultiple, rowTimes } from '../linear/vectors';
import { augmentedStep, carefulStep, type EqualityProblem, type NewtonStep } from './newton-steps';
import { slopeSizes, violation, type Derivatives, type Effort, type KktPoint, type Nlp } from './problem';

interface Method {
  newtonStep: (problem: EqualityProblem) => NewtonStep | undefined;
  /** By function: the unit in which its value is judged. */
  unitsOf: (nlp: Nlp, derivatives: Derivatives) => number[];
  /** A multiplier of the wrong sign that is smaller than this is the method's rounding. */
  wrongSign: number;
  /** Relative to the point: a step this short ends the iteration. */
  vanishedStep: number;
  /** It takes up all that a whole step breaks, and drops all wrong signs at once: a primal-dual active-set method. */
  isInBulk?: boolean;
}

const QUICK: Method = {
  newtonStep: augmentedStep,
  unitsOf: (_, { rows }) => rows.map(() => 1),
  wrongSign: 1e-10,
  vanishedStep: 1e-13,
};
/** Among thousands of constraints dozens are misjudged at first, too many to mend one by one. But this can cycle. */
const BULK: Method = { ...QUICK, isInBulk: true };
const MOST_BULK_STEPS = 25;
/** It stops a little sooner, while the gradient at a flat root still has a direction. */
const CAREFUL: Method = { newtonStep: carefulStep, unitsOf: slopeSizes, wrongSign: 1e-14, vanishedStep: 1e-11 };
/** Newton's method takes about 25·m steps to a root of multiplicity m. It is given up once neither steps nor violations shrink. */
const CAREFUL_STEPS = { most: 500, withoutProgress: 12, equal: 0.99 };
/** Just above the rounding of a Hessian of about one. */
const FIRST_SHIFT = 1e-12;
/** Relative to the point's size: the violation that a converged point may keep. */
const FEASIBLE = 1e-11;
/** The violation of an inactive constraint that is only rounding. */
const NEGLIGIBLE_VIOLATION = 1e-13;
/**
 * Sizes of a step, relative to the point. Below `trusted` the multipliers' signs can be read. Along a flat direction
 * rounding keeps the steps from vanishing, so below `small` it is enough that they have stopped shrinking.
 */
const STEP = { small: 1e-7, trusted: 1e-5, shrinking: 0.9 };

/**
 * Takes a nearly optimal point to full precision: Newton steps on the constraints that are active,
 * adding any that a step meets and dropping any whose multiplier has the wrong sign. Variables end
 * exactly on their bounds. Gives nothing if it does not converge.
 */
export function finishOnActiveSet(nlp: Nlp, near: KktPoint, effort: Effort, iterations = 60): KktPoint | undefined {
  function by(method: Method, most: number): KktPoint | undefined {
    const set = new ActiveSet(nlp, near, method, effort);
    for (let iteration = 0; iteration < most; iteration++) {
      const progress = set.iterate();
      if (progress === 'failed') break;
      if (progress === 'converged')
        return violation(nlp, nlp.values(set.x)) < FEASIBLE * (1 + maxAbs(set.x)) ? set.point : undefined;
    }
    return undefined;
  }
  const inBulk = isLarge(near.x.length) ? by(BULK, Math.min(iterations, MOST_BULK_STEPS)) : undefined;
  return inBulk ?? by(QUICK, iterations);
}

/**
 * The same for an ill-conditioned problem, with each constraint judged by the distance to its root. Where rounding
 * keeps it from converging, it gives the point after the shortest step.
 */
export function finishCarefully(
  nlp: Nlp,
  near: KktPoint,
  effort: Effort,
): (KktPoint & { hasConverged: boolean }) | undefined {
  const set = new ActiveSet(nlp, near, CAREFUL, effort);
  let closest: { point: KktPoint; stepSize: number } | undefined;
  let [leastViolation, size, lastGrowth] = [Infinity, maxAbs(set.x), 0];
  for (let steps = 0, idle = 0; steps < CAREFUL_STEPS.most && idle < CAREFUL_STEPS.withoutProgress; steps++) {
    const progress = set.iterate();
    if (progress === 'failed') break;
    if (progress === 'converged') return { ...set.point, hasConverged: true };
    if (progress === 'dropped') closest = undefined;

    const isCloser = progress === 'stepped' && set.stepSize < (closest?.stepSize ?? Infinity);
    if (isCloser) closest = { point: set.point, stepSize: set.stepSize };
    const broken = violation(nlp, nlp.values(set.x));
    // Along an asymptote such as exp(−x), the violation falls for ever while equal steps carry the point outwards.
    const growth = maxAbs(set.x) - size;
    const isReceding = broken < FEASIBLE && growth > STEP.trusted * size && growth > CAREFUL_STEPS.equal * lastGrowth;
    [size, lastGrowth] = [size + growth, growth];
    idle = !isReceding && (isCloser || broken < leastViolation / 2) ? 0 : idle + 1;
    leastViolation = Math.min(leastViolation, broken);
  }
  return closest && { ...closest.point, hasConverged: false };
}

class ActiveSet {
  x: Float64Array;
  /** Of the last whole step, relative to the point. */
  stepSize = Infinity;
  private multipliers: Float64Array;
  private readonly isActive: boolean[];
  /** −1 on the lower bound, 1 on the upper, 0 if free. */
  private readonly side: number[];
  private shift = FIRST_SHIFT;
  /** Kept while the same variables are free, with its order of elimination. */
  private last: { free: number[]; matrix: SymmetricMatrix } | undefined;

  constructor(
    private readonly nlp: Nlp,
    near: KktPoint,
    private readonly method: Method,
    private readonly effort: Effort,
  ) {
    const { lower, upper } = nlp;
    const values = nlp.values(near.x);
    const derivatives = nlp.derivatives(near.x);
    const units = method.unitsOf(nlp, derivatives);
    // On the central path gap × multiplier = μ, so the larger of the two tells which one vanishes.
    this.isActive = nlp.isEquality.map(
      (isEquality, r) => r > 0 && (isEquality || near.multipliers[r] * units[r] > -values[r] / units[r]),
    );
    this.multipliers = near.multipliers.map((value, r) => (r === 0 || this.isActive[r] ? value : 0));
    const gradient = combineRows(derivatives.rows, near.multipliers, near.x.length);
    this.side = indices(near.x.length).map((j) => {
      if (lower[j] === upper[j] || near.x[j] - lower[j] <= gradient[j]) return -1;
      return upper[j] - near.x[j] <= -gradient[j] ? 1 : 0;
    });
    this.x = near.x.map((value, j) =>
      this.side[j] < 0 ? lower[j] : this.side[j] > 0 ? upper[j] : clamp(value, lower[j], upper[j]),
    );
  }

  get point(): KktPoint {
    return { x: this.x, multipliers: this.multipliers.slice() };
  }

  iterate(): 'stepped' | 'blocked' | 'dropped' | 'converged' | 'failed' {
    const { nlp, method } = this;
    const values = nlp.values(this.x);
    if (!allFinite(values)) return 'failed';
    const derivatives = nlp.derivatives(this.x);
    const units = method.unitsOf(nlp, derivatives);
    const newton = this.newtonStep(values, derivatives);
    if (!newton || !allFinite(newton.step)) return 'failed';
    ({ multipliers: this.multipliers, shift: this.shift } = newton);
    if (this.moveUntilBlocked(newton.step, values, derivatives, units)) return 'blocked';

    const size = maxAbs(newton.step) / (1 + maxAbs(this.x));
    const hasConverged = size < method.vanishedStep || (size < STEP.small && size > STEP.shrinking * this.stepSize);
    this.stepSize = size;
    if (size > STEP.trusted) return 'stepped';
    if (!this.dropWrongSign(newton.gradient, units)) return hasConverged ? 'converged' : 'stepped';
    this.stepSize = Infinity;
    return 'dropped';
  }

  private newtonStep(values: Float64Array, derivatives: Derivatives): NewtonStep | undefined {
    const size = this.x.length;
    const free = indices(size).filter((j) => this.side[j] === 0);
    const active = indices(values.length).filter((r) => this.isActive[r]);
    const { multipliers, shift: lastShift } = this;
    if (this.last?.free.length !== free.length || this.last.free.some((j, k) => j !== free[k]))
      this.last = { free, matrix: matrixOver(free, size) };
    const { matrix } = this.last;
    const newton = this.method.newtonStep({ size, free, matrix, active, values, derivatives, multipliers, lastShift });
    this.effort.addIteration(this.nlp, newton?.operations ?? 0);
    return newton;
  }

  /** Goes as far along the step as the inactive constraints allow, and tells whether it was cut short. */
  private moveUntilBlocked(step: Float64Array, values: Float64Array, { rows }: Derivatives, units: number[]): boolean {
    const { lower, upper } = this.nlp;
    const { x, side, isActive } = this;
    const toBound = (j: number): number =>
      step[j] === 0 ? Infinity : ((step[j] < 0 ? lower[j] : upper[j]) - x[j]) / step[j];
    const toRow = rows.map((row, r) => {
      if (r === 0 || isActive[r]) return Infinity;
      const rise = rowTimes(row, step);
      return values[r] + rise > NEGLIGIBLE_VIOLATION * units[r]
        ? Math.max(0, -values[r] / Math.abs(rise) || 0)
        : Infinity;
    });
    let clear = Math.min(1, (1 + maxAbs(x)) / maxAbs(step));
    // A step that leaps out of scale runs along a flat direction, and says nothing of what lies beyond the first obstacle.
    const isWhole = this.method.isInBulk === true && clear === 1;
    for (let j = 0; j < x.length; j++) clear = Math.min(clear, toBound(j));
    for (const reach of toRow) clear = Math.min(clear, reach);
    const length = isWhole ? 1 : clear;
    const next = plusMultiple(x, step, length);
    for (let j = 0; j < x.length; j++) {
      if (toBound(j) > length) continue;
      side[j] = Math.sign(step[j]);
      next[j] = step[j] < 0 ? lower[j] : upper[j];
    }
    toRow.forEach((reach, r) => (isActive[r] ||= reach <= length));
    this.x = next;
    return clear < 1;
  }

  /** Frees the bound or constraint whose multiplier is most wrong, or in bulk all that are wrong. Tells whether any was. */
  private dropWrongSign(gradient: Float64Array, units: number[]): boolean {
    const { lower, upper, isEquality } = this.nlp;
    const boundError = (j: number): number => (lower[j] < upper[j] ? this.side[j] * gradient[j] : 0);
    const rowError = (r: number): number => (this.isActive[r] && !isEquality[r] ? -this.multipliers[r] * units[r] : 0);
    const j = best(indices(this.x.length), boundError) ?? 0;
    const r = best(indices(isEquality.length), rowError) ?? 0;
    if (Math.max(boundError(j), rowError(r)) <= this.method.wrongSign) return false;
    const wrong = (count: number, error: (k: number) => number): number[] =>
      indices(count).filter((k) => error(k) > this.method.wrongSign);
    const [bounds, rows] = this.method.isInBulk
      ? [wrong(this.x.length, boundError), wrong(isEquality.length, rowError)]
      : boundError(j) > rowError(r)
        ? [[j], []]
        : [[], [r]];
    for (const own of bounds) this.side[own] = 0;
    for (const own of rows) {
      this.isActive[own] = false;
      this.multipliers[own] = 0;
    }
    return true;
  }
}
