import type { TimingName } from '../../market/model';

/** Each order of play, as the title of a comparison and as a choice in the window. */
export const TIMING_TITLES: Record<TimingName, string> = {
  commit: 'All firms commit before the shocks',
  'followers-observe': 'Followers observe the shocks',
  'all-observe': 'All firms observe the shocks',
  'capacity-first': 'Leaders build capacity first',
  'forward-first': 'Leaders sell forward first',
};

/** Only the two timings in which leaders commit their output have an "other". */
export function otherTiming(timing: TimingName = 'commit'): TimingName | undefined {
  return timing === 'commit' ? 'followers-observe' : timing === 'followers-observe' ? 'commit' : undefined;
}
