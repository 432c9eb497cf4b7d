import { NoAnswer } from '../support/errors';
import { LIMITS } from '../support/limits';
import { counted } from '../support/numerals';

/** Counted as the problem is laid out, so that one that is too large is refused before it fills the memory. */
function requireAtMost(count: number, most: number, what: string, remedy: string): void {
  if (count > most)
    throw new NoAnswer('limit', `This network is too large: ${what} pass the limit of ${counted(most)}. ${remedy}`);
}

export function requireRoomForFlows(flows: number): void {
  requireAtMost(
    flows,
    LIMITS.flows,
    "the followers' flows, one from each to each market and limited route that it reaches,",
    'Give like firms one row with a count, or remove the capacities that are never reached.',
  );
}

export function requireRoomForChains(chains: number): void {
  requireAtMost(
    chains,
    LIMITS.chains,
    'the chains of routes from its firms',
    'Put firms that are near one another at one place, or join routes that lie in a row.',
  );
}

/** A limited route counts once for each of the leader's paths over it. */
export function requireRoomForCrossings(crossings: number): void {
  requireAtMost(
    crossings,
    LIMITS.flows,
    "the limited routes on the leader's way, counted for each market,",
    'Remove the capacities that are never reached, or merge neighbouring markets.',
  );
}

export function requireQuickSteps(operations: number, step: 'followersStep' | 'leaderStep'): void {
  requireAtMost(
    operations,
    LIMITS[step],
    'its firms, markets and limited routes are so linked that the operations in one step of the search',
    'Give like firms one row with a count, or remove the routes and capacities that do not matter.',
  );
}
