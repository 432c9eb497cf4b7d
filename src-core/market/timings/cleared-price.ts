import { ANYTHING, type Interval } from '../../support/interval';
import { dot } from '../../support/numbers';
import type { PriceReading, ResidualPrice } from '../clearing/clearing';
import type { Economy } from '../economy';
import { movesMaking } from '../game';
import type { OutputSubgame } from './output-subgame';
import { forEachPriceBound } from './payoff-bounds';

interface ClearedReading extends PriceReading {
  subgame: OutputSubgame;
}

/** The price that the leaders face, from clearing the market in each state.  */
export class ClearedPrice implements ResidualPrice<ClearedReading> {
  constructor(
    private readonly economy: Economy,
    private readonly after: (moves: number[]) => OutputSubgame | undefined,
  ) {}

  at(committed: number): ClearedReading | undefined {
    const { economy } = this;
    const { probabilities } = economy;
    const subgame = this.after(movesMaking(economy, committed));
    if (!subgame) return undefined;
    const slope = dot(subgame.priceSlopes, probabilities);
    return { committed, price: dot(subgame.prices, probabilities), slopeBefore: slope, slopeAfter: slope, subgame };
  }

  slopeWithin(a: ClearedReading, b: ClearedReading): Interval {
    const { probabilities } = this.economy;
    const slope = { low: 0, high: 0 };
    forEachPriceBound(this.economy, a.subgame, b.subgame, (state, _, { low, high }) => {
      slope.low -= probabilities[state] * high;
      slope.high -= probabilities[state] * low;
    });
    return slope.low <= slope.high ? slope : ANYTHING;
  }
}
