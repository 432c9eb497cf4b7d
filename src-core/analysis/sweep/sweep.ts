import { InputError, type Path } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { spaced } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { parallelMap, withThreadPool } from '../../support/parallel';
import { isAdaptive } from '../../sampling/estimate';
import { resolve } from '../../scenario/resolve';
import { Resolver, wholeNumber } from '../../scenario/resolver';
import { checkShape, type Scenario, type SweepSpec } from '../../scenario/schema';
import { isAnswer, type Answer, type Result } from '../../solve';
import type { Input } from '../inputs/input';
import { findInput, withInputs } from '../inputs/inputs';
import { answerSizeOf } from '../measures/measures';
import { commonDraws, isSampled, solveVaried, type Changes, type Invalid } from '../variations';
import type { Range } from './ranges';

export interface SweepPoint {
  at: Record<string, number>;
  result: Result | Invalid;
}

export interface Sweep {
  axes: { input: Input; values: number[] }[];
  /** The last input varies fastest. */
  points: SweepPoint[];
}

const ROUGH_ENDS = 'Sampling leaves an end of this sweep in doubt, and the error at this point was not measured.';

/** Error bars at every point would take ten times as long, so the first and last sampled points answer for the rest. */
function withErrorBarsAtEnds(points: SweepPoint[], solveAt: (point: number) => Result | Invalid): SweepPoint[] {
  const isUnmeasured = (result: Result | Invalid): result is Answer =>
    isAnswer(result) && (isSampled(result) || isAdaptive(result.sampling)) && result.method === 'exact';
  const sampled = points.flatMap(({ result }, k) => (isUnmeasured(result) ? [k] : []));
  const ends = new Map([...new Set([...sampled.slice(0, 1), ...sampled.slice(-1)])].map((k) => [k, solveAt(k)]));
  const isRough = [...ends].some(([k, { status }]) => status === 'approximate' && points[k].result.status === 'solved');
  return points.map(({ at, result }, k) => {
    const doubted = isRough &&
      isUnmeasured(result) && { ...result, status: 'approximate' as const, warnings: [...result.warnings, ROUGH_ENDS] };
    return { at, result: ends.get(k) ?? (doubted || result) };
  });
}

type Ends = Record<'from' | 'to' | 'points', number>;

function endsOf(resolver: Resolver, { from, to, points }: Range, path: Path, most: number): Ends {
  return {
    from: resolver.number(from, [...path, 'from']),
    to: resolver.number(to, [...path, 'to']),
    points: resolver.number(points, [...path, 'points'], wholeNumber(1, most)),
  };
}

function valuesBetween({ from, to, points }: Ends): number[] {
  const size = Math.max(Math.abs(from), Math.abs(to));
  return spaced(from, to, points).map((value) => (Math.abs(value) < 1e-14 * size ? 0 : Number(value.toPrecision(15))));
}

/** The values of one range of at most so many points, which is stated at `path`. */
export function valuesOf(scenario: Scenario, range: Range, path: Path, most: number): number[] {
  const resolver = new Resolver(scenario);
  const ends = endsOf(resolver, range, path, most);
  resolver.finish();
  return valuesBetween(ends);
}

function axesOf(scenario: Scenario, { vary }: SweepSpec): Sweep['axes'] {
  const resolver = new Resolver(scenario);
  if (vary.length < 1 || vary.length > 2) resolver.report(['vary'], 'A sweep varies one or two inputs.');
  if (vary.length === 2 && vary[0].input === vary[1].input)
    resolver.report(['vary', 1, 'input'], 'Choose two different inputs.');
  const ranges = vary.map((range, k) => endsOf(resolver, range, ['vary', k], LIMITS.sweepPoints));
  resolver.finish();
  const count = ranges.reduce((product, { points }) => product * points, 1);
  if (count > LIMITS.sweepPoints)
    throw InputError.at(
      ['vary', 1, 'points'],
      `That makes ${counted(count)} points, and the limit for a sweep is ${counted(LIMITS.sweepPoints)}.`,
    );
  return ranges.map((ends, k) => ({
    input: findInput(scenario, vary[k].input, ['vary', k, 'input']),
    values: valuesBetween(ends),
  }));
}

/** Solves a scenario over a grid of one or two inputs. `onPoint` sees the sweep grow. */
export function sweep(scenario: Scenario, spec: SweepSpec, onPoint?: (partial: Sweep, total: number) => void): Sweep {
  const axes = axesOf(checkShape(scenario), spec);
  const grid = axes.reduce<Changes[]>(
    (rows, { input, values }) => rows.flatMap((row) => values.map((value) => [...row, { input, value }])),
    [[]],
  );
  const result: Sweep = { axes, points: [] };
  const rows = answerSizeOf(scenario);
  if (grid.length * (rows + 4) > LIMITS.sweepFigures) {
    throw InputError.at(
      ['vary', 0, 'points'],
      `The answers would not fit in memory: the limit for this model is ${Math.floor(LIMITS.sweepFigures / (rows + 4))} points.`,
    );
  }
  const common = commonDraws([scenario]);
  const batch = Math.ceil(Math.min(grid.length / 64, 100 / rows));
  const solveBatch = (k: number): SweepPoint[] =>
    grid.slice(k * batch, (k + 1) * batch).map((changes) => ({
      at: Object.fromEntries(changes.map(({ input, value }) => [input.id, value])),
      result: solveVaried(scenario, changes, common),
    }));
  const onResult = (points: SweepPoint[]): void => {
    result.points.push(...points);
    onPoint?.(result, grid.length);
  };
  withThreadPool({ name: 'sweep', args: [scenario, spec] }, () =>
    parallelMap(Math.ceil(grid.length / batch), solveBatch, { onResult }),
  );
  // If no point is valid, the fault is the scenario's own, and deserves its place and cause.
  if (result.points.every((point) => point.result.status === 'invalid')) resolve(withInputs(scenario, grid[0]));
  if (scenario.solver?.replications !== undefined) return result;
  return { axes, points: withErrorBarsAtEnds(result.points, (k) => solveVaried(scenario, grid[k], common, true)) };
}
