import type { NetworkProblem } from '../problem';
import { NONE, type RouteGraph, type ShortestPathTree } from '../route-graph';
import type { LocalMaximum } from './barrier-method';
import { keyOf, type Path } from './paths';
import type { LeaderVariables } from './variables';

/** A reduced profit below this share of the price scale is no gain. */
const LEAST_GAIN = 1e-6;
/** Detours fill in a mesh's Newton system, and it needs few rounds. So the first adds one, and each this many times more. */
const DETOUR_GROWTH = 4;

/**
 * The pricing step of column generation: new paths with a positive reduced profit at a maximum's multipliers. Besides
 * the shortest to each market, these are the best that leave the shortest-path tree by one route. Without those, each
 * of many parallel routes would take a round of its own.
 */
export function profitablePaths(
  { routeGraph, sampled }: NetworkProblem,
  { layout, sources, paths }: LeaderVariables,
  { rowValues, sourceCosts }: LocalMaximum,
  round: number,
): Path[] {
  const { rowOfRoute, markets, scales } = layout;
  const lengthOf = (route: number): number =>
    sampled.expectedShippingCosts[route] - (rowOfRoute[route] === NONE ? 0 : rowValues[rowOfRoute[route]]);
  const known = new Set(paths.map(keyOf));
  const least = LEAST_GAIN * scales.price;
  const shortest: Path[] = [];
  const detours: Detour[] = [];
  sources.forEach((source, k) => {
    const tree = routeGraph.shortestPaths([source], [0], (route) =>
      Math.max(Math.min(0, sampled.expectedShippingCosts[route]), lengthOf(route)),
    );
    const priced = new PricedTree(routeGraph, tree, lengthOf, (place) =>
      place < markets ? rowValues[place] - sourceCosts[k] : -Infinity,
    );
    for (const path of priced.paths(least)) shortest.push(path);
    for (const detour of priced.detours(least)) detours.push(detour);
  });
  const best = detours.sort((a, b) => b.profit - a.profit).slice(0, DETOUR_GROWTH ** round);
  return [...shortest, ...best.map(({ path }) => path())].filter((path) => !known.has(keyOf(path)));
}

interface Detour {
  profit: number;
  path: () => Path;
}

/** A shortest-path tree from one source, with the reduced profit of selling at each of its nodes. */
class PricedTree {
  private readonly chains: number[];
  private readonly lengths: number[];
  private readonly profits: number[];
  private readonly nodeOf: Map<number, number>;
  private readonly parents: number[];
  /** By node, for its subtree: the most profitable node, how many it has, and its first number in preorder. */
  private readonly bestBelow: number[];
  private readonly sizes: number[];
  private readonly firsts: number[];

  constructor(
    private readonly routeGraph: RouteGraph,
    private readonly tree: ShortestPathTree,
    private readonly lengthOf: (route: number) => number,
    marginAt: (place: number) => number,
  ) {
    const { places, via } = tree;
    const { routes } = routeGraph.network;
    this.chains = [...routeGraph.chainsOf(tree).values()];
    this.lengths = routeGraph.chains.lengthsOf(this.chains, lengthOf);
    const profits = (this.profits = places.map((place, node) => marginAt(place) - this.lengths[node]));
    this.nodeOf = new Map(places.map((place, node) => [place, node]));
    this.parents = via.map((route) => (route === NONE ? NONE : (this.nodeOf.get(routes[route].from) ?? NONE)));
    const [bestBelow, sizes, firsts] = [places.map((_, node) => node), places.map(() => 1), places.map(() => 0)];
    for (let node = places.length - 1; node > 0; node--) {
      const parent = this.parents[node];
      if (profits[bestBelow[node]] > profits[bestBelow[parent]]) bestBelow[parent] = bestBelow[node];
      firsts[node] = sizes[parent];
      sizes[parent] += sizes[node];
    }
    for (let node = 1; node < places.length; node++) firsts[node] += firsts[this.parents[node]];
    [this.bestBelow, this.sizes, this.firsts] = [bestBelow, sizes, firsts];
  }

  paths(least: number): Path[] {
    const { places } = this.tree;
    return places.flatMap((market, node) =>
      this.profits[node] > least ? { source: places[0], market, chain: this.chains[node] } : [],
    );
  }

  /** For each route outside the tree that closes no cycle: the path over it to the best market beyond. */
  detours(least: number): Detour[] {
    const { routeGraph, tree, lengths, firsts, sizes } = this;
    return tree.places.flatMap((place, from) =>
      routeGraph.leaving[place].flatMap((route) => {
        const to = this.nodeOf.get(routeGraph.network.routes[route].to) ?? 0;
        const isAncestor = firsts[to] <= firsts[from] && firsts[from] < firsts[to] + sizes[to];
        const profit = this.profits[this.bestBelow[to]] + lengths[to] - lengths[from] - this.lengthOf(route);
        if (isAncestor || route === tree.via[to] || !(profit > least)) return [];
        return { profit, path: () => this.pathOver(from, route, to) };
      }),
    );
  }

  private pathOver(from: number, route: number, to: number): Path {
    const { places, via } = this.tree;
    const { chains } = this.routeGraph;
    const onwards: number[] = [];
    for (let node = this.bestBelow[to]; node !== to; node = this.parents[node]) onwards.push(via[node]);
    const chain = [...onwards, route].reduceRight((start, next) => chains.extended(start, next), this.chains[from]);
    return { source: places[0], market: places[this.bestBelow[to]], chain };
  }
}
