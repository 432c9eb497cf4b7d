import { untrack } from 'svelte';
import { outlineOf } from '../../src-core/scenario/kinds';
import type { Scenario } from '../../src-core/scenario/schema';

/** Copying more than this to the host on every keystroke would be felt. */
const MOST_ROUTES_AT_ONCE = 500;
const PAUSE = 300;

/** For an effect that sends a scenario to the host. A large one waits, and what is returned calls that off. */
export function whenTypingPauses(
  scenario: Scenario | undefined,
  isUrgent: boolean,
  send: () => void,
): (() => void) | undefined {
  const routes = (scenario && outlineOf(scenario).network?.routes?.length) ?? 0;
  if (isUrgent || routes <= MOST_ROUTES_AT_ONCE) {
    untrack(send);
    return undefined;
  }
  const timer = setTimeout(send, PAUSE);
  return () => {
    clearTimeout(timer);
  };
}
