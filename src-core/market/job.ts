import type { Settings } from '../smpec/settings';
import type { Solution } from '../smpec/solution';
import type { OnProgress } from '../support/progress';
import type { Market } from './model';
import type { MarketDetails, MarketOutcome } from './result';

export interface MarketSolution extends Solution {
  market: MarketOutcome & Partial<MarketDetails> & { surplusFromReference?: number };
}

export interface MarketJob {
  market: Market;
  settings: Settings;
  details: boolean;
  isRepeated: boolean;
  surplusFrom: number | undefined;
  onProgress: OnProgress;
  /** Hears of the solution before its details are worked out. */
  onEquilibrium?: (solution: MarketSolution) => void;
}
