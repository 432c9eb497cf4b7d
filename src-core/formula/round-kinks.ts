import { atQuantile, type Uncertainty } from '../sampling/shocks';
import { tableOf } from '../sampling/state-table';
import { isBuiltConcave } from './concavity';
import { isKinkInVariables, nodesOf, shocksIn, type Expr, type Graph } from './graph';

/** The share of its spread over which a kink is rounded in the end. The bias is about 2e-5 of that spread. */
export const FINE_ROUNDING = 0.02;
export const ROUNDING_NOTE =
  'A kink (abs, min or max) whose place depends on a shock was rounded off over 2% of its spread, which shifts the answer slightly.';

/** Keeps a width positive. */
const LEAST_SPREAD = 1e-60;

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

/**
 * The same with a cubic tip, for a formula whose slope is differentiated once more, as a follower's is for its leader. The
 * curvature is continuous, so a sample leaves no kinks in the response. It is written with steps, and is not rounded again.
 */
export function withSmoothedKinks(
  { graph, uncertainty }: { graph: Graph; uncertainty: Uncertainty },
  expr: Expr,
): Expr {
  if (!needsRounding(uncertainty, expr)) return expr;
  const positivePart = (own: Expr): Expr => graph.multiply(own, graph.apply('step', own));
  return replaceRandomKinks(graph, uncertainty, [expr], FINE_ROUNDING, (kink, gap, width) => {
    const excess = positivePart(gap);
    const depth = positivePart(graph.linear([graph.divide(graph.linear([excess, gap], [2, -1]), width)], [-1], 1));
    return graph.linear(
      [kink.args[1], excess, graph.multiply(width, graph.power(depth, graph.constant(3)))],
      [1, 1, 1 / 6],
    );
  })[0];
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
  return replaceRandomKinks(graph, uncertainty, roots, share, (kink, gap, width) => {
    // A gap without spread, as in an empty portfolio, keeps its kink. A vast curvature would make all sizes read there absurd.
    const distance = graph.max(gap, graph.scale(gap, -1));
    const depth = graph.max(graph.linear([width, distance], [1, -1], -2 * LEAST_SPREAD), graph.zero);
    return graph.add(kink, graph.divide(graph.multiply(depth, depth), graph.scale(width, 4)));
  });
}

/** `rounded` is given the gap between a kink's sides, and a width that is `share` of the gap's spread. */
function replaceRandomKinks(
  graph: Graph,
  uncertainty: Uncertainty,
  roots: readonly Expr[],
  share: number,
  rounded: (kink: Expr, gap: Expr, width: Expr) => Expr,
): Expr[] {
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
      LEAST_SPREAD ** 2,
    );
    return rounded(node, gap, graph.scale(graph.power(variance, graph.constant(0.5)), share));
  });
}
