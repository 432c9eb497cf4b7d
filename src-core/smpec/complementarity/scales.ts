import { median } from 'd3-array';
import { placesByKey } from '../../linear/adjacency';
import { storedSample, type Sample } from '../../sampling/sample';
import type { Uncertainty } from '../../sampling/shocks';
import { clamp } from '../../support/numbers';
import { balancingDecades } from './balance';
import { rowMagnitudes, type System } from './system';

/** The typical size of each variable and of its function. They change in step with the units. */
export interface Scales {
  variables: Float64Array;
  rows: Float64Array;
}

/** A constant term below this share of the linear part is what rounding left of none. */
const NEGLIGIBLE_CONSTANT = 1e-9;
/** Along a chain of slopes that only seem to mirror one another, the ratios compound. A unit moves by this factor at most. */
const MOST_CONVERTED = 1e6;

/**
 * `given` is the start, within the bounds. A curve's slope there says little of its size, so the straight rows speak first.
 * A variable that they leave out is sized by where its function changes sign, and then all the rows are read at that point.
 */
export function scalesOf(system: System, given: Float64Array): Scales {
  const { lower, upper, unknowns, isCurved } = system;
  const anchors = given.map((value, j) => (value > lower[j] && value < upper[j] ? Math.abs(value) : 0));
  let scales = spreadSizes(system, given.slice(), anchors, (row) => !isCurved[row]);
  const readAgain = (unsized: Int32Array): void => {
    const sizes = scales.variables;
    const at = (decadeOf: (k: number) => number): Float64Array => {
      unsized.forEach((j, k) => (sizes[j] = Math.min(10 ** decadeOf(k), (upper[j] - lower[j]) / 2)));
      const x = movedInside(system, given, sizes, 1);
      for (const j of unsized) if (x[j] === 0) x[j] = Math.min(sizes[j], upper[j] / 2);
      return x;
    };
    const decades = unsized.length > 0 ? balancingDecades(system, unsized, at) : [];
    scales = spreadSizes(
      system,
      at((k) => decades[k]),
      sizes,
      () => true,
    );
  };
  const isUnsized = (j: number): boolean => scales.variables[j] === 0;
  if (isCurved.includes(true)) readAgain(unknowns.filter((j) => isCurved[j] && isUnsized(j)));
  if (unknowns.some(isUnsized)) readAgain(unknowns.filter(isUnsized));
  return { variables: scales.variables.map((size) => size || 1), rows: scales.rows.map((size) => size || 1) };
}

/** A mean of zero comes out as a speck, whose size says nothing. On these two points it is about a standard deviation. */
export function lopsidedSample({ distributions }: Uncertainty): Sample {
  return storedSample(
    distributions.map(({ quantile }) => Float64Array.of(quantile(0.9), quantile(0.2))),
    Float64Array.of(0.75, 0.25),
  );
}

/**
 * By variable: the unit of its product with its function. A central path is quick only if these are alike wherever they
 * can be compared. In one player's conditions all are its objective's, which shows as slopes that mirror one another. So
 * the variables that such slopes join get one unit, converted by the slopes' ratios. Over states it is divided by
 * the root of the probability only: with none of it rare states would block each step, and with all they would start far out.
 */
export function productUnits(
  { size, own, isHeld, pattern, probabilities }: System,
  scales: Scales,
  slopes: Float64Array,
): Float64Array {
  const { starts, items } = pattern;
  const byRow = placesByKey(size, items);
  const columnOf = new Int32Array(items.length);
  for (let j = 0; j < size; j++) columnOf.fill(j, starts[j], starts[j + 1]);
  const [logs, mirrored] = [new Float64Array(size).fill(NaN), new Float64Array(size)];
  const units = scales.variables.map((variable, j) => variable * scales.rows[j]);
  for (let root = 0; root < own; root++) {
    if (isHeld[root] || !Number.isNaN(logs[root])) continue;
    logs[root] = 0;
    const joined = [root];
    for (const j of joined) {
      for (let at = starts[j]; at < starts[j + 1]; at++) mirrored[items[at]] = slopes[at];
      for (let k = byRow.starts[j]; k < byRow.starts[j + 1]; k++) {
        const i = columnOf[byRow.items[k]];
        if (i >= own || !Number.isNaN(logs[i])) continue;
        const odds = probabilities ? Math.sqrt(probabilities[i] / probabilities[j]) : 1;
        const ratio = Math.log(Math.abs((odds * mirrored[i]) / slopes[byRow.items[k]]));
        if (!Number.isFinite(ratio)) continue;
        logs[i] = logs[j] + ratio;
        joined.push(i);
      }
      for (let at = starts[j]; at < starts[j + 1]; at++) mirrored[items[at]] = 0;
    }
    const level = median(joined, (j) => Math.log(units[j]) - logs[j]) ?? 0;
    for (const j of joined)
      units[j] = clamp(Math.exp(level + logs[j]), units[j] / MOST_CONVERTED, units[j] * MOST_CONVERTED);
  }
  return units;
}

/** The point with each variable that is on a bound moved off it, by `share` of its size or of half its range. */
export function movedInside(system: System, given: Float64Array, sizes: Float64Array, share: number): Float64Array {
  const { lower, upper } = system;
  const x = given.slice();
  for (const j of system.unknowns) {
    const margin = Math.min(share * sizes[j], (Math.min(1, share) * (upper[j] - lower[j])) / 2);
    x[j] = clamp(x[j], lower[j] + margin, upper[j] - margin);
  }
  return x;
}

/**
 * Sizes spread outwards from the constant terms and the starts: a row is as large as its largest known term, and a
 * variable is large enough to matter in its rows. Zero stands for a size that was not reached.
 */
function spreadSizes(system: System, x: Float64Array, anchors: Float64Array, isRead: (row: number) => boolean): Scales {
  const { size, own, lower, upper, isHeld } = system;
  const { starts, items } = system.pattern;
  const values = system.values(x);
  const slopes = system.slopes(x).map((slope) => (Number.isFinite(slope) ? slope : 0));
  const variables = anchors.map((anchor, j) => (j < own ? anchor : 0));
  const columnOf = new Int32Array(items.length);
  const [linear, unsized] = [new Float64Array(size), new Int32Array(size)];
  for (let j = 0; j < size; j++) {
    columnOf.fill(j, starts[j], starts[j + 1]);
    for (let at = starts[j]; at < starts[j + 1]; at++) {
      if (isHeld[j] || !isRead(items[at])) slopes[at] = 0;
      if (slopes[at] === 0) continue;
      linear[items[at]] += slopes[at] * x[j];
      if (variables[j] === 0) unsized[items[at]]++;
    }
  }
  const constants = values.map((value, i) => {
    const constant = Math.abs(value - linear[i]);
    return constant < Infinity && constant > NEGLIGIBLE_CONSTANT * Math.abs(linear[i]) ? constant : 0;
  });
  const reach = rowMagnitudes(system, slopes, variables).map((known, i) => known + constants[i]);

  const byRow = placesByKey(size, items);
  const [logs, counts] = [new Float64Array(size), new Int32Array(size)];
  for (let front = [...reach.keys()].filter((i) => reach[i] > 0); front.length > 0;) {
    const reached: number[] = [];
    for (const i of front)
      for (let k = byRow.starts[i]; k < byRow.starts[i + 1]; k++) {
        const [slope, j] = [slopes[byRow.items[k]], columnOf[byRow.items[k]]];
        if (slope === 0 || variables[j] > 0) continue;
        logs[j] += Math.log(reach[i] / unsized[i] / Math.abs(slope));
        if (counts[j]++ === 0) reached.push(j);
      }
    front = [];
    for (const j of reached) {
      variables[j] = Math.min(Math.exp(logs[j] / counts[j]), upper[j] - lower[j]);
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        if (slopes[at] === 0) continue;
        if (reach[items[at]] === 0) front.push(items[at]);
        reach[items[at]] = Math.max(reach[items[at]], Math.abs(slopes[at]) * variables[j]);
      }
    }
  }
  return {
    variables,
    rows: rowMagnitudes(system, slopes, variables).map((sum, i) => sum + constants[i]),
  };
}
