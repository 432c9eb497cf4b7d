import { Differentiator } from '../../formula/differentiate';
import { Evaluator } from '../../formula/evaluate';
import type { Expr } from '../../formula/graph';
import { isLarge } from '../../linear/size';
import { withinBounds } from '../../optimize/problem';
import { storedSample, type Sample } from '../../sampling/sample';
import type { Uncertainty } from '../../sampling/shocks';
import { lazily } from '../../support/memo';
import { best } from '../../support/numbers';
import { FEASIBILITY_TOLERANCE } from '../certificate';
import { boundSide, iterateAt, newtonOnActiveSets, type Iterate } from './active-set';
import { NewtonMatrix } from './newton-matrix';
import { scalesOf, type Scales } from './scales';
import { alongCentralPath, byProximalPoints, isSolved, scalesAt, scatteredStarts, STARTS } from './search';
import { compileSystem, type Complementarity, type System } from './system';
import { rowInLimitOnly, tidiest } from './tidy';

export interface ComplementaritySolution {
  /** The best point met, if none solves the problem. */
  x: Float64Array;
  isSolved: boolean;
  /** The largest miss of a pair, as a share of the terms in its function, and the variable of that pair. */
  residual: number;
  worst: number;
  /** The variable of a pair that holds only in a limit at which others are infinite, if there is one. */
  inLimitOnly: number | undefined;
  /** Each variable's typical size. */
  sizes: Float64Array;
  /** The Jacobian on the active set is nonsingular. */
  readonly isRegular: boolean;
  /** The variables that are on a bound while their functions are zero. */
  readonly biactive: number[];
}

export interface SolveOptions {
  /** The start is near a solution. */
  isWarm?: boolean;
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

/** Compiles a problem, and any functions of its solution, for use with any number of samples. */
export function compileComplementarity(
  problem: Complementarity,
  outputs: Expr[] = [],
): (sample: Sample) => ComplementaritySolver {
  const systemOn = compileSystem(problem);
  const outputValues = new Evaluator(outputs);
  const outputSlopes = lazily(() => {
    const differentiator = new Differentiator(problem.graph);
    const entries = outputs.flatMap((expr, output) =>
      [...differentiator.gradient(expr)].map(([variable, slope]) => ({ output, variable, slope })),
    );
    return { entries, evaluator: new Evaluator(entries.map(({ slope }) => slope)) };
  });

  // Found once, from the declared starts, since a solution's zeros and specks of rounding say nothing of size.
  let known: Scales | undefined;

  return (sample) => {
    const system = systemOn(sample);
    const pointOf = (values: ArrayLike<number>): Float64Array => {
      const x = new Float64Array(system.size);
      for (let j = 0; j < system.own; j++) x[j] = values[j];
      return withinBounds(system, x);
    };
    const scalesFor = (x: Float64Array): Scales => {
      if (known) return known;
      const start = pointOf(problem.variables.map((own, j) => (system.isHeld[j] ? x[j] : own.start)));
      const own = scalesOf(system, start);
      const lopsided = sample.size > 1 ? scalesOf(systemOn(lopsidedSample(problem.uncertainty)), start) : own;
      const larger = (part: keyof Scales): Float64Array =>
        own[part].map((size, j) => Math.max(size, lopsided[part][j]));
      return (known = { variables: larger('variables'), rows: larger('rows') });
    };
    const slopesAt = lazily(() => outputSlopes().evaluator.on(sample));

    return {
      outputsAt: outputValues.on(sample),
      examine(given) {
        const x = pointOf(given);
        return solutionAt(system, scalesFor(x), iterateAt(system, scalesFor(x), x));
      },
      solve(start, options = {}) {
        const x = pointOf(start);
        const scales = scalesFor(x);
        let closest: Iterate | undefined;
        for (const found of attempts(system, scales, x, options)) {
          if (!closest || found.residual < closest.residual) closest = found;
          if (isSolved(found))
            return solutionAt(system, scales, options.isUntidied ? found : tidiest(system, scales, found));
        }
        return solutionAt(system, scales, closest ?? newtonOnActiveSets(system, scales, x));
      },
      gradient(solution, weights) {
        const x = pointOf(solution.x);
        const [partial, slopes] = [new Float64Array(system.size), slopesAt()(x)];
        outputSlopes().entries.forEach(({ output, variable }, k) => {
          if (weights[output] !== 0) partial[variable] += weights[output] * slopes[k];
        });
        const total = onActiveSet(system, scalesFor(x), x)?.totalDerivatives(partial) ?? partial.fill(NaN);
        return total.slice(0, system.own);
      },
    };
  };
}

/** A mean of zero comes out as a speck, whose size says nothing. On these two points it is about a standard deviation. */
function lopsidedSample({ distributions }: Uncertainty): Sample {
  return storedSample(
    distributions.map(({ quantile }) => Float64Array.of(quantile(0.9), quantile(0.2))),
    Float64Array.of(0.75, 0.25),
  );
}

/** The quickest first. */
function* attempts(system: System, scales: Scales, start: Float64Array, options: SolveOptions): Generator<Iterate> {
  if (system.unknowns.length === 0) return;
  if (options.isWarm) {
    yield newtonOnActiveSets(system, scales, start);
    yield alongCentralPath(system, scales, start, STARTS.warm);
  }
  yield alongCentralPath(system, scales, start, STARTS.cold, options.onProgress);
  if (system.isCurved.includes(true)) yield alongCentralPath(system, scales, start, STARTS.gentle);
  if (options.isLocal) return;
  yield alongCentralPath(system, scales, start, STARTS.wide);
  yield byProximalPoints(system, scales, start);
  const scattered = scatteredStarts(system, scales, start);
  for (let k = 0; k < (isLarge(system.size) ? RESTARTS.large : RESTARTS.small); k++) {
    const x = scattered();
    yield alongCentralPath(system, scalesAt(system, scales, x), x, STARTS.warm);
  }
}

function onActiveSet(system: System, scales: Scales, x: Float64Array): NewtonMatrix | undefined {
  system.values(x);
  const matrix = new NewtonMatrix(system, scales, x, system.slopes(x));
  const diagonal = x.map((_, j) => (boundSide(system, scales, x, j) === 0 ? 0 : Infinity));
  return matrix.factor(diagonal, ADJOINT_REGULARISATION) ? matrix : undefined;
}

function solutionAt(system: System, scales: Scales, found: Iterate): ComplementaritySolution {
  const { x, values, terms, misses, residual } = found;
  const { own, lower, upper, unknowns } = system;
  const isRegular = lazily(
    () => (onActiveSet(system, scales, x)?.magnification() ?? Infinity) < 0.01 / ADJOINT_REGULARISATION,
  );
  return {
    x: x.slice(0, own).map((value, j) => [upper[j], value, lower[j]][1 + boundSide(system, scales, x, j)]),
    isSolved: isSolved(found),
    residual,
    worst: best(unknowns, (j) => (Number.isNaN(misses[j]) ? Infinity : misses[j])) ?? 0,
    inLimitOnly: isSolved(found) && system.isCurved.includes(true) ? rowInLimitOnly(system, scales, found) : undefined,
    sizes: scales.variables
      .slice(0, own)
      .map((size, j) => (system.isHeld[j] ? heldSize(system, scales, found, j) || size : size)),
    get isRegular() {
      return isRegular();
    },
    get biactive() {
      return [...unknowns].filter(
        (j) => (x[j] === lower[j] || x[j] === upper[j]) && Math.abs(values[j]) <= FEASIBILITY_TOLERANCE * terms[j],
      );
    },
  };
}

/** The change in a held variable that would match the other terms of its rows, as their geometric mean; NaN without any. */
function heldSize(
  { own, pattern: { starts, items } }: System,
  { rows }: Scales,
  { slopes, terms }: Iterate,
  j: number,
): number {
  let [logs, count] = [0, 0];
  for (let at = starts[j] + 1; at < starts[j + 1]; at++) {
    // A shared part's usual size is what would matter to the rows that use it, which may be far more than it ever comes to.
    const row = items[at];
    const log = Math.log(Math.max(terms[row], row < own ? rows[row] : 0) / Math.abs(slopes[at]));
    if (Number.isFinite(log)) [logs, count] = [logs + log, count + 1];
  }
  return Math.exp(logs / count);
}
