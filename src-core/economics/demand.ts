import { isBuiltConcave } from '../formula/concavity';
import type { Expr, Graph } from '../formula/graph';

/** Demand as a scenario states it. In a formula, variable 0 is total output. */
export type Demand =
  | { form: 'linear'; intercept: Expr; slope: Expr }
  | { form: 'isoelastic'; scale: Expr; elasticity: Expr }
  | { form: 'exponential'; intercept: Expr; rate: Expr }
  | { form: 'formula'; price: Expr };

/** What the solver needs to know of a form of demand. Only the price is essential; the rest saves it work. */
export interface DemandTraits {
  price: Expr;
  /** The area between the curve and the price, where the form has a formula for it. */
  surplus?: Expr;
  hasInfiniteSurplus?: boolean;
  /** The price is positive, and it and its first two derivatives are monotone. Expectations inherit that. */
  isCompletelyMonotone?: boolean;
  /** The price is concave in output, so revenue is too. */
  isConcave?: boolean;
  /** Whether it is sure to be regular (see market/clearing/regularity.ts) in each state, and in expectation as well. */
  regularity?: 'in-each-state' | 'on-average';
}

export function priceOf(graph: Graph, demand: Demand): Expr {
  const total = graph.variable(0);
  switch (demand.form) {
    case 'linear':
      return graph.subtract(demand.intercept, graph.multiply(demand.slope, total));
    case 'isoelastic': {
      const exponent = graph.divide(graph.one, demand.elasticity);
      // With a certain elasticity the scale factors out and is averaged once. Otherwise the
      // exponential form lets the price and its derivatives share one costly call.
      return exponent.random
        ? graph.apply(
            'exp',
            graph.multiply(exponent, graph.subtract(graph.apply('log', demand.scale), graph.apply('log', total))),
          )
        : graph.multiply(graph.power(demand.scale, exponent), graph.power(total, graph.scale(exponent, -1)));
    }
    case 'exponential':
      return graph.multiply(demand.intercept, graph.apply('exp', graph.multiply(demand.rate, graph.scale(total, -1))));
    case 'formula':
      return demand.price;
  }
}

/** `lowest` gives the least that a coefficient comes to over the shocks. */
export function traitsOf(graph: Graph, demand: Demand, lowest: (coefficient: Expr) => number): DemandTraits {
  const price = priceOf(graph, demand);
  const spending = (): Expr => graph.multiply(price, graph.variable(0));
  switch (demand.form) {
    case 'isoelastic': {
      const leastElasticity = lowest(demand.elasticity);
      return {
        price,
        surplus: graph.divide(spending(), graph.subtract(demand.elasticity, graph.one)),
        hasInfiniteSurplus: leastElasticity <= 1,
        isCompletelyMonotone: true,
        regularity: demand.elasticity.random && leastElasticity < 1 ? 'in-each-state' : 'on-average',
      };
    }
    case 'exponential': {
      const surplus = graph.subtract(graph.divide(graph.subtract(demand.intercept, price), demand.rate), spending());
      if (!(lowest(demand.intercept) > 0 && lowest(demand.rate) > 0)) return { price, surplus };
      const regularity = demand.rate.random ? 'in-each-state' : 'on-average';
      return { price, surplus, isCompletelyMonotone: true, regularity };
    }
    case 'linear':
    case 'formula':
      return isBuiltConcave(price) ? { price, isConcave: true, regularity: 'on-average' } : { price };
  }
}
