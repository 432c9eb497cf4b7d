import type { Firm } from '../economics/firm';
import { indices } from '../support/numbers';
import type { Market } from './model';
import type { Producer } from './producer';

/** Every firm's output in every state: a strategy profile. */
export interface Profile {
  /** Those who choose before the followers do, and what each makes in every state. */
  committed: readonly Producer[];
  moves: readonly number[];
  /** By state: who else produces. States with the same costs share one list. */
  producers: (readonly Producer[])[];
  /** By state, and then by producer: the output of one of its copies. */
  outputs: (readonly number[])[];
  totals: Float64Array;
}

/** What one copy of each plant makes in a state. Where identical plants differ, this is the largest output. */
export function plantOutputs({ plants }: Market, profile: Profile, state: number): Float64Array {
  const made = new Float64Array(plants.length);
  const enter = ({ cost }: Producer, output: number): void => {
    const own = cost.plants;
    cost.dispatch(output).forEach((part, unit) => {
      if (Math.abs(part) > made[own[unit].index]) made[own[unit].index] = part;
    });
  };
  profile.committed.forEach((producer, k) => enter(producer, profile.moves[k]));
  profile.producers[state].forEach((producer, k) => enter(producer, profile.outputs[state][k]));
  return made;
}

/** What a firm has sold, already or forward. */
export function soldBy({ producers }: Profile, { name, contracted }: Firm): number {
  return producers[0].find((producer) => producer.name === name)?.forward ?? contracted;
}

/** A producer, its place in the lists, and the states in which it is used. */
interface Use {
  producer: Producer;
  place: number;
  states: number[];
}

export function statesByProducer({ producers }: Pick<Profile, 'producers'>): Use[] {
  if (producers.every((own) => own === producers[0])) {
    const states = indices(producers.length);
    return producers[0].map((producer, place) => ({ producer, place, states }));
  }
  const groups = new Map<Producer, Use>();
  const current: number[][] = [];
  for (let state = 0; state < producers.length; state++) {
    const [own, previous] = [producers[state], state > 0 ? producers[state - 1] : undefined];
    for (let place = 0; place < own.length; place++) {
      if (own[place] !== previous?.[place]) {
        let group = groups.get(own[place]);
        if (!group) groups.set(own[place], (group = { producer: own[place], place, states: [] }));
        current[place] = group.states;
      }
      current[place].push(state);
    }
  }
  return [...groups.values()];
}
