import type { Carbon } from '../economics/carbon';
import { priceOf, type Demand } from '../economics/demand';
import { uncertainPartsOf, type Firm, type Plant } from '../economics/firm';
import { RISK_NEUTRAL } from '../economics/risk-attitude';
import type { Tax } from '../economics/tax';
import type { Expr, Graph } from '../formula/graph';
import type { Uncertainty } from '../sampling/shocks';
import { sum } from '../support/numbers';

export const TIMING_NAMES = ['commit', 'followers-observe', 'all-observe', 'capacity-first', 'forward-first'] as const;
export type TimingName = (typeof TIMING_NAMES)[number];

/** Whether a firm of this role chooses its output after the shocks are known. */
export function observes(timing: TimingName, role: 'leader' | 'follower'): boolean {
  return timing !== 'commit' && (role === 'follower' || timing !== 'followers-observe');
}

/** One market as a scenario states it, with its formulas on one graph. */
export interface Market {
  graph: Graph;
  uncertainty: Uncertainty;
  demand: Demand;
  plants: Plant[];
  leaders: Firm[];
  followers: Firm[];
  tax: Tax;
  carbon?: Carbon;
  timing: TimingName;
}

export function firmsOf({ leaders, followers }: Pick<Market, 'leaders' | 'followers'>): Firm[] {
  return leaders.concat(followers);
}

/** The firms that choose their outputs after the shocks are known. */
export function observersOf(market: Pick<Market, 'leaders' | 'followers' | 'timing'>): Firm[] {
  return observes(market.timing, 'leader')
    ? firmsOf(market)
    : observes(market.timing, 'follower')
      ? market.followers
      : [];
}

/** The same firms with nobody in the lead. */
export function withoutLeaders(market: Market): Market {
  return { ...market, leaders: [], followers: firmsOf(market) };
}

/** What all firms have sold already. */
export function contractedIn(market: Market): number {
  return sum(firmsOf(market).map(({ contracted, plants }) => contracted * market.plants[plants[0]].count));
}

export function hasDiscreteShocks({ uncertainty }: Market): boolean {
  return uncertainty.distributions.every(({ isDiscrete }) => isDiscrete);
}

export function riskAverseFirms(market: Market): Firm[] {
  return firmsOf(market).filter(({ attitude }) => !attitude.isNeutral);
}

/** The same market with some firms neutral to risk; all of them unless told which. */
export function withNeutral(market: Market, firms: readonly Firm[] = riskAverseFirms(market)): Market {
  const neutral = (firm: Firm): Firm => (firms.includes(firm) ? { ...firm, attitude: RISK_NEUTRAL } : firm);
  return firms.length === 0
    ? market
    : { ...market, leaders: market.leaders.map(neutral), followers: market.followers.map(neutral) };
}

/** The price, and the costs and capacities that name shocks. */
export function uncertainParts({ graph, demand, plants }: Market): Expr[] {
  return [priceOf(graph, demand), ...uncertainPartsOf(plants)];
}
