import { NoAnswer, unlessNoAnswer } from '../../support/errors';
import { Economy } from '../economy';
import { Candidates, type EntryConfiguration } from '../entry/configuration';
import { EntryGame, preferred } from '../entry/entry-game';
import { postEntryProfitsOf } from '../entry/post-entry-profits';
import { equilibriumOf } from '../equilibrium';
import { otherEntrantsOf } from '../figures/entry';
import { splitsOf } from '../figures/notes';
import { gameIn } from '../games';
import { firmsOf, withoutLeaders } from '../model';
import type { SampledMarket } from '../states';
import { committedCournot, type CournotAllocation } from './committed-cournot';
import { openLoopAllocation } from './open-loop';

/** Each configuration is tried while that means no more states than this in all. */
const MOST_STATES_LISTED = 2 ** 13;
const MOST_LISTED = 256;

/**
 * Nobody counts on another's reaction, and each follower keeps its conduct. Leaders still commit their outputs or
 * build before the shocks, where they did, but sell nothing forward. Entry comes first of all. `known` is the economy of the market's own equilibrium.
 */
export function cournotAllocation(sampled: SampledMarket, known: Economy): CournotAllocation {
  const { market, states } = sampled;
  const { timing, leaders } = market;
  const movesFirst =
    leaders.length > 0 && (timing === 'capacity-first' || (timing === 'followers-observe' && states.length > 1));
  if (!movesFirst) {
    const equilibrium = equilibriumOf(new Economy(sampled, withoutLeaders(market)));
    const { economy, profile, industries, otherTotal, isEntryProved } = equilibrium;
    const isOneOfMany = (otherTotal ?? splitsOf(equilibrium) ?? otherEntrantsOf(equilibrium)) !== undefined;
    return { economy, profile, industries, isOneOfMany, isUnproved: !isEntryProved };
  }
  const economy = known.sampled === sampled ? known.whole : new Economy(sampled);
  const candidates = new Candidates(market, firmsOf(market));
  const isOpenLoop = timing === 'capacity-first' || economy.leaders.some(({ weighting }) => weighting);
  const game = isOpenLoop ? gameIn(economy, 'first-order') : undefined;
  if (candidates.firms.length === 0) return game ? openLoopAllocation(game) : committedCournot(economy);
  const allocationWith = (entrants: EntryConfiguration): CournotAllocation =>
    game
      ? openLoopAllocation(game.among(candidates.countsOf(entrants)))
      : committedCournot(economy.among(candidates.countsOf(entrants)));
  return afterEntry(economy, candidates, candidates.entrantsIn(known.market), allocationWith);
}

function afterEntry(
  economy: Economy,
  candidates: Candidates,
  guess: EntryConfiguration,
  allocationWith: (entrants: EntryConfiguration) => CournotAllocation,
): CournotAllocation {
  candidates.requireFewEnough(false);
  const failures: NoAnswer[] = [];
  const entry = new EntryGame(candidates.counts, (entrants) => {
    const allocation = unlessNoAnswer(() => allocationWith(entrants));
    if (allocation instanceof NoAnswer && entrants.some((count) => count > 0)) failures.push(allocation);
    return allocation instanceof NoAnswer
      ? undefined
      : postEntryProfitsOf(candidates.firms, { ...allocation, view: allocation.economy });
  });
  const isListed = entry.size <= Math.min(MOST_LISTED, Math.max(4, MOST_STATES_LISTED / economy.states.length));
  const stable = isListed
    ? entry.byEnumeration()
    : [guess, candidates.counts].flatMap((start) => entry.byBetterResponses(start) ?? []);
  const taken = stable.reduce(preferred, undefined);
  if (!taken && failures.length > 0) throw failures[0];
  if (!taken)
    throw new NoAnswer(
      'no-equilibrium',
      'No set of firms was found in which all make a profit under Cournot and no other would gain by joining.',
    );
  const allocation = allocationWith(taken.entrants);
  if (isListed)
    return { ...allocation, isOneOfMany: allocation.isOneOfMany || stable.length > 1, isUnproved: failures.length > 0 };
  return { ...allocation, isUnproved: candidates.firms.length > 1 };
}
