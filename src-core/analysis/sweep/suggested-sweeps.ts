import { usesIn } from '../../scenario/coefficients';
import { byKind, type ByKind } from '../../scenario/kinds';
import { namesUsedBy } from '../../scenario/names';
import type { Scenario, SweepSpec } from '../../scenario/schema';
import type { Input } from '../inputs/input';
import { inputsOf, isMovable } from '../inputs/inputs';
import { weightOf } from '../inputs/number-words';
import { measuresOf } from '../measures/measures';
import { gameIdeas, marketIdeas, networkIdeas, plainIdea, type Ideas } from './ideas';
import { rangeAround } from './ranges';

/** A sweep with the question that it answers. */
export interface SuggestedSweep {
  question: string;
  /** What is varied and what is shown. */
  input: string;
  outcome: string;
  spec: SweepSpec;
}

const MOST_SUGGESTED = 3;

const IDEAS: ByKind<(inputs: Input[]) => Ideas | undefined> = {
  market: (market) => (inputs) => marketIdeas(market, inputs),
  network: (network) => (inputs) => networkIdeas(network, inputs),
  program: () => () => undefined,
  game: () => gameIdeas,
};

/** The few sweeps that suit a model: first what sets it apart, then its own parameters, then what any market has. */
export function suggestedSweeps(scenario: Scenario): SuggestedSweep[] {
  const inputs = inputsOf(scenario);
  const outcomes = measuresOf(scenario);
  const ofKind = byKind(IDEAS, scenario)(inputs);
  const usesOf = usesIn(scenario);
  const inShocks = namesUsedBy(scenario.shocks);
  // An exponent is the shape of the model, and a shock's weight often leaves every mean as it is.
  const weights = (scenario.shocks ?? []).map(({ name }) => weightOf(name));
  const isTelling = ({ label }: Input): boolean => ![': exponent', ...weights].some((words) => label.includes(words));
  const parameters = inputs.filter(
    ({ path, id }) => path[0] === 'parameters' && (usesOf(id).length > 0 || inShocks.has(id)),
  );
  const { special = [], usual = [] } = ofKind ?? {};
  const distinctive = special.filter((idea) => idea?.input).slice(0, 2);
  const others = inputs.filter(
    (input) => input.path[0] !== 'parameters' && !input.isUnranked && isMovable(input) && isTelling(input),
  );
  const [ofShocks, ofModel] = [true, false].map((wanted) =>
    others.filter(({ path }) => (path[0] === 'shocks') === wanted),
  );
  const ideas = [...distinctive, ...(ofKind ? parameters.slice(0, 1) : parameters).map(plainIdea), ...usual];

  const suggested = new Map<string, SuggestedSweep>();
  for (const idea of [...ideas, ...[...ofModel, ...ofShocks].slice(0, MOST_SUGGESTED).map(plainIdea)]) {
    if (!idea?.input || suggested.has(idea.input.id) || suggested.size === MOST_SUGGESTED) continue;
    const { question, input, range } = idea;
    const shown = (idea.outcomes ?? []).flatMap((id) => outcomes.filter((own) => own.id === id)).at(0) ?? outcomes[0];
    const spec = { vary: [{ ...rangeAround(scenario, input), ...range }], outcome: shown.id };
    suggested.set(input.id, { question, input: input.label, outcome: shown.label, spec });
  }
  return [...suggested.values()];
}
