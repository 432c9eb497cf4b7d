import { bracketedRoot, closerEnd } from '../optimize/root';
import { EVERY_SCALE, rootAtAnyScale } from '../optimize/scan';
import { AFTER, BEFORE, middleKink, type Side } from './curve';

/** Where each reading is expensive, the last digits are not chased. */
const ROUGH_PRECISION = 1e-11;
/** Where one firm's cost ties with another's marginal profit is only rounding, so a root may be anywhere down to zero. */
const AS_GOOD_AS_ZERO = 1e-12;

/** The output from zero to `top` at which a falling marginal profit changes sign. It steps down at `kinks`. */
export function fallingRoot(
  marginalProfit: (output: number, side: Side) => number,
  kinks: readonly number[],
  top: number,
  isExpensive = false,
): number {
  let [low, high] = [0, top];
  let atLow = marginalProfit(0, AFTER);
  if (atLow <= 0 || top === 0) return 0;
  let atHigh = marginalProfit(top, BEFORE);
  if (atHigh >= 0) return top;
  for (let kink = middleKink(kinks, low, high); kink !== undefined; kink = middleKink(kinks, low, high)) {
    const after = marginalProfit(kink, AFTER);
    const before = after > 0 ? after : marginalProfit(kink, BEFORE);
    if (after > 0) [low, atLow] = [kink, after];
    else if (before < 0) [high, atHigh] = [kink, before];
    else return kink;
  }
  const beyond = (output: number): number => marginalProfit(output, AFTER);
  if (high >= EVERY_SCALE.high || !Number.isFinite(atLow))
    return rootAtAnyScale(beyond, low, high, Number.isNaN(atLow) ? Infinity : atLow, atHigh);
  if (low === 0 && !((atLow = beyond((low = AS_GOOD_AS_ZERO * high))) > 0)) return 0;
  return closerEnd(bracketedRoot(beyond, { low, high, atLow, atHigh }, isExpensive ? ROUGH_PRECISION : undefined));
}
