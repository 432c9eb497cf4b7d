import type { Producer } from './followers/producer';
import type { Market } from './model';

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

/** The states in which each list of producers is used. */
export function statesByProducers({ producers }: Pick<Profile, 'producers'>): Map<readonly Producer[], number[]> {
  const groups = new Map<readonly Producer[], number[]>();
  let states: number[] = [];
  for (let state = 0; state < producers.length; state++) {
    if (state === 0 || producers[state] !== producers[state - 1])
      groups.set(producers[state], (states = groups.get(producers[state]) ?? []));
    states.push(state);
  }
  return groups;
}
