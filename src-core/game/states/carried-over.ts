import { deviation, extent } from 'd3-array';
import { memoised } from '../../support/memo';
import { indices } from '../../support/numbers';
import type { Layout, Partition } from '../../sampling/layout';

/**
 * A point on one sample as a start on another. Each information set takes the value of a set that is near it in the shocks
 * seen, and of the same set if there is one. Variables that `x` lacks are left out.
 */
export function carriedOver(x: Float64Array, from: Layout, to: Layout): Float64Array {
  const count = Math.min(from.starts.filter((start) => start < x.length).length, to.partitions.length);
  const sourcesOf = memoised((partition: Partition) => nearestSets(from, to, partition));
  const carried = new Float64Array(to.starts[count]);
  for (let j = 0; j < count; j++) {
    const [values, sources] = [from.valuesOf(x, j), sourcesOf(to.partitions[j])];
    for (let set = 0; set < sources.length; set++) carried[to.starts[j] + set] = values[sources[set]];
  }
  return carried;
}

/** Both lists of sets are halved together by one shock after another, as in a k-d tree without backtracking. */
function nearestSets(from: Layout, to: Layout, partition: Partition): Int32Array {
  const { seen, firstStates } = partition;
  const old = from.partitionBy(seen).firstStates;
  const axes = seen
    .filter((shock) => shock in from.shocks && shock in to.shocks)
    .map((shock) => ({
      there: Float64Array.from(old, (state) => from.shocks[shock][state]),
      here: Float64Array.from(firstStates, (state) => to.shocks[shock][state]),
      unit: deviation(from.shocks[shock]) || 1,
    }));
  const sources = new Int32Array(firstStates.length);
  const pending = [{ candidates: indices(old.length), sets: indices(firstStates.length) }];
  for (let next; (next = pending.pop());) {
    const { candidates, sets } = next;
    const spreads = axes.map(({ there, unit }) => {
      const [least = 0, most = 0] = extent(candidates, (set) => there[set]);
      return (most - least) / unit;
    });
    const widest = Math.max(0, ...spreads);
    if (widest === 0) for (const set of sets) sources[set] = candidates[0];
    if (widest === 0 || sets.length === 0) continue;
    const { there, here } = axes[spreads.indexOf(widest)];
    candidates.sort((a, b) => there[a] - there[b]);
    // Equal values stay on one side.
    const middle = there[candidates[candidates.length >> 1]];
    const cut =
      candidates.findIndex((set) => there[set] === middle) || candidates.findIndex((set) => there[set] > middle);
    const border = (there[candidates[cut - 1]] + there[candidates[cut]]) / 2;
    pending.push(
      { candidates: candidates.slice(0, cut), sets: sets.filter((set) => here[set] <= border) },
      { candidates: candidates.slice(cut), sets: sets.filter((set) => here[set] > border) },
    );
  }
  return sources;
}
