import { gameOf } from './game';
import { marketOf } from './market';
import { benchmarksOf } from './regimes';

/** A market with its game and its benchmarks, each worked out once. Nothing in this folder uses the product's code. */
export function referenceOf(scenario) {
  const market = marketOf(scenario);
  return { market, game: gameOf(market), benchmark: benchmarksOf(market) };
}
