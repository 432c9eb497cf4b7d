import { usesIn } from '../scenario/coefficients';
import { isCount, outlineOf } from '../scenario/kinds';
import { namesUsedBy } from '../scenario/names';
import { valueAt } from '../scenario/paths';
import { ownerName } from '../scenario/resolve-owners';
import { Resolver } from '../scenario/resolver';
import type { FirmSpec, MarketScenario, Scenario, SweepSpec } from '../scenario/schema';
import { distributionOf } from '../scenario/shock-ways';
import { InputError, pathText, type Path } from '../support/errors';
import { fractionOf, inputsOf, type Input } from './inputs';
import { weightOf } from './number-words';
import { outcomesOf } from './outcomes';

type Range = SweepSpec['vary'][number];

/** A sweep with the question that it answers. */
export interface SuggestedSweep {
  question: string;
  /** What is varied and what is shown. */
  input: string;
  outcome: string;
  spec: SweepSpec;
}

interface Idea {
  question: string;
  input: Input | undefined;
  /** The first of these that the model has is shown. */
  outcomes?: string[];
  range?: Partial<Range>;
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
  const ends = value === 0 ? [0, id === 'tax.adValorem' ? 0.5 : 1] : [0.5 * value, 1.5 * value].sort((a, b) => a - b);
  return { input: id, from: Number(ends[0].toPrecision(3)), to: Number(ends[1].toPrecision(3)), points: 21 };
}

/** The few sweeps that suit a model: first what sets it apart, then its own parameters, then what any market has. */
export function suggestedSweeps(scenario: Scenario): SuggestedSweep[] {
  const inputs = inputsOf(scenario);
  const outcomes = outcomesOf(scenario);
  const { market } = outlineOf(scenario);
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
  const { special, usual } = market ? marketIdeas(market, inputs) : { special: [], usual: [] };
  const others = inputs.filter((input) => input.path[0] !== 'parameters' && input.value !== 0 && isTelling(input));
  const [ofShocks, ofModel] = [true, false].map((wanted) =>
    others.filter(({ path }) => (path[0] === 'shocks') === wanted),
  );
  const ideas = [...special.slice(0, 2), ...(market ? parameters.slice(0, 1) : parameters).map(plain), ...usual];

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

function marketIdeas(market: MarketScenario, inputs: Input[]): { special: Idea[]; usual: Idea[] } {
  const { firms, demand } = market;
  /** The number at a place, the parameter that stands there alone, or the first number of its formula. */
  const at = (...path: Path): Input | undefined => {
    const entry = valueAt(market, path);
    const place = pathText(
      typeof entry === 'string' && /^\s*[\p{L}_][\p{L}\p{N}_]*\s*$/u.test(entry) ? ['parameters', entry.trim()] : path,
    );
    const found = inputs.find((input) => pathText(input.path) === place);
    const isFirst = !found?.span || /^[(\s]*$/.test(String(entry).slice(0, found.span.start));
    return isFirst && found?.value !== 0 ? found : undefined;
  };
  const forFirst = (suits: (firm: FirmSpec) => boolean, idea: (firm: FirmSpec, row: number) => Idea): Idea[] => {
    const row = firms.findIndex(suits);
    return row < 0 ? [] : [idea(firms[row], row)];
  };
  const special = [
    ...forFirst(
      ({ capacityCost }) => capacityCost !== undefined,
      ({ name }, row) => ({
        question: `How much is built at ${name} as capacity gets dearer?`,
        input: at('firms', row, 'capacityCost'),
        outcomes: [`firms.${name}.capacity`],
      }),
    ),
    ...forFirst(
      ({ mayStayOut }) => mayStayOut === true,
      ({ name }, row) => ({
        question: `At what fixed cost does ${name} stay out?`,
        input: at('firms', row, 'cost', 'fixed'),
      }),
    ),
    ...forFirst(
      ({ risk }) => risk !== undefined,
      (firm, row) => ({
        question: `What does caution change for ${ownerName(firm)}?`,
        input: at('firms', row, 'risk', firm.risk?.measure === 'cvar' ? 'weight' : 'aversion'),
        outcomes: [`owners.${ownerName(firm)}.forward`, `firms.${firm.name}.capacity`, `firms.${firm.name}.quantity`],
      }),
    ),
    ...forFirst(
      ({ count }) => count !== undefined,
      ({ name }, row) => ({
        question: `What if there were more firms like ${name}, or fewer?`,
        input: at('firms', row, 'count'),
      }),
    ),
  ];
  const costs = firms.slice(0, 100).flatMap(({ cost }) => (cost.form === 'formula' ? [] : [cost.marginal]));
  const dearest = Math.max(0, ...costs.map((entry) => atMeans(market, entry)).filter(Number.isFinite));
  const level =
    'quantity' in demand
      ? 'quantity'
      : demand.form === 'isoelastic'
        ? 'scale'
        : demand.form === 'formula'
          ? 'price'
          : 'intercept';
  const usual = [
    ...forFirst(
      // The cost of a plant that runs full moves nothing but its own profit.
      ({ role, capacity }) => role !== 'leader' && capacity === undefined,
      ({ name }, row) => ({
        question: `What if ${name} had lower costs, or higher?`,
        input: at('firms', row, 'cost', 'marginal'),
        outcomes: firms.some(({ role }) => role === 'leader') ? ['objective'] : [],
      }),
    ),
    { question: 'What if demand were weaker, or stronger?', input: at('demand', level) },
    {
      question: 'How much of a tax is passed on to the price?',
      input: at('tax', 'perUnit') ?? inputs.find(({ id }) => id === (dearest > 0 ? 'tax.perUnit' : 'tax.adValorem')),
      range: at('tax', 'perUnit') || dearest === 0 ? {} : { to: Number((dearest / 2).toPrecision(1)) },
    },
  ];
  return { special: special.filter(({ input }) => input), usual };
}

/** An entry's value with each shock at its mean; NaN if it has a fault. */
function atMeans({ parameters, shocks = [] }: Scenario, entry: number | string): number {
  if (typeof entry === 'number') return entry;
  const named = namesUsedBy(entry);
  const means = shocks
    .filter(({ name }) => named.has(name))
    .map((shock) => [shock.name, distributionOf(shock, parameters)?.mean ?? NaN] as const);
  try {
    return new Resolver({ parameters: { ...parameters, ...Object.fromEntries(means) } }).number(entry, []);
  } catch (error) {
    if (error instanceof InputError) return NaN;
    throw error;
  }
}
