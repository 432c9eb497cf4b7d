import { bracketedRoot } from '../../optimize/root';
import { midpoint } from '../../optimize/scan';
import type { Interval } from '../../support/interval';
import type { EntryConfiguration } from './configuration';
import type { EntryStage } from './entry-stage';

/** An edge this close to a short decimal, as a share of it, is that decimal: a profit is known to about 1e-13 of revenue. */
const SAME_EDGE = 1e-11;
const EDGE_PRECISION = 1e-15;

/**
 * How far a condition that holds at `from` goes on holding towards `to`, if its `margin` changes sign once. Within
 * `slack` of the end it is not read, since a neighbouring condition's edge may lie just there.
 */
export function edgeOf(margin: (committed: number) => number, from: number, to: number, slack: number): number {
  if (Math.abs(to - from) <= slack) return to;
  let [holds, fails] = [from, to - Math.sign(to - from) * slack];
  let atFails = margin(fails);
  if (atFails > 0) return to;
  let atHolds = margin(holds);
  if (!(atHolds > 0)) return from;
  // Interpolation would crawl across many orders of magnitude.
  while (Math.min(holds, fails) > 0 && Math.max(holds, fails) > 64 * Math.min(holds, fails)) {
    const middle = midpoint(Math.min(holds, fails), Math.max(holds, fails));
    const atMiddle = margin(middle);
    if (atMiddle > 0) [holds, atHolds] = [middle, atMiddle];
    else [fails, atFails] = [middle, atMiddle];
  }
  // The root finder takes an end at exactly zero for the root.
  atFails = Math.min(atFails, -Number.MIN_VALUE);
  let level: number | undefined;
  const { high } = bracketedRoot(
    (committed) => {
      const value = margin(committed);
      if (!isZero(value)) return value;
      level = value;
      return 0;
    },
    holds < fails
      ? { low: holds, high: fails, atLow: atHolds, atHigh: atFails }
      : { low: fails, high: holds, atLow: atFails, atHigh: atHolds },
    EDGE_PRECISION,
  );
  let edge = high;
  if (level !== undefined) {
    const isHeld = level > 0;
    // Zeros between a gain and a loss are mostly rounding, which is wide where many firms absorb the leaders' output.
    const tolerance = isZero(isHeld ? atHolds : atFails) ? SAME_EDGE * high : slack;
    edge = endOfLevel((committed) => margin(committed) > 0 === isHeld, high, isHeld ? fails : holds, tolerance);
  }
  const short = Number(edge.toPrecision(9));
  return Math.abs(short - edge) <= SAME_EDGE * edge ? short : edge;
}

/** Where a condition holds with a margin of zero, that margin is given as the least positive number. */
function isZero(margin: number): boolean {
  return Math.abs(margin) <= Number.MIN_VALUE;
}

/** Where a range of zeros ends, which interpolation would crawl to. `start` will do if it is within `tolerance` of that. */
function endOfLevel(isLevel: (committed: number) => boolean, start: number, beyond: number, tolerance: number): number {
  const towards = Math.sign(beyond - start);
  let [inside, outside] = [start, beyond];
  for (let step = tolerance || SAME_EDGE * Math.abs(beyond - start); step < Math.abs(beyond - inside); step *= 32) {
    outside = inside + towards * step;
    if (!isLevel(outside)) {
      if (inside === start) return start;
      break;
    }
    [inside, outside] = [outside, beyond];
  }
  return bracketedRoot(
    (committed) => (isLevel(committed) ? -towards : towards),
    { low: Math.min(inside, outside), high: Math.max(inside, outside), atLow: -1, atHigh: 1 },
    EDGE_PRECISION,
  ).high;
}

/** The least committed output, down to `lowest`, at which the outsiders stay out, as they do at `committed`. */
export function limitOutputOf(
  stage: EntryStage,
  entrants: EntryConfiguration,
  committed: number,
  lowest: number,
  slack: number,
): number {
  for (let limit = lowest; ;) {
    const candidate = stage.after(Math.min(committed, limit + slack)).mostProfitableOutsider(entrants);
    if (candidate === undefined) return limit;
    const lossByJoining = (made: number): number =>
      -stage.after(made).profitByJoining(entrants, candidate) || Number.MIN_VALUE;
    const edge = edgeOf(lossByJoining, committed, limit, slack);
    if (!(edge > limit * (1 + SAME_EDGE))) return Math.max(edge, limit);
    limit = edge;
  }
}

/** The committed outputs within a range at which a configuration is an entry equilibrium, as it is at `committed`. More of it lowers every profit. */
export function stableRange(
  stage: EntryStage,
  entrants: EntryConfiguration,
  committed: number,
  within: Interval,
  slack: number,
): Interval {
  return {
    low: limitOutputOf(stage, entrants, committed, within.low, slack),
    high: edgeOf((made) => stage.after(made).leastProfit(entrants), committed, within.high, slack),
  };
}
