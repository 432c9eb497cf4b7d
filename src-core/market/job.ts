import type { Job } from '../outcome/solution';
import type { Solution } from '../smpec/solution';
import type { Market } from './model';
import type { MarketDetails, MarketOutcome } from './result';

export interface MarketSolution extends Solution {
  market: MarketOutcome & Partial<MarketDetails> & { surplusFromReference?: number };
}

export interface MarketJob extends Job<MarketSolution> {
  market: Market;
  isRepeated: boolean;
  everyState?: boolean;
  surplusFrom: number | undefined;
}
