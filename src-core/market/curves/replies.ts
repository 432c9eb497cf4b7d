import { producing } from '../../outcome/outcome';
import { sum } from '../../support/numbers';
import type { EconomyView } from '../economy';
import type { Equilibrium } from '../equilibrium';
import { paysToPool, pooled } from '../figures/ledger';
import type { Summary } from '../game';
import { statesByProducer, type Profile } from '../profile';
import type { MarketOutcome } from '../result';

const MOST_REACTIONS = 6;
/** Owners of several plants are few, and are all drawn while each can have a colour of its own. */
const MOST_OWNERS = 8;

/** The expected output of each series of plants. */
export function repliesIn({ view, profile }: Summary, reactions: number[][]): number[] {
  const made = expectedOutputs(view, profile);
  return reactions.map((own) => sum(own.map((plant) => made[plant])));
}

/** Of all copies of each follower's plant together. */
function expectedOutputs({ market, probabilities }: EconomyView, profile: Profile): Float64Array {
  const made = new Float64Array(market.plants.length);
  for (const {
    producer: { cost, copies },
    place,
    states,
  } of statesByProducer(profile)) {
    const enter = (probability: number, output: number): void => {
      cost.dispatch(output).forEach((part, unit) => (made[cost.plants[unit].index] += probability * copies * part));
    };
    if (!paysToPool(cost, states))
      for (const state of states) enter(probabilities[state], profile.outputs[state][place]);
    else
      for (const { probability, origin, output } of pooled(cost, states, place, profile, probabilities, profile.totals))
        enter(probability, origin + output / probability);
  }
  return made;
}

/** A few plants one by one. Of more, those of each follower together, and the smallest followers as one series. */
export function reactionsOf({ economy }: Equilibrium, { firms }: MarketOutcome): number[][] {
  const followers = economy.whole.market.followers.map(({ plants }) => [...plants]);
  const plants = followers.flat();
  if (plants.length <= MOST_REACTIONS) return plants.map((plant) => [plant]);
  const size = (own: number[]): number => sum(own.map((plant) => firms[plant].quantity * producing(firms[plant])));
  const ranked = followers.sort((a, b) => size(b) - size(a));
  if (ranked.length <= (ranked.length < plants.length ? MOST_OWNERS : MOST_REACTIONS)) return ranked;
  return [...ranked.slice(0, MOST_REACTIONS - 1), ranked.slice(MOST_REACTIONS - 1).flat()];
}
