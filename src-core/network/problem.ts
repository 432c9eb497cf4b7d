import { RouteGraph } from './route-graph';
import { Conditions } from './followers/conditions';
import { Layout } from './followers/layout';
import type { SampledNetwork } from './states';
import { extentsOf } from './cost-segments';
import { triedScales } from './pilot-scales';

/** A network on one sample, laid out for solving. */
export interface NetworkProblem {
  sampled: SampledNetwork;
  routeGraph: RouteGraph;
  conditions: Conditions;
  /** The places from which the leader has something to ship and a market to ship it to. */
  leaderSources: number[];
}

export function problemOf(sampled: SampledNetwork): NetworkProblem {
  const { network, states } = sampled;
  const routeGraph = new RouteGraph(network);
  const extents = extentsOf(states);
  const places = (network.leader?.plants ?? [])
    .filter((plant) => extents[plant].limit > 0)
    .map((plant) => network.locations[plant]);
  return {
    sampled,
    routeGraph,
    conditions: new Conditions(new Layout(network, routeGraph, triedScales(sampled, routeGraph, extents), extents)),
    leaderSources: [...new Set(places)].filter((place) => routeGraph.reachesMarket[place]),
  };
}
