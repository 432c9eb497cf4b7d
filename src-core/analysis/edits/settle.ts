import { withAsideCleared } from '../../scenario/aside';
import { oligopolyOf } from '../../scenario/kinds';
import type { Scenario } from '../../scenario/schema';
import { withCapacityCostsPlaced } from './building';
import { withInputsFollowed } from './follow-inputs';

/** What any edit brings with it, whichever form, paste or import made it. Keystrokes with the same `run` are one edit. */
export function settled(before: Scenario, edited: Scenario, run?: string): Scenario {
  const [from, to] = [oligopolyOf(before), oligopolyOf(edited)];
  const placed = from && to ? withCapacityCostsPlaced(from, to) : edited;
  return withInputsFollowed(before, withAsideCleared(placed), run);
}
