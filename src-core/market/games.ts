import type { Economy } from './economy';
import type { Game, BestResponseCheck, Timing } from './game';
import { firmsOf, type TimingName } from './model';
import { ALL_OBSERVE } from './all-observe';
import { CAPACITY_FIRST } from './timings/capacity-first';
import { COMMIT } from './timings/commit';
import { FOLLOWERS_OBSERVE } from './timings/followers-observe';
import { FORWARD_FIRST } from './timings/forward-first';

export function gameIn(economy: Economy, check: BestResponseCheck): Game {
  const timings: Record<TimingName, Timing> = {
    commit: COMMIT,
    'followers-observe': FOLLOWERS_OBSERVE,
    'all-observe': ALL_OBSERVE,
    'capacity-first': CAPACITY_FIRST,
    'forward-first': FORWARD_FIRST,
  };
  return timings[simplestTiming(economy)].game(economy, check);
}

/** With no leader or nothing to observe, several orders of play are the same game. */
function simplestTiming({ market, states }: Economy): TimingName {
  const { timing, leaders } = market;
  const isPlain = timing === 'commit' || timing === 'followers-observe' || leaders.length === 0;
  if (isPlain) return states.length > 1 ? 'followers-observe' : 'commit';
  const entryComesFirst = firmsOf(market).some(({ mayStayOut }) => mayStayOut);
  return timing === 'all-observe' && states.length === 1 && !entryComesFirst ? 'commit' : timing;
}
