import { LIMITS } from '../support/limits';
import { isKinkInVariables, memoisedRecursion, tooManyOperations, type Expr, type Graph } from './graph';

/** Partial derivatives by variable index; those that vanish are absent. */
export type Gradient = ReadonlyMap<number, Expr>;

const FLAT: Gradient = new Map();
/** As in the graph's own count, where an operation stands for several terms of a sum. */
const MOST_TERMS = 8 * LIMITS.operations;

/** Exact symbolic derivatives. At a kink the slope is the average of the two sides. */
export class Differentiator {
  private readonly known = new Map<Expr, Gradient>();
  /** Equal derivatives share a node, so the graph's size does not show all the work of making them. */
  private terms = 0;

  /** The nodes in `leaves` count as variables, with those indexes. */
  constructor(
    private readonly graph: Graph,
    leaves: ReadonlyMap<Expr, number> = new Map(),
  ) {
    leaves.forEach((index, node) => this.known.set(node, new Map([[index, graph.one]])));
  }

  derivative(node: Expr, variable: number): Expr {
    return this.gradient(node).get(variable) ?? this.graph.zero;
  }

  gradient(node: Expr): Gradient {
    return node.hasVariables ? this.gradientOf(node) : FLAT;
  }

  /** Opens the node, even if it is one of the leaves. */
  chainRule(node: Expr): Gradient {
    const { graph } = this;
    if (node.op === 'variable') return new Map([[node.value, graph.one]]);

    const parts = new Map<number, { terms: Expr[]; weights: number[] }>();
    const add = (variable: number, term: Expr, weight: number): void => {
      this.terms += term.op === 'sum' ? term.args.length : 1;
      if (this.terms > MOST_TERMS) throw tooManyOperations();
      const part = parts.get(variable);
      if (!part) parts.set(variable, { terms: [term], weights: [weight] });
      else {
        part.terms.push(term);
        part.weights.push(weight);
      }
    };
    const addScaled = (arg: Expr, weight: number): void => {
      // Linear and bilinear terms are nearly all of a long formula, and need no gradient of their own.
      if (arg.op === 'variable') add(arg.value, graph.one, weight);
      else if (arg.op === 'product' && arg.args[0].op === 'variable' && arg.args[1].op === 'variable') {
        add(arg.args[0].value, arg.args[1], weight);
        add(arg.args[1].value, arg.args[0], weight);
      } else
        this.gradient(arg).forEach((inner, variable) => {
          add(variable, inner, weight);
        });
    };

    node.args.forEach((arg, position) => {
      if (!arg.hasVariables) return;
      if (node.op === 'sum') addScaled(arg, node.weights[position]);
      else if (node.op === 'mean')
        this.gradient(arg).forEach((inner, variable) => {
          add(variable, graph.mean(inner), 1);
        });
      else if (node.op === 'gate')
        this.gradient(arg).forEach((inner, variable) => {
          add(variable, position === 0 ? graph.gate(inner, node.args[1]) : graph.gate(node.args[0], inner), 1);
        });
      else {
        const outer = partialDerivative(graph, node, position);
        // On the flat side of sqrt(max(0, x)) the chain rule gives ∞·0, and the slope is zero.
        const isGated = node.op === 'power' && position === 0 && this.hasKink(arg);
        this.gradient(arg).forEach((inner, variable) => {
          add(variable, isGated ? graph.gate(outer, inner) : graph.multiply(outer, inner), 1);
        });
      }
    });

    const gradient = new Map<number, Expr>();
    parts.forEach(({ terms, weights }, variable) => {
      const isNumber = terms.length === 1 && terms[0] === graph.one;
      const slope = isNumber ? graph.constant(weights[0]) : graph.linear(terms, weights);
      if (slope !== graph.zero) gradient.set(variable, slope);
    });
    return gradient;
  }

  private readonly gradientOf = memoisedRecursion(
    (node) => this.chainRule(node),
    ({ hasVariables }) => hasVariables,
    this.known,
  );

  private readonly hasKink = memoisedRecursion(
    (node): boolean => isKinkInVariables(node) || (node.hasVariables && node.args.some(this.hasKink)),
  );
}

/** The derivative of a node with respect to one of its own arguments. */
export function partialDerivative(graph: Graph, node: Expr, position: number): Expr {
  const [a, b] = node.args;
  switch (node.op) {
    case 'product':
      return position === 0 ? b : a;
    case 'power':
      return position === 0
        ? graph.multiply(b, graph.power(a, graph.subtract(b, graph.one)))
        : graph.multiply(node, graph.apply('log', a));
    case 'max':
      return graph.apply('step', position === 0 ? graph.subtract(a, b) : graph.subtract(b, a));
    case 'exp':
      return node;
    case 'log':
      return graph.divide(graph.one, a);
    case 'sin':
      return graph.apply('cos', a);
    case 'cos':
      return graph.scale(graph.apply('sin', a), -1);
    default:
      return graph.zero;
  }
}
