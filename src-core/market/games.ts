import { allObserve } from './all-observe';
import type { Economy } from './economy';
import type { BestResponseCheck, Game, Timing } from './game';
import { firmsOf, type TimingName } from './model';
import { capacityFirst } from './timings/capacity-first';
import { forwardFirst } from './timings/forward-first';
import { outputFirst } from './timings/output-game';

const TIMINGS: Record<TimingName, Timing> = {
  commit: outputFirst,
  'followers-observe': outputFirst,
  'all-observe': allObserve,
  'capacity-first': capacityFirst,
  'forward-first': forwardFirst,
};

export function gameIn(economy: Economy, check: BestResponseCheck): Game {
  return TIMINGS[simplestTiming(economy)](economy, check);
}

/** With no leader or nothing to observe, several orders of play are the same game. */
function simplestTiming({ market, states }: Economy): TimingName {
  const entryComesFirst = firmsOf(market).some(({ mayStayOut }) => mayStayOut);
  const observesNothing = market.timing === 'all-observe' && states.length === 1 && !entryComesFirst;
  return market.leaders.length === 0 || observesNothing ? 'commit' : market.timing;
}
