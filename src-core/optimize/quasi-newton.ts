import { dot, indices, maxAbs, sum } from '../support/numbers';
import { project, type HalfSpace } from '../linear/projection';
import { plusMultiple } from '../linear/vectors';
import { withinBounds, type Bounds } from './problem';

/** The objective and then the constraints at a point, all of about unit size. */
export interface Reading {
  x: Float64Array;
  values: Float64Array;
  /** By function. At a kink, those of any piece. */
  gradients: () => Float64Array[];
}

/** Minimise function 0 within bounds, where function r > 0 is `= 0` or `≤ 0`. */
export interface FirstOrderProblem<R extends Reading> extends Bounds {
  isEquality: boolean[];
  /** Nothing where the functions have no value. `near` is the last point accepted. */
  read(x: Float64Array, near: R): R | undefined;
}

interface Direction {
  step: Float64Array;
  /** The step in the basis in which the model's Hessian is the identity. */
  coordinates: Float64Array;
  /** By function, with 1 for the objective. */
  multipliers: Float64Array;
  /** The model's Hessian times the step. */
  bent: Float64Array;
}

/** The first step's length. */
const FIRST_STEP = 0.2;
/** The weak Wolfe conditions: the share of the foreseen fall that a step must give, and of the slope that may remain. */
const WOLFE = { fall: 1e-4, slope: 0.7 };
/** Halvings of a step: at most, and after one that falls but has not passed the kink. */
const TRIALS = { most: 16, afterFall: 4 };
/** Powell's damping keeps at least this share of the model's curvature along a step. */
const LEAST_CURVATURE = 0.2;

/**
 * Sequential quadratic programming with BFGS updates, for a few variables and functions with kinks. With a weak Wolfe line
 * search the model learns a kink as a huge curvature, and steps follow it (Lewis and Overton 2013; Curtis, Mitchell and
 * Overton 2017). Gives each point accepted, with the fall that was foreseen there, until no step is left.
 */
export function* quasiNewtonSteps<R extends Reading>(
  problem: FirstOrderProblem<R>,
  first: R,
  firstStep = FIRST_STEP,
): Generator<{ reading: R; foreseen: number }> {
  const length = Math.sqrt(firstStep / (Math.hypot(...first.gradients()[0]) || 1));
  // The inverse of the model's Hessian is the sum of these vectors' outer products.
  let basis: Float64Array[] = indices(first.x.length).map((k) => first.x.map((_, j) => (j === k ? length : 0)));
  let [penalty, reach] = [1, Infinity];
  for (let here = first; ;) {
    const direction = directionAt(problem, here, basis);
    if (!direction) return;
    penalty = Math.max(penalty, ...direction.multipliers.map((multiplier) => 2 * Math.abs(multiplier)));
    const foreseen = penalty * totalViolation(problem, here) - dot(here.gradients()[0], direction.step);
    yield { reading: here, foreseen };
    const next = foreseen > 0 ? lineSearch(problem, here, direction, { penalty, foreseen, reach }) : undefined;
    if (!next) return;
    const [before, after] = [here, next.reading].map((own) => combined(own.gradients(), direction.multipliers));
    basis = updated(basis, direction, next.share, plusMultiple(after, before, -1));
    [here, reach] = [next.reading, next.reach];
  }
}

export function totalViolation({ isEquality }: { isEquality: boolean[] }, { values }: Reading): number {
  return sum(values.map((value, r) => (r === 0 ? 0 : isEquality[r] ? Math.abs(value) : Math.max(0, value))));
}

/** In the basis, the quadratic model's minimum is the projection of its free minimum on the linearised constraints. */
function directionAt<R extends Reading>(
  { lower, upper, isEquality }: FirstOrderProblem<R>,
  { x, values, gradients }: R,
  basis: Float64Array[],
): Direction | undefined {
  const slopes = gradients();
  const unit = (j: number): Float64Array => x.map((_, i) => (i === j ? 1 : 0));
  const limits = [
    ...indices(values.length)
      .slice(1)
      .flatMap((row) =>
        (isEquality[row] ? [1, -1] : [1]).map((sign) => [row, sign, values[row], slopes[row]] as const),
      ),
    ...indices(x.length).map((j) => [0, 1, x[j] - upper[j], unit(j)] as const),
    ...indices(x.length).map((j) => [0, -1, x[j] - lower[j], unit(j)] as const),
  ].filter(([, , value]) => Number.isFinite(value));
  const inBasis = (vector: Float64Array): Float64Array => Float64Array.from(basis, (own) => dot(own, vector));
  const uphill = inBasis(slopes[0]);
  const index = Int32Array.from(x.keys());
  const factors: number[] = [];
  const halfSpaces = limits.map(([, sign, value, slope], k): HalfSpace => {
    const normal = inBasis(slope);
    factors[k] = sign / (Math.hypot(...normal) || 1);
    const offset = factors[k] * (value - dot(normal, uphill));
    return { normal: { index, value: normal.map((entry) => factors[k] * entry) }, offset };
  });
  const projection = project(halfSpaces, x.length);
  if (projection.status !== 'feasible') return undefined;

  const multipliers = new Float64Array(values.length).fill(1, 0, 1);
  let bent: Float64Array = slopes[0].map((slope) => -slope);
  limits.forEach(([row, , , slope], k) => {
    if (row > 0) multipliers[row] += factors[k] * projection.weights[k];
    bent = plusMultiple(bent, slope, -factors[k] * projection.weights[k]);
  });
  const coordinates = plusMultiple(projection.point, uphill, -1);
  return { step: combined(basis, coordinates), coordinates, multipliers, bent };
}

/**
 * Bisects for a share of the step that lowers the ℓ₁ merit function, and if it can, one at which the slope has eased. If it
 * cannot, the function may jump, so the next step has only the `reach` that is left to the nearest point that failed.
 */
function lineSearch<R extends Reading>(
  problem: FirstOrderProblem<R>,
  here: R,
  { step, multipliers }: Direction,
  { penalty, foreseen, reach }: { penalty: number; foreseen: number; reach: number },
): { reading: R; share: number; reach: number } | undefined {
  const merit = (reading: R): number => reading.values[0] + penalty * totalViolation(problem, reading);
  const slope = (reading: R): number => dot(combined(reading.gradients(), multipliers), step);
  const length = maxAbs(step);
  let fallen: { reading: R; share: number } | undefined;
  let tooLong = Math.min(1, reach / length);
  for (let share = tooLong, left = TRIALS.most; left > 0; left--) {
    const reading = problem.read(withinBounds(problem, plusMultiple(here.x, step, share)), fallen?.reading ?? here);
    const toBeat = Math.min(merit(here) - WOLFE.fall * share * foreseen, merit(fallen?.reading ?? here));
    if (reading && merit(reading) < toBeat) {
      fallen = { reading, share };
      if (share === tooLong || slope(reading) >= WOLFE.slope * slope(here)) return { ...fallen, reach: Infinity };
      left = Math.min(left, TRIALS.afterFall);
    } else tooLong = share;
    share = ((fallen?.share ?? 0) + tooLong) / 2;
  }
  return fallen && { ...fallen, reach: (tooLong - fallen.share) * length };
}

/** The BFGS update in product form, which rounding cannot make indefinite. */
function updated(basis: Float64Array[], direction: Direction, share: number, change: Float64Array): Float64Array[] {
  const [step, coordinates, bent] = [direction.step, direction.coordinates, direction.bent].map((vector) =>
    vector.map((entry) => share * entry),
  );
  const [modelled, seen] = [dot(coordinates, coordinates), dot(step, change)];
  const kept = seen >= LEAST_CURVATURE * modelled ? 1 : ((1 - LEAST_CURVATURE) * modelled) / (modelled - seen);
  const damped = combined([change, bent], [kept, 1 - kept]);
  const curvature = dot(step, damped);
  if (!(curvature > 0)) return basis;
  return basis.map((own, k) =>
    plusMultiple(own, step, (coordinates[k] * Math.sqrt(curvature / modelled) - dot(own, damped)) / curvature),
  );
}

function combined(vectors: Float64Array[], weights: ArrayLike<number>): Float64Array {
  return vectors.reduce((total, own, k) => plusMultiple(total, own, weights[k]), new Float64Array(vectors[0].length));
}
