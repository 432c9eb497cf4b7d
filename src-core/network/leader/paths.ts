import { hasConstantCost } from '../model';
import type { RouteGraph } from '../route-graph';

/**
 * A simple path from one of the leader's places to a market. The leader has flows on paths and not on routes, or it
 * could fill its rivals' routes by sending goods round a cycle.
 */
export interface Path {
  source: number;
  market: number;
  routes: number[];
}

const MOST_STEPS = 100_000;
/** Paths beyond the cheapest from each source to each market. */
const MOST_DETOURS = 400;

export function keyOf({ source, routes }: Path): string {
  return `${source}:${routes.join()}`;
}

/** One from each source to each market that it reaches. */
export function cheapestPaths(
  routeGraph: RouteGraph,
  sources: readonly number[],
  lengthOf: (route: number) => number,
): Path[] {
  return sources.flatMap((source) =>
    [...routeGraph.pathsOf(routeGraph.shortestPaths([source], [0], lengthOf))]
      .filter(([place]) => place < routeGraph.network.markets.length)
      .map(([market, routes]) => ({ source, market, routes })),
  );
}

/**
 * Every undominated path, by depth-first search, or nothing if there are too many. Of the paths that have the same ends
 * and the same routes of variable cost, the cheapest dominates.
 */
export function allPaths(routeGraph: RouteGraph, sources: readonly number[], costs: Float64Array): Path[] | undefined {
  const { routes, markets } = routeGraph.network;
  const cheapest = cheapestPaths(routeGraph, sources, (route) => costs[route]);
  const areCostsConstant = [...routeGraph.reachable(sources)].every((place) =>
    routeGraph.leaving[place].every((route) => hasConstantCost(routes[route])),
  );
  if (areCostsConstant) return cheapest;

  const found = new Map<string, Path & { cost: number }>();
  const taken: number[] = [];
  const visited = new Set<number>();
  let steps = 0;
  const isTooMany = (): boolean => steps > MOST_STEPS || found.size > cheapest.length + MOST_DETOURS;
  function extend(source: number, place: number, cost: number, variableRoutes: string): void {
    steps++;
    const key = `${source}:${place}${variableRoutes}`;
    if (place < markets.length && !(cost >= (found.get(key)?.cost ?? Infinity)))
      found.set(key, { source, market: place, routes: [...taken], cost });
    visited.add(place);
    for (const route of routeGraph.leaving[place]) {
      if (visited.has(routes[route].to) || isTooMany()) continue;
      taken.push(route);
      const onwards = hasConstantCost(routes[route]) ? variableRoutes : `${variableRoutes},${route}`;
      extend(source, routes[route].to, cost + costs[route], onwards);
      taken.pop();
    }
    visited.delete(place);
  }
  for (const source of sources) extend(source, source, 0, '');
  return isTooMany() ? undefined : [...found.values()];
}
