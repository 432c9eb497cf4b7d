import { isUncertain } from '../../economics/cost';
import { costAt, demandAt, missingExpectations } from '../../states/missing-expectations';
import { lazily } from '../../support/memo';
import { best, indices, sum } from '../../support/numbers';
import { inSentence } from '../../support/numerals';
import { quoted } from '../../support/suggest';
import type { Equilibrium } from '../equilibrium';
import { observersOf } from '../model';
import { plantOutputs } from '../profile';

/** A demand formula that turns upwards within this many times the searched range is worth a note. */
const NEAR_THE_RANGE = 64;
/** An answer this close to the end of a formula, as a share, lies on it. */
const ON_EDGE = 1e-9;
const MOST_FORMULAS_NAMED = 4;

/** A formula that ends cuts the search short, and an answer on that edge is no true optimum. */
export function domainCaveats({ summary: { view, profile } }: Equilibrium): { doubts: string[]; notes: string[] } {
  const { states, bounds, market } = view;
  const [doubts, notes]: string[][] = [[], []];
  const end = best(
    states.flatMap(({ demand }) => demand.end ?? []),
    ({ at }) => -at,
  );
  if (end && end.at < (end.reason === 'rises' ? NEAR_THE_RANGE : 2) * bounds.top) {
    const fault = end.reason === 'rises' ? 'turns upwards at' : 'is undefined beyond';
    const note = `The demand formula ${fault} Q = ${inSentence(end.at)}${states.length > 1 ? ' in some state' : ''}. Larger totals were left out`;
    const isOnEdge = states.some(
      ({ demand }, state) => demand.end && profile.totals[state] >= demand.end.at * (1 - ON_EDGE),
    );
    if (isOnEdge) doubts.push(`${note}, and the answer lies on that edge, so it depends on where the formula ends.`);
    else notes.push(`${note}.`);
  }

  const isCut = (plant: number, state: number): boolean => {
    const own = states[state].plants[plant];
    const { capacity, availability } = market.plants[plant];
    return (
      own.limit < Math.min(capacity, bounds.top) && (!availability || own.cost(own.limit * (1 + ON_EDGE)) === Infinity)
    );
  };
  market.plants.forEach(({ name, cost }, plant) => {
    const cutIn = cost.form === 'formula' ? states.flatMap((_, state) => (isCut(plant, state) ? [state] : [])) : [];
    if (cutIn.length === 0) return;
    const limitIn = (state: number): number => states[state].plants[plant].limit;
    const least = cutIn.reduce((smallest, state) => Math.min(smallest, limitIn(state)), Infinity);
    const note = `The cost of ${quoted(name)} is undefined beyond an output of ${inSentence(least)}${cost.form === 'formula' && cost.total.random ? ' for some values of the shocks' : ''}. Larger outputs were left out`;
    const isOnEdge = cutIn.some(
      (state) => plantOutputs(market, profile, state)[plant] >= limitIn(state) * (1 - ON_EDGE),
    );
    if (isOnEdge) doubts.push(`${note}, and it makes just that much. If that is its capacity, enter it as one.`);
    else notes.push(`${note}.`);
  });
  return { doubts: doubts.slice(0, MOST_FORMULAS_NAMED), notes: notes.slice(0, MOST_FORMULAS_NAMED) };
}

export function expectationDoubts({ economy: { market, states }, summary: { profile } }: Equilibrium): string[] {
  // Followers who observe the shocks adapt to each state, so only what is committed must be defined in all.
  const total = states.length === 1 ? profile.totals[0] : sum(profile.moves);
  const outputs = lazily(() =>
    plantOutputs(market, states.length === 1 ? profile : { ...profile, producers: [[]] }, 0),
  );
  const observed = new Set(observersOf(market).flatMap(({ plants }) => plants));
  const uncertain = indices(market.plants.length).filter((k) => isUncertain(market.plants[k].cost));
  return missingExpectations(market, [
    demandAt(market, 'demand', market.demand, total),
    ...uncertain.map((k) => costAt(market.plants[k], () => outputs()[k], observed.has(k))),
  ]);
}
