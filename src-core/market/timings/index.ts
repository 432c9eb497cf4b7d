import type { Timing } from '../game';
import type { TimingName } from '../model';
import { COMMIT } from './commit';
import { FOLLOWERS_OBSERVE } from './followers-observe';

export const TIMINGS: Record<TimingName, Timing> = { commit: COMMIT, 'followers-observe': FOLLOWERS_OBSERVE };

/** With nothing to observe, every order of play is that in which all commit. */
export function timingOf(name: TimingName, stateCount: number): Timing {
  return stateCount > 1 ? TIMINGS[name] : COMMIT;
}
