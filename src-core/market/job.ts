import type { Program } from '../smpec/program';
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
  /** The market as problem (1.1), with a variable for each plant and perhaps one for the total; or why it is none. */
  asProgram: () => Program | string;
  settings: Settings;
  details: boolean;
  isRepeated: boolean;
  surplusFrom: number | undefined;
  onProgress: OnProgress;
  /** Hears of the solution before its details are worked out. */
  onEquilibrium?: (solution: MarketSolution) => void;
}
