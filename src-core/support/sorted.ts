import { indices } from './numbers';

/** Insertion is quickest up to about this many. */
const SHORT = 24;

/**
 * A sorted copy. Dealing the values into equal ranges first makes this several times quicker than the
 * built-in sort on the bell-shaped samples that risk is read from; a crowded range falls back on that.
 */
export function sorted(values: Float64Array): Float64Array {
  const { length } = values;
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < length; k++) {
    low = Math.min(low, values[k]);
    high = Math.max(high, values[k]);
  }
  const scale = (length - 1) / (high - low);
  if (!(scale > 0 && scale < Infinity)) return values.slice().sort();

  const next = new Int32Array(length + 1);
  for (let k = 0; k < length; k++) next[Math.floor((values[k] - low) * scale) + 1]++;
  for (let range = 1; range < length; range++) next[range] += next[range - 1];
  const result = new Float64Array(length);
  for (let k = 0; k < length; k++) result[next[Math.floor((values[k] - low) * scale)]++] = values[k];
  for (let range = 0, start = 0; range < length; start = next[range++]) {
    if (next[range] - start > SHORT) result.subarray(start, next[range]).sort();
    else insertInOrder(result, start, next[range]);
  }
  return result;
}

function insertInOrder(values: Float64Array, start: number, end: number): void {
  for (let k = start + 1; k < end; k++) {
    const value = values[k];
    let place = k;
    for (; place > start && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }
}

/** The positions of the values in rising order; equal ones keep theirs. It deals them into ranges as `sorted` does. */
export function sortOrder(values: ArrayLike<number>): number[] {
  const { length } = values;
  const order = indices(length);
  let [low, high, isSorted] = [Infinity, -Infinity, true];
  for (let k = 0; k < length; k++) {
    isSorted &&= values[k] >= high;
    low = Math.min(low, values[k]);
    high = Math.max(high, values[k]);
  }
  if (isSorted) return order;
  const byValue = (a: number, b: number): number => values[a] - values[b];
  const scale = (length - 1) / (high - low);
  if (length <= SHORT) return insertPositions(order, values, 0, length);
  if (!(scale > 0 && scale < Infinity)) return order.sort(byValue);

  const next = new Int32Array(length + 1);
  for (let k = 0; k < length; k++) next[Math.floor((values[k] - low) * scale) + 1]++;
  for (let range = 1; range < length; range++) next[range] += next[range - 1];
  for (let k = 0; k < length; k++) order[next[Math.floor((values[k] - low) * scale)]++] = k;
  for (let range = 0, start = 0; range < length; start = next[range++]) {
    if (next[range] - start <= SHORT) insertPositions(order, values, start, next[range]);
    else
      order
        .slice(start, next[range])
        .sort(byValue)
        .forEach((position, k) => (order[start + k] = position));
  }
  return order;
}

function insertPositions(order: number[], values: ArrayLike<number>, start: number, end: number): number[] {
  for (let k = start + 1; k < end; k++) {
    const position = order[k];
    let place = k;
    for (; place > start && values[order[place - 1]] > values[position]; place--) order[place] = order[place - 1];
    order[place] = position;
  }
  return order;
}

const BINS = 512;
const massByBin = new Float64Array(BINS + 1);

/** A narrow range of the values in which their weights add up to `level`, from a histogram, so that only it needs sorting. */
export function aroundQuantile(
  values: Float64Array,
  weights: Float64Array,
  level: number,
): { from: number; to: number } {
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k] < low) low = values[k];
    if (values[k] > high) high = values[k];
  }
  const scale = BINS / (high - low);
  if (values.length <= SHORT || !(scale > 0 && scale < Infinity)) return { from: -Infinity, to: Infinity };
  massByBin.fill(0);
  for (let k = 0; k < values.length; k++) massByBin[((values[k] - low) * scale) | 0] += weights[k];
  let bin = 0;
  for (let mass = massByBin[0]; mass < level && bin < BINS; mass += massByBin[bin]) bin++;
  // Half a bin to each side covers the rounding of its edges.
  return { from: low + (bin - 0.5) / scale, to: low + (bin + 1.5) / scale };
}

/** How many of the rising values are at most `limit`, given that the first `known` are. */
export function countUpTo(rising: readonly number[], limit: number, known = 0): number {
  let low = known;
  let high = rising.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
