import FlatQueue from 'flatqueue';
import { weaklyMemoised } from '../support/memo';
import { Chains, EMPTY } from './chains';
import { hasConstantCost, isClosed, type Network, type Route } from './model';

export const NONE = -1;

/** The places that a search reached, nearest first, each with its distance and the last route of the path to it. */
export interface ShortestPathTree {
  places: number[];
  distances: number[];
  via: number[];
}

/** Shared, so that a plan found on one sample has the same paths on the next. */
const chainsOn = weaklyMemoised((routes: readonly Route[]) => new Chains(routes.length));

/** A network's open routes that lead to some market, as a directed graph on its places. */
export class RouteGraph {
  /** By place: the routes out of it. */
  readonly leaving: number[][];
  /** By place: whether some market can be reached from it. */
  readonly reachesMarket: boolean[];
  readonly chains: Chains;
  private readonly distanceTo: Float64Array;
  private readonly lastRoute: Int32Array;
  private readonly queue = new FlatQueue<number>();

  constructor(readonly network: Pick<Network, 'places' | 'routes' | 'markets'>) {
    const { places, routes, markets } = network;
    const arriving = places.map((): number[] => []);
    for (const route of routes) if (!isClosed(route)) arriving[route.to].push(route.from);
    const upstream = new Set(markets.keys());
    for (const place of upstream) for (const before of arriving[place]) upstream.add(before);
    this.reachesMarket = places.map((_, place) => upstream.has(place));
    this.leaving = places.map((): number[] => []);
    routes.forEach((route, k) => {
      if (!isClosed(route) && upstream.has(route.to)) this.leaving[route.from].push(k);
    });
    this.chains = chainsOn(routes);
    this.distanceTo = new Float64Array(places.length).fill(Infinity);
    this.lastRoute = new Int32Array(places.length);
  }

  constantCost(route: number): number {
    const { cost, tariff } = this.network.routes[route];
    return cost.value + tariff;
  }

  /** The shortest paths from a place over the routes of constant cost. */
  constantCostTree(place: number): ShortestPathTree {
    return this.shortestPaths([place], [0], (route) =>
      hasConstantCost(this.network.routes[route]) ? this.constantCost(route) : Infinity,
    );
  }

  /** Dijkstra's algorithm from several places, each at a given distance. No length may be negative. */
  shortestPaths(
    starts: readonly number[],
    startDistances: ArrayLike<number>,
    lengthOf: (route: number) => number,
  ): ShortestPathTree {
    const { distanceTo, lastRoute, queue } = this;
    const tree: ShortestPathTree = { places: [], distances: [], via: [] };
    const relax = (place: number, distance: number, route: number): void => {
      if (!(distance < distanceTo[place])) return;
      distanceTo[place] = distance;
      lastRoute[place] = route;
      queue.push(place, distance);
    };
    starts.forEach((place, k) => relax(place, startDistances[k], NONE));
    while (queue.length > 0) {
      const distance = queue.peekValue() ?? Infinity;
      const place = queue.pop() ?? NONE;
      if (distance > distanceTo[place]) continue;
      tree.places.push(place);
      tree.distances.push(distance);
      tree.via.push(lastRoute[place]);
      for (const route of this.leaving[place]) relax(this.network.routes[route].to, distance + lengthOf(route), route);
    }
    for (const place of tree.places) distanceTo[place] = Infinity;
    return tree;
  }

  /** The chain to each place of a tree, in the tree's order. */
  chainsOf({ places, via }: ShortestPathTree): Map<number, number> {
    const found = new Map<number, number>();
    places.forEach((place, k) => {
      const route = via[k];
      const before = route === NONE ? undefined : found.get(this.network.routes[route].from);
      found.set(place, before === undefined ? EMPTY : this.chains.extended(before, route));
    });
    return found;
  }

  /** The places that can be reached from these. Given a state's capacities, only by the routes that are open in it. */
  reachable(starts: readonly number[], capacities?: Float64Array): Set<number> {
    const found = new Set(starts);
    for (const place of found)
      for (const route of this.leaving[place]) if (capacities?.[route] !== 0) found.add(this.network.routes[route].to);
    return found;
  }
}

export const routeGraphOf = weaklyMemoised((network: Network) => new RouteGraph(network));
