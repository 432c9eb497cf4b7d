import type { Carbon } from '../economics/carbon';
import { priceOf, type Demand } from '../economics/demand';
import { uncertainPartsOf, type Firm, type Plant } from '../economics/firm';
import type { Tax } from '../economics/tax';
import type { Expr, Graph } from '../formula/graph';
import type { Uncertainty } from '../sampling/shocks';

export const NETWORK_TIMINGS = ['commit', 'followers-observe'] as const;

export interface Destination {
  name: string;
  demand: Demand;
  tax: Tax;
}

/** A directed edge. Places are indexes into the network's. */
export interface Route {
  from: number;
  to: number;
  cost: Expr;
  /** Below zero it is a subsidy. */
  tariff: number;
  /** The place that collects it, or pays. */
  leviedBy: number;
  /** Infinite if it has none, or if it names shocks. */
  capacity: number;
  /** Set where the capacity names shocks. */
  availability?: Expr;
}

/** Several markets as a scenario states them, with their formulas on one graph. */
export interface Network {
  graph: Graph;
  uncertainty: Uncertainty;
  markets: Destination[];
  /** The markets come first, so a market's index is also its place's. */
  places: string[];
  routes: Route[];
  plants: Plant[];
  /** By plant. */
  locations: number[];
  leader: Firm | undefined;
  followers: Firm[];
  carbon?: Carbon;
  timing: (typeof NETWORK_TIMINGS)[number];
}

export function isClosed({ capacity }: Route): boolean {
  return capacity === 0;
}

/** Whether it is open and can be full. */
export function isCapacitated({ capacity, availability }: Route): boolean {
  return availability !== undefined || (capacity > 0 && capacity < Infinity);
}

/** Whether it is open and has neither a rent nor a shock in its cost, so that shortest paths over it are known in advance. */
export function hasConstantCost(route: Route): boolean {
  return !isClosed(route) && !isCapacitated(route) && !route.cost.random;
}

/** In the order of their first rows. */
export function ownersOf({ leader, followers }: Pick<Network, 'leader' | 'followers'>): Firm[] {
  return [...followers, ...(leader ? [leader] : [])].sort((a, b) => a.plants[0] - b.plants[0]);
}

/** The places of these plants, each once. */
export function sourcesOf({ locations }: Pick<Network, 'locations'>, plants: readonly number[]): number[] {
  return [...new Set(plants.map((plant) => locations[plant]))];
}

/** The prices, and the costs and capacities that name shocks. */
export function uncertainParts({ graph, markets, plants, routes }: Network): Expr[] {
  return [
    ...markets.map(({ demand }) => priceOf(graph, demand)),
    ...uncertainPartsOf(plants),
    ...routes.flatMap(({ cost, availability }) => [cost.random ? cost : [], availability ?? []].flat()),
  ];
}
