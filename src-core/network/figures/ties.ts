import { disjointSets } from '../../linear/adjacency';
import { indices, sum } from '../../support/numbers';
import { segmentsOf } from '../cost-segments';
import type { Layout } from '../followers/layout';
import type { Reply } from '../followers/reply';
import { NONE } from '../route-graph';
import type { NetworkState } from '../states';

/**
 * Plants at one place with the same constant marginal cost share their output in proportion to capacity. If some have
 * none, those share it equally. `outputs` is by plant, for all the firms of a count, and is changed in place.
 */
export function shareTies(
  plants: readonly number[],
  outputs: Float64Array,
  { plants: costs }: NetworkState,
  countOf: (plant: number) => number,
): void {
  if (plants.length < 2) return;
  const tied = new Map<number, { plant: number; count: number; limit: number; made: number }[]>();
  for (const plant of plants)
    for (const { from, to, marginal, slope } of segmentsOf(costs[plant])) {
      if (slope !== 0) continue;
      const count = countOf(plant);
      const limit = count * (to - from);
      const group = tied.get(marginal) ?? [];
      group.push({ plant, count, limit, made: Math.min(limit, Math.max(0, outputs[plant] - count * from)) });
      tied.set(marginal, group);
    }
  for (const group of tied.values()) {
    if (group.length < 2 || group.every(({ made, limit }) => made === limit)) continue;
    const isUnlimited = group.some(({ limit }) => limit === Infinity);
    const weights = group.map(({ limit, count }) => (isUnlimited ? (limit === Infinity ? count : 0) : limit));
    const each = sum(group.map(({ made }) => made)) / sum(weights);
    group.forEach(({ plant, made }, k) => (outputs[plant] = outputs[plant] - made + each * weights[k]));
  }
}

/**
 * Two plants of one shipper, at different places, between which output could be shifted at no cost. Both are inside a
 * segment of constant marginal cost, and union-find joins them by arcs in use that pay no rent. Price takers' sales
 * count as such arcs too.
 */
export function tiedAcrossPlaces(
  { segments, arcs, head, tail, sharedRow, conduct, rows, markets, network }: Layout,
  { quantities, rows: prices }: Reply,
  state: NetworkState,
): [number, number] | undefined {
  const partlyUsed = indices(segments.length).filter((j) => {
    if (quantities[j] === 0) return false;
    const { plant, index } = segments[j];
    const { from, to, slope } = segmentsOf(state.plants[plant])[index];
    return slope === 0 && quantities[j] < network.plants[plant].count * (to - from);
  });
  if (partlyUsed.length < 2) return undefined;
  const { rootOf, join } = disjointSets(rows);
  arcs.forEach(({ to }, k) => {
    const j = segments.length + k;
    const isFree = to === NONE ? conduct[j] === 0 : sharedRow[j] === rows || prices[sharedRow[j]] === 0;
    if (quantities[j] > 0 && isFree) join(tail[j], sharedRow[j] < markets ? sharedRow[j] : head[j]);
  });
  const seen = new Map<number, number>();
  for (const j of partlyUsed) {
    const other = seen.get(rootOf(head[j]));
    if (other !== undefined && head[other] !== head[j]) return [segments[other].plant, segments[j].plant];
    seen.set(rootOf(head[j]), j);
  }
  return undefined;
}
