import { median } from 'd3-array';
import type { GridProblem } from '../../optimize/grid-maximum';
import type { Trial } from '../../optimize/line-maximum';
import { isCount } from '../../scenario/kinds';
import { Resolver, wholeNumber } from '../../scenario/resolver';
import type { OptimizationSpec, Scenario } from '../../scenario/schema';
import { InputError } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { counted } from '../../support/numerals';
import type { Input } from '../inputs/input';
import { findInput } from '../inputs/inputs';
import { answerSizeOf } from '../measures/measures';
import type { SweepPoint } from '../sweep/sweep';
import { presentValue, readOutcomeFormula, type OutcomeFormula } from './outcome-formula';

export type VariedRange = GridProblem['ranges'][number] & { input: Input; today: number };

export interface Limit {
  formula: OutcomeFormula;
  relation: NonNullable<OptimizationSpec['subjectTo']>[number]['relation'];
  value: number;
}

/** An optimisation with every value checked. */
export interface Question {
  ranges: VariedRange[];
  goal: OptimizationSpec['goal'];
  formula: OutcomeFormula;
  target?: number;
  limits: Limit[];
}

export const MOST_INPUTS = 3;
/** Along each input, by the number of inputs. A single market is far quicker to solve than the other kinds. */
const SCAN_POINTS = { market: [0, 101, 21, 9], other: [0, 21, 9, 5] };
/** A limit or a target that is missed by less than this share of its size is met, but for rounding. */
const ALLOWED = { inequality: 1e-13, equation: 1e-11 };

export function isWholeInput(scenario: Scenario, { id, path, span }: Input): boolean {
  return path[0] === 'parameters' ? isCount(scenario, id) : path[0] === 'firms' && path.at(-1) === 'count' && !span;
}

export function scanPoints({ kind }: Scenario, inputs: number): number {
  return SCAN_POINTS[kind === 'market' ? kind : 'other'][Math.min(inputs, MOST_INPUTS)];
}

export function questionOf(scenario: Scenario, spec: OptimizationSpec): Question {
  const { vary, goal, subjectTo = [] } = spec;
  const resolver = new Resolver(scenario);
  if (vary.length < 1 || vary.length > MOST_INPUTS) throw InputError.at(['vary'], 'Vary one, two or three inputs.');
  const ranges = vary.map(({ input: id, from, to, points, whole }, k): VariedRange => {
    const input = findInput(scenario, id, ['vary', k, 'input']);
    if (vary.findIndex((other) => other.input === id) < k)
      resolver.report(['vary', k, 'input'], 'This input is varied already. Choose another.');
    const isWhole = whole === true || isWholeInput(scenario, input);
    const ends = [resolver.number(from, ['vary', k, 'from']), resolver.number(to, ['vary', k, 'to'])];
    const [least, most] = [Math.min(...ends), Math.max(...ends)];
    const [low, high] = isWhole ? [Math.ceil(least), Math.floor(most)] : [least, most];
    if (low >= high || high - low === Infinity)
      resolver.report(
        ['vary', k, 'to'],
        low < high ? 'This range is too wide.' : `The range must hold two ${isWhole ? 'whole ' : ''}numbers or more.`,
      );
    const path = ['vary', k, 'points'];
    const wanted = resolver.numberOr(
      scanPoints(scenario, vary.length),
      points,
      path,
      wholeNumber(3, LIMITS.sweepPoints),
    );
    const count = isWhole ? Math.min(wanted, high - low + 1) : wanted;
    return { input, low, high, isWhole, points: count, today: presentValue(scenario, input) };
  });
  const target = goal === 'target' ? resolver.number(spec.target ?? '', ['target']) : undefined;
  const values = subjectTo.map(({ value }, k) => resolver.number(value, ['subjectTo', k, 'value']));
  resolver.finish();
  const count = ranges.reduce((product, { points }) => product * points, 1);
  const most = Math.min(LIMITS.sweepPoints, Math.floor(LIMITS.sweepFigures / (answerSizeOf(scenario) + 4)));
  if (count > most)
    throw InputError.at(
      ['vary', vary.length - 1, 'points'],
      `That makes ${counted(count)} points, and the limit for a scan of this model is ${counted(most)}.`,
    );
  const formula = readOutcomeFormula(scenario, spec.outcome, ['outcome']);
  const limits = subjectTo.map(({ outcome, relation }, k) => ({
    formula: readOutcomeFormula(scenario, outcome, ['subjectTo', k, 'outcome']),
    relation,
    value: values[k],
  }));
  return { ranges, goal, formula, target, limits };
}

/** The limits, after the target if there is one. */
export function conditionsOf({ formula, target, limits }: Question): Limit[] {
  return target === undefined ? limits : [{ formula, relation: '=', value: target }, ...limits];
}

/** The median of its sizes other than zero, if it has any. */
export function typicalSize({ of }: OutcomeFormula, scan: SweepPoint[]): number | undefined {
  return median(scan, (point) => Math.abs(of(point)) || NaN);
}

export interface Scoring {
  /** The objective's typical size. */
  scale: number;
  trialOf: (point: SweepPoint, at: number[]) => Trial;
  /** The limits that a point breaks. */
  brokenAt: (point: SweepPoint) => Limit[];
}

/** Puts the question in the search's terms. Each formula is measured against its typical size in the scan, so no unit matters. */
export function scoringOf(question: Question, scan: SweepPoint[]): Scoring {
  const { goal, formula, ranges } = question;
  const scale = typicalSize(formula, scan) ?? 1;
  const conditions = conditionsOf(question).map((limit) => {
    const size = Math.abs(limit.value) + (typicalSize(limit.formula, scan) ?? 0) || 1;
    const errorAt = (point: SweepPoint): number => (limit.formula.of(point) - limit.value) / size;
    const excessAt = (point: SweepPoint): number =>
      limit.relation === '='
        ? Math.abs(errorAt(point)) - ALLOWED.equation
        : (limit.relation === '<=' ? 1 : -1) * errorAt(point) - ALLOWED.inequality;
    return { limit, errorAt, excessAt };
  });
  const equation = conditions.find(({ limit }) => limit.relation === '=');
  const others = conditions.filter((one) => one !== equation);
  return {
    scale,
    trialOf(point, at) {
      const height = formula.of(point) / scale;
      const excess = Math.max(-1, ...others.map(({ excessAt }) => excessAt(point)));
      const miss = !equation || equation.excessAt(point) <= 0 ? 0 : equation.errorAt(point);
      if (Number.isNaN(height + excess + miss)) return { at, value: -Infinity, excess: Infinity, miss: 0 };
      const [{ low, high }] = ranges;
      const value = { maximize: height, minimize: -height, target: (low - at[0]) / (high - low) }[goal];
      return { at, value, excess, miss };
    },
    brokenAt: (point) =>
      conditions.flatMap(({ limit, excessAt }) =>
        question.limits.includes(limit) && excessAt(point) > 0 ? limit : [],
      ),
  };
}
