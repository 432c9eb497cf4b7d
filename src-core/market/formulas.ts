import { Formulas } from '../states/formulas';
import { observersOf, type Market } from './model';

/** A market's demand and costs, compiled once for use on any sample. */
export class MarketFormulas extends Formulas {
  constructor(readonly market: Market) {
    super(market, [market.demand], observersOf(market));
  }
}
