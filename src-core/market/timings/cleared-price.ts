import { ANYTHING, type Interval } from '../../support/interval';
import { dot } from '../../support/numbers';
import { movesMaking, type PriceReading, type ResidualPrice } from '../game';
import type { OutputGame } from './output-game';
import type { OutputSubgame } from './output-subgame';
import { forEachPriceBound } from './payoff-bounds';

interface ClearedReading extends PriceReading {
  subgame: OutputSubgame;
}

/** The price that the leaders face, from clearing the market in each state. `order` has the states by rising price. */
export class ClearedPrice implements ResidualPrice<ClearedReading> {
  constructor(
    private readonly game: OutputGame,
    private readonly order: readonly number[],
  ) {}

  at(committed: number): ClearedReading | undefined {
    const { economy } = this.game;
    const { probabilities } = economy;
    const subgame = this.game.after(movesMaking(economy, committed));
    if (!subgame) return undefined;
    const slope = dot(subgame.priceSlopes, probabilities);
    return { committed, price: dot(subgame.prices, probabilities), slopeBefore: slope, slopeAfter: slope, subgame };
  }

  slopeWithin(a: ClearedReading, b: ClearedReading): Interval {
    const { industries, probabilities } = this.game.economy;
    const slope = { low: 0, high: 0 };
    forEachPriceBound(industries, this.order, a.subgame, b.subgame, (state, _, { low, high }) => {
      slope.low -= probabilities[state] * high;
      slope.high -= probabilities[state] * low;
    });
    return slope.low <= slope.high ? slope : ANYTHING;
  }

  kinkWithin(): undefined {
    return undefined;
  }
}
