import { AFTER, BEFORE, kinkAt, middleKink, ON_KINK, type Side } from '../../economics/curve';
import { FULL_PRECISION } from '../../optimize/global-maximum';
import { EVERY_SCALE, midpoint } from '../../optimize/scan';
import { NoAnswer } from '../../support/errors';
import type { Industry, Supply } from './industry';

/** How far what firms would make exceeds a total, and Newton's next total. */
export interface Step {
  excess: number;
  next: number;
}

/** The totals at which the excess jumps. */
export type Breaks = Pick<Industry, 'kinks' | 'breakAt' | 'breakWithin'>;

export function kinksAsBreaks(kinks: readonly number[]): Breaks {
  return { kinks, breakAt: (total) => kinkAt(kinks, total), breakWithin: (low, high) => middleKink(kinks, low, high) };
}

interface Root<S> {
  total: number;
  step: S;
  /** On a break, with room on both sides: the firms absorb a change in what is committed, and the price holds. */
  isPinned: boolean;
}

/** An excess below this share of the total is rounding. */
const CLEARED = 1e-14;
/** Newton's method may cycle on a piecewise linear function, so after these steps every other one halves the bracket. */
const TRUSTED_STEPS = 6;
/** Enough to cross every scale and then halve to the last digit. */
const MOST_STEPS = 400;

/**
 * Safeguarded Newton's method: the total from `floor` upwards at which the excess falls through zero. It stops before a step
 * below `lastStep`, as a share of the total.
 */
export function clearingTotal<S extends Step>(
  breaks: Breaks,
  floor: number,
  guess: number,
  stepAt: (total: number, side: Side) => S,
  lastStep = FULL_PRECISION,
): Root<S> {
  let [low, high] = [floor, Infinity];
  let isFloorRead = false;
  let total = Math.max(floor, guess);
  for (let count = 0; ; count++) {
    const kink = breaks.breakAt(total);
    total = kink ?? total;
    const rounding = CLEARED * total;
    let step = stepAt(total, AFTER);
    if (kink !== undefined && !(step.excess >= -rounding)) {
      step = stepAt(total, BEFORE);
      if (step.excess >= -rounding) return { total, step, isPinned: true };
    }
    const staysOnBreak = kink !== undefined && Math.abs(step.next - total) <= ON_KINK * total;
    const hasArrived =
      Math.abs(step.excess) <= rounding || staysOnBreak || isLastStep(breaks, total, step.next, lastStep);
    if (hasArrived || high - low <= FULL_PRECISION * low || count === MOST_STEPS)
      return { total, step, isPinned: false };
    isFloorRead ||= total <= floor;
    if (step.excess > 0 || total <= floor) low = total;
    else high = total;
    if (low > EVERY_SCALE.high) throw endlessOutput();
    if (high < EVERY_SCALE.low) return { total: 0, step: stepAt(0, AFTER), isPinned: false };

    let { next } = step;
    if (next <= floor && low === floor && !isFloorRead) next = floor;
    else if (!(next > low && next < high) || (count > TRUSTED_STEPS && count % 2 === 0))
      next = high === Infinity ? 4 * (low || EVERY_SCALE.low) * 2 ** count : low > 0 ? midpoint(low, high) : high / 16;
    const blocking = breaks.breakWithin(Math.min(total, next), Math.max(total, next));
    total = blocking === undefined ? next : (middleKink(breaks.kinks, low, high) ?? blocking);
  }
}

/** A short step leaves an error of its square, unless it meets a break. */
function isLastStep(breaks: Breaks, total: number, next: number, lastStep: number): boolean {
  const length = Math.abs(next - total);
  if (!(length <= lastStep * total)) return false;
  const [low, high] = next < total ? [next, total] : [total, next];
  return (
    length <= FULL_PRECISION * total ||
    (breaks.breakAt(low) ?? breaks.breakWithin(low, high) ?? breaks.breakAt(high)) === undefined
  );
}

/** The followers' equilibrium, in an industry that has only one. */
export function clear(
  industry: Industry,
  committed: number,
  guess: number,
  lastStep?: number,
): Root<Step & { supply: Supply }> {
  return clearingTotal(
    industry,
    committed,
    guess,
    (total, side) => {
      const supply = industry.supplyAt(total, side);
      const excess = committed + supply.supplied - total;
      return { excess, next: newtonTotal(committed, total, supply), supply };
    },
    lastStep,
  );
}

/** NaN where supply is upright, since a step of zero would pass for arrival. */
export function newtonTotal(
  committed: number,
  total: number,
  { supplied, suppliedSlope }: Pick<Supply, 'supplied' | 'suppliedSlope'>,
): number {
  if (supplied === 0) return committed;
  return suppliedSlope > -Infinity ? total + (committed + supplied - total) / (1 - suppliedSlope) : NaN;
}

function endlessOutput(): NoAnswer {
  return new NoAnswer(
    'unbounded',
    'Output would grow without limit, because the price never falls to marginal cost. Give the firms capacities, or check demand.',
  );
}
