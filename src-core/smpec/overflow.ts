import { nodesOf, type Expr, type Graph } from '../formula/graph';

/**
 * The log-sum-exp shift. In 1/(1 + exp(u)) and log(1 + exp(u)), a large u overflows and the slope becomes ∞·0, though
 * the function is tame there. With the largest exponent taken out first, the same function is finite everywhere.
 * The maximum cancels, so it leaves no kink.
 */
export function withoutOverflow(graph: Graph, roots: Expr[]): Expr[] {
  if (!nodesOf(roots).some(isAtRisk)) return roots;
  return graph.rewrite(roots, (node) => {
    if (node.op === 'product') return mergeExponentials(graph, node);
    if (!isAtRisk(node)) return node;
    const { shift, rest } = shifted(graph, node.args[0]);
    if (node.op === 'log') return graph.add(shift, graph.apply('log', rest));
    return graph.multiply(graph.apply('exp', graph.scale(shift, node.args[1].value)), graph.power(rest, node.args[1]));
  });
}

function isAtRisk({ op, args, hasVariables }: Expr): boolean {
  if (!hasVariables || !(op === 'log' || (op === 'power' && args[1].op === 'constant' && args[1].value < 0)))
    return false;
  const [sum] = args;
  return sum.op === 'sum' && sum.value >= 0 && sum.args.every((term, k) => term.op === 'exp' && sum.weights[k] > 0);
}

/** `sum = exp(shift)·rest`, where no exponent in `rest` is positive. */
function shifted(graph: Graph, sum: Expr): { shift: Expr; rest: Expr } {
  const exponents = [...sum.args.map(({ args }) => args[0]), ...(sum.value > 0 ? [graph.zero] : [])];
  const shift = exponents.reduce((largest, exponent) => graph.max(largest, exponent));
  const terms = exponents.map((exponent) => graph.apply('exp', graph.subtract(exponent, shift)));
  return { shift, rest: graph.linear(terms, [...sum.weights, sum.value]) };
}

/** So that the numerator of exp(u)/(1 + exp(u)) is shifted with its denominator. */
function mergeExponentials(graph: Graph, product: Expr): Expr {
  const factors = product.args.flatMap(factorsOf);
  const exponents = factors.filter(({ op }) => op === 'exp').map(({ args }) => args[0]);
  if (exponents.length < 2) return product;
  return factors
    .filter(({ op }) => op !== 'exp')
    .reduce((total, factor) => graph.multiply(total, factor), graph.apply('exp', graph.total(exponents)));
}

function factorsOf(node: Expr): Expr[] {
  return node.op === 'product' ? node.args.flatMap(factorsOf) : [node];
}
