import { hasConstantCost } from '../model';
import { NONE, type RouteGraph } from '../route-graph';

/** Routes in series, from one of a shipper's nodes to another or to a sale. Only the last may have a capacity. */
export interface Arc {
  from: number;
  /** `NONE` for a sale. */
  to: number;
  /** `NONE` unless it is a sale. */
  market: number;
  routes: number[];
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
  /** Walks back from a place to the node that it was merged into. */
  const arcThrough = (place: number, onwards: number[]): Pick<Arc, 'from' | 'routes'> => {
    let from = nodeOf.get(place);
    for (let at = place; from === undefined; from = nodeOf.get(at)) {
      const [route] = arriving.get(at) ?? [];
      onwards.push(route);
      at = routes[route].from;
    }
    return { from, routes: onwards.reverse() };
  };

  const arcs: Arc[] = [];
  for (const place of leadingToMarkets) {
    const to = nodeOf.get(place);
    if (to !== undefined)
      for (const route of arriving.get(place) ?? []) {
        const arc = arcThrough(routes[route].from, [route]);
        if (arc.from !== to) arcs.push({ from: arc.from, to, market: NONE, routes: arc.routes });
      }
    if (place >= markets.length) continue;
    const sale = arcThrough(place, []);
    arcs.push({ from: sale.from, to: NONE, market: place, routes: sale.routes });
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
  for (const root of roots) {
    const tree = routeGraph.constantCostTree(root);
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
