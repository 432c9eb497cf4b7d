import { atQuantile, type Uncertainty } from '../sampling/shocks';
import { tableOf } from '../sampling/state-table';
import { isBuiltConcave } from './concavity';
import { isKinkInVariables, nodesOf, shocksIn, type Expr, type Graph } from './graph';

/** The share of its spread over which a kink is rounded in the end. The bias is about 2e-5 of that spread. */
export const FINE_ROUNDING = 0.02;
export const ROUNDING_NOTE =
  'A kink (abs, min or max) whose place depends on a shock was rounded off over 2% of its spread, which shifts the answer slightly.';

/** Kinks whose place depends on both the decisions and the shocks, as in E[max(x − w, 0)]. */
export function randomKinksIn(roots: readonly Expr[]): Expr[] {
  return nodesOf(roots).filter((node) => isKinkInVariables(node) && node.random);
}

/** A continuous shock averages a kink away, which a sample does not. Over discrete shocks the kinks are real. */
export function needsRounding({ distributions }: Uncertainty, expr: Expr): boolean {
  return expr.random && shocksIn(randomKinksIn([expr])).some((shock) => !distributions[shock].isDiscrete);
}

export function withRoundedKinks({ graph, uncertainty }: { graph: Graph; uncertainty: Uncertainty }, expr: Expr): Expr {
  return needsRounding(uncertainty, expr) ? roundKinks(graph, uncertainty, [expr], FINE_ROUNDING)[0] : expr;
}

/** A rounded maximum is convex in its arguments and its width, and the width is convex where the gap between them is affine. */
export function roundingKeepsConcavity(graph: Graph, expr: Expr): boolean {
  return randomKinksIn([expr]).every(
    ({ args: [a, b] }) => isBuiltConcave(graph.subtract(a, b)) && isBuiltConcave(graph.subtract(b, a)),
  );
}

/**
 * Replaces the tip of each random kink by a parabola. An average of kinks over a sample has no
 * curvature, though the expectation that it stands for has, and optimal decisions depend on it.
 */
export function roundKinks(graph: Graph, uncertainty: Uncertainty, roots: readonly Expr[], share: number): Expr[] {
  const square = (expr: Expr): Expr => graph.multiply(expr, expr);
  const means = uncertainty.distributions.map(({ mean }) => mean);
  return graph.rewrite(roots, (node) => {
    if (!isKinkInVariables(node) || !node.random) return node;
    const gap = graph.subtract(node.args[0], node.args[1]);
    const gapAt = (point: number[]): Expr =>
      graph.rewrite([gap], (inner) => (inner.op === 'shock' ? graph.constant(point[inner.value]) : inner))[0];
    // About one standard deviation of the gap, from moving each shock alone. It varies with the decisions as the gap does.
    const named = shocksIn([gap]);
    const swings = named.flatMap((shock) => {
      // A table's columns all move whenever one does, so they share one shock's weight.
      const together = tableOf(uncertainty.tables, shock)?.shocks.filter((own) => named.includes(own)).length ?? 1;
      return [0.16, 0.84].map((level) => {
        const swing = graph.subtract(gapAt(atQuantile(uncertainty, means, shock, level)), gapAt(means));
        return { squared: square(swing), weight: 0.5 / together };
      });
    });
    const variance = graph.linear(
      swings.map(({ squared }) => squared),
      swings.map(({ weight }) => weight),
      1e-120,
    );
    const width = graph.scale(graph.power(variance, graph.constant(0.5)), share);
    const depth = graph.max(graph.subtract(width, graph.max(gap, graph.scale(gap, -1))), graph.zero);
    return graph.add(node, graph.divide(square(depth), graph.scale(width, 4)));
  });
}
