import { group } from 'd3-array';
import { partialDerivative } from '../../formula/differentiate';
import { nodesOf, type Expr, type Graph } from '../../formula/graph';
import { memoised } from '../../support/memo';

/** Σ weight·factor·∇expr, where the factor is taken as given. */
export interface Seed {
  expr: Expr;
  factor: Expr;
  weight: number;
}

const [NOBODY, SEVERAL] = [-1, -2];
const LONGEST_SCANNED = 16;

/**
 * Reverse-mode derivatives of expectations, for each player in its own variables. A pass visits only the nodes that those
 * may reach, and finds its terms of a long sum in an index, so the work follows the size of the result.
 */
export class OwnGradients {
  /** Those that were differentiated. */
  readonly logarithms: Expr[] = [];
  /** By node: the one player whose variables it names, or that there are none or several. */
  private readonly owners = new Map<Expr, number>();

  /** `averaged` gives the adjoint of a node without shocks. `chooserOf` gives a variable's player. `roots` are all that will be differentiated. */
  constructor(
    private readonly graph: Graph,
    private readonly averaged: (node: Expr, adjoint: Expr) => Expr,
    chooserOf: ReadonlyMap<number, number>,
    roots: readonly Expr[],
  ) {
    for (const node of nodesOf(roots, ({ hasVariables }) => hasVariables)) {
      let owner = node.op === 'variable' ? (chooserOf.get(node.value) ?? NOBODY) : NOBODY;
      if (node.hasVariables)
        for (const arg of node.args) {
          const other = this.ownerOf(arg);
          if (other !== NOBODY && other !== owner) owner = owner === NOBODY ? other : SEVERAL;
        }
      if (owner !== NOBODY) this.owners.set(node, owner);
    }
  }

  /** By variable. At max(a, b), `weightAt` gives the share of the slope that is a's. */
  of(player: number, seeds: Seed[], weightAt: (kink: Expr) => Expr): Map<number, Expr> {
    const { graph } = this;
    const adjoints = new Map<Expr, { terms: Expr[]; weights: number[] }>();
    const reached = this.reachedBy(player, seeds);
    for (const node of reached) adjoints.set(node, { terms: [], weights: [] });
    const add = (node: Expr, term: () => Expr, weight = 1): void => {
      adjoints.get(node)?.weights.push(weight);
      adjoints.get(node)?.terms.push(term());
    };
    for (const { expr, factor, weight } of seeds) add(expr, () => factor, weight);

    const gradient = new Map<number, Expr>();
    for (const node of reached.reverse()) {
      const { op, args } = node;
      const { terms, weights } = adjoints.get(node) ?? { terms: [], weights: [] };
      adjoints.delete(node);
      const total = graph.linear(terms, weights);
      // Whatever lies below a node without shocks sees only the mean of its adjoint.
      const adjoint = node.random ? total : this.averaged(node, total);
      if (adjoint === graph.zero) continue;
      if (op === 'log') this.logarithms.push(node);
      if (op === 'variable') gradient.set(node.value, adjoint);
      else if (op === 'mean') add(args[0], () => adjoint);
      else if (op === 'sum') for (const k of this.placesIn(node, player)) add(args[k], () => adjoint, node.weights[k]);
      else if (op === 'max') {
        const weight = weightAt(node);
        // On the flat side of sqrt(max(0, x)) the chain rule gives ∞·0, and the slope is zero.
        const times = (share: Expr): Expr =>
          adjoint.hasVariables ? graph.gate(adjoint, share) : graph.multiply(adjoint, share);
        add(args[0], () => times(weight));
        add(args[1], () => times(graph.subtract(graph.one, weight)));
      } else args.forEach((arg, k) => add(arg, () => graph.multiply(adjoint, partialDerivative(graph, node, k))));
    }
    return gradient;
  }

  /** The nodes under the seeds that name the player's variables, arguments first. */
  private reachedBy(player: number, seeds: Seed[]): Expr[] {
    const argsOf = (node: Expr): Expr[] => this.placesIn(node, player).map((k) => node.args[k]);
    const seen = new Set(seeds.map(({ expr }) => expr));
    for (const node of seen) for (const arg of argsOf(node)) seen.add(arg);
    const own = new Set<Expr>();
    for (const node of [...seen].sort((a, b) => a.id - b.id))
      if (this.ownerOf(node) === player || argsOf(node).some((arg) => own.has(arg))) own.add(node);
    return [...own];
  }

  /** The places of the arguments that may name the player's variables. */
  private placesIn(node: Expr, player: number): number[] {
    if (node.args.length > LONGEST_SCANNED) {
      const byOwner = this.indexOf(node);
      return [...(byOwner.get(player) ?? []), ...(byOwner.get(SEVERAL) ?? [])];
    }
    const places: number[] = [];
    node.args.forEach((arg, k) => {
      const owner = this.ownerOf(arg);
      if (owner === player || owner === SEVERAL) places.push(k);
    });
    return places;
  }

  private readonly indexOf = memoised(({ args }: Expr) => group(args.keys(), (k) => this.ownerOf(args[k])));

  private ownerOf(node: Expr): number {
    return this.owners.get(node) ?? NOBODY;
  }
}
