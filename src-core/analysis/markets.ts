import { outlineOf } from '../scenario/kinds';
import type { DestinationSpec, MarketScenario, NetworkScenario, RouteSpec } from '../scenario/schema';
import type { Path } from '../support/errors';

/** A scenario in which firms compete. */
export type Game = MarketScenario | NetworkScenario;

/** A market as the scenario states it. As in an outcome, a single market has an empty name. */
export interface StatedMarket extends DestinationSpec {
  /** Where its keys stand. */
  path: Path;
  /** " in North", or nothing. */
  where: string;
}

export function marketsOf(game: Game): StatedMarket[] {
  return game.kind === 'market'
    ? [{ name: '', demand: game.demand, tax: game.tax, path: [], where: '' }]
    : game.markets.map((market, k) => ({ ...market, path: ['markets', k], where: ` in ${market.name}` }));
}

export function routesOf(game: Game): RouteSpec[] {
  return outlineOf(game).network?.routes ?? [];
}
