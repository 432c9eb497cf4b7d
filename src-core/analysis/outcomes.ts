import { InputError, type Path } from '../support/errors';
import { producing, type FirmOutcome, type MarketOutcome } from '../market/result';
import type { Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { didYouMean, listed, quoted } from '../support/suggest';
import { subjectOf } from './kinds';
import { routeChanges, salesChanges } from './network-regimes';

/** A figure of an answer that can be followed across a sweep. */
export interface Outcome {
  id: string;
  label: string;
  /** How a table writes it, if not as a plain number. */
  style?: 'whole' | 'percent';
  measure?: 'quantity' | 'money' | 'price';
  /** Set for a leader's first move, where that is no output: what a chart of such moves is called, and the leader's row. */
  move?: { title: string; name: string; row: number };
  /** In a network: the market, the rows of firms or the route that it belongs to, by index. */
  about?: { market?: number; rows?: number[]; route?: number };
  /** Set where a sweep charts it with its like, as the prices of a network's markets. `name` is for the legend. */
  family?: { id: string; title: string; valueLabel: string; name: string };
  of: (answer: Answer) => number | null | undefined;
}

export function outcomesOf(scenario: Scenario): Outcome[] {
  return subjectOf(scenario).outcomes();
}

/** Without an id: the price of a market, a network's average price, or the objective of a program. */
export function findOutcome(scenario: Scenario, id: string | undefined, path: Path): Outcome {
  const outcomes = outcomesOf(scenario);
  const found =
    id === undefined
      ? outcomes[0]
      : (outcomes.find((outcome) => outcome.id === id) ?? subjectOf(scenario).unlistedOutcome?.(id));
  if (found) return found;
  const ids = outcomes.map((outcome) => outcome.id);
  throw InputError.at(
    path,
    `There is no outcome ${quoted(id ?? '')}.${didYouMean(id ?? '', ids) || ` There are ${listed(ids, 10)}.`}`,
  );
}

const [OUT, DETERRED, PARTLY_IN] = ['stays out', 'is deterred from entering', 'has only'];
const STATES: Record<Exclude<FirmOutcome['state'], 'active'>, string> = {
  idle: 'is idle',
  'at-capacity': 'is at capacity',
  'sometimes-idle': 'is idle in some states',
  'sometimes-at-capacity': 'is at capacity in some states',
};

function marketRegime({ firms, deterred, entry }: MarketOutcome): Map<string, string> {
  const threats = new Set(entry?.candidates.filter((candidate) => candidate.deterred > 0).map(({ name }) => name));
  return new Map(
    firms.flatMap((firm): [string, string][] => {
      const { name, owner, state, count, mayStayOut } = firm;
      const entered = producing(firm);
      if (mayStayOut && entered === 0) return [[owner, threats.has(owner) ? DETERRED : OUT]];
      if (entered > 0 && entered < count) return [[name, `${PARTLY_IN} ${entered} of its firms in the market`]];
      if (state === 'active') return [];
      return [[name, deterred.includes(owner) ? 'is kept out by limit pricing' : STATES[state]]];
    }),
  );
}

/** Who is out, idle or at a bound, by name. The regime changes wherever this does. */
export function regimeOf({ market, network, certificate: { active } }: Answer): Map<string, string> {
  if (network)
    return new Map(network.firms.flatMap(({ name, state }) => (state === 'active' ? [] : [[name, STATES[state]]])));
  if (market) return marketRegime(market);
  return new Map([
    ...[...(active?.bounds ?? []), ...(active?.variablesAtBound ?? [])].map((name): [string, string] => [
      name,
      'is on a bound',
    ]),
    ...(active?.constraints ?? []).map((index): [string, string] => [`Constraint ${index + 1}`, 'binds']),
  ]);
}

function ended(state: string): string {
  if (state === OUT || state === DETERRED) return 'enters';
  if (state.startsWith(PARTLY_IN)) return 'has all its firms in the market';
  return state.startsWith('is ') ? `is no longer ${state.slice(3)}` : `no longer ${state}`;
}

/** In words, what differs in the second regime; nothing if they are the same. */
export function regimeChanges(before: Answer, after: Answer): string[] {
  const [from, to] = [regimeOf(before), regimeOf(after)];
  const atBounds = [...new Set([...from.keys(), ...to.keys()])].flatMap((name) =>
    from.get(name) === to.get(name) ? [] : [`${name} ${to.get(name) ?? ended(from.get(name) ?? '')}`],
  );
  const [was, is] = [before.network, after.network];
  return was && is ? [...routeChanges(was, is), ...atBounds, ...salesChanges(was, is)] : atBounds;
}

/** Whether a network's leader may have a better plan than the one that was found. */
export function isUnproved({ network, optimum }: Answer): boolean {
  return network !== undefined && optimum === 'local';
}
