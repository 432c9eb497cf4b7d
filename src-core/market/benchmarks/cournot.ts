import { NoAnswer, unlessNoAnswer } from '../../support/errors';
import { Economy } from '../economy';
import { EntryGame, preferred } from '../entry/entry-game';
import { Candidates, type Lineup } from '../entry/lineup';
import { prospectsOf } from '../entry/prospects';
import { equilibriumOf } from '../equilibrium';
import { firmsOf, withoutLeaders } from '../model';
import type { SampledMarket } from '../states';
import { gameIn } from '../timings';
import { otherLineupOf } from '../figures/entry';
import { splitsOf } from '../figures/notes';
import { committedCournot, type CournotOutcome } from './committed-cournot';
import { openLoopOutcome } from './open-loop';

/** Each lineup is tried while that means no more states than this in all. */
const MOST_STATES_LISTED = 2 ** 13;
const MOST_LISTED = 256;

/**
 * Nobody counts on another's reaction, and each follower keeps its conduct. Leaders still commit their outputs or
 * build before the shocks, where they did, but sell nothing forward. Entry comes first of all. `known` is the economy of the market's own equilibrium.
 */
export function cournotOutcome(sampled: SampledMarket, known: Economy): CournotOutcome {
  const { market, states } = sampled;
  const { timing, leaders } = market;
  const movesFirst =
    leaders.length > 0 && (timing === 'capacity-first' || (timing === 'followers-observe' && states.length > 1));
  if (!movesFirst) {
    const equilibrium = equilibriumOf(new Economy(sampled, withoutLeaders(market)));
    const { economy, profile, industries, otherTotal, isLineupProved } = equilibrium;
    const isOneOfMany = (otherTotal ?? splitsOf(equilibrium) ?? otherLineupOf(equilibrium)) !== undefined;
    return { economy, profile, industries, isOneOfMany, isUnproved: !isLineupProved };
  }
  const economy = known.sampled === sampled ? known.whole : new Economy(sampled);
  const candidates = new Candidates(market, firmsOf(market));
  const isOpenLoop = timing === 'capacity-first' || economy.leaders.some(({ attitude }) => attitude);
  const game = isOpenLoop ? gameIn(economy, 'first-order') : undefined;
  if (candidates.firms.length === 0) return game ? openLoopOutcome(game) : committedCournot(economy);
  const outcomeWith = (lineup: Lineup): CournotOutcome =>
    game
      ? openLoopOutcome(game.among(candidates.countsOf(lineup)))
      : committedCournot(economy.among(candidates.countsOf(lineup)));
  return afterEntry(economy, candidates, candidates.lineupIn(known.market), outcomeWith);
}

function afterEntry(
  economy: Economy,
  candidates: Candidates,
  guess: Lineup,
  outcomeWith: (lineup: Lineup) => CournotOutcome,
): CournotOutcome {
  const failures: NoAnswer[] = [];
  const entry = new EntryGame(candidates.counts, (lineup) => {
    const outcome = unlessNoAnswer(() => outcomeWith(lineup));
    if (outcome instanceof NoAnswer && lineup.some((count) => count > 0)) failures.push(outcome);
    return outcome instanceof NoAnswer
      ? undefined
      : prospectsOf(candidates.firms, { ...outcome, scene: outcome.economy });
  });
  const isListed = entry.size <= Math.min(MOST_LISTED, Math.max(4, MOST_STATES_LISTED / economy.states.length));
  const stable = isListed
    ? entry.listed()
    : [guess, candidates.counts].flatMap((start) => entry.settledFrom(start) ?? []);
  const taken = stable.reduce(preferred, undefined);
  if (!taken && failures.length > 0) throw failures[0];
  if (!taken)
    throw new NoAnswer(
      'no-equilibrium',
      'No set of firms was found in which all make a profit under Cournot and no other would gain by joining.',
    );
  const outcome = outcomeWith(taken.lineup);
  if (isListed)
    return { ...outcome, isOneOfMany: outcome.isOneOfMany || stable.length > 1, isUnproved: failures.length > 0 };
  return { ...outcome, isUnproved: candidates.firms.length > 1 };
}
