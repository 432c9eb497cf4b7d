import { Differentiator } from '../formula/differentiate';
import { isKinkInVariables, nodesOf, type Expr, type Graph } from '../formula/graph';
import type { Cost, Demand } from './model';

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

/** The area between the demand curve and the price, where the form has a formula for it. */
export function surplusOf(graph: Graph, demand: Demand): Expr | undefined {
  const total = graph.variable(0);
  const price = priceOf(graph, demand);
  const spending = graph.multiply(price, total);
  switch (demand.form) {
    case 'linear':
      return graph.scale(graph.multiply(demand.slope, graph.multiply(total, total)), 0.5);
    case 'isoelastic':
      return graph.divide(spending, graph.subtract(demand.elasticity, graph.one));
    case 'exponential':
      return graph.subtract(graph.divide(graph.subtract(demand.intercept, price), demand.rate), spending);
    case 'formula':
      return undefined;
  }
}

export function totalCostOf(graph: Graph, cost: Cost): Expr {
  if (cost.form === 'formula') return cost.total;
  const output = graph.variable(0);
  return graph.total([
    cost.fixed,
    graph.multiply(cost.marginal, output),
    graph.scale(graph.multiply(cost.slope, graph.multiply(output, output)), 0.5),
  ]);
}

export function partsOf(cost: Cost): Expr[] {
  return cost.form === 'formula' ? [cost.total] : [cost.fixed, cost.marginal, cost.slope];
}

export function hasKinks(expr: Expr): boolean {
  return nodesOf([expr]).some(isKinkInVariables);
}

/** A curve's value, slope and curvature, and a number that changes at each of its kinks. */
export function curveOf(graph: Graph, expr: Expr, isSharp: (kink: Expr) => boolean = () => true): Expr[] {
  const differentiator = new Differentiator(graph);
  const slope = differentiator.derivative(expr, 0);
  const sides = nodesOf([expr])
    .filter((node) => isKinkInVariables(node) && isSharp(node))
    .map(({ args }) => graph.apply('step', graph.subtract(args[0], args[1])))
    .map((side) => (expr.random ? side : graph.mean(side)));
  return [
    expr,
    slope,
    differentiator.derivative(slope, 0),
    graph.linear(
      sides,
      sides.map((_, k) => 2 * (k + 1) ** 2),
    ),
  ];
}

/** A formula that is a polynomial of degree two or less in disguise gets that form's closed-form replies. */
export function polynomialParts(graph: Graph, expr: Expr): [constant: Expr, slope: Expr, curvature: Expr] | undefined {
  const [value, slope, curvature] = curveOf(graph, expr);
  if (curvature.hasVariables || hasKinks(expr)) return undefined;
  const atZero = graph.rewrite([value, slope], (node) => (node.op === 'variable' ? graph.zero : node));
  return [atZero[0], atZero[1], curvature];
}
