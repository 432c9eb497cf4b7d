import type { Demand } from '../economics/demand';
import type { Firm, Plant } from '../economics/firm';
import type { Tax } from '../economics/tax';
import type { Graph } from '../formula/graph';
import type { Uncertainty } from '../sampling/shocks';

export type TimingName = 'commit' | 'followers-observe';

/** One market as a scenario states it, with its formulas on one graph. */
export interface Market {
  graph: Graph;
  uncertainty: Uncertainty;
  demand: Demand;
  plants: Plant[];
  leaders: Firm[];
  followers: Firm[];
  tax: Tax;
  timing: TimingName;
}

export function firmsOf({ leaders, followers }: Pick<Market, 'leaders' | 'followers'>): Firm[] {
  return leaders.concat(followers);
}
