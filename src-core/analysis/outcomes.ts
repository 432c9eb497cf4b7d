import { InputError, type Path } from '../support/errors';
import type { Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { didYouMean, listed, quoted } from '../support/suggest';
import { subjectOf } from './kinds';

/** A figure of an answer that can be followed across a sweep. */
export interface Outcome {
  id: string;
  label: string;
  measure?: 'quantity' | 'money' | 'price';
  of: (answer: Answer) => number | null | undefined;
}

export function outcomesOf(scenario: Scenario): Outcome[] {
  return subjectOf(scenario).outcomes();
}

/** Without an id: the price of a market, or the objective of a program. */
export function findOutcome(scenario: Scenario, id: string | undefined, path: Path): Outcome {
  const outcomes = outcomesOf(scenario);
  const found = id === undefined ? outcomes[0] : outcomes.find((outcome) => outcome.id === id);
  if (found) return found;
  const ids = outcomes.map((outcome) => outcome.id);
  throw InputError.at(
    path,
    `There is no outcome ${quoted(id ?? '')}.${didYouMean(id ?? '', ids) || ` There are ${listed(ids, 10)}.`}`,
  );
}

/** Who is idle or at a bound, by name. The regime changes wherever this does. */
export function regimeOf({ market, certificate: { active } }: Answer): Map<string, string> {
  if (market) {
    const states = {
      active: '',
      idle: 'is idle',
      'at-capacity': 'is at capacity',
      'sometimes-idle': 'is idle in some states',
      'sometimes-at-capacity': 'is at capacity in some states',
    };
    return new Map(
      market.firms
        .filter(({ state }) => state !== 'active')
        .map(({ name, state, owner }) => [
          name,
          market.deterred.includes(owner) ? 'is kept out by limit pricing' : states[state],
        ]),
    );
  }
  return new Map([
    ...[...(active?.bounds ?? []), ...(active?.variablesAtBound ?? [])].map((name): [string, string] => [
      name,
      'is on a bound',
    ]),
    ...(active?.constraints ?? []).map((index): [string, string] => [`Constraint ${index + 1}`, 'binds']),
  ]);
}

/** In words, what differs in the second regime; nothing if they are the same. */
export function regimeChanges(before: Answer, after: Answer): string[] {
  const [from, to] = [regimeOf(before), regimeOf(after)];
  const ended = (state: string): string =>
    state.startsWith('is ') ? `is no longer ${state.slice(3)}` : `no longer ${state}`;
  return [...new Set([...from.keys(), ...to.keys()])].flatMap((name) =>
    from.get(name) === to.get(name) ? [] : [`${name} ${to.get(name) ?? ended(from.get(name) ?? '')}`],
  );
}
