import { uniformStream } from '../../sampling/random';
import { allFinite, clamp } from '../../support/numbers';
import { iterateAt, newtonOnActiveSets, TOLERANCE, type Iterate } from './active-set';
import { CentralPath } from './central-path';
import { DampedPath } from './damped-path';
import { movedInside, type Scales } from './scales';
import { rowMagnitudes, type System } from './system';

/** How far a path starts from the bounds, as a share of the variables' sizes, and its first μ. */
interface PathStart {
  margin: number;
  mu: number;
  isDamped?: boolean;
}

/**
 * A path that starts short of the solution creeps along its bounds, and needs the wide start. A function that stays small,
 * as a share under logit demand does, has no path for a large μ, and needs the gentle one.
 */
export const STARTS = {
  cold: { margin: 1, mu: 1 },
  wide: { margin: 100, mu: 1e4 },
  gentle: { margin: 1, mu: 1e-4 },
  damped: { margin: 1, mu: 1, isDamped: true },
  warm: { margin: 1e-2, mu: 1e-4 },
};
/** Newton's method is tried once a path's error is below `first`, and again whenever it has fallen by `ratio`. */
const FINISHING = { first: 1e-6, ratio: 1e-2, last: 1e-18 };
/** A path has stalled once its error has not fallen to this share in `patience` steps. */
const STALLED_ABOVE = 0.9;
/** A choice before the shocks passes a kink in every state on its way, which shortens the steps. */
const STALL = {
  usual: { patience: 10, mostSteps: 200 },
  overStates: { patience: 25, mostSteps: 400 },
  damped: { patience: 200, mostSteps: 1000 },
};
/** In natural sizes: a path that gets this far is on its way to infinity. */
const DIVERGED = 1e13;
/** Other starts lie up to this many powers of ten from the variables' sizes, taken in turn. */
const DECADES = [1, 3, 0.5, 6];
const TRIES_FOR_A_DEFINED_POINT = 60;

/** Between a far start and the solution of a linear program lies a kink in every state, and μ must be large enough to blur those. */
export function warmStart(system: System, scales: Scales, start: Float64Array): PathStart {
  if (!system.probabilities || system.isCurved.includes(true)) return STARTS.warm;
  const mu = clamp(iterateAt(system, scales, start.slice()).residual, STARTS.warm.mu, STARTS.cold.mu);
  return { mu, margin: Math.sqrt(mu) };
}

export function isSolved({ residual }: Iterate): boolean {
  return residual <= TOLERANCE;
}

/** Follows the central path, and finishes by Newton's method as soon as the active set shows. */
export function alongCentralPath(
  system: System,
  scales: Scales,
  given: Float64Array,
  { margin, mu, isDamped }: PathStart,
  onProgress?: (fraction: number) => void,
): Iterate {
  const start = definedInside(system, scales, given, margin);
  if (!start) return iterateAt(system, scales, given.slice());
  const path = new (isDamped ? DampedPath : CentralPath)(system, scales, start, mu);
  const stall = STALL[isDamped ? 'damped' : system.probabilities ? 'overStates' : 'usual'];
  for (let goal = FINISHING.first; ; goal = FINISHING.ratio * path.error) {
    const hasArrived = follow(path, scales, goal, stall, onProgress);
    const finished = finish(system, scales, path);
    if (isSolved(finished) || !hasArrived || path.error <= FINISHING.last) return finished;
  }
}

/** A repeatable series of other starts, spread over orders of magnitude, since a size is only a guess. */
export function scatteredStarts(system: System, scales: Scales, given: Float64Array): () => Float64Array {
  const { lower, upper } = system;
  const random = uniformStream(1);
  let count = 0;
  return () => {
    const magnitude = 10 ** (DECADES[count++ % DECADES.length] * (2 * random() - 1));
    const x = given.slice();
    for (const j of system.unknowns) {
      const reach = 2 * magnitude * scales.variables[j];
      // Every other start puts the free variables above their given values, where logarithms and roots want them.
      const below = count % 2 === 1 && lower[j] === -Infinity && upper[j] > given[j] ? 0 : reach;
      const [low, high] = [Math.max(lower[j], given[j] - below), Math.min(upper[j], given[j] + reach)];
      x[j] = low + (high - low) * random();
    }
    return x;
  };
}

/** The scales that a point's own values and slopes suggest. */
export function scalesAt(system: System, scales: Scales, x: Float64Array): Scales {
  const values = system.values(x);
  const variables = scales.variables.map((size, j) => Math.max(size, Math.abs(x[j])));
  const rows = rowMagnitudes(system, system.slopes(x), variables, system.isHeld);
  return { variables, rows: rows.map((size, i) => size + Math.abs(values[i]) || scales.rows[i]) };
}

/** Slopes that explode at a bound hide that a variable is heading for it, which the usual scales then show. */
function finish(system: System, scales: Scales, path: CentralPath): Iterate {
  const [bySlopes, bySizes] = [path.expectedBounds(), path.expectedBounds(scales)];
  const first = newtonOnActiveSets(system, scales, path.x, bySlopes);
  if (isSolved(first) || bySizes.every((bound, j) => !system.isCurved[j] || Object.is(bound, bySlopes[j])))
    return first;
  const second = newtonOnActiveSets(system, scales, path.x, bySizes);
  return second.residual < first.residual ? second : first;
}

/** Whether the path's error reached the goal. */
function follow(
  path: CentralPath,
  scales: Scales,
  goal: number,
  stall: typeof STALL.usual,
  onProgress?: (fraction: number) => void,
): boolean {
  for (let steps = 0, mark = path.error, markedAt = 0; !(path.error <= goal); steps++) {
    const isStalled = steps - markedAt >= stall.patience || steps >= stall.mostSteps;
    if (isStalled || hasDiverged(path.x, scales) || !path.advance()) return false;
    onProgress?.(clamp(Math.log(mark) / Math.log(FINISHING.first), 0, 1));
    if (path.error <= STALLED_ABOVE * mark) [mark, markedAt] = [path.error, steps];
  }
  return true;
}

function hasDiverged(x: Float64Array, { variables }: Scales): boolean {
  for (let j = 0; j < x.length; j++) if (Math.abs(x[j]) > DIVERGED * variables[j]) return true;
  return false;
}

/** A point near the given one, strictly within the bounds, at which every function and slope is finite. */
function definedInside(system: System, scales: Scales, given: Float64Array, margin: number): Float64Array | undefined {
  const isDefined = (x: Float64Array): boolean => allFinite(system.values(x)) && allFinite(system.slopes(x));
  const scattered = scatteredStarts(system, scales, given);
  for (let tries = 0; tries < TRIES_FOR_A_DEFINED_POINT; tries++) {
    const x = movedInside(
      system,
      tries < 4 ? given : scattered(),
      scales.variables,
      margin * 0.1 ** Math.min(tries, 6),
    );
    if (isDefined(x)) return x;
  }
  return undefined;
}
