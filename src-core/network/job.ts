import type { Job } from '../outcome/solution';
import type { Solution } from '../smpec/solution';
import type { Network } from './model';
import type { NetworkResult } from './result';

export interface NetworkSolution extends Solution {
  network: NetworkResult;
}

export interface NetworkJob extends Job<NetworkSolution> {
  network: Network;
  /** A reference output for each market, or one for all. */
  surplusFrom: number | readonly number[] | undefined;
}

export function referenceOf(surplusFrom: number | readonly number[], market: number): number {
  return typeof surplusFrom === 'number' ? surplusFrom : surplusFrom[market];
}
