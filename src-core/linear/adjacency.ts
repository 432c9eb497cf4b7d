import { indices } from '../support/numbers';

/** Lists of whole numbers, end to end: list k is `items` from `starts[k]` up to `starts[k + 1]`. */
export interface Lists {
  starts: Int32Array;
  items: Int32Array;
}

/** For each key below `size`, the places at which it stands in `keys`, in order. */
export function placesByKey(size: number, keys: ArrayLike<number>): Lists {
  const starts = new Int32Array(size + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let key = 0; key < size; key++) starts[key + 1] += starts[key];
  const next = starts.slice(0, size);
  const items = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) items[next[keys[k]]++] = k;
  return { starts, items };
}

/** The graph of a symmetric pattern: each row's neighbours, once each and without itself. */
export function neighboursOf(size: number, rows: ArrayLike<number>, columns: ArrayLike<number>): Lists {
  const count = rows.length;
  const ends = new Int32Array(2 * count);
  ends.set(rows);
  ends.set(columns, count);
  const { starts, items } = placesByKey(size, ends);
  const seenBy = new Int32Array(size).fill(-1);
  let kept = 0;
  for (let row = 0, k = 0; row < size; row++) {
    seenBy[row] = row;
    for (const end = starts[row + 1]; k < end; k++) {
      const other = ends[items[k] < count ? items[k] + count : items[k] - count];
      if (seenBy[other] === row) continue;
      seenBy[other] = row;
      items[kept++] = other;
    }
    starts[row + 1] = kept;
  }
  return { starts, items: items.subarray(0, kept) };
}

/** Union-find on the numbers below `size`. Two are in one set if they have the same root. */
export function disjointSets(size: number): { rootOf: (k: number) => number; join: (a: number, b: number) => void } {
  const parents = indices(size);
  const rootOf = (k: number): number => {
    while (parents[k] !== k) k = parents[k] = parents[parents[k]];
    return k;
  };
  return { rootOf, join: (a, b) => (parents[rootOf(a)] = rootOf(b)) };
}
