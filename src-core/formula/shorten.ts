import { nodesOf, type Expr, type Graph } from './graph';

/** Lifts out the parts that depend on shocks alone, so that a state works them out once. In `shape`, shock k stands for coefficient k. */
export function withCoefficientsApart(graph: Graph, root: Expr): { shape: Expr; coefficients: Expr[] } {
  const coefficients: Expr[] = [];
  const shapes = new Map<Expr, Expr>();
  const shapeOf = (node: Expr): Expr => shapes.get(node) ?? node;
  for (const node of nodesOf([root], ({ hasVariables }) => hasVariables)) {
    if (node.hasVariables) shapes.set(node, graph.rebuild(node, node.args.map(shapeOf)));
    else if (node.random) shapes.set(node, graph.shock(coefficients.push(node) - 1));
  }
  return { shape: shapeOf(root), coefficients };
}

/** For a positive variable: a fractional power that is one below another is that one divided by the variable, which is far quicker. */
export function withSharedPowers(graph: Graph, roots: readonly Expr[]): Expr[] {
  const known = new Map<number, Expr>();
  return graph.rewrite(roots, (node) => {
    const [base, exponent] = node.args;
    if (node.op !== 'power' || base.op !== 'variable' || exponent.op !== 'constant' || Number.isInteger(exponent.value))
      return node;
    const above = known.get(exponent.value);
    const power = above ? graph.divide(above, base) : node;
    known.set(exponent.value - 1, power);
    return power;
  });
}
