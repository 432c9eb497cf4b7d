import { median } from 'd3-array';
import { isLarge } from '../../../linear/size';
import { lowestPoint, rank } from '../../../optimize/multistart';
import type { FirstOrderProblem, Reading } from '../../../optimize/quasi-newton';
import type { Sample } from '../../../sampling/sample';
import {
  compileComplementarity,
  type ComplementaritySolution,
  type ComplementaritySolver,
} from '../../../smpec/complementarity/solver';
import { functionsOf, inExpectation, type Program, type Variable } from '../../../smpec/program';
import { lazily } from '../../../support/memo';
import { allFinite, best, clamp, indices, maxAbs } from '../../../support/numbers';
import type { OnProgress } from '../../../support/progress';
import { isOnFringe, magnitudes, spreadPoints } from './spread';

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
const DESCENTS = { small: 3, large: 2 };
/** In scaled units: what rounding leaves of a choice of zero. */
const SPECK = 1e-13;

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
    const size = isLarge(variables.length) ? 'large' : 'small';
    const count = Math.ceil(effort * Math.min(SCAN[size], SCAN.perVariable * free.length));
    const isUsable = ({ isSolved, x }: ComplementaritySolution): boolean => isSolved && allFinite(solver.outputsAt(x));
    const responsesTo = (points: Float64Array[], from: ComplementaritySolution): ComplementaritySolution[] => {
      let last = from;
      return points.flatMap((point, i) => {
        onProgress({ stage: "Scanning the leader's choices", fraction: i / points.length });
        const next = responseTo(solver, free, last, (j) => point[j]);
        if (next.isSolved) last = next;
        return isUsable(next) ? [next] : [];
      });
    };
    const scanAround = (centre: ComplementaritySolution): ComplementaritySolution[] => [
      ...[centre].filter(isUsable),
      ...responsesTo(spreadPoints(variables, free, centre.x, centre.sizes, count), centre),
    ];
    const bestOf = (scan: ComplementaritySolution[]): ComplementaritySolution | undefined => {
      if (scan.length === 0) return undefined;
      const { problem, readingOf } = reduced(program, solver, variables, free, scan);
      return best(scan, (own) => -rank(problem, readingOf(own)));
    };

    let [centre, scanned] = [first, scanAround(first)];
    // Sizes that were read in a tail or beside a pole are far out, and then the scan has not bracketed its best point.
    if (count > 0 && isOnFringe(variables, free, bestOf(scanned), scanned)) {
      const rungs = responsesTo(magnitudes(variables, free, first.x), first);
      const rung = bestOf([...scanned, ...rungs]);
      if (rung && rungs.slice(1, -1).includes(rung)) {
        centre = { ...rung, sizes: rung.x.map((value, j) => Math.abs(value) || first.sizes[j]) };
        scanned = scanAround(centre);
      }
    }
    const all = [...free, ...paired];
    const others = spreadPoints(variables, all, centre.x, centre.sizes, isScattered ? count : 0).map((point) =>
      solver.solve(point, { isWarm: true, isLocal: true }),
    );
    const solutions = [...scanned, ...others.filter(isUsable)];
    if (solutions.length === 0) return undefined;

    const { problem, readingOf } = reduced(program, solver, variables, free, solutions);
    const descents = Math.ceil(effort * DESCENTS[size]);
    const report = (fraction: number): void => onProgress({ stage: "Improving the leader's choice", fraction });
    return lowestPoint(problem, solutions.map(readingOf), descents, report).solution.x;
  };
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
      const choice = (j: number, k: number): number =>
        clamp(Math.abs(x[k]) < SPECK ? 0 : x[k] * sizes[k], variables[j].lower, variables[j].upper);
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
