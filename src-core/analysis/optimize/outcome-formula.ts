import { Graph } from '../../formula/graph';
import { lower } from '../../formula/lower';
import { parseFormula } from '../../formula/parse';
import { FormulaError, type Name } from '../../formula/syntax';
import { NOTHING, Tape } from '../../formula/tape';
import { idsIn } from '../../scenario/outcome-formulas';
import { Resolver } from '../../scenario/resolver';
import { isParameterIn } from '../../scenario/saved-studies';
import type { Scenario } from '../../scenario/schema';
import { isAnswer } from '../../solve';
import { InputError, unlessInvalid, type Path } from '../../support/errors';
import { weaklyMemoised } from '../../support/memo';
import type { Input } from '../inputs/input';
import { findInput, inputsOf, withInputValues } from '../inputs/inputs';
import type { Measure } from '../measures/measure';
import { findMeasure } from '../measures/measures';
import type { SweepPoint } from '../sweep/sweep';

/** An outcome, or a formula in outcomes and inputs. */
export interface OutcomeFormula {
  text: string;
  /** Set where it is one outcome. */
  measure?: Measure;
  measures: Measure[];
  /** NaN where the point has no answer, or the formula no finite value. */
  of: (point: SweepPoint) => number;
}

/** NaN for an input that is no one number, such as a cell that holds a shock. */
export function presentValue(scenario: Scenario, { id, value }: Input): number {
  const isFormula = Number.isNaN(value) && Object.hasOwn(scenario.parameters ?? {}, id);
  return isFormula ? new Resolver(scenario).number(id, []) : value;
}

export function readOutcomeFormula(scenario: Scenario, written: string, path: Path): OutcomeFormula {
  const text = written.trim();
  if (text === '') throw InputError.at(path, 'Enter an outcome, or a formula in outcomes.');
  const measures: Measure[] = [];
  const readerOf = (id: string): OutcomeFormula['of'] => {
    // Under a cap, the carbon price is only known as an outcome.
    const outcome = id === 'carbon.price' ? 'carbonPrice' : id;
    const measure = isParameterIn(scenario, id) ? undefined : unlessInvalid(() => findMeasure(scenario, outcome, path));
    if (measure && !(measure instanceof InputError)) {
      measures.push(measure);
      return ({ result }) => (isAnswer(result) ? (measure.of(result) ?? NaN) : NaN);
    }
    const input = unlessInvalid(() => findInput(scenario, id, path));
    if (input instanceof InputError) throw measure ?? input;
    // One input can move another, as a calibration moves the costs.
    return weaklyMemoised(({ at, result }: SweepPoint) => {
      if (Object.hasOwn(at, id) || !isAnswer(result)) return at[id] ?? NaN;
      const stated = Object.entries(at).filter(([, value]) => Number.isFinite(value));
      const varied = withInputValues(scenario, Object.fromEntries(stated));
      return presentValue(varied, inputsOf(varied).find((one) => one.id === id) ?? input);
    });
  };
  // An outcome on its own needs no quotes, whatever its name.
  const isWhole = !(unlessInvalid(() => findMeasure(scenario, text, path)) instanceof InputError);
  const ids = isWhole ? [{ id: text, start: written.indexOf(text), end: written.trimEnd().length }] : idsIn(written);
  // Plain names of the same length stand in for the ids, so that a fault keeps its place.
  const masked = ids.reduce(
    (so, { start, end }) => so.slice(0, start) + '_'.repeat(end - start) + so.slice(end),
    written,
  );
  const graph = new Graph();
  const readers: OutcomeFormula['of'][] = [];
  const scope = ({ start, end }: Name) => {
    const id = ids.find((one) => one.start === start)?.id ?? written.slice(start, end);
    const reader = unlessInvalid(() => readerOf(id));
    if (!(reader instanceof InputError)) return graph.variable(readers.push(reader) - 1);
    // A fault in the model itself keeps its own place.
    throw reader.problems[0].path === path ? new FormulaError(reader.problems[0].message, { start, end }) : reader;
  };
  try {
    const syntax = parseFormula(masked);
    const tape = new Tape([lower(graph, syntax, scope)]);
    const of = (point: SweepPoint): number => {
      const values = readers.map((read) => read(point));
      const [value] = tape.run(values, undefined, NOTHING);
      return isAnswer(point.result) && Number.isFinite(value) && !values.some(Number.isNaN) ? value : NaN;
    };
    return { text, measure: syntax.type === 'name' ? measures.at(0) : undefined, measures, of };
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const { message, span } = error;
    throw new InputError([
      { path, span, message: message.replace(/"_+"/, () => `"${written.slice(span.start, span.end)}"`) },
    ]);
  }
}
