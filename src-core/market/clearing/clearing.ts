import type { Interval } from '../../support/interval';
import type { Producer, Terms } from '../producer';
import type { SearchBounds } from '../search-bounds';
import type { Industry } from './industry';
import type { StateEquilibria } from './nonconcave/state-equilibria';

/** The followers in every state. */
export interface ClearingProblem {
  industries: readonly Industry[];
  probabilities: Float64Array;
  bounds: SearchBounds;
  /** No total is larger. */
  reach: number;
  /** Whether the followers have one equilibrium in a state, which the first-order conditions describe. */
  isRegular: (state: number) => boolean;
}

/** The followers' equilibrium in one state. */
export interface Cleared extends Terms {
  /** d(total)/d(committed output). It is zero on a break, where the followers absorb the change. */
  passThrough: number;
  activeSet: number;
  /** With the replies that the followers are on. Absent where the state was read from a table. */
  industry?: Industry;
  /** From a table: between two committed outputs, the price's slope jumps up by no more than the fall in this. */
  convexity?: number;
  /** The total of another equilibrium, if one was sought and found. */
  otherTotal?: number;
}

/** Which of the followers' equilibria is taken in a state that has several. The smallest total is best for a leader. */
export type Selection = 'smallest-total' | 'largest-total';

/** By their place among the followers: firms that play otherwise than the economy has them, in each state. */
export type Replacements = ReadonlyMap<number, (state: number) => Producer>;

/** Hears of each state's equilibrium, in an object that may be filled again for the next. False stops the pass. */
export type Recorder = (state: number, cleared: Cleared) => boolean;

/** One way to clear a market. `Strategy` chooses it. */
export interface Clearing {
  /** Whether its totals are a Newton step short of full precision. */
  readonly needsPolish: boolean;
  /** Records each state's equilibrium after a committed output. False if a state has none, or `record` says so. */
  clear(committed: number, record: Recorder, selection: Selection): boolean;
}

/** For the states in which the first-order conditions may have several solutions, or false ones. */
export interface Enumeration {
  isNeeded(state: number): boolean;
  equilibriaOf(industry: Industry, state: number): StateEquilibria;
  /** Whether solutions from which a follower would deviate are passed over. */
  isChecked: boolean;
  /** Whether a second equilibrium is sought, to be reported. */
  seeksAnother: boolean;
}

/** Each state's industry with some of its firms replaced. States with the same costs share one list. */
export function industriesWith(industries: readonly Industry[], replaced: Replacements): (state: number) => Industry {
  let last: { base: readonly Producer[]; own: Producer[] } | undefined;
  return (state) => {
    const base = industries[state].followers;
    if (last?.base !== base)
      last = { base, own: base.map((producer, place) => replaced.get(place)?.(state) ?? producer) };
    return industries[state].withFollowers(last.own);
  };
}

/** The expected price that firms receive once the followers have replied to what the leaders make in all. */
export interface PriceReading {
  committed: number;
  price: number;
  slopeBefore: number;
  slopeAfter: number;
}

/** All that leaders who commit to outputs need to know of one another and of the followers. */
export interface ResidualPrice<Reading extends PriceReading = PriceReading> {
  /** Nothing where the followers have no equilibrium. */
  at(committed: number): Reading | undefined;
  /** Holds every slope between two readings, where the game has bounds. */
  slopeWithin(a: Reading, b: Reading): Interval;
  /** A kink between two readings, read on both of its sides, if its place is known. */
  kinkWithin?(a: Reading, b: Reading): Reading | undefined;
}
