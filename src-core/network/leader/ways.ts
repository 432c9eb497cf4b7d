import type { Atlas } from '../atlas';
import { isPlain } from '../model';

/**
 * A chain of routes from one of the leader's places to a market, through no place twice. The leader ships on such ways
 * and not on single routes, or it could fill its rivals' routes by sending goods round in a circle.
 */
export interface Way {
  source: number;
  market: number;
  routes: number[];
}

const MOST_STEPS = 100_000;
/** Beyond the cheapest from each place to each market. */
const MOST_DETOURS = 400;

export function keyOf({ source, routes }: Way): string {
  return `${source}:${routes.join()}`;
}

export function cheapestWays(atlas: Atlas, sources: readonly number[], lengthOf: (route: number) => number): Way[] {
  return sources.flatMap((source) =>
    [...atlas.chains(atlas.nearest([source], [0], lengthOf))]
      .filter(([place]) => place < atlas.network.markets.length)
      .map(([market, routes]) => ({ source, market, routes })),
  );
}

/** Every way that no other beats for certain, or nothing if there are too many. */
export function allWays(atlas: Atlas, sources: readonly number[], tolls: Float64Array): Way[] | undefined {
  const { routes, markets } = atlas.network;
  const cheapest = cheapestWays(atlas, sources, (route) => tolls[route]);
  const isAllPlain = [...atlas.reachable(sources)].every((place) =>
    atlas.leaving[place].every((route) => isPlain(routes[route])),
  );
  if (isAllPlain) return cheapest;

  const found = new Map<string, Way & { toll: number }>();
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
    for (const route of atlas.leaving[place]) {
      if (visited.has(routes[route].to) || isTooMany()) continue;
      chain.push(route);
      walk(source, routes[route].to, toll + tolls[route], isPlain(routes[route]) ? special : `${special},${route}`);
      chain.pop();
    }
    visited.delete(place);
  }
  for (const source of sources) walk(source, source, 0, '');
  return isTooMany() ? undefined : [...found.values()];
}
