import FlatQueue from 'flatqueue';
import { memoised } from '../support/memo';
import { isClosed, hasConstantCost, type Network } from './model';

export const NONE = -1;

/** The places that a search reached, nearest first, each with its distance and the last route on the way there. */
export interface ShortestPathTree {
  places: number[];
  distances: number[];
  via: number[];
}

/** The open routes of a network, for finding ways through it. */
export class RouteGraph {
  readonly leaving: number[][];
  /** Whether some market can be reached from a place. */
  readonly reachesMarket: boolean[];
  /** The cheapest chains of plain routes from a place. */
  readonly constantCostTree = memoised((place: number) =>
    this.shortestPaths([place], [0], (route) =>
      hasConstantCost(this.network.routes[route]) ? this.constantCost(route) : Infinity,
    ),
  );
  private readonly reached: Float64Array;
  private readonly lastRoute: Int32Array;
  private readonly queue = new FlatQueue<number>();

  constructor(readonly network: Pick<Network, 'places' | 'routes' | 'markets'>) {
    const { places, routes, markets } = network;
    const arriving = places.map((): number[] => []);
    for (const route of routes) if (!isClosed(route)) arriving[route.to].push(route.from);
    const useful = new Set(markets.keys());
    for (const place of useful) for (const before of arriving[place]) useful.add(before);
    this.reachesMarket = places.map((_, place) => useful.has(place));
    this.leaving = places.map((): number[] => []);
    routes.forEach((route, k) => {
      if (!isClosed(route) && useful.has(route.to)) this.leaving[route.from].push(k);
    });
    this.reached = new Float64Array(places.length).fill(Infinity);
    this.lastRoute = new Int32Array(places.length);
  }

  constantCost(route: number): number {
    const { cost, tariff } = this.network.routes[route];
    return cost.value + tariff;
  }

  /** Dijkstra's search from several places, each with a head start. No length may be negative. */
  shortestPaths(
    starts: readonly number[],
    heads: ArrayLike<number>,
    lengthOf: (route: number) => number,
  ): ShortestPathTree {
    const { reached, lastRoute, queue } = this;
    const tree: ShortestPathTree = { places: [], distances: [], via: [] };
    const offer = (place: number, distance: number, route: number): void => {
      if (!(distance < reached[place])) return;
      reached[place] = distance;
      lastRoute[place] = route;
      queue.push(place, distance);
    };
    starts.forEach((place, k) => offer(place, heads[k], NONE));
    while (queue.length > 0) {
      const distance = queue.peekValue() ?? Infinity;
      const place = queue.pop() ?? NONE;
      if (distance > reached[place]) continue;
      tree.places.push(place);
      tree.distances.push(distance);
      tree.via.push(lastRoute[place]);
      for (const route of this.leaving[place]) offer(this.network.routes[route].to, distance + lengthOf(route), route);
    }
    for (const place of tree.places) reached[place] = Infinity;
    return tree;
  }

  /** The chain of routes to each place of a tree. */
  pathsOf({ places, via }: ShortestPathTree): Map<number, number[]> {
    const pathsOf = new Map<number, number[]>();
    places.forEach((place, k) => {
      const route = via[k];
      pathsOf.set(place, route === NONE ? [] : [...(pathsOf.get(this.network.routes[route].from) ?? []), route]);
    });
    return pathsOf;
  }

  /** With a state's capacities, only by the routes that are open in it. */
  reachable(starts: readonly number[], capacities?: Float64Array): Set<number> {
    const found = new Set(starts);
    for (const place of found)
      for (const route of this.leaving[place]) if (capacities?.[route] !== 0) found.add(this.network.routes[route].to);
    return found;
  }
}
