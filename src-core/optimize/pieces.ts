import { maxAbs } from '../support/numbers';
import { plusMultiple } from '../linear/vectors';
import { withinBounds } from './problem';
import type { FirstOrderProblem, Reading } from './quasi-newton';

/** A reading of functions that are smooth while each of many complementary pairs stays on one side. */
export interface PiecewiseReading extends Reading {
  /** By pair. Readings with the same sides lie on one piece. */
  sides: () => Int8Array;
  /** In any units: positive, and zero where the pair changes sides. */
  margin: (pair: number) => number;
}

export interface PiecewiseProblem<R extends PiecewiseReading> extends FirstOrderProblem<R> {
  /** At a jump the functions have a range of values. This picks the best. */
  favoured(reading: R): R;
}

/** A constraint of about unit size holds up to `met`. Searches aim at `aim`, which is clear of the rounding on a plateau. */
export const VIOLATION = { met: 1e-9, aim: 1e-11 };

/** Function `row` times `sign` must not be positive. */
export interface Limit {
  row: number;
  sign: 1 | -1;
}

export function limitsOf({ isEquality }: { isEquality: boolean[] }): Limit[] {
  return isEquality.flatMap((isBoth, row) =>
    row === 0 ? [] : (isBoth ? ([1, -1] as const) : ([1] as const)).map((sign) => ({ row, sign })),
  );
}

export function largestViolation(problem: { isEquality: boolean[] }, { values }: Pick<Reading, 'values'>): number {
  return maxAbs(limitsOf(problem).map(({ row, sign }) => Math.max(0, sign * values[row])));
}

/** Of two readings that meet the constraints, the lower. Otherwise the one that is nearer to meeting them. */
export function isBetter(
  problem: { isEquality: boolean[] },
  next: Pick<Reading, 'values'>,
  last: Pick<Reading, 'values'>,
  margin = 0,
): boolean {
  const [now, before] = [next, last].map((own) => Math.max(VIOLATION.met, largestViolation(problem, own)));
  return now === before ? next.values[0] < last.values[0] - margin * (1 + Math.abs(last.values[0])) : now < before;
}

export function changedPairs(a: PiecewiseReading, b: PiecewiseReading): number[] {
  const [sides, others] = [a.sides(), b.sides()];
  const changed: number[] = [];
  for (let i = 0; i < sides.length; i++) if (sides[i] !== others[i]) changed.push(i);
  return changed;
}

/** The reading a step away, if it is on the same piece. Margins there give their slopes. */
export function onSamePiece<R extends PiecewiseReading>(
  problem: FirstOrderProblem<R>,
  from: R,
  direction: Float64Array,
  steps: number[],
): { reading: R; step: number } | undefined {
  for (const step of steps) {
    const x = plusMultiple(from.x, direction, step);
    if (withinBounds(problem, x).some((value, j) => value !== x[j])) continue;
    const reading = problem.read(x, from);
    if (reading && changedPairs(from, reading).length === 0) return { reading, step };
  }
  return undefined;
}

/** The ratio test: how far on the first of some pairs changes sides, if its margin goes on falling by `fallOf` in each unit. */
export function firstToChange(
  { margin }: PiecewiseReading,
  pairs: Iterable<number>,
  fallOf: (pair: number) => number,
): { pair: number; distance: number } {
  let first = { pair: -1, distance: Infinity };
  for (const pair of pairs) {
    const fall = fallOf(pair);
    if (fall > 0 && margin(pair) / fall < first.distance) first = { pair, distance: margin(pair) / fall };
  }
  return first;
}

/**
 * In finding the edge of a piece: the step that gives the margins' slopes, the share of the way by which a hop stops short,
 * and the most hops.
 */
const EDGE = { twin: 1e-6, short: 1e-7, hops: 6 };

/** How far short of an edge it stops. Nearer than `safe` a solve may mistake the side, so only a last step on a line goes there. */
const CLEARANCE = { onLine: 1e-12, safe: 1e-8 };

/** How a piece ends in one direction. Distances are multiples of that. */
export interface Reach<R> {
  /** As the ratio test foresees it. */
  distance: number;
  /** Goes there, as far as `room` allows and the piece holds. */
  follow: (room: number) => { reading: R; distance: number; isEdge: boolean };
}

/** Of the piece of `from`, until one of `pairs` changes sides. Nothing if the piece is too small to measure. */
export function reachOf<R extends PiecewiseReading>(
  problem: FirstOrderProblem<R>,
  from: R,
  direction: Float64Array,
  pairs: number[],
): Reach<R> | undefined {
  const twin = pairs.length > 0 ? onSamePiece(problem, from, direction, [-EDGE.twin, EDGE.twin]) : undefined;
  if (!twin) return undefined;
  const start = { reading: from, step: 0 };
  const beyond = (before: typeof start, now: typeof start): number =>
    firstToChange(
      now.reading,
      pairs,
      (i) => (before.reading.margin(i) - now.reading.margin(i)) / (now.step - before.step),
    ).distance;
  const distance = beyond(twin, start);
  const clearance = direction.length === 1 ? CLEARANCE.onLine : CLEARANCE.safe;
  const follow: Reach<R>['follow'] = (room) => {
    let [here, left] = [start, distance];
    for (let hops = 0; hops < EDGE.hops && left > 2 * clearance && here.step < room; hops++) {
      const short = left > 2 * CLEARANCE.safe ? Math.max(EDGE.short * left, CLEARANCE.safe) : clearance;
      const step = Math.min(room, here.step + left - short);
      const next = onSamePiece(problem, here.reading, direction, [step - here.step]);
      if (!next) break;
      // The secant runs from the start, since two points that are very near would give it no digits.
      here = { reading: next.reading, step };
      left = beyond(step > EDGE.twin ? start : twin, here);
    }
    return { reading: here.reading, distance: here.step, isEdge: left <= 2 * CLEARANCE.safe };
  };
  return { distance, follow };
}
