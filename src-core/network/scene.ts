import { Atlas } from './atlas';
import { Conditions } from './followers/conditions';
import { Layout } from './followers/layout';
import type { SampledNetwork } from './states';
import { extentsOf } from './tranches';
import { triedScales } from './tried-scales';

/** A network on one sample, laid out for solving. */
export interface Scene {
  sampled: SampledNetwork;
  atlas: Atlas;
  conditions: Conditions;
  /** The places from which the leader has something to ship and a market to ship it to. */
  leaderSources: number[];
}

export function sceneOf(sampled: SampledNetwork): Scene {
  const { network, states } = sampled;
  const atlas = new Atlas(network);
  const extents = extentsOf(states);
  const places = (network.leader?.plants ?? [])
    .filter((plant) => extents[plant].limit > 0)
    .map((plant) => network.locations[plant]);
  return {
    sampled,
    atlas,
    conditions: new Conditions(new Layout(network, atlas, triedScales(sampled, atlas, extents), extents)),
    leaderSources: [...new Set(places)].filter((place) => atlas.isUseful[place]),
  };
}
