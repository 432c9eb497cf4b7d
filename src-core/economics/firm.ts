import type { Expr } from '../formula/graph';
import { isUncertain, partsOf, type Cost } from './cost';
import type { RiskAttitude } from './risk-attitude';

/** A row of a scenario's firms. With a `count` it stands for that many identical plants, each a firm of its own. */
export interface Plant {
  name: string;
  count: number;
  /** The most in any state, or the most that can be built. */
  capacity: number;
  /** Set where the capacity names shocks. */
  availability?: Expr;
  /** Set where its capacity is built: the cost of each unit. */
  capacityCost?: number;
  /** With what it pays for its emissions. */
  cost: Cost;
  /** For each unit of output. */
  emissions: number;
}

/** Whether its cost or its capacity names shocks. */
export function varies({ cost, availability }: Plant): boolean {
  return availability !== undefined || isUncertain(cost);
}

/** The formulas of those plants' costs and capacities that name shocks. */
export function uncertainPartsOf(plants: readonly Plant[]): Expr[] {
  const uncertain = plants.filter(({ cost, availability }) => availability ?? isUncertain(cost));
  const costs = uncertain.flatMap(({ cost }) => (isUncertain(cost) ? partsOf(cost) : []));
  return [...costs, ...uncertain.flatMap(({ availability }) => availability ?? [])];
}

/** A decision maker. */
export interface Firm {
  name: string;
  /** Indexes into the market's plants. */
  plants: number[];
  attitude: RiskAttitude;
  /** How much a follower takes one more unit of its own to add to the total: 1 is Cournot, and 0 takes the price as given. */
  conduct: number;
  /** Whether it avoids its fixed cost by staying out of the market. */
  mayStayOut: boolean;
  /** What it has already sold, at the equilibrium's expected net price; with a count, each firm. */
  contracted: number;
}
