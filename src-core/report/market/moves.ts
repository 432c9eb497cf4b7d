import type { TimingName } from '../../market/model';
import type { FirmOutcome, MarketOutcome, OwnerOutcome } from '../../market/result';
import { sum } from '../../support/numbers';
import { leadersOf } from '../firms';

/** What leaders choose first under some timing: the words for it, and where an answer has it. */
export interface Move {
  noun: string;
  /** With its indefinite article. */
  one: string;
  plural: string;
  /** What its figures are called in a CSV: `leaderCapacity`, `owners.NAME.capacity`. */
  keys: { ofLeaders: string; ofOwner: string };
  /** "make 20", "builds 20", "sold 20 forward". */
  verb: Record<'plain' | 'third' | 'past', (size?: string) => string>;
  sizeOf: (leader: OwnerOutcome, outcome: MarketOutcome) => number;
  /** Of the leaders' total. Errors that move together add up, so their sum is a cautious one. */
  errorIn: (outcome: MarketOutcome) => number | undefined;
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
  keys: { ofLeaders: 'leaderQuantity', ofOwner: 'quantity' },
  verb: forms('make', 'made'),
  sizeOf: ({ quantity }) => quantity,
  errorIn: ({ standardErrors }) => standardErrors?.leaderQuantity,
};

export const CAPACITY: Move = {
  noun: 'capacity',
  one: 'a capacity',
  plural: 'capacities',
  keys: { ofLeaders: 'leaderCapacity', ofOwner: 'capacity' },
  verb: forms('build', 'built'),
  sizeOf: ({ name }, outcome) => builtPlants(outcome).find(({ owner }) => owner === name)?.capacity ?? 0,
  errorIn: ({ firms, standardErrors }) =>
    standardErrors?.firms &&
    sum(standardErrors.firms.map(({ capacity = 0 }, row) => (firms[row].built ? capacity : 0))),
};

export const FORWARD_SALE: Move = {
  noun: 'forward sale',
  one: 'a forward sale',
  plural: 'forward sales',
  keys: { ofLeaders: 'leaderForward', ofOwner: 'forward' },
  verb: forms('sell', 'sold', ' forward'),
  sizeOf: ({ forward = 0 }) => forward,
  errorIn: ({ standardErrors }) =>
    standardErrors?.owners && sum(standardErrors.owners.map(({ forward = 0 }) => forward)),
};

export const MOVES: Record<TimingName, Move> = {
  commit: OUTPUT,
  'followers-observe': OUTPUT,
  'all-observe': OUTPUT,
  'capacity-first': CAPACITY,
  'forward-first': FORWARD_SALE,
};

export function builtPlants({ firms }: MarketOutcome): FirmOutcome[] {
  return firms.filter(({ built }) => built);
}

export function leadersMoves(outcome: MarketOutcome, { sizeOf }: Move): number[] {
  return leadersOf(outcome).map((leader) => sizeOf(leader, outcome));
}

export function totalMove(outcome: MarketOutcome, move: Move): number {
  return sum(leadersMoves(outcome, move));
}
