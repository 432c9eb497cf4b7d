import { median, sort } from 'd3-array';
import { isLarge } from '../../../linear/size';
import { plusMultiple } from '../../../linear/vectors';
import { quasiNewtonSteps, totalViolation, type FirstOrderProblem, type Reading } from '../../../optimize/quasi-newton';
import type { Sample } from '../../../sampling/sample';
import {
  compileComplementarity,
  type ComplementaritySolution,
  type ComplementaritySolver,
} from '../../../smpec/complementarity/solver';
import { functionsOf, inExpectation, type Program, type Variable } from '../../../smpec/program';
import { lazily } from '../../../support/memo';
import { allFinite, clamp, indices, maxAbs } from '../../../support/numbers';
import type { OnProgress } from '../../../support/progress';
import { spreadPoints } from './spread';

/** A choice of the leader's in scaled units, with the followers' response. */
interface Response extends Reading {
  solution: ComplementaritySolution;
}

interface Budget {
  effort: number;
  onProgress: OnProgress;
  /** Also start the followers from all over their range, since their conditions may have several solutions. */
  isScattered?: boolean;
}

/** Choices that are tried across the range: so many for each variable, and at most in a small and in a large game. */
const SCAN = { perVariable: 16, small: 48, large: 16 };
const NEIGHBOURS = 2;
const DESCENTS = { small: 3, large: 2 };
/** A descent ends after so many steps, once so small a fall is foreseen, or this near to a better one's end. In scaled units. */
const DESCENT = { steps: 100, fall: 1e-7, joined: 0.02 };
/** The weight of a scaled violation, in ranking choices. */
const VIOLATION_WEIGHT = 1e3;

/**
 * Implicit programming (Xu 2006): the followers' response is a function of the leader's few variables, whose gradient takes
 * one adjoint solve. This scans their range and descends from the best places. It gives a point that meets the conditions.
 */
export function implicitSearch(
  given: Program,
): (sample: Sample, variables: Variable[], budget: Budget) => Float64Array | undefined {
  const program = inExpectation(given);
  const solverOn = compileComplementarity(program, functionsOf(program).slice(0, 1 + program.constraints.length));
  const paired = new Set(program.pairs.map(({ variable }) => variable));

  return (sample, variables, { effort, onProgress, isScattered }) => {
    const solver = solverOn(sample);
    const free = indices(variables.length).filter((j) => !paired.has(j) && variables[j].lower < variables[j].upper);
    if (free.length === 0) return undefined;
    const first = solver.solve(
      Float64Array.from(variables, ({ start }) => start),
      { isWarm: effort === 0 },
    );
    const count = Math.ceil(
      effort * Math.min(isLarge(variables.length) ? SCAN.large : SCAN.small, SCAN.perVariable * free.length),
    );
    let last = first;
    const scanned = spreadPoints(variables, free, first.x, first.sizes, count).map((point, i) => {
      onProgress({ stage: "Scanning the leader's choices", fraction: i / count });
      const next = responseTo(solver, free, last, (j) => point[j]);
      if (next.isSolved) last = next;
      return next;
    });
    const all = [...free, ...paired];
    const others = spreadPoints(variables, all, first.x, first.sizes, isScattered ? count : 0).map((point) =>
      solver.solve(point, { isWarm: true, isLocal: true }),
    );
    const solutions = [first, ...scanned, ...others].filter(
      ({ isSolved, x }) => isSolved && allFinite(solver.outputsAt(x)),
    );
    if (solutions.length === 0) return undefined;

    const { problem, readingOf } = reduced(program, solver, variables, free, solutions);
    return bestDescent(problem, solutions.map(readingOf), { effort, onProgress }).solution.x;
  };
}

/** Descends from the best choices that beat their nearest neighbours, and from the first, until one joins an earlier descent. */
function bestDescent(problem: FirstOrderProblem<Response>, scan: Response[], { effort, onProgress }: Budget): Response {
  const rank = (own: Response): number => own.values[0] + VIOLATION_WEIGHT * totalViolation(problem, own);
  const distance = (a: Response, b: Response): number => maxAbs(plusMultiple(a.x, b.x, -1));
  const ranked = sort(scan, rank);
  const isLowest = (own: Response, place: number): boolean =>
    sort(ranked, (other) => distance(own, other))
      .slice(0, 1 + NEIGHBOURS)
      .every((other) => ranked.indexOf(other) >= place);
  const count = Math.ceil(effort * (isLarge(scan[0].solution.x.length) ? DESCENTS.large : DESCENTS.small));
  const starts = [...new Set([...ranked.filter(isLowest).slice(0, count), scan[0]])];
  const ends: Response[] = [];
  starts.forEach((start, i) => {
    let [end, steps] = [start, 0];
    for (const { reading, foreseen } of quasiNewtonSteps(problem, start)) {
      onProgress({ stage: "Improving the leader's choice", fraction: (i + steps / DESCENT.steps) / starts.length });
      end = reading;
      const hasJoined = ends.some((own) => distance(own, reading) < DESCENT.joined && rank(own) <= rank(reading));
      if (hasJoined || foreseen < DESCENT.fall || ++steps === DESCENT.steps) break;
    }
    ends.push(end);
  });
  return sort(ends, rank)[0];
}

function responseTo(
  solver: ComplementaritySolver,
  free: number[],
  near: ComplementaritySolution,
  choice: (j: number, k: number) => number,
): ComplementaritySolution {
  const start = near.x.slice();
  free.forEach((j, k) => (start[j] = choice(j, k)));
  return solver.solve(start, { isWarm: near.isSolved, isLocal: true });
}

/** The problem in the leader's variables alone, in units of how far each variable and function ranges over the scan. */
function reduced(
  { constraints }: Program,
  solver: ComplementaritySolver,
  variables: Variable[],
  free: number[],
  scan: ComplementaritySolution[],
): { problem: FirstOrderProblem<Response>; readingOf: (solution: ComplementaritySolution) => Response } {
  const outputs = scan.map(({ x }) => solver.outputsAt(x));
  const units = outputs[0].map((_, r) => spreadOf(outputs.map((own) => own[r])) || Math.abs(outputs[0][r]) || 1);
  const sizes = Float64Array.from(free, (j) => 4 * spreadOf(scan.map(({ x }) => x[j])) || scan[0].sizes[j]);
  const readingOf = (solution: ComplementaritySolution): Response => ({
    solution,
    x: sizes.map((size, k) => solution.x[free[k]] / size),
    values: solver.outputsAt(solution.x).map((value, r) => value / units[r]),
    gradients: lazily(() =>
      Array.from(units, (unit, r) => {
        const gradient = solver.gradient(
          solution,
          units.map((_, own) => (own === r ? 1 / unit : 0)),
        );
        return sizes.map((size, k) => size * gradient[free[k]]);
      }),
    ),
  });
  const problem: FirstOrderProblem<Response> = {
    lower: sizes.map((size, k) => variables[free[k]].lower / size),
    upper: sizes.map((size, k) => variables[free[k]].upper / size),
    isEquality: [false, ...constraints.map(({ isEquality }) => isEquality)],
    read(x, near) {
      const choice = (j: number, k: number): number => clamp(x[k] * sizes[k], variables[j].lower, variables[j].upper);
      const solution = responseTo(solver, free, near.solution, choice);
      const reading = solution.isSolved ? readingOf(solution) : undefined;
      return reading && allFinite(reading.values) ? reading : undefined;
    },
  };
  return { problem, readingOf };
}

/** The median distance from the median, which a pole does not inflate; or the largest, where most values are the same. */
function spreadOf(values: number[]): number {
  const centre = median(values) ?? 0;
  const distances = values.map((value) => Math.abs(value - centre));
  return (median(distances) ?? 0) > 1e-6 * maxAbs(distances) ? (median(distances) ?? 0) : maxAbs(distances);
}
