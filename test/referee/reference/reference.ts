import { jointOptimum, rivalry } from './benchmarks';
import { gameOf } from './equilibria';
import { marketOf } from './market';
import { remembering } from './numerics';

const SEARCHES = { cournot: rivalry, competition: rivalry, cartel: jointOptimum, planner: jointOptimum };

/** A market with its game and its benchmarks, each worked out once. Nothing in this folder uses the product's code. */
export function referenceOf(scenario) {
  const market = marketOf(scenario);
  const search = remembering((regime, claimed) => SEARCHES[regime](market, regime, claimed));
  return {
    market,
    game: gameOf(market),
    benchmark: (regime, claimed?) => search(regime, market.isObserved ? undefined : claimed),
  };
}
