import { withinBounds } from '../optimize/problem';
import type { Sizes } from '../optimize/scaling';
import { maxAbs } from '../support/numbers';
import { affordable } from './affordable';
import type { Branch } from './branches';
import { FAILED, found, improves, type Candidate, type Outcome } from './candidate';
import type { Mpec } from './compile';

/** Half-widths, in natural sizes. The last is as far as a double still tells the natural size from nothing. */
const BOXES = [1e2, 1e4, 1e6, 1e9, 1e12, 1e15];
/** Gains that shrink by this factor from box to box add up to a finite limit. */
const DYING_AWAY = 0.2;
/** As a share of the objective's largest term. */
const ROUNDING = 1e-13;
/** A variable within this share of its natural size from a bound has crept up to it. */
const ON_BOUND = 1e-12;
/** In natural sizes: a point this far out may be on its way to infinity. */
const FAR_OUT = 1e7;
/** So many natural sizes out, a change may have underflowed if it is this small, or this share of the function's value. */
const UNDERFLOW = { change: 1e-200, share: 1e-12, distance: 30 };

/**
 * Far out, rounding can pass for feasibility. So a branch is called unbounded only if exact optima
 * within ever larger boxes each lie on their box and improve on the last.
 */
export function solveInGrowingBoxes(
  mpec: Mpec,
  sizes: Sizes,
  branch: Branch,
  start: Float64Array,
  solve: (boxed: Mpec, from: Float64Array) => Outcome,
): Outcome {
  const paired = new Set(mpec.pairs.flatMap(({ variable }, i) => (branch[i] === 'zero' ? [] : [variable])));
  const optima: Candidate[] = [];
  for (const size of BOXES) {
    const edge = sizes.variables.map((natural, j) => (paired.has(j) ? Infinity : size * natural));
    const lower = mpec.lower.map((bound, j) => (bound === -Infinity ? Math.min(0, mpec.upper[j]) - edge[j] : bound));
    const upper = mpec.upper.map((bound, j) => (bound === Infinity ? Math.max(0, mpec.lower[j]) + edge[j] : bound));
    const from = withinBounds({ lower, upper }, optima.at(-1)?.x ?? start);
    const next = solve({ ...mpec, lower, upper }, from);
    if (next.status !== 'found' || !next.point.isExact) break;
    const isInsideBox = next.point.x.every(
      (value, j) => (value > lower[j] || value === mpec.lower[j]) && (value < upper[j] || value === mpec.upper[j]),
    );
    if (isInsideBox) return next;
    // Terms that cancel grow with the box, and so does what rounding leaves of them.
    const rounding = ROUNDING * maxAbs(mpec.termsAt(next.point.x)(0));
    if (!improves({ ...next.point, objective: next.point.objective + rounding }, optima.at(-1))) break;
    optima.push(next.point);
  }
  if (optima.length < 3) return FAILED;
  const [first, second, third] = optima.slice(-3).map(({ objective }) => objective);
  // The third box is as good as at the limit, and rounding has not yet taken over there.
  if (second - third < DYING_AWAY * (first - second))
    return found({ ...optima[2], isExact: false, isUnattained: true });
  return { status: 'unbounded', farPoint: optima[2].x };
}

export function isFarOut(sizes: Sizes, x: Float64Array): boolean {
  return x.some((value, j) => Math.abs(value) > FAR_OUT * sizes.variables[j]);
}

/** The point on the bounds that `x` has crept up to, if the objective is −∞ there, as log(x) is at zero. */
export function poleOnBounds(mpec: Mpec, sizes: Sizes, x: Float64Array): Float64Array | undefined {
  const onBounds = x.map(
    (value, j) =>
      [mpec.lower[j], mpec.upper[j]].find((bound) => Math.abs(value - bound) < ON_BOUND * sizes.variables[j]) ?? value,
  );
  return mpec.values(onBounds)[0] === -Infinity ? onBounds : undefined;
}

/** Far out, a term like exp(−x) is lost to rounding, and its slope would pass for an optimum's, or its value for a root's. */
export function hasUnderflowed(mpec: Mpec, sizes: Sizes, x: Float64Array): boolean {
  const { rows } = mpec.derivatives(x);
  const values = mpec.values(x);
  const lost = values.map((value) => UNDERFLOW.change + UNDERFLOW.share * Math.abs(value));
  const changesAt = (j: number, factor: number): Float64Array =>
    mpec.values(x.with(j, factor * x[j])).map((value, r) => Math.abs(value - values[r]));
  function hasFaded({ variable: j, row }: { variable: number; row: number }): boolean {
    const further = changesAt(j, 2);
    // A change that is merely slight is no sign where another function holds the variable in place.
    const isLevel = further[row] < UNDERFLOW.change || further.every((change, r) => change < lost[r]);
    return isLevel && changesAt(j, 0)[row] > UNDERFLOW.distance * lost[row];
  }
  return [...Array.from(rows[0].index, (variable) => ({ variable, row: 0 })), ...mpec.pairs]
    .filter(({ variable: j }) => Math.abs(x[j]) > UNDERFLOW.distance * sizes.variables[j])
    .filter(({ variable: j }) => mpec.lower[j] < 2 * x[j] && 2 * x[j] < mpec.upper[j])
    .filter(({ variable: j, row }) => Math.abs(rows[row].value[rows[row].index.indexOf(j)] * x[j]) < lost[row])
    .slice(0, affordable('evaluations', mpec) / 4)
    .some(hasFaded);
}
