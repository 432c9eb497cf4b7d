import { Differentiator } from '../formula/differentiate';
import type { Expr, Graph } from '../formula/graph';

/** A cost as a scenario states it. In a formula, variable 0 is the plant's output. */
export type Cost = { form: 'quadratic'; fixed: Expr; marginal: Expr; slope: Expr } | { form: 'formula'; total: Expr };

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

export function isUncertain(cost: Cost): boolean {
  return cost.form === 'formula' ? cost.total.random : cost.fixed.random || cost.marginal.random || cost.slope.random;
}

/** Whether the shocks reach more than its fixed part. */
export function hasUncertainMargin(graph: Graph, cost: Cost): boolean {
  if (cost.form !== 'formula') return cost.marginal.random || cost.slope.random;
  return cost.total.random && new Differentiator(graph).derivative(cost.total, 0).random;
}

/** With this much more paid on each unit. */
export function withUnitCost(graph: Graph, cost: Cost, extra: number): Cost {
  if (extra === 0) return cost;
  return cost.form === 'formula'
    ? { form: 'formula', total: graph.add(cost.total, graph.scale(graph.variable(0), extra)) }
    : { ...cost, marginal: graph.add(cost.marginal, graph.constant(extra)) };
}
