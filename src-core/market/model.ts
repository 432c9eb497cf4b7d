import type { Expr, Graph } from '../formula/graph';
import type { Uncertainty } from '../sampling/shocks';

/** In a demand or cost expression, variable 0 is the quantity. */
export type Demand =
  | { form: 'linear'; intercept: Expr; slope: Expr }
  | { form: 'isoelastic'; scale: Expr; elasticity: Expr }
  | { form: 'exponential'; intercept: Expr; rate: Expr }
  | { form: 'formula'; price: Expr };

export type Cost = { form: 'quadratic'; fixed: Expr; marginal: Expr; slope: Expr } | { form: 'formula'; total: Expr };

/** A row of the scenario's firms: a firm, a plant of one, or `count` identical firms. */
export interface Row {
  name: string;
  count: number;
  capacity: number;
  cost: Cost;
}

/** A decision maker, with the rows that it runs. */
export interface Owner {
  name: string;
  rows: number[];
}

export interface Tax {
  perUnit: number;
  adValorem: number;
}

export const NO_TAX: Tax = { perUnit: 0, adValorem: 0 };

export interface Market {
  graph: Graph;
  uncertainty: Uncertainty;
  demand: Demand;
  rows: Row[];
  leader: Owner | undefined;
  followers: Owner[];
  tax: Tax;
  followersObserve: boolean;
}

export function ownersOf({ leader, followers }: Pick<Market, 'leader' | 'followers'>): Owner[] {
  return leader ? [leader, ...followers] : followers;
}

/** What a firm receives for a unit. */
export function netPrice(price: number, { perUnit, adValorem }: Tax): number {
  return price * (1 - adValorem) - perUnit;
}
