import { hedgedUpperBound } from '../../economics/best-output';
import { ON_KINK } from '../../economics/curve';
import { ANYTHING, reciprocal, scaled, times, type Interval } from '../../support/interval';
import type { Industry } from '../clearing/industry';
import type { Economy } from '../economy';
import type { SlopeBounds } from './curve-by-move';
import type { OutputSubgame } from './output-subgame';

/** Bounds a leader's expected profit between two of its outputs, and adds the bounds on its slope in each state. */
export function outputPayoffBound(
  economy: Economy,
  a: OutputSubgame,
  b: OutputSubgame,
  leader: number,
  slopes: SlopeBounds,
): number {
  const { probabilities, leaders } = economy;
  const { cost, weighting, forward = 0 } = leaders[leader];
  const moves = { low: a.moves[leader], high: b.moves[leader] };
  const marginalCost = cost.marginalCostWithin(moves.low, moves.high);
  const spent = cost.cost(moves.low);
  const [first, last] = [moves.low, moves.high].map((move) => weighting?.costShocks(move)?.slopes);
  const exposed = scaled(moves, 1, -forward);
  let upperBound = 0;
  forEachPriceBound(economy, a, b, (state, price, passThrough) => {
    upperBound += probabilities[state] * hedgedUpperBound(price, forward, moves, spent, marginalCost.low);
    const lost = times(exposed, passThrough);
    const lowestCost = marginalCost.low + (first && last ? Math.min(first[state], last[state]) : 0);
    const highestCost = marginalCost.high + (first && last ? Math.max(first[state], last[state]) : 0);
    slopes.add(state, price.low - lost.high - highestCost, price.high - lost.low - lowestCost);
  });
  return upperBound;
}

/** Bounds in each state on the price, and on how fast it falls with committed output, between two subgames. */
export function forEachPriceBound(
  { industries, strategy }: Economy,
  a: OutputSubgame,
  b: OutputSubgame,
  visit: (state: number, price: Interval, passThrough: Interval) => void,
): void {
  const [first, last] = [a.convexities, b.convexities];
  if (first && last) {
    for (let state = 0; state < industries.length; state++) {
      const jumps = Math.max(0, first[state] - last[state]);
      visit(
        state,
        { low: b.prices[state], high: a.prices[state] },
        { low: Math.max(0, -a.priceSlopes[state] - jumps), high: jumps - b.priceSlopes[state] },
      );
    }
    return;
  }
  let shared: SharedBound | undefined;
  for (const state of strategy.order) {
    const industry = industries[state];
    const [least, most] = [a.totals[state], b.totals[state]];
    const price = { low: industry.price(most), high: industry.price(least) };
    if (!shared || !covers(shared, industry, price)) {
      const extra = industry.demand.line ? strategy.resolution.sharedBoundMargin * (most - least) : 0;
      shared = {
        industry,
        price: { low: price.low, high: industry.price(least - extra) },
        passThrough: passThroughWithin(industry, least - extra, most),
      };
    }
    visit(state, price, shared.passThrough);
  }
}

/** Under linear demand the followers' replies depend on the price alone, so neighbouring states can share a bound. */
interface SharedBound {
  industry: Industry;
  price: Interval;
  passThrough: Interval;
}

function covers(shared: SharedBound, { demand: { line }, followers }: Industry, price: Interval): boolean {
  const isAlike =
    line !== undefined && line.slope === shared.industry.demand.line?.slope && followers === shared.industry.followers;
  return isAlike && price.low >= shared.price.low && price.high <= shared.price.high;
}

/** How fast the price falls with committed output, b/(1 − S′), while the total is in a range or on a break at its ends. */
function passThroughWithin(industry: Industry, least: number, most: number): Interval {
  if (industry.isBreak(least) && industry.isBreak(most) && industry.price(least) === industry.price(most))
    return { low: 0, high: 0 };
  const bounds = industry.supplyWithin(least - 4 * ON_KINK * Math.abs(least), most * (1 + 4 * ON_KINK), 'closed');
  return bounds ? times(bounds.demandSlope, reciprocal(scaled(bounds.suppliedSlope, -1, 1))) : ANYTHING;
}
