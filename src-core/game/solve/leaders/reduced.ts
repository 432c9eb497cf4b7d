import { median, sort } from 'd3-array';
import type { PiecewiseReading } from '../../../optimize/pieces';
import type { FirstOrderProblem } from '../../../optimize/quasi-newton';
import type { ComplementaritySolution, ComplementaritySolver } from '../../../smpec/complementarity/solver';
import type { Variable } from '../../../smpec/program';
import { lazily } from '../../../support/memo';
import { allFinite, clamp, maxAbs } from '../../../support/numbers';

/** A leader's `free` variables, and the followers who respond to them. The solver's outputs are its objective and its constraints. */
export interface Choices {
  solver: Pick<ComplementaritySolver, 'solve' | 'outputsAt' | 'gradient'>;
  variables: Variable[];
  free: number[];
  /** By output. */
  isEquality: boolean[];
}

/** The units of the free variables and of the outputs. */
export interface Frame {
  sizes: Float64Array;
  units: Float64Array;
}

/** A choice of the leader's in scaled units, with the followers' response. */
export interface Response extends PiecewiseReading {
  solution: ComplementaritySolution;
}

/** In scaled units: what rounding leaves of a choice of zero. */
const SPECK = 1e-13;
/** The part of a scan that is next to a point, and the share of a function's whole spread below which it is flat there. */
const NEAREST = { share: 1 / 3, least: 5, flat: 1e-6 };

export function responseTo(
  { solver, free }: Choices,
  near: ComplementaritySolution,
  choice: (j: number, k: number) => number,
): ComplementaritySolution {
  const start = near.x.slice();
  free.forEach((j, k) => (start[j] = choice(j, k)));
  return solver.solve(start, { isWarm: near.isSolved, isLocal: true });
}

/** How far each variable and function ranges over a scan. */
export function frameOf({ solver, free }: Choices, scan: ComplementaritySolution[], otherwise?: Frame): Frame {
  const outputs = scan.map(({ x }) => solver.outputsAt(x));
  return {
    sizes: Float64Array.from(
      free,
      (j, k) => 4 * spreadOf(scan.map(({ x }) => x[j])) || (otherwise?.sizes[k] ?? scan[0].sizes()[j]),
    ),
    units: outputs[0].map((first, r) => {
      const [spread, usual] = [spreadOf(outputs.map((own) => own[r])), otherwise?.units[r] ?? 0];
      return spread > NEAREST.flat * usual ? spread : usual || Math.abs(first) || 1;
    }),
  };
}

/** A scan of an open range reaches far past all that matters, so this reads the units from the part of it next to a point. */
export function frameAround(choices: Choices, scan: ComplementaritySolution[], whole: Frame, at: Float64Array): Frame {
  const { free, variables } = choices;
  if (free.every((j) => variables[j].upper - variables[j].lower < Infinity)) return whole;
  const distanceOf = ({ x }: ComplementaritySolution): number =>
    maxAbs(free.map((j, k) => (x[j] - at[j]) / whole.sizes[k]));
  return frameOf(choices, sort(scan, distanceOf).slice(0, Math.max(NEAREST.least, NEAREST.share * scan.length)), whole);
}

/** The problem in the leader's variables alone. */
export function reduced(
  choices: Choices,
  { sizes, units }: Frame,
): { problem: FirstOrderProblem<Response>; readingOf: (solution: ComplementaritySolution) => Response } {
  const { solver, variables, free, isEquality } = choices;
  const readingOf = (solution: ComplementaritySolution): Response => {
    const { x, values } = solution;
    const sides = lazily(() => {
      const own = new Int8Array(x.length);
      for (let j = 0; j < x.length; j++)
        own[j] = Number(x[j] === variables[j].upper) - Number(x[j] === variables[j].lower);
      for (const j of free) own[j] = 0;
      return own;
    });
    return {
      solution,
      x: sizes.map((size, k) => x[free[k]] / size),
      values: solver.outputsAt(x).map((value, r) => value / units[r]),
      gradients: lazily(() =>
        Array.from(units, (unit, r) => {
          const gradient = solver.gradient(
            solution,
            units.map((_, own) => (own === r ? 1 / unit : 0)),
          );
          return sizes.map((size, k) => size * gradient[free[k]]);
        }),
      ),
      sides,
      margin: (j) =>
        sides()[j] ? Math.abs(values()[j]) : Math.min(x[j] - variables[j].lower, variables[j].upper - x[j]),
    };
  };
  const problem: FirstOrderProblem<Response> = {
    lower: sizes.map((size, k) => variables[free[k]].lower / size),
    upper: sizes.map((size, k) => variables[free[k]].upper / size),
    isEquality,
    read(x, near) {
      const choice = (j: number, k: number): number =>
        clamp(Math.abs(x[k]) < SPECK ? 0 : x[k] * sizes[k], variables[j].lower, variables[j].upper);
      const solution = responseTo(choices, near.solution, choice);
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
