import { AFTER, BEFORE, kinksBetween } from '../../../economics/curve';
import { ABSENT, perceivedSlope, type Branch, type Producer } from '../../producer';
import { Industry } from '../industry';

/** Slopes of demand and of marginal cost that differ by less than this share are the same. */
export const SAME_SLOPE = 1e-7;

/**
 * Where marginal cost falls just as fast as demand, a firm's own output drops out of its first-order condition. Every output
 * on that stretch of cost is then a reply at one price, as for a price taker with a flat cost. The result has the firm on each such stretch.
 */
export function flatReplies({ demand, tax, favoursOutput }: Industry, follower: Producer, top: number): Producer[] {
  const [plant] = follower.cost.plants;
  const last = Math.min(plant.limit, top);
  const ends = [0, ...kinksBetween(plant.kinks, 0, last), last];
  return ends.slice(1).flatMap((high, k) => {
    const low = ends[k];
    const fall = -plant.curvature(low, AFTER);
    const isAsSteep = (slope: number): boolean => Math.abs(slope - fall) <= 2 * SAME_SLOPE * fall;
    if (!(fall > 0) || ![(low + high) / 2, high].every((output) => isAsSteep(-plant.curvature(output, BEFORE))))
      return [];
    const stepAt = plant.marginalCost(low, AFTER) + fall * low;
    const branch: Branch = ({ price, demandSlope, side }) =>
      price === stepAt && isAsSteep(perceivedSlope(demandSlope, follower.conduct))
        ? { output: side === AFTER ? low : high, responsiveness: 0, activeSet: 0 }
        : ABSENT;
    const flat = { ...follower, branch, stepAt };
    const alone = new Industry(demand, tax, [flat], favoursOutput);
    const occurs = alone.listedBreaks(top).some((total) => branch(alone.terms(total, AFTER)) !== ABSENT);
    return occurs ? [flat] : [];
  });
}
