import { BEFORE } from '../../economics/curve';
import { EVERY_SCALE, rootAtAnyScale } from '../../optimize/scan';
import { clamp, sum, tidied } from '../../support/numbers';
import type { Producer } from '../producer';
import { replyTo, type StationaryPoint } from './stationary-totals';

/** Ranges that are this narrow together, as a share of the total, leave nothing to choose. */
export const NO_RANGE = 1e-9;
/** An output below this share of the total is rounding. */
const NOTHING = 1e-13;

/**
 * Outputs within the ranges that add up to the total; nothing if there are none. Where that leaves a choice, all the
 * leaders act as if the price had one slope, as they would if its kink were smoothed. Equal firms then make the same.
 */
export function shareOut(
  { committed, ranges }: StationaryPoint,
  leaders: readonly Producer[],
  price: number,
): number[] | undefined {
  const lows = ranges.map(({ low }) => low);
  const highs = ranges.map(({ low, high }) => clamp(committed, low, high));
  const slack = NO_RANGE * committed;
  if (!(sum(lows) <= committed + slack && sum(highs) >= committed - slack)) return undefined;

  const madeAt = (fall: number): number[] =>
    leaders.map((leader, k) => clamp(replyTo(leader, price, -fall, BEFORE), lows[k], highs[k]));
  const excess = (fall: number): number => sum(madeAt(fall)) - committed;
  let made = lows;
  if (sum(highs) - sum(lows) > slack) {
    const [atFlat, atSteep] = [excess(0), excess(EVERY_SCALE.high)];
    if (atFlat <= 0) made = madeAt(0);
    else if (atSteep < 0) made = madeAt(rootAtAnyScale(excess, 0, EVERY_SCALE.high, atFlat, atSteep));
  }
  const missing = committed - sum(made);
  const rooms = made.map((own, k) => (missing > 0 ? highs[k] : lows[k]) - own);
  const share = clamp(missing / sum(rooms) || 0, 0, 1);
  return made
    .map((own, k) => (rooms[k] === 0 ? own : tidied(own + share * rooms[k])))
    .map((own) => (own > NOTHING * committed ? own : 0));
}
