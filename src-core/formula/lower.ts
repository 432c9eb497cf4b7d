import type { Expr, Graph } from './graph';
import type { FunctionName, Name, Syntax } from './syntax';

/** Gives a name its meaning, or throws a `FormulaError`. */
export type Scope<Extra = never> = (leaf: Name | Extra) => Expr;

/** Turns a formula as written into an expression. Names end here: the graph has only indexes. */
export function lower<Extra = never>(graph: Graph, syntax: Syntax<NoInfer<Extra>>, scope: Scope<Extra>): Expr {
  function expression(node: Syntax): Expr {
    switch (node.type) {
      case 'number':
        return graph.constant(node.value);
      case 'sum': {
        const parts = node.terms.map(multiple);
        return graph.linear(
          parts.map((part) => part.rest),
          parts.map((part, i) => (node.negated[i] ? -part.coefficient : part.coefficient)),
        );
      }
      case 'product': {
        const { coefficient, rest } = multiple(node);
        return graph.scale(rest, coefficient);
      }
      case 'power':
        return graph.power(expression(node.base), expression(node.exponent));
      case 'call':
        return call(graph, node.name, node.args.map(expression));
      default:
        return scope(node);
    }
  }

  /** Keeps a term's number apart, which spares the graph a node for each coefficient. */
  function multiple(node: Syntax): { coefficient: number; rest: Expr } {
    if (node.type !== 'product') return { coefficient: 1, rest: expression(node) };
    let coefficient = 1;
    const rest: Expr[] = [];
    for (let i = 0; i < node.factors.length; i++) {
      const written = node.factors[i];
      const factor = written.type === 'number' ? written : expression(written);
      if ('op' in factor && factor.op !== 'constant')
        rest.push(node.inverted[i] ? graph.divide(graph.one, factor) : factor);
      else coefficient = node.inverted[i] ? coefficient / factor.value : coefficient * factor.value;
    }
    return { coefficient, rest: rest.length === 0 ? graph.one : balanced(rest, (a, b) => graph.multiply(a, b)) };
  }

  // Whatever is not arithmetic goes to the scope, as a name does.
  return expression(syntax as Syntax);
}

export function call(graph: Graph, name: FunctionName, args: Expr[]): Expr {
  const negate = (a: Expr): Expr => graph.scale(a, -1);
  const largest = (items: Expr[]): Expr => balanced(items, (a, b) => graph.max(a, b));
  switch (name) {
    case 'max':
      return largest(args);
    case 'min':
      return negate(largest(args.map(negate)));
    case 'abs':
      return graph.max(args[0], negate(args[0]));
    case 'sqrt':
      return graph.power(args[0], graph.constant(0.5));
    case 'ln':
      return graph.apply('log', args[0]);
    default:
      return graph.apply(name, args[0]);
  }
}

/** Joins in a balanced tree, so that a long list cannot overflow the stack later. */
function balanced(items: Expr[], join: (a: Expr, b: Expr) => Expr, from = 0, to = items.length): Expr {
  if (to - from === 1) return items[from];
  const middle = (from + to) >> 1;
  return join(balanced(items, join, from, middle), balanced(items, join, middle, to));
}
