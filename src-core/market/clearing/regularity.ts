import { AFTER, BEFORE, bendAt, kinksBetween } from '../../economics/curve';
import { scan } from '../../optimize/scan';
import { MOST_LISTED_KINKS, type Industry } from './industry';

/** Where bounds are inconclusive at this ratio of totals, demand does not count as regular. */
const FINEST_CELL = 2 ** (1 / 16);
/** Totals below this share of the range are left out, since bounds near a pole take many cells. */
const SMALLEST_TOTAL = 2 ** -20;

/**
 * Demand is regular if q·(Q·r″ − b) ≤ Q·b wherever the net price r is above `lowestCost`, with b = −r′, for every
 * output q that a firm could choose: at most Q, and at most (r − lowestCost)/b. With convex costs, each firm's share then
 * falls as the total rises, so there is one equilibrium; and a firm's profit, or a cartel's, has one peak.
 */
export function hasRegularDemand(industry: Industry, lowestCost: number, top: number): boolean {
  const { demand, tax } = industry;
  if (demand.isConcave || (demand.hasRegularForm && lowestCost + tax.perUnit >= 0)) return true;
  const high = Math.min(top, industry.end);
  const isConvexKink = (kink: number): boolean => industry.price(kink) > lowestCost && bendAt(demand.price, kink) > 0;
  if (
    !demand.price.hasBounds ||
    industry.kinks.length > MOST_LISTED_KINKS ||
    kinksBetween(industry.kinks, 0, high).some(isConvexKink)
  )
    return false;

  const holds = (total: number, price: number, demandSlope: number, curvature: number): boolean => {
    if (price <= lowestCost || curvature <= 0) return true;
    const output = Math.min(total, (price - lowestCost) / demandSlope);
    return output * (total * curvature - demandSlope) <= total * demandSlope;
  };
  const ends = [SMALLEST_TOTAL * high, ...kinksBetween(industry.kinks, SMALLEST_TOTAL * high, high), high];
  return ends.slice(1).every((end, k) => {
    const { holdsUpTo, isProved } = scan(
      {
        at(total) {
          const { price, demandSlope, curvature } = industry.terms(total, total === end ? BEFORE : AFTER);
          return holds(total, price, demandSlope, curvature);
        },
        throughout(from, to) {
          const { price, demandSlope, curvature } = industry.termsWithin(from, to);
          return holds(to, price.high, demandSlope.low, curvature.high);
        },
      },
      { low: ends[k], high: end },
      FINEST_CELL,
    );
    return holdsUpTo === Infinity && isProved;
  });
}
