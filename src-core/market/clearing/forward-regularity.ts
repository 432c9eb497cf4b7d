import { kinksBetween } from '../../economics/curve';
import type { SearchBounds } from '../search-bounds';
import { deviationOf, isBestResponse } from './deviation';
import { MOST_LISTED_KINKS, type Industry } from './industry';
import { StateEquilibria } from './nonconcave/state-equilibria';

export type Convexity = 'throughout' | 'between-kinks' | 'unknown';

/**
 * A firm that makes q and has sold f forward earns (q − f)·P less its cost. Above f it is an ordinary firm, which regular
 * demand gives one peak and a falling share. Below f it gains from a lower price, and has both where demand is convex.
 * So between concave kinks, such as a cap's, there is at most one solution, and without them one equilibrium.
 */
export function convexityOf({ demand, kinks, end }: Industry, top: number): Convexity {
  const { price, line } = demand;
  if (line) return 'throughout';
  const isConvex = (low: number, high: number): boolean => price.within(low, high).curvature.low >= 0;
  if (end >= top && isConvex(0, top)) return 'throughout';
  if (kinks.length > MOST_LISTED_KINKS || !Number.isFinite(price.at(0).value)) return 'unknown';
  const last = Math.min(end, top);
  const ends = [0, ...kinksBetween(kinks, 0, last), last];
  return ends.slice(1).every((high, k) => isConvex(ends[k], high)) ? 'between-kinks' : 'unknown';
}

/** The equilibria under regular demand that is convex between its kinks, with totals up to `top`. They need no grid. */
export function equilibriaBetweenKinks(industry: Industry, top: number, bounds: SearchBounds): StateEquilibria {
  return new StateEquilibria(
    { industries: [industry], breakpoints: [] },
    [0, Math.min(top, industry.end)],
    (...found) => areBestResponsesAtKinks(...found, bounds.top),
  );
}

/** Under such demand, only a kink that a firm meets short of its sales gives it a second peak. */
function areBestResponsesAtKinks(industry: Industry, outputs: readonly number[], total: number, top: number): boolean {
  return industry.followers.every((firm, k) => {
    const { forward = 0, conduct = 1 } = firm;
    const others = total - conduct * outputs[k];
    const mayDeviate =
      forward > 0 && industry.kinks.some((kink) => kink >= others && kink < others + conduct * forward);
    return !mayDeviate || isBestResponse(deviationOf(industry, firm, outputs[k], total, top));
  });
}
