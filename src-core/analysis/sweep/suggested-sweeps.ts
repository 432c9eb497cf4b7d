import { usesIn } from '../../scenario/coefficients';
import { isCount } from '../../scenario/kinds';
import { namesUsedBy } from '../../scenario/names';
import type { Scenario, SweepSpec } from '../../scenario/schema';
import type { Idea, Range } from './ideas';
import { fractionOf, inputsOf, isMovable, type Input } from '../inputs/inputs';
import { subjectOf } from '../kinds';
import { weightOf } from '../inputs/number-words';
import { outcomesOf } from '../outcomes';

/** A sweep with the question that it answers. */
export interface SuggestedSweep {
  question: string;
  /** What is varied and what is shown. */
  input: string;
  outcome: string;
  spec: SweepSpec;
}

const MOST_SUGGESTED = 3;

/** From half the present value to half as much again; a count goes firm by firm, and a fraction over its whole range. */
export function rangeAround(scenario: Scenario, input: Input): Range {
  const { id, value, path } = input;
  const fraction = fractionOf(scenario, input);
  if (fraction === 'tail') return { input: id, from: 0.05, to: 1, points: 20 };
  if (fraction) return { input: id, from: 0, to: 1, points: 21 };
  const step = Math.ceil(value / 10);
  if (path.at(-1) === 'count' || isCount(scenario, id))
    return { input: id, from: step, to: step * Math.ceil((2 * value) / step), points: Math.ceil((2 * value) / step) };
  const ends =
    value === 0
      ? [0, path.at(-1) === 'adValorem' && path[0] !== 'parameters' ? 0.5 : 1]
      : [0.5 * value, 1.5 * value].sort((a, b) => a - b);
  const [from, to] = ends.map((end) => Number(end.toPrecision(3)));
  return { input: id, from, to, points: 21, ...subjectOf(scenario).unstatedRange?.(input) };
}

/** The few sweeps that suit a model: first what sets it apart, then its own parameters, then what any market has. */
export function suggestedSweeps(scenario: Scenario): SuggestedSweep[] {
  const inputs = inputsOf(scenario);
  const outcomes = outcomesOf(scenario);
  const ofKind = subjectOf(scenario).ideas?.(inputs);
  const usesOf = usesIn(scenario);
  const inShocks = namesUsedBy(scenario.shocks);
  const plain = (input: Input): Idea => ({
    question: `How much does ${input.path[0] === 'parameters' ? input.label : `“${input.label}”`} matter?`,
    input,
  });
  // An exponent is the shape of the model, and a shock's weight often leaves every mean as it is.
  const weights = (scenario.shocks ?? []).map(({ name }) => weightOf(name));
  const isTelling = ({ label }: Input): boolean => ![': exponent', ...weights].some((words) => label.includes(words));
  const parameters = inputs.filter(
    ({ path, id }) => path[0] === 'parameters' && (usesOf(id).length > 0 || inShocks.has(id)),
  );
  const { special, usual } = ofKind ?? { special: [], usual: [] };
  const others = inputs.filter((input) => input.path[0] !== 'parameters' && isMovable(input) && isTelling(input));
  const [ofShocks, ofModel] = [true, false].map((wanted) =>
    others.filter(({ path }) => (path[0] === 'shocks') === wanted),
  );
  const ideas = [...special.slice(0, 2), ...(ofKind ? parameters.slice(0, 1) : parameters).map(plain), ...usual];

  const suggested = new Map<string, SuggestedSweep>();
  for (const idea of [...ideas, ...[...ofModel, ...ofShocks].slice(0, MOST_SUGGESTED).map(plain)]) {
    const { question, input, range } = idea;
    if (!input || suggested.has(input.id) || suggested.size === MOST_SUGGESTED) continue;
    const shown = (idea.outcomes ?? []).flatMap((id) => outcomes.filter((own) => own.id === id)).at(0) ?? outcomes[0];
    const spec = { vary: [{ ...rangeAround(scenario, input), ...range }], outcome: shown.id };
    suggested.set(input.id, { question, input: input.label, outcome: shown.label, spec });
  }
  return [...suggested.values()];
}
