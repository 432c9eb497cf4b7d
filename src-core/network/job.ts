import type { Settings } from '../smpec/settings';
import type { Solution } from '../smpec/solution';
import type { OnProgress } from '../support/progress';
import type { Network } from './model';
import type { NetworkResult } from './result';

export interface NetworkSolution extends Solution {
  network: NetworkResult;
}

export interface NetworkJob {
  network: Network;
  settings: Settings;
  details: boolean;
  /** A reference output for each market, or one for all. */
  surplusFrom: number | readonly number[] | undefined;
  onProgress: OnProgress;
  /** Hears of the solution before its details are worked out. */
  onEquilibrium?: (solution: NetworkSolution) => void;
}

export function referenceOf(surplusFrom: number | readonly number[], market: number): number {
  return typeof surplusFrom === 'number' ? surplusFrom : surplusFrom[market];
}
