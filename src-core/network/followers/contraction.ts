import { NONE, type RouteGraph } from '../route-graph';
import { hasConstantCost } from '../model';

/** A chain of routes between two of a shipper's nodes, or from one to a sale. Only its last route may be limited. */
export interface Arc {
  from: number;
  /** `NONE` for a sale. */
  to: number;
  market: number;
  routes: number[];
}

/** The part of the network on which a shipper has a choice to make. Its nodes are places, and the sources come first. */
export interface ContractedGraph {
  nodes: number[];
  arcs: Arc[];
}

/**
 * A cheapest way runs along cheapest chains of plain routes, from a source or from the end of a route that is not plain.
 * Only those routes are kept, and a place with a single plain way in is merged into the one before it. Without limits
 * on routes, a firm at one place is left with one link to each market.
 */
export function contract(routeGraph: RouteGraph, sources: readonly number[]): ContractedGraph {
  const { routes, markets } = routeGraph.network;
  const kept = new Set<number>();
  const starts = new Set(sources);
  const places = new Set(sources);
  for (const start of starts) {
    const tree = routeGraph.constantCostTree(start);
    for (const route of tree.via) if (route !== NONE) kept.add(route);
    for (const place of tree.places) {
      places.add(place);
      for (const route of routeGraph.leaving[place]) {
        if (hasConstantCost(routes[route])) continue;
        kept.add(route);
        starts.add(routes[route].to);
      }
    }
  }

  const arriving = new Map([...places].map((place): [number, number[]] => [place, []]));
  // Nothing is gained by returning to a firm's only source.
  for (const route of kept)
    if (sources.length > 1 || routes[route].to !== sources[0]) arriving.get(routes[route].to)?.push(route);
  const useful = new Set([...places].filter((place) => place < markets.length));
  for (const place of useful) for (const route of arriving.get(place) ?? []) useful.add(routes[route].from);

  const nodes = [...sources];
  const nodeOf = new Map(sources.map((place, node) => [place, node]));
  for (const place of useful) {
    const ways = arriving.get(place) ?? [];
    if (!nodeOf.has(place) && (ways.length > 1 || !hasConstantCost(routes[ways[0]])))
      nodeOf.set(place, nodes.push(place) - 1);
  }
  const wayTo = (place: number, chain: number[]): Pick<Arc, 'from' | 'routes'> => {
    let from = nodeOf.get(place);
    for (let at = place; from === undefined; from = nodeOf.get(at)) {
      const [route] = arriving.get(at) ?? [];
      chain.push(route);
      at = routes[route].from;
    }
    return { from, routes: chain.reverse() };
  };

  const arcs: Arc[] = [];
  for (const place of useful) {
    const to = nodeOf.get(place);
    if (to !== undefined)
      for (const route of arriving.get(place) ?? []) {
        const way = wayTo(routes[route].from, [route]);
        if (way.from !== to) arcs.push({ from: way.from, to, market: NONE, routes: way.routes });
      }
    if (place >= markets.length) continue;
    const way = wayTo(place, []);
    arcs.push({ from: way.from, to: NONE, market: place, routes: way.routes });
  }
  return { nodes, arcs };
}
