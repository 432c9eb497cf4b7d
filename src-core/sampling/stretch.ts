import type { Distribution } from './distributions';
import type { Shocks } from './shocks';

/** This share of the points goes to each tail, where it covers this many powers of e: down to about 1e-9. */
const TAIL_POINTS = 1 / 16;
const TAIL_DEPTH = 15;
/** The probability of each tail, at which the map's slope is the same on both sides of the joint. */
const TAIL = TAIL_POINTS / (TAIL_DEPTH * (1 - 2 * TAIL_POINTS) + 2 * TAIL_POINTS);
const BODY_SLOPE = (1 - 2 * TAIL) / (1 - 2 * TAIL_POINTS);
/** Each stretched shock makes the weights less even, by an eighth in variance. */
const MOST_STRETCHED = 6;

/** A shock whose quantile at 1e-9 is this many of its one-sigma steps out is heavy-tailed. A normal one's is six. */
const HEAVY = 20;

/** Whether an even sample would miss a noticeable part of the shock's own variance. */
export function isHeavyTailed({ atScore, max }: Distribution): boolean {
  return max === Infinity && atScore(6) - atScore(0) > HEAVY * (atScore(1) - atScore(0));
}

/** The unbounded shocks, unless there are so many that no one tail decides a spread. */
export function stretchable({ distributions, used }: Shocks): number[] {
  const unbounded = used.filter((shock) => distributions[shock].max - distributions[shock].min === Infinity);
  return unbounded.length <= MOST_STRETCHED ? unbounded : [];
}

/** Importance sampling: moves uniform numbers out into both tails, and multiplies their weights by the map's slope. */
export function stretchTails(units: Float64Array, weights: Float64Array): void {
  for (let i = 0; i < units.length; i++) {
    const fromEnd = Math.min(units[i], 1 - units[i]);
    if (fromEnd >= TAIL_POINTS) {
      units[i] = TAIL + BODY_SLOPE * (units[i] - TAIL_POINTS);
      weights[i] *= BODY_SLOPE;
    } else {
      const tail = TAIL * Math.exp(TAIL_DEPTH * (fromEnd / TAIL_POINTS - 1));
      units[i] = units[i] < 0.5 ? tail : 1 - tail;
      weights[i] *= (tail * TAIL_DEPTH) / TAIL_POINTS;
    }
  }
}
