import { project } from '../linear/projection';
import { plusMultiple } from '../linear/vectors';
import { allFinite, dot, indices, maxAbs, sum } from '../support/numbers';
import { TIE } from './global-maximum';
import {
  changedPairs,
  firstToChange,
  isBetter,
  limitsOf,
  onSamePiece,
  VIOLATION,
  type PiecewiseProblem,
  type PiecewiseReading,
} from './pieces';
import { lowestOnLine } from './piecewise-line';
import { withinBounds } from './problem';

/** What the slopes around a point say of it. */
export interface Balance<R> {
  reading: R;
  /** The steepest fall that all of them, and the limits, allow. */
  residual: number;
  /** Some of the slopes were read on another piece. */
  isOnKink: boolean;
  isOnJump: boolean;
  /** The readings whose slopes combine nearest to zero, each with its weight by function. Their sums are the multipliers. */
  shares: { reading: R; weights: Float64Array }[];
}

/** A slope of a function, or with `row` −1 the outward normal of a bound or of a jump. */
interface Cut<R> {
  reading: R;
  row: number;
  sign: number;
  slope: Float64Array;
}

/** In scaled units: how near a slope must have been read, and the fall that counts as none. */
export const GOLDSTEIN = { radius: 1e-7, residual: 1e-7 };
/** A change this many times what the slopes explain is a jump. */
const JUMP = 10;
/** A slope that changes by this much within the radius has a kink. */
const KINK = 1e-4;
/** For the normal of a jump: how far back from it the margins are read, and over what step. */
const NORMAL = { backs: [1e-5, 1e-6, 0], step: 1e-7 };
/** A step along a jump turns away from it by this much, which is more than the error in its normal. */
const CLEARANCE = 1e-8;
const MOST_READINGS = { fixed: 20, perVariable: 20 };

/**
 * Descent on Goldstein's subdifferential (1977), for functions with kinks and jumps. It gathers slopes from all sides of a
 * point until some combination of them vanishes, or a step against them all falls. Then it follows that line, and begins again,
 * unless it is only to judge the `first`.
 */
export function balancedPoint<R extends PiecewiseReading>(
  problem: PiecewiseProblem<R>,
  first: R,
  mayMove = true,
): Balance<R> {
  let [here, cuts, isOnKink] = [first, cutsAt(problem, first), false];
  let blocked: Float64Array | undefined;
  for (let left = MOST_READINGS.fixed + MOST_READINGS.perVariable * first.x.length; ; left--) {
    const { direction, ...balance } = steepestDescent(problem, [...boundsAt(problem, here), ...cuts]);
    const verdict = { ...balance, reading: here, isOnKink, isOnJump: cuts.some(({ row }) => row < 0) };
    if (!(balance.residual > GOLDSTEIN.residual) || left === 0 || !allFinite(direction)) return verdict;
    // A normal that has not turned the step would only be found again.
    if (blocked && maxAbs(plusMultiple(direction, blocked, -1)) < CLEARANCE / 2) return verdict;
    blocked = undefined;
    const next = problem.read(withinBounds(problem, plusMultiple(here.x, direction, GOLDSTEIN.radius)), here);
    const isContinuous = next !== undefined && !hasJumped(here, next);
    isOnKink ||= !next || changedPairs(here, next).length > 0 || hasTurned(here, next);
    const hasFallen = next && next.values[0] < here.values[0] - (GOLDSTEIN.radius * balance.residual) / 2;
    if (next && hasFallen && isBetter(problem, next, here)) {
      if (!mayMove) return verdict;
      here = lowestOnLine(problem, [next], direction, { step: Math.min(balance.residual, 1e-2) });
      isOnKink = false;
      const isNear = ({ reading }: Cut<R>): boolean => maxAbs(plusMultiple(reading.x, here.x, -1)) < GOLDSTEIN.radius;
      cuts = [...(isContinuous ? cuts.filter(isNear) : []), ...cutsAt(problem, here)];
    } else if (isContinuous) cuts.push(...cutsAt(problem, next));
    else {
      const slope = normalOfJump(problem, here, next, direction);
      if (!slope) return verdict;
      blocked = direction;
      cuts.push({ reading: here, row: -1, sign: 1, slope });
    }
  }
}

function hasJumped(here: PiecewiseReading, next: PiecewiseReading): boolean {
  return here.values.some((value, row) => {
    const steepest = Math.max(...[here, next].map((own) => Math.hypot(...own.gradients()[row])));
    return Math.abs(next.values[row] - value) > JUMP * GOLDSTEIN.radius * steepest + TIE * (1 + Math.abs(value));
  });
}

function hasTurned(here: PiecewiseReading, next: PiecewiseReading): boolean {
  return here.gradients().some((slope, row) => maxAbs(plusMultiple(next.gradients()[row], slope, -1)) > KINK);
}

function cutsAt<R extends PiecewiseReading>(problem: PiecewiseProblem<R>, reading: R): Cut<R>[] {
  return [{ row: 0, sign: 1 }, ...limitsOf(problem)].flatMap(({ row, sign }) => {
    const slope = reading.gradients()[row].map((entry) => sign * entry);
    const length = Math.hypot(...slope);
    // The slope of a constraint that the choices do not move is only rounding.
    const isActive = row === 0 || (length > VIOLATION.met && sign * reading.values[row] >= -GOLDSTEIN.radius * length);
    return isActive ? { reading, row, sign, slope } : [];
  });
}

function boundsAt<R extends PiecewiseReading>({ lower, upper }: PiecewiseProblem<R>, reading: R): Cut<R>[] {
  const { x } = reading;
  return indices(x.length).flatMap((j) =>
    [-1, 1]
      .filter((side) => Math.abs((side < 0 ? lower : upper)[j] - x[j]) <= GOLDSTEIN.radius)
      .map((side) => ({ reading, row: -1, sign: 1, slope: x.map((_, i) => (i === j ? side : 0)) })),
  );
}

/** The shortest step along which every slope of the objective falls by one, and no limit is passed. Its multipliers are the weights. */
function steepestDescent<R extends PiecewiseReading>(
  { isEquality, lower }: PiecewiseProblem<R>,
  cuts: Cut<R>[],
): Pick<Balance<R>, 'residual' | 'shares'> & { direction: Float64Array } {
  const index = Int32Array.from(lower.keys());
  const lengths = cuts.map(({ slope }) => Math.hypot(...slope) || 1);
  const normals = cuts.map(({ slope }, k) => slope.map((entry) => entry / lengths[k]));
  const halfSpaces = cuts.map(({ row }, k) => ({
    normal: { index, value: normals[k] },
    offset: row === 0 ? 1 / lengths[k] : 0,
  }));
  const found = project(halfSpaces, index.length).weights.map((weight, k) => weight / lengths[k]);
  const total = sum(found.filter((_, k) => cuts[k].row === 0));
  const shares = new Map<R, Float64Array>();
  let fall: Float64Array = new Float64Array(index.length);
  cuts.forEach(({ reading, row, sign, slope }, k) => {
    const weight = found[k] / total;
    fall = plusMultiple(fall, slope, -weight);
    if (row < 0 || weight === 0) return;
    const weights = shares.get(reading) ?? new Float64Array(isEquality.length);
    shares.set(reading, weights);
    weights[row] += sign * weight;
  });
  // Slopes without a value show nothing, and count as wholly unbalanced.
  const residual = allFinite(fall) ? Math.hypot(...fall) : 1;
  const direction = normals.reduce<Float64Array>(
    (own, normal, k) => (cuts[k].row < 0 && found[k] > 0 ? plusMultiple(own, normal, -CLEARANCE) : own),
    fall.map((entry) => entry / residual),
  );
  return { residual, direction, shares: [...shares].map(([reading, weights]) => ({ reading, weights })) };
}

/** The functions jump where some pair's margin reaches zero, so the normal is that margin's slope, by differences within the piece. */
function normalOfJump<R extends PiecewiseReading>(
  problem: PiecewiseProblem<R>,
  here: R,
  beyond: R | undefined,
  direction: Float64Array,
): Float64Array | undefined {
  if (direction.length === 1) return direction;
  const [uphill] = here.gradients();
  const backwards = NORMAL.backs.map((back) => back / Math.hypot(...uphill));
  const base = onSamePiece(problem, here, uphill, backwards)?.reading ?? here;
  const steps = [NORMAL.step, -NORMAL.step];
  const twins = indices(direction.length).map((j) =>
    onSamePiece(
      problem,
      base,
      direction.map((_, i) => Number(i === j)),
      steps,
    ),
  );
  if (twins.includes(undefined)) return undefined;
  const normalOf = (pair: number): Float64Array =>
    Float64Array.from(twins, (twin) => (twin ? (base.margin(pair) - twin.reading.margin(pair)) / twin.step : 0));
  const pairs = beyond ? changedPairs(here, beyond) : here.sides().keys();
  const { pair, distance } = firstToChange(here, pairs, (own) => dot(normalOf(own), direction));
  return distance <= 2 * GOLDSTEIN.radius ? normalOf(pair) : undefined;
}
