import type { Interval } from '../support/interval';
import { bracketedRoot, closerEnd } from './root';

/** Positive numbers from far below to far above any quantity, so that a scan assumes no units. */
export const EVERY_SCALE: Interval = { low: 2 ** -100, high: 2 ** 130 };

/** Halves a range of positive numbers: by orders of magnitude while it spans several. */
export function midpoint(low: number, high: number): number {
  return low > 0 && high > 4 * low ? Math.sqrt(low) * Math.sqrt(high) : (low + high) / 2;
}

/** Neighbouring numbers between `holds` and `fails`, of which the first passes the test and the second does not. */
export function boundary(test: (x: number) => boolean, holds: number, fails: number): [holds: number, fails: number] {
  for (;;) {
    const middle = midpoint(Math.min(holds, fails), Math.max(holds, fails));
    if (middle === holds || middle === fails) return [holds, fails];
    if (test(middle)) holds = middle;
    else fails = middle;
  }
}

export interface Property {
  at: (x: number) => boolean;
  /** True only if bounds show that it holds on the whole range. */
  throughout: (low: number, high: number) => boolean;
}

/** Bounds that are still inconclusive on so narrow a cell are taken to stay so. */
const FINEST_RATIO = 1 + 1e-5;

export interface Scan {
  /** The last number before the first failure; infinite if there is none. */
  holdsUpTo: number;
  /** False if some of the range up to there was only read on a grid. */
  isProved: boolean;
}

/**
 * How far a property holds. Where bounds are inconclusive it is read at points `gridRatio` apart, and
 * up to `extraCells` times more finely, which is what finds a narrow exception or proves that there is none.
 */
export function scan({ at, throughout }: Property, range: Interval, gridRatio: number, extraCells = 0): Scan {
  let isProved = true;
  function firstFailure(low: number, high: number): number {
    if (throughout(low, high)) return Infinity;
    const isFine = high <= gridRatio * low;
    if (isFine && !at(high)) return boundary(at, low, high)[0];
    if (isFine && (high <= FINEST_RATIO * low || extraCells-- <= 0)) {
      isProved = false;
      return Infinity;
    }
    const middle = Math.sqrt(low) * Math.sqrt(high);
    const early = firstFailure(low, middle);
    return early < Infinity ? early : firstFailure(middle, high);
  }
  const holdsUpTo = !(range.low < range.high) ? Infinity : at(range.low) ? firstFailure(range.low, range.high) : 0;
  return { holdsUpTo, isProved };
}

/** Enough for a dozen sign changes of a function that bounds describe well. */
const MOST_ENCLOSURES = 1500;
/** Once those are spent, signs are read at points this far apart. */
const FALLBACK_RATIO = 2 ** (1 / 8);

export interface Enclosed {
  at: (x: number) => number;
  within: (low: number, high: number) => { value: Interval; slope: Interval };
}

/** The positive numbers at which a function starts or stops being positive, and whether bounds show that there are no others. */
export function signChanges({ at, within }: Enclosed): { places: number[]; isComplete: boolean } {
  const places: number[] = [];
  let enclosures = 0;
  function search(low: number, high: number, atLow: number, atHigh: number): void {
    if (Number.isNaN(atLow) && Number.isNaN(atHigh) && high <= 4 * low) return;
    let isMonotone = high - low <= 1e-14 * high;
    if (++enclosures > MOST_ENCLOSURES) isMonotone ||= high <= FALLBACK_RATIO * low;
    else {
      const { value, slope } = within(low, high);
      if (value.low > 0 || value.high <= 0) return;
      isMonotone ||= slope.low >= 0 || slope.high <= 0;
    }
    if (!isMonotone) {
      const middle = midpoint(low, high);
      const atMiddle = at(middle);
      search(low, middle, atLow, atMiddle);
      search(middle, high, atMiddle, atHigh);
    } else if (atLow > 0 !== atHigh > 0 && !Number.isNaN(atLow) && !Number.isNaN(atHigh))
      places.push(rootAtAnyScale(at, low, high, atLow, atHigh));
  }
  search(EVERY_SCALE.low, EVERY_SCALE.high, at(EVERY_SCALE.low), at(EVERY_SCALE.high));
  return { places, isComplete: enclosures <= MOST_ENCLOSURES };
}

/** Finds a root's order of magnitude first, which interpolation across many of them would not. */
export function rootAtAnyScale(
  f: (x: number) => number,
  low: number,
  high: number,
  atLow: number,
  atHigh: number,
): number {
  while (high > 16 * low && high > EVERY_SCALE.low) {
    const middle = midpoint(Math.max(low, EVERY_SCALE.low / 16), high);
    const value = f(middle);
    if (value > 0 === atLow > 0) [low, atLow] = [middle, value];
    else [high, atHigh] = [middle, value];
  }
  return closerEnd(bracketedRoot(f, { low, high, atLow, atHigh }));
}
