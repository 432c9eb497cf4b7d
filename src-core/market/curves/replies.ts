import { producing } from '../../outcome/outcome';
import { sum } from '../../support/numbers';
import type { EconomyView } from '../economy';
import type { Equilibrium } from '../equilibrium';
import type { Summary } from '../game';
import type { Profile } from '../profile';
import type { MarketOutcome } from '../result';

const MOST_REACTIONS = 6;
/** Owners of several plants are few, and are all drawn while each can have a colour of its own. */
const MOST_OWNERS = 8;

/** The expected output of each series of plants. */
export function repliesIn({ view, profile }: Summary, reactions: number[][]): number[] {
  const made = expectedOutputs(view, profile, reactions.flat().length > MOST_REACTIONS);
  return reactions.map((own) => sum(own.map((plant) => made[plant])));
}

/** Of all copies of each follower's plant together. Where each series is of whole firms, a firm's first plant stands for them all. */
function expectedOutputs({ market, probabilities }: EconomyView, profile: Profile, isByFirm: boolean): Float64Array {
  const made = new Float64Array(market.plants.length);
  profile.producers.forEach((producers, state) => {
    const outputs = profile.outputs[state];
    for (let place = 0; place < producers.length; place++) {
      const { cost, copies } = producers[place];
      const [{ plants }, mass] = [cost, probabilities[state] * copies];
      if (isByFirm || plants.length === 1) made[plants[0].index] += mass * outputs[place];
      else cost.dispatch(outputs[place]).forEach((part, unit) => (made[plants[unit].index] += mass * part));
    }
  });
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
