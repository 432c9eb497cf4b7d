import { untrack } from 'svelte';
import { outlineOf } from '../../src-core/scenario/kinds';
import type { Scenario } from '../../src-core/scenario/schema';
import { sum } from '../../src-core/support/numbers';

/** Copying more than this to the host on every keystroke would be felt. */
const MOST_ROWS_AT_ONCE = 500;
const PAUSE = 300;

function rowsIn(scenario: Scenario): number {
  if (scenario.kind === 'game') return sum(Object.values(scenario.tables ?? {}).map(({ length }) => length));
  return outlineOf(scenario).network?.routes?.length ?? 0;
}

/** For an effect that sends a scenario to the host, or reads all of it. A large one waits, and what is returned calls that off. */
export function whenTypingPauses(
  scenario: Scenario | undefined,
  isUrgent: boolean,
  send: () => void,
): (() => void) | undefined {
  if (isUrgent || !scenario || rowsIn(scenario) <= MOST_ROWS_AT_ONCE) {
    untrack(send);
    return undefined;
  }
  const timer = setTimeout(send, PAUSE);
  return () => {
    clearTimeout(timer);
  };
}
