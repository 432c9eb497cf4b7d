import FlatQueue from 'flatqueue';
import { weaklyMemoised } from '../support/memo';
import { InputError } from '../support/errors';
import { best, brief, sum } from '../support/numbers';
import { quoted } from '../support/suggest';
import { Chains, EMPTY } from './chains';
import { hasConstantCost, isClosed, type Network, type Route } from './model';

export const NONE = -1;
/** A circle that earns less than this share of its tariffs and subsidies earns nothing. */
const ROUNDING = 1e-12;

/** The places that a search reached, each after those on its path, each with its distance and the last route of the path to it. */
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
  private readonly isSearched: Uint8Array;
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
    this.isSearched = new Uint8Array(places.length);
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

  /**
   * Dijkstra's algorithm from several places, each at a given distance. A subsidy makes a length negative, and a place
   * is then searched from again if a shorter path to it turns up. A path that would close a circle is not taken.
   */
  shortestPaths(
    starts: readonly number[],
    startDistances: ArrayLike<number>,
    lengthOf: (route: number) => number,
    onCircle?: (routes: number[]) => void,
  ): ShortestPathTree {
    const { distanceTo, lastRoute, isSearched, queue } = this;
    const searched: number[] = [];
    let isInOrder = true as boolean;
    const relax = (place: number, distance: number, route: number): void => {
      if (!(distance < distanceTo[place])) return;
      if (isSearched[place]) {
        const circle = this.circleClosedBy(route);
        if (circle) return onCircle?.(circle);
        isInOrder = false;
      }
      distanceTo[place] = distance;
      lastRoute[place] = route;
      queue.push(place, distance);
    };
    starts.forEach((place, k) => relax(place, startDistances[k], NONE));
    while (queue.length > 0) {
      const distance = queue.peekValue() ?? Infinity;
      const place = queue.pop() ?? NONE;
      if (distance > distanceTo[place]) continue;
      if (!isSearched[place]) searched.push(place);
      isSearched[place] = 1;
      for (const route of this.leaving[place]) relax(this.network.routes[route].to, distance + lengthOf(route), route);
    }
    const places = isInOrder ? searched : this.fromRoots(searched);
    const tree = {
      places,
      distances: places.map((place) => distanceTo[place]),
      via: places.map((place) => lastRoute[place]),
    };
    for (const place of places) {
      distanceTo[place] = Infinity;
      isSearched[place] = 0;
    }
    return tree;
  }

  /** Throws if subsidies would pay for shipping goods round in a circle. */
  requireNoEarningCircle(lengthOf: (route: number) => number): void {
    const { routes, places } = this.network;
    const starts = this.leaving.flatMap((own, place) => (own.some((route) => lengthOf(route) < 0) ? place : []));
    let found: number[] | undefined;
    this.shortestPaths(
      starts,
      starts.map(() => 0),
      (route) => (found ? Infinity : lengthOf(route)),
      (circle) => {
        const size = sum(circle.map((route) => Math.abs(routes[route].tariff)));
        if (sum(circle.map(lengthOf)) < -ROUNDING * size) found ??= circle;
      },
    );
    if (!found) return;
    const stops = [routes[found[0]].from, ...found.map((route) => routes[route].to)].map((place) =>
      quoted(places[place]),
    );
    throw InputError.at(
      ['routes', best(found, (route) => -lengthOf(route)) ?? NONE, 'tariff'],
      `With this subsidy each unit would earn ${brief(-sum(found.map(lengthOf)), 4)} by going round in a circle, from ${stops.join(' to ')}. Lower the subsidy, or put a tariff on the way back.`,
    );
  }

  /** In their order: the routes of the path at hand from this one's end to its start, and then itself. */
  private circleClosedBy(last: number): number[] | undefined {
    const { routes } = this.network;
    const circle: number[] = [];
    for (let route = last; route !== NONE; route = this.lastRoute[routes[route].from]) {
      circle.push(route);
      if (routes[route].from === routes[last].to) return circle.reverse();
    }
    return undefined;
  }

  private fromRoots(places: number[]): number[] {
    const { lastRoute, leaving, distanceTo } = this;
    const ordered = places.filter((place) => lastRoute[place] === NONE);
    for (const place of ordered)
      for (const route of leaving[place]) {
        const { to } = this.network.routes[route];
        if (lastRoute[to] === route && distanceTo[to] < Infinity) ordered.push(to);
      }
    return ordered;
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
