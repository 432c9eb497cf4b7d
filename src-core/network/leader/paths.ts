import type { RouteGraph } from '../route-graph';
import { hasConstantCost } from '../model';

/**
 * A chain of routes from one of the leader's places to a market, through no place twice. The leader ships on such ways
 * and not on single routes, or it could fill its rivals' routes by sending goods round in a circle.
 */
export interface Path {
  source: number;
  market: number;
  routes: number[];
}

const MOST_STEPS = 100_000;
/** Beyond the cheapest from each place to each market. */
const MOST_DETOURS = 400;

export function keyOf({ source, routes }: Path): string {
  return `${source}:${routes.join()}`;
}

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

/** Every way that no other beats for certain, or nothing if there are too many. */
export function allPaths(routeGraph: RouteGraph, sources: readonly number[], tolls: Float64Array): Path[] | undefined {
  const { routes, markets } = routeGraph.network;
  const cheapest = cheapestPaths(routeGraph, sources, (route) => tolls[route]);
  const isAllPlain = [...routeGraph.reachable(sources)].every((place) =>
    routeGraph.leaving[place].every((route) => hasConstantCost(routes[route])),
  );
  if (isAllPlain) return cheapest;

  const found = new Map<string, Path & { toll: number }>();
  const chain: number[] = [];
  const visited = new Set<number>();
  let steps = 0;
  const isTooMany = (): boolean => steps > MOST_STEPS || found.size > cheapest.length + MOST_DETOURS;
  function walk(source: number, place: number, toll: number, special: string): void {
    steps++;
    const key = `${source}:${place}${special}`;
    if (place < markets.length && !(toll >= (found.get(key)?.toll ?? Infinity)))
      found.set(key, { source, market: place, routes: [...chain], toll });
    visited.add(place);
    for (const route of routeGraph.leaving[place]) {
      if (visited.has(routes[route].to) || isTooMany()) continue;
      chain.push(route);
      walk(
        source,
        routes[route].to,
        toll + tolls[route],
        hasConstantCost(routes[route]) ? special : `${special},${route}`,
      );
      chain.pop();
    }
    visited.delete(place);
  }
  for (const source of sources) walk(source, source, 0, '');
  return isTooMany() ? undefined : [...found.values()];
}
