import { memoisedByList, weaklyMemoised } from '../../support/memo';
import { EMPTY } from '../chains';
import { hasConstantCost } from '../model';
import { NONE, type RouteGraph } from '../route-graph';

/** Once the trees have this many places in all they leave few routes out, so every route is kept. */
const TREE_PLACES = { perRoute: 4, least: 10_000 };

/** Routes in series, from one of a shipper's nodes to another or to a sale. Only the last may have a capacity. */
export interface Arc {
  from: number;
  /** `NONE` for a sale. */
  to: number;
  /** `NONE` unless it is a sale. */
  market: number;
  chain: number;
}

/** The part of the network on which a shipper has a choice to make. */
export interface ContractedGraph {
  /** Each node's place. The sources come first. */
  nodes: number[];
  arcs: Arc[];
}

/**
 * The graph that a shipper with these sources needs. Routes that are on no shortest path are dropped, and a place with
 * a single constant-cost route into it is merged into the place before. If no route has a capacity or an uncertain
 * cost, a firm at one place is left with one arc to each market.
 */
export function contract(routeGraph: RouteGraph, sources: readonly number[]): ContractedGraph {
  return graphsOn(routeGraph)(sources);
}

const graphsOn = weaklyMemoised((routeGraph: RouteGraph) =>
  memoisedByList((sources) => contracted(routeGraph, sources)),
);

function contracted(routeGraph: RouteGraph, sources: readonly number[]): ContractedGraph {
  const { chains } = routeGraph;
  const { routes, markets } = routeGraph.network;
  const arriving = candidateRoutes(routeGraph, sources);
  const leadingToMarkets = new Set([...arriving.keys()].filter((place) => place < markets.length));
  for (const place of leadingToMarkets)
    for (const route of arriving.get(place) ?? []) leadingToMarkets.add(routes[route].from);

  const nodes = [...sources];
  const nodeOf = new Map(sources.map((place, node) => [place, node]));
  for (const place of leadingToMarkets) {
    const own = arriving.get(place) ?? [];
    if (!nodeOf.has(place) && (own.length > 1 || !hasConstantCost(routes[own[0]])))
      nodeOf.set(place, nodes.push(place) - 1);
  }
  /** By place: the node that it was merged into, and the chain from there. */
  const merged = new Map(nodes.map((place, from) => [place, { from, chain: EMPTY }]));
  const arcTo = (place: number): Pick<Arc, 'from' | 'chain'> => {
    const walked: number[] = [];
    let known = merged.get(place);
    for (let at = place; !known; known = merged.get(at)) {
      const [route] = arriving.get(at) ?? [];
      walked.push(route);
      at = routes[route].from;
    }
    for (const route of walked.reverse())
      merged.set(routes[route].to, (known = { from: known.from, chain: chains.extended(known.chain, route) }));
    return known;
  };

  const arcs: Arc[] = [];
  for (const place of leadingToMarkets) {
    const to = nodeOf.get(place);
    if (to !== undefined)
      for (const route of arriving.get(place) ?? []) {
        const { from, chain } = arcTo(routes[route].from);
        if (from !== to) arcs.push({ from, to, market: NONE, chain: chains.extended(chain, route) });
      }
    if (place >= markets.length) continue;
    const { from, chain } = arcTo(place);
    arcs.push({ from, to: NONE, market: place, chain });
  }
  return { nodes, arcs };
}

/**
 * By place that can be reached: the routes into it that a shortest path may use, whatever the rents and the shocks.
 * Between its routes of variable cost, such a path follows a shortest-path tree of the constant-cost ones.
 */
function candidateRoutes(routeGraph: RouteGraph, sources: readonly number[]): Map<number, number[]> {
  const { routes } = routeGraph.network;
  const kept = new Set<number>();
  const roots = new Set(sources);
  const places = new Set(sources);
  let budget = TREE_PLACES.perRoute * routes.length + TREE_PLACES.least;
  for (const root of roots) {
    if (budget < 0) {
      for (const place of routeGraph.reachable(sources)) {
        places.add(place);
        for (const route of routeGraph.leaving[place]) kept.add(route);
      }
      break;
    }
    const tree = routeGraph.constantCostTree(root);
    budget -= tree.places.length - 1;
    for (const route of tree.via) if (route !== NONE) kept.add(route);
    for (const place of tree.places) {
      places.add(place);
      for (const route of routeGraph.leaving[place]) {
        if (hasConstantCost(routes[route])) continue;
        kept.add(route);
        roots.add(routes[route].to);
      }
    }
  }
  const arriving = new Map([...places].map((place): [number, number[]] => [place, []]));
  // Nothing is gained by returning to a firm's only source.
  for (const route of kept)
    if (sources.length > 1 || routes[route].to !== sources[0]) arriving.get(routes[route].to)?.push(route);
  return arriving;
}
