import { sort } from 'd3-array';
import { maxAbs } from '../support/numbers';
import { plusMultiple } from '../linear/vectors';
import { quasiNewtonSteps, totalViolation, type FirstOrderProblem, type Reading } from './quasi-newton';

interface End<R> {
  reading: R;
  /** The objective was still falling, so it jumps there or has no value beyond. */
  isBlocked: boolean;
}

const NEIGHBOURS = 2;
/** A descent ends after so many steps, once so small a fall is foreseen, at so short a step to a jump, or this near to a better one's end. */
const DESCENT = { steps: 100, fall: 1e-7, move: 1e-4, joined: 0.02 };
/** A slope this steep over a descent's last step shows that it ended at a jump, and not at a minimum. */
const BLOCKED_SLOPE = 1e-2;
/** The weight of a violation, in ranking points. */
const VIOLATION_WEIGHT = 1e3;

export interface Descents {
  count: number;
  onProgress: (fraction: number) => void;
}

/** Descends from the best `count` points of a scan that beat their nearest neighbours, and from its first. */
export function lowestValley<R extends Reading>(
  problem: FirstOrderProblem<R>,
  scan: R[],
  { count, onProgress }: Descents,
): End<R> {
  const ranked = sort(scan, (own) => rank(problem, own));
  const isLowest = (own: R, place: number): boolean =>
    sort(ranked, (other) => distance(own, other))
      .slice(0, 1 + NEIGHBOURS)
      .every((other) => ranked.indexOf(other) >= place);
  const starts = [...new Set([...ranked.filter(isLowest).slice(0, count), scan[0]])];
  const ends: End<R>[] = [];
  starts.forEach((start, i) => {
    const goesOn = (reading: R, share: number): boolean => {
      onProgress((i + share) / starts.length);
      const isNoBetter = (own: R): boolean => rank(problem, own) <= rank(problem, reading);
      return !ends.some(({ reading: own }) => distance(own, reading) < DESCENT.joined && isNoBetter(own));
    };
    ends.push(descend(problem, start, { goesOn }));
  });
  return sort(ends, (own) => rank(problem, own.reading))[0];
}

/** Quasi-Newton steps, until no more than `fall` is foreseen or a jump is in the way. */
export function descend<R extends Reading>(
  problem: FirstOrderProblem<R>,
  start: R,
  {
    goesOn = () => true,
    firstStep,
    fall = DESCENT.fall,
  }: { goesOn?: (reading: R, share: number) => boolean; firstStep?: number; fall?: number },
): End<R> {
  let [reading, steps, isBlocked] = [start, 0, false];
  for (const next of quasiNewtonSteps(problem, start, firstStep)) {
    const move = steps === 0 ? Infinity : distance(reading, next.reading);
    if (steps > 0) isBlocked = rank(problem, reading) - rank(problem, next.reading) > BLOCKED_SLOPE * move;
    reading = next.reading;
    if (next.foreseen < fall || !goesOn(reading, steps / DESCENT.steps)) return { reading, isBlocked: false };
    if ((isBlocked && move < DESCENT.move) || ++steps === DESCENT.steps) break;
  }
  return { reading, isBlocked: isBlocked || steps === 1 };
}

export function rank(problem: { isEquality: boolean[] }, reading: Reading): number {
  return reading.values[0] + VIOLATION_WEIGHT * totalViolation(problem, reading);
}

function distance(a: Reading, b: Reading): number {
  return maxAbs(plusMultiple(a.x, b.x, -1));
}
