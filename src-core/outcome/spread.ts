import { bisector, bisectRight } from 'd3-array';
import { clamp, difference, spaced, sum } from '../support/numbers';
import { sorted, sortOrder } from '../support/sorted';
import { QUANTILE_LEVELS, type Histogram, type Spread } from './outcome';

/** Outcomes in rising order, equally likely unless they have weights. */
export interface Outcomes {
  values: Float64Array;
  weights?: Float64Array;
  /** They are all the states that there are, not draws that stand for those around them. */
  isExact?: boolean;
}

export const WORST_SHARE = 0.05;
/** With more states than this, a duration curve is read at this many even shares. */
const DURATION_POINTS = 200;
const BARS = 32;
const MOST_DISTINCT_BARS = 12;
/** Values this close, as a share of the largest, differ only by the solver's rounding and share a bar. */
const SAME_VALUE = 1e-12;

/** The weights need not add up to one. Unless told otherwise, outcomes with weights are a list of states. */
export function sortedOutcomes(
  values: Float64Array,
  weights?: Float64Array,
  isExact = weights !== undefined,
): Outcomes {
  if (!weights) return { values: sorted(values), isExact };
  const order = sortOrder(values);
  const total = sum(weights);
  const outcomes = { values: new Float64Array(values.length), weights: new Float64Array(values.length), isExact };
  for (let k = 0; k < order.length; k++) {
    outcomes.values[k] = values[order[k]];
    outcomes.weights[k] = weights[order[k]] / total;
  }
  return outcomes;
}

export function quantileOf(outcomes: Outcomes, level: number): number {
  const { values } = outcomes;
  const position = clamp(positionOf(outcomes, level), 0, values.length - 1);
  const k = Math.floor(position);
  return position === k ? values[k] : values[k] + (position - k) * (values[k + 1] - values[k]);
}

/** A draw stands at the middle of its own probability, which is exact for evenly spread points. */
function positionOf({ values, weights, isExact }: Outcomes, level: number): number {
  if (!weights) return isExact ? Math.ceil(level * values.length - 1e-9) - 1 : level * values.length - 0.5;
  let [k, below] = [0, 0];
  while (k < values.length - 1 && below + weights[k] < level - 1e-12) below += weights[k++];
  if (isExact) return k;
  const beyondMiddle = level - below - weights[k] / 2;
  const neighbour = weights[clamp(k + Math.sign(beyondMiddle), 0, values.length - 1)];
  return k + beyondMiddle / ((weights[k] + neighbour) / 2);
}

/** `mean` comes from the solver, which knows it more accurately than these outcomes do. */
export function spreadOf(name: string, mean: number, outcomes: Outcomes, withHistogram: boolean): Spread {
  const { values, weights } = outcomes;
  const centre = values[values.length >> 1];
  let [first, second, chanceNegative] = [0, 0, 0];
  for (let k = 0; k < values.length; k++) {
    const weight = weights ? weights[k] : 1 / values.length;
    const offset = values[k] - centre;
    first += weight * offset;
    second += weight * offset * offset;
    if (values[k] < 0) chanceNegative += weight;
  }
  return {
    name,
    mean,
    sd: difference(values[0], values[values.length - 1]) === 0 ? 0 : Math.sqrt(Math.max(0, second - first * first)),
    quantiles: quantilesBy((level) => quantileOf(outcomes, Number(level))),
    chanceNegative: values[values.length - 1] < 0 ? 1 : chanceNegative,
    expectedShortfall: lowerTailMean(outcomes, WORST_SHARE),
    ...(withHistogram && { histogram: histogramOf(outcomes) }),
  };
}

/** The mean of the lowest share of the outcomes. */
export function lowerTailMean(outcomes: Outcomes, share: number): number {
  const { values, weights } = outcomes;
  // Offsets from the tail's end leave a tail of equal values exactly at that value.
  const centre = quantileOf(outcomes, share);
  let total = 0;
  for (let k = 0, left = share; k < values.length && left > 0; k++) {
    const weight = weights ? weights[k] : 1 / values.length;
    total += Math.min(weight, left) * (values[k] - centre);
    left -= weight;
  }
  return centre + total / share;
}

/** From the highest value down. Each of a few states is a level step. Of many, a step is kept only where it passes an even share. */
export function durationOf({ values, weights }: Outcomes): { share: number; value: number }[] {
  const points: { share: number; value: number }[] = [];
  const isFew = values.length <= DURATION_POINTS;
  let share = 0;
  for (let k = values.length - 1; k >= 0; k--) {
    const next = k === 0 ? 1 : share + (weights?.[k] ?? 1 / values.length);
    const passed = Math.floor(next * DURATION_POINTS) - Math.floor(share * DURATION_POINTS);
    if (isFew || passed > 1 || share === 0) points.push({ share, value: values[k] });
    if (isFew || passed > 0) points.push({ share: next, value: values[k] });
    share = next;
  }
  return points;
}

/** The spread of `shift + factor·x`, for a positive factor, from the spread and the outcomes of x. */
export function rescaled(
  spread: Spread,
  { values, weights }: Outcomes,
  factor: number,
  shift: number,
  withHistogram: boolean,
): Spread {
  const moved = (value: number): number => difference(factor * value, -shift);
  const { sd, quantiles, expectedShortfall, histogram, ...rest } = spread;
  const losses = bisector(moved).left(values, 0);
  return {
    ...rest,
    sd: factor * sd,
    quantiles: quantilesBy((level) => moved(quantiles[level])),
    chanceNegative: weights && losses < values.length ? sum(weights.subarray(0, losses)) : losses / values.length,
    expectedShortfall: moved(expectedShortfall),
    ...(withHistogram &&
      histogram && {
        histogram: { ...histogram, values: histogram.values?.map(moved), edges: histogram.edges?.map(moved) },
      }),
  };
}

function quantilesBy(at: (level: (typeof QUANTILE_LEVELS)[number]) => number): Spread['quantiles'] {
  const quantiles: Partial<Spread['quantiles']> = {};
  for (const level of QUANTILE_LEVELS) quantiles[level] = at(level);
  return quantiles as Spread['quantiles'];
}

function histogramOf(outcomes: Outcomes): Histogram {
  const { values, weights } = outcomes;
  const tally = (bars: number, barOf: (value: number) => number): number[] => {
    const probabilities = new Array<number>(bars).fill(0);
    for (let k = 0; k < values.length; k++) probabilities[barOf(values[k])] += weights ? weights[k] : 1 / values.length;
    return probabilities;
  };
  const [least, most] = [values[0], values[values.length - 1]];
  const rounding = SAME_VALUE * Math.max(-least, most);
  const distinct = [least];
  for (let k = 1; k < values.length && distinct.length <= MOST_DISTINCT_BARS; k++)
    if (values[k] - distinct[distinct.length - 1] > rounding) distinct.push(values[k]);
  if (distinct.length <= MOST_DISTINCT_BARS)
    return { values: distinct, probabilities: tally(distinct.length, (value) => bisectRight(distinct, value) - 1) };

  // A long tail would squeeze the body into a few bars, so its last 0.2% is left off the chart.
  const [near, far] = [quantileOf(outcomes, 0.002), quantileOf(outcomes, 0.998)];
  const low = near < far && near - least > (far - near) / 20 ? near : least;
  const high = near < far && most - far > (far - near) / 20 ? far : most;
  const barOf = (value: number): number =>
    value < low || value > high ? BARS : Math.min(BARS - 1, Math.floor(((value - low) / (high - low)) * BARS));
  return { edges: spaced(low, high, BARS + 1), probabilities: tally(BARS + 1, barOf).slice(0, BARS) };
}
