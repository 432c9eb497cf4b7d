import { descend } from './multistart';
import { isBetter, largestViolation, VIOLATION, type PiecewiseProblem, type PiecewiseReading } from './pieces';
import { lowestOnLine, type LineOptions } from './piecewise-line';

export interface NearOptions extends LineOptions {
  /** Jumps are known to be in the way. */
  isOnTooth?: boolean;
}

const MOST_ROUNDS = 8;
/** In scaled units: the fall that ends a descent, and the rounds. */
const FALL = { descent: 1e-15, round: 1e-9 };

/** Quasi-Newton steps follow kinks but stop at a jump, from where a search along each axis looks over the teeth. */
export function lowestNear<R extends PiecewiseReading>(
  problem: PiecewiseProblem<R>,
  first: R,
  options: NearOptions,
): R {
  const { step, finest, resolution = 0 } = options;
  const fall = Math.max(FALL.round, resolution);
  let [here, isOnTooth] = [first, options.isOnTooth === true && resolution > 0];
  for (let round = 0; round < MOST_ROUNDS && here.x.length > 0; round++) {
    const end = isOnTooth ? undefined : descend(problem, here, { firstStep: step, fall: FALL.descent });
    const descended = end?.reading ?? here;
    const isAtRest = end?.isBlocked === false && largestViolation(problem, descended) <= VIOLATION.met;
    if (isAtRest && finest === undefined) return descended;
    isOnTooth ||= !isAtRest && resolution > 0 && !isBetter(problem, descended, here, fall);
    here = descended;
    for (const j of here.x.keys()) {
      const axis = here.x.map((_, i) => Number(i === j));
      here = lowestOnLine(problem, [here], axis, options);
    }
    if (!isBetter(problem, here, descended, isAtRest ? FALL.round : fall)) return isAtRest ? descended : here;
  }
  return here;
}
