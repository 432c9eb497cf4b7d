import { Chains, EMPTY } from '../chains';
import { hasConstantCost } from '../model';
import type { RouteGraph } from '../route-graph';

/**
 * A simple path from one of the leader's places to a market. The leader has flows on paths and not on routes, or it
 * could fill its rivals' routes by sending goods round a cycle.
 */
export interface Path {
  source: number;
  market: number;
  chain: number;
}

const MOST_STEPS = 100_000;
/** Paths beyond the cheapest from each source to each market. */
const MOST_DETOURS = 400;

export function keyOf({ source, chain }: Path): string {
  return `${source}:${chain}`;
}

/** One from each source to each market that it reaches. */
export function cheapestPaths(
  routeGraph: RouteGraph,
  sources: readonly number[],
  lengthOf: (route: number) => number,
): Path[] {
  return sources.flatMap((source) =>
    [...routeGraph.chainsOf(routeGraph.shortestPaths([source], [0], lengthOf))]
      .filter(([place]) => place < routeGraph.network.markets.length)
      .map(([market, chain]) => ({ source, market, chain })),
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
  const variableRoutes = new Chains(routes.length);
  const visited = new Set<number>();
  const stack: Visit[] = [];
  let steps = 0;
  const enter = (source: number, visit: Visit): void => {
    const { place, chain, cost } = visit;
    const key = `${source}:${place}:${visit.variable}`;
    if (place < markets.length && !(cost >= (found.get(key)?.cost ?? Infinity)))
      found.set(key, { source, market: place, chain, cost });
    visited.add(place);
    stack.push(visit);
  };
  for (const source of sources) {
    enter(source, { place: source, chain: EMPTY, variable: EMPTY, cost: 0, tried: 0 });
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const route = routeGraph.leaving[top.place].at(top.tried++);
      if (route === undefined) {
        visited.delete(top.place);
        stack.pop();
      } else if (!visited.has(routes[route].to)) {
        enter(source, {
          place: routes[route].to,
          chain: routeGraph.chains.extended(top.chain, route),
          variable: hasConstantCost(routes[route]) ? top.variable : variableRoutes.extended(top.variable, route),
          cost: top.cost + costs[route],
          tried: 0,
        });
        if (++steps > MOST_STEPS || found.size > cheapest.length + MOST_DETOURS) return undefined;
      }
    }
  }
  return [...found.values()];
}

/** A place on the path at hand. */
interface Visit {
  place: number;
  /** The routes to it, and those of them whose cost varies. */
  chain: number;
  variable: number;
  cost: number;
  /** How many of the routes out of it have been tried. */
  tried: number;
}
