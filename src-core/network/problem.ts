import { plantBoundsOf } from './cost-segments';
import { Conditions } from './followers/conditions';
import { Layout } from './followers/layout';
import { sourcesOf } from './model';
import { pilotScales } from './pilot-scales';
import { routeGraphOf, type RouteGraph } from './route-graph';
import type { SampledNetwork } from './states';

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
  const routeGraph = routeGraphOf(network);
  const bounds = plantBoundsOf(states);
  const layout = new Layout(network, routeGraph, pilotScales(sampled, routeGraph, bounds), bounds);
  const leaderPlants = (network.leader?.plants ?? []).filter((plant) => bounds[plant].limit > 0);
  return {
    sampled,
    routeGraph,
    conditions: new Conditions(layout),
    leaderSources: sourcesOf(network, leaderPlants).filter((place) => routeGraph.reachesMarket[place]),
  };
}
