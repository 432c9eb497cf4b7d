import { isLarge } from '../../../linear/size';
import { lowestValley, rank, type Descents } from '../../../optimize/multistart';
import { lowestNear } from '../../../optimize/piecewise-descent';
import { lowestOnLine } from '../../../optimize/piecewise-line';
import type { Sample } from '../../../sampling/sample';
import { compileComplementarity, type ComplementaritySolution } from '../../../smpec/complementarity/solver';
import { functionsOf, inExpectation, type Program, type Variable } from '../../../smpec/program';
import { allFinite, best, indices } from '../../../support/numbers';
import type { OnProgress } from '../../../support/progress';
import { frameOf, reduced, responseTo, type Choices, type Response } from './reduced';
import { isOnFringe, magnitudes, spreadPoints } from './spread';

interface Budget {
  effort: number;
  onProgress: OnProgress;
  /** Also start the followers from all over their range, since their conditions may have several solutions. */
  isScattered?: boolean;
  /** Points to add to the scan. */
  more?: number;
}

/** Choices that are tried across the range: so many for each variable, and at most in a small and in a large game. */
const SCAN = { perVariable: 16, small: 48, large: 16 };
const DESCENTS = { small: 3, large: 2 };
/** The most variables in which the teeth of a sawtooth are searched, and the first step across them in scaled units. */
export const TEETH = { variables: 3, step: 1 / 4 };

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
  const isEquality = [false, ...program.constraints.map((constraint) => constraint.isEquality)];

  return (sample, variables, budget) => {
    const free = indices(variables.length).filter((j) => !paired.has(j) && variables[j].lower < variables[j].upper);
    if (free.length === 0) return undefined;
    const choices = { solver: solverOn(sample), variables, free, isEquality };
    const start = Float64Array.from(variables, (variable) => variable.start);
    const solutions = scanOf(choices, start, budget, budget.isScattered ? [...paired] : undefined);
    if (solutions.length === 0) return undefined;
    const { problem, readingOf } = reduced(choices, frameOf(choices, solutions));
    const readings = solutions.map(readingOf);
    const { reading, isBlocked } = lowestValley(problem, readings, descentsOf(choices, budget));
    if (!isBlocked || budget.effort === 0 || free.length > TEETH.variables) return reading.solution.x;
    // On a sawtooth, such as a linear program's response gives, each descent ends on the nearest tooth.
    const piecewise = { ...problem, favoured: (own: Response) => own };
    const lowest =
      free.length === 1
        ? lowestOnLine(piecewise, [reading, ...readings], Float64Array.of(1), TEETH)
        : lowestNear(piecewise, reading, TEETH);
    return lowest.solution.x;
  };
}

export function descentsOf({ variables }: Choices, { effort, onProgress }: Budget): Descents {
  return {
    count: Math.ceil(effort * DESCENTS[isLarge(variables.length) ? 'large' : 'small']),
    onProgress: (fraction) => onProgress({ stage: "Improving the leader's choice", fraction }),
  };
}

/** The responses to choices across the leader's range, first that to the start. The `scattered` followers start all over theirs. */
export function scanOf(
  choices: Choices,
  start: Float64Array,
  { effort, onProgress, more = 0 }: Budget,
  scattered?: number[],
): ComplementaritySolution[] {
  const { solver, variables, free } = choices;
  const first = solver.solve(start, { isWarm: effort === 0 });
  const count =
    more +
    Math.ceil(effort * Math.min(SCAN[isLarge(variables.length) ? 'large' : 'small'], SCAN.perVariable * free.length));
  const isUsable = ({ isSolved, x }: ComplementaritySolution): boolean => isSolved && allFinite(solver.outputsAt(x));
  const responsesTo = (points: Float64Array[], from: ComplementaritySolution): ComplementaritySolution[] => {
    let last = from;
    return points.flatMap((point, i) => {
      onProgress({ stage: "Scanning the leader's choices", fraction: i / points.length });
      const next = responseTo(choices, last, (j) => point[j]);
      if (next.isSolved) last = next;
      return isUsable(next) ? [next] : [];
    });
  };
  const scanAround = (centre: ComplementaritySolution): ComplementaritySolution[] => [
    ...[centre].filter(isUsable),
    ...responsesTo(spreadPoints(variables, free, centre.x, centre.sizes(), count), centre),
  ];
  const bestOf = (scan: ComplementaritySolution[]): ComplementaritySolution | undefined => {
    if (scan.length === 0) return undefined;
    const { problem, readingOf } = reduced(choices, frameOf(choices, scan));
    return best(scan, (own) => -rank(problem, readingOf(own)));
  };

  let [centre, scanned] = [first, scanAround(first)];
  // Sizes that were read in a tail or beside a pole are far out, and then the scan has not bracketed its best point.
  if (count > 0 && isOnFringe(variables, free, bestOf(scanned), scanned)) {
    const rungs = responsesTo(magnitudes(variables, free, first.x), first);
    const rung = bestOf([...scanned, ...rungs]);
    if (rung && rungs.slice(1, -1).includes(rung)) {
      centre = { ...rung, sizes: () => rung.x.map((value, j) => Math.abs(value) || first.sizes()[j]) };
      scanned = scanAround(centre);
    }
  }
  const starts = scattered ? spreadPoints(variables, [...free, ...scattered], centre.x, centre.sizes(), count) : [];
  const others = starts.map((point) => solver.solve(point, { isWarm: true, isLocal: true }));
  return [...scanned, ...others.filter(isUsable)];
}
