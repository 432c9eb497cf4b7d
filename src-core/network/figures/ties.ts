import { indices, sum } from '../../support/numbers';
import { NONE } from '../route-graph';
import type { Layout } from '../followers/layout';
import type { Reply } from '../followers/response';
import type { NetworkState } from '../states';
import { tranchesOf } from '../cost-segments';

/**
 * Plants at one place with equal flat costs share their output in proportion to capacity. If some have none, those share
 * it equally. `outputs` is by plant, for all the firms of a count, and is changed in place.
 */
export function shareTies(
  plants: readonly number[],
  outputs: Float64Array,
  { plants: costs }: NetworkState,
  countOf: (plant: number) => number,
): void {
  if (plants.length < 2) return;
  const tied = new Map<number, { plant: number; count: number; room: number; made: number }[]>();
  for (const plant of plants)
    for (const { from, to, marginal, slope } of tranchesOf(costs[plant])) {
      if (slope !== 0) continue;
      const count = countOf(plant);
      const room = count * (to - from);
      const group = tied.get(marginal) ?? [];
      group.push({ plant, count, room, made: Math.min(room, Math.max(0, outputs[plant] - count * from)) });
      tied.set(marginal, group);
    }
  for (const group of tied.values()) {
    if (group.length < 2 || group.every(({ made, room }) => made === room)) continue;
    const isUnlimited = group.some(({ room }) => room === Infinity);
    const weights = group.map(({ room, count }) => (isUnlimited ? (room === Infinity ? count : 0) : room));
    const each = sum(group.map(({ made }) => made)) / sum(weights);
    group.forEach(({ plant, made }, k) => (outputs[plant] = outputs[plant] - made + each * weights[k]));
  }
}

/**
 * Two plants of one shipper, at different places, between which output could be shifted at no cost: both run part of a
 * flat stretch, and routes with room join them. For price takers, so does a market that both sell in.
 */
export function tiedAcrossPlaces(
  { segments, arcs, into, out, across, conduct, rows, markets, network }: Layout,
  { quantities, rows: prices }: Reply,
  state: NetworkState,
): [number, number] | undefined {
  const partlyUsed = indices(segments.length).filter((j) => {
    if (quantities[j] === 0) return false;
    const { plant, index } = segments[j];
    const { from, to, slope } = tranchesOf(state.plants[plant])[index];
    return slope === 0 && quantities[j] < network.plants[plant].count * (to - from);
  });
  if (partlyUsed.length < 2) return undefined;
  const parents = indices(rows);
  const rootOf = (row: number): number => {
    while (parents[row] !== row) row = parents[row] = parents[parents[row]];
    return row;
  };
  arcs.forEach(({ to }, k) => {
    const j = segments.length + k;
    const isFree = to === NONE ? conduct[j] === 0 : across[j] === rows || prices[across[j]] === 0;
    if (quantities[j] > 0 && isFree) parents[rootOf(out[j])] = rootOf(across[j] < markets ? across[j] : into[j]);
  });
  const seen = new Map<number, number>();
  for (const j of partlyUsed) {
    const other = seen.get(rootOf(into[j]));
    if (other !== undefined && into[other] !== into[j]) return [segments[other].plant, segments[j].plant];
    seen.set(rootOf(into[j]), j);
  }
  return undefined;
}
