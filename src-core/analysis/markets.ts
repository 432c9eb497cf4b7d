import { outlineOf } from '../scenario/kinds';
import type { DestinationSpec, MarketScenario, NetworkScenario, RouteSpec } from '../scenario/schema';
import type { Path } from '../support/errors';

/** A scenario in which firms compete. */
export type Oligopoly = MarketScenario | NetworkScenario;

/** A market as the scenario states it. As in an outcome, a single market has an empty name. */
export interface StatedMarket extends DestinationSpec {
  /** Where its keys stand. */
  path: Path;
  /** " in North", or nothing. */
  where: string;
}

export function marketsOf(oligopoly: Oligopoly): StatedMarket[] {
  return oligopoly.kind === 'market'
    ? [{ name: '', demand: oligopoly.demand, tax: oligopoly.tax, path: [], where: '' }]
    : oligopoly.markets.map((market, k) => ({ ...market, path: ['markets', k], where: ` in ${market.name}` }));
}

export function routesOf(oligopoly: Oligopoly): RouteSpec[] {
  return outlineOf(oligopoly).network?.routes ?? [];
}
