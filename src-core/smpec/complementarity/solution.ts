import { isLarge } from '../../linear/size';
import { lazily } from '../../support/memo';
import { FEASIBILITY_TOLERANCE } from '../certificate';
import { boundSide, newtonOnActiveSets, type Iterate } from './active-set';
import { NewtonMatrix } from './newton-matrix';
import type { Scales } from './scales';
import { alongCentralPath, isSolved, scalesAt, scatteredStarts, STARTS, warmStart } from './search';
import { shareOfRow, type System } from './system';
import { rowInLimitOnly, tidiest } from './tidy';

/** What a solution says at once. It is plain data, which threads can swap. */
export interface Found {
  /** The best point met, if none solves the problem. */
  x: Float64Array;
  isSolved: boolean;
  /** The largest miss of a pair, as a share of the terms in its function, and the variable of that pair. */
  residual: number;
  worst: number;
  /** The variable of a pair that holds only in a limit at which others are infinite, if there is one. */
  inLimitOnly: number | undefined;
}

/** The rest is worked out on demand, since a search keeps many solutions and asks few of them. */
export interface ComplementaritySolution extends Found {
  /** By variable: its function at `x`, or zero if it is held. */
  values: () => Float64Array;
  /** Each variable's typical size. */
  sizes: () => Float64Array;
  /** The Jacobian on the active set is nonsingular. */
  isRegular: () => boolean;
  /** The variables that are on a bound while their functions are zero. */
  biactive: () => number[];
}

export interface SolveOptions {
  /** The start is near a solution. */
  isWarm?: boolean;
  /** Newton's method has already failed from there. */
  hasTriedNewton?: boolean;
  /** Give up where the methods that are quick do. */
  isLocal?: boolean;
  /** Of a range of solutions, keep the one that was reached, and not the plainest. */
  isUntidied?: boolean;
  /** Hears how far the main path has come. */
  onProgress?: (fraction: number) => void;
}

export interface ComplementaritySolver {
  /** Variables without a pair are held at their values in `start`. */
  solve: (start: ArrayLike<number>, options?: SolveOptions) => ComplementaritySolution;
  /** How well a point meets the conditions as it is. */
  examine: (x: ArrayLike<number>) => ComplementaritySolution;
  outputsAt: (x: ArrayLike<number>) => Float64Array;
  /** By variable: the total derivative of Σ weights[k]·outputs[k] in each held one. A biactive variable stays on its bound. */
  gradient: (solution: Pick<ComplementaritySolution, 'x'>, weights: ArrayLike<number>) => Float64Array;
}

const RESTARTS = { small: 12, large: 2 };
/** Small enough to leave derivatives exact, and a matrix that magnifies by a hundredth of its inverse is singular. */
const ADJOINT_REGULARISATION = 1e-12;

export function solveSystem(
  system: System,
  scales: Scales,
  start: Float64Array,
  options: SolveOptions,
): ComplementaritySolution {
  let closest: Iterate | undefined;
  for (const found of attempts(system, scales, start, options)) {
    if (!closest || found.residual < closest.residual) closest = found;
    if (isSolved(found)) return accepted(system, scales, found, options);
  }
  return solutionAt(system, scales, closest ?? newtonOnActiveSets(system, scales, start));
}

export function accepted(
  system: System,
  scales: Scales,
  found: Iterate,
  options: SolveOptions,
): ComplementaritySolution {
  return solutionAt(system, scales, options.isUntidied ? found : tidiest(system, scales, found));
}

/** The quickest first. */
function* attempts(system: System, scales: Scales, start: Float64Array, options: SolveOptions): Generator<Iterate> {
  if (system.unknowns.length === 0) return;
  if (options.isWarm) {
    if (!options.hasTriedNewton) yield newtonOnActiveSets(system, scales, start);
    yield alongCentralPath(system, scales, start, warmStart(system, scales, start));
  }
  yield alongCentralPath(system, scales, start, STARTS.cold, options.onProgress);
  if (system.isCurved.includes(true)) yield alongCentralPath(system, scales, start, STARTS.gentle);
  if (options.isLocal) return;
  yield alongCentralPath(system, scales, start, STARTS.wide);
  yield alongCentralPath(system, scales, start, STARTS.damped, options.onProgress);
  const scattered = scatteredStarts(system, scales, start);
  for (let k = 0; k < (isLarge(system.size) ? RESTARTS.large : RESTARTS.small); k++) {
    const x = scattered();
    const found = alongCentralPath(system, scalesAt(system, scales, x), x, STARTS.warm);
    // A size that suits other states can inflate the scales at a far start, and any miss would then look small.
    yield system.probabilities ? newtonOnActiveSets(system, scales, found.x) : found;
  }
}

export function onActiveSet(system: System, scales: Scales, x: Float64Array): NewtonMatrix | undefined {
  system.values(x);
  const matrix = new NewtonMatrix(system, scales, x, system.slopes(x));
  const diagonal = new Float64Array(x.length);
  for (let j = 0; j < x.length; j++) if (boundSide(system, scales, x, j) !== 0) diagonal[j] = Infinity;
  return matrix.factor(diagonal, ADJOINT_REGULARISATION) ? matrix : undefined;
}

export function solutionAt(system: System, scales: Scales, found: Iterate): ComplementaritySolution {
  const { x, values, terms, misses, residual } = found;
  const { own, lower, upper, unknowns } = system;
  const point = x.slice(0, own);
  for (let j = 0; j < own; j++) {
    const side = boundSide(system, scales, x, j);
    if (side !== 0) point[j] = side > 0 ? lower[j] : upper[j];
  }
  const isBiactive = (j: number): boolean =>
    (x[j] === lower[j] || x[j] === upper[j]) && Math.abs(values[j]) <= FEASIBILITY_TOLERANCE * terms[j];
  return {
    x: point,
    isSolved: isSolved(found),
    residual,
    worst: Math.max(
      0,
      misses.findIndex((miss) => !(miss < residual)),
    ),
    inLimitOnly: isSolved(found) && system.isCurved.includes(true) ? rowInLimitOnly(system, scales, found) : undefined,
    values: lazily(() => values.slice(0, own)),
    sizes: lazily(() =>
      scales.variables.slice(0, own).map((size, j) => (system.isHeld[j] && heldSize(system, scales, found, j)) || size),
    ),
    isRegular: lazily(
      () => (onActiveSet(system, scales, x)?.magnification() ?? Infinity) < 0.01 / ADJOINT_REGULARISATION,
    ),
    biactive: () => [...unknowns.filter(isBiactive)],
  };
}

/** The change in a held variable that would match the other terms of its rows, as their geometric mean; NaN without any. */
function heldSize(system: System, { rows }: Scales, { slopes, terms }: Iterate, j: number): number {
  const {
    own,
    pattern: { starts, items },
  } = system;
  let [logs, count] = [0, 0];
  for (let at = starts[j] + 1; at < starts[j + 1]; at++) {
    // A shared part's usual size is what would matter to the rows that use it, which may be far more than it ever comes to.
    const row = items[at];
    const log = Math.log(
      (Math.max(terms[row], row < own ? rows[row] : 0) * shareOfRow(system, row, j)) / Math.abs(slopes[at]),
    );
    if (Number.isFinite(log)) [logs, count] = [logs + log, count + 1];
  }
  return Math.exp(logs / count);
}
