import type { TimingName } from '../../market/model';
import { addedErrors } from '../../outcome/assemble';
import type { PlantRow } from '../../outcome/outcome';
import { sum } from '../../support/numbers';
import type { OwnerLine, Reading } from '../reading';

/** What leaders choose first under some timing: the words for it, and where an answer has it. */
export interface Move {
  noun: string;
  /** With its indefinite article. */
  one: string;
  plural: string;
  /** What a report's question asks how much to do. */
  deed: string;
  /** What its figures are called in a CSV: `leaderCapacity`, `owners.NAME.capacity`. */
  keys: { ofLeaders: string; ofOwner: string };
  /** "make 20", "builds 20", "sold 20 forward". */
  verb: Record<'plain' | 'third' | 'past', (size?: string) => string>;
  sizeOf: (leader: OwnerLine, reading: Reading) => number;
  /** Of the leaders' total. */
  errorIn: (reading: Reading) => number | undefined;
}

function forms(plain: string, past: string, ending = ''): Move['verb'] {
  const phrase =
    (word: string): Move['verb']['plain'] =>
    (size) =>
      `${size ? `${word} ${size}` : word}${ending}`;
  return { plain: phrase(plain), third: phrase(`${plain}s`), past: phrase(past) };
}

export const OUTPUT: Move = {
  noun: 'output',
  one: 'an output',
  plural: 'outputs',
  deed: 'produce when moving first',
  keys: { ofLeaders: 'leaderQuantity', ofOwner: 'quantity' },
  verb: forms('make', 'made'),
  sizeOf: ({ quantity }) => quantity,
  errorIn: ({ totals }) => totals.errors.leaderQuantity,
};

export const CAPACITY: Move = {
  noun: 'capacity',
  one: 'a capacity',
  plural: 'capacities',
  deed: 'build before producing',
  keys: { ofLeaders: 'leaderCapacity', ofOwner: 'capacity' },
  verb: forms('build', 'built'),
  sizeOf: ({ name }, reading) => builtPlants(reading).find(({ owner }) => owner === name)?.capacity ?? 0,
  errorIn: (reading) => addedErrors(builtPlants(reading).map(({ errors }) => errors.capacity)),
};

export const FORWARD_SALE: Move = {
  noun: 'forward sale',
  one: 'a forward sale',
  plural: 'forward sales',
  deed: 'sell forward',
  keys: { ofLeaders: 'leaderForward', ofOwner: 'forward' },
  verb: forms('sell', 'sold', ' forward'),
  sizeOf: ({ forward = 0 }) => forward,
  errorIn: ({ leaders }) => addedErrors(leaders.map(({ errors }) => errors.forward)),
};

export const MOVES: Record<TimingName, Move> = {
  commit: OUTPUT,
  'followers-observe': OUTPUT,
  'all-observe': OUTPUT,
  'capacity-first': CAPACITY,
  'forward-first': FORWARD_SALE,
};

export function builtPlants({ plants }: Reading): PlantRow[] {
  return plants.filter(({ built }) => built);
}

export function leadersMoves(reading: Reading, { sizeOf }: Move): number[] {
  return reading.leaders.map((leader) => sizeOf(leader, reading));
}

export function totalMove(reading: Reading, move: Move): number {
  return sum(leadersMoves(reading, move));
}
