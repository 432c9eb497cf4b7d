import { bisectLeft, cumsum } from 'd3-array';
import { clamp, dot, indices, spaced } from '../support/numbers';
import {
  densityRule,
  hermiteRule,
  jacobiRule,
  laguerreRule,
  legendreRule,
  mapNodes,
  normalised,
  piecewiseRule,
  reducedRule,
  type Rule,
} from './gauss';
import { normalCdf, normalQuantile } from './normal';
import { inside } from './point-sets';
import { special } from './special.cjs';

export interface Distribution {
  mean: number;
  /** The ends of its support; they may be infinite. */
  min: number;
  max: number;
  quantile: (probability: number) => number;
  /** The value whose normal score is z, as a Gaussian copula needs it. */
  atScore: (z: number) => number;
  /** Its Gauss rule; a discrete distribution gives its own values whatever the count. */
  rule: (count: number) => Rule;
  isDiscrete: boolean;
  /** A discrete distribution's values in the order given, with any repeats. */
  asGiven?: Rule;
  /** Where the quantiles do not follow the order of the rule. */
  inQuantileOrder?: () => Rule;
  /** Where the quantile is `shift + scale·base`, or the exponential of that, whole columns can be drawn at once. */
  simple?: { base: 'uniform' | 'normal'; shift: number; scale: number; isLog: boolean };
}

export function continuous(parts: Pick<Distribution, 'mean' | 'min' | 'max' | 'quantile' | 'rule'>): Distribution {
  return { ...parts, isDiscrete: false, atScore: (z) => parts.quantile(inside(normalCdf(z))) };
}

export function discrete(values: number[], probabilities: number[]): Distribution {
  const masses = new Map<number, number>();
  values.forEach((value, i) => probabilities[i] > 0 && masses.set(value, (masses.get(value) ?? 0) + probabilities[i]));
  const nodes = [...masses.keys()].sort((a, b) => a - b);
  const rule = normalised(
    nodes,
    nodes.map((node) => masses.get(node) ?? 0),
  );
  return { ...fromRule(rule), asGiven: normalised(values, probabilities) };
}

/** The discrete distribution whose quantiles run through a rule's nodes, from the least to the greatest. */
export function fromRule(rule: Rule): Distribution {
  const { nodes } = rule;
  const cumulative = cumsum(rule.weights);
  const quantile = (probability: number): number => nodes[bisectLeft(cumulative, probability, 0, nodes.length - 1)];
  const parts = {
    mean: dot(nodes, rule.weights),
    min: nodes[0],
    max: nodes[nodes.length - 1],
    quantile,
    rule: () => rule,
  };
  return { ...continuous(parts), isDiscrete: true };
}

export function certain(value: number): Distribution {
  return discrete([value], [1]);
}

/** A distribution on [0, 1] stretched to [min, max]. */
function stretched(
  min: number,
  max: number,
  mean: number,
  quantile: Distribution['quantile'],
  rule: Distribution['rule'],
): Distribution {
  if (min === max) return certain(min);
  const stretch = (unit: number): number => min + (max - min) * unit;
  return continuous({
    min,
    max,
    mean: stretch(mean),
    quantile: (p) => stretch(quantile(p)),
    rule: (count) => mapNodes(rule(count), stretch),
  });
}

export function uniform(min: number, max: number): Distribution {
  return {
    ...stretched(min, max, 0.5, (p) => p, legendreRule),
    simple: { base: 'uniform', shift: min, scale: max - min, isLog: false },
  };
}

export function triangular(min: number, mode: number, max: number): Distribution {
  const peak = (mode - min) / (max - min);
  const quantile = (p: number): number => (p < peak ? Math.sqrt(p * peak) : 1 - Math.sqrt((1 - p) * (1 - peak)));
  const density = (x: number): number => (x < peak ? x / peak : (1 - x) / (1 - peak));
  return stretched(min, max, (1 + peak) / 3, quantile, (count) => densityRule(density, [0, peak, 1], count));
}

export function beta(a: number, b: number, min: number, max: number): Distribution {
  return stretched(
    min,
    max,
    a / (a + b),
    (p) => special().betaincinv(p, a, b),
    (count) => jacobiRule(a, b, count),
  );
}

export function gamma(shape: number, scale: number): Distribution {
  return continuous({
    mean: shape * scale,
    min: 0,
    max: Infinity,
    quantile: (p) => scale * special().gammaincinv(p, shape),
    rule: (count) => mapNodes(laguerreRule(shape, count), (node) => scale * node),
  });
}

export function normal(mean: number, sd: number, min = -Infinity, max = Infinity): Distribution {
  if (sd === 0 || min === max) return certain(clamp(mean, min, max));
  const distribution = ofNormalScore((z) => clamp(mean + sd * z, min, max), (min - mean) / sd, (max - mean) / sd, mean);
  return min === -Infinity && max === Infinity
    ? { ...distribution, simple: { base: 'normal', shift: mean, scale: sd, isLog: false } }
    : distribution;
}

export function lognormal(meanlog: number, sdlog: number, min = 0, max = Infinity): Distribution {
  if (sdlog === 0 || min === max) return certain(clamp(Math.exp(meanlog), min, max));
  const score = (value: number): number => (Math.log(Math.max(value, 0)) - meanlog) / sdlog;
  const distribution = ofNormalScore(
    (z) => clamp(Math.exp(meanlog + sdlog * z), min, max),
    score(min),
    score(max),
    Math.exp(meanlog + sdlog ** 2 / 2),
  );
  return min === 0 && max === Infinity
    ? { ...distribution, simple: { base: 'normal', shift: meanlog, scale: sdlog, isLog: true } }
    : distribution;
}

/** Further than this from its mode, a normal density is below 1e-40 of its peak. */
export const NORMAL_REACH = 14;

/** A rising function of a standard normal variable that is truncated to [low, high]. */
export function ofNormalScore(
  value: (z: number) => number,
  low: number,
  high: number,
  untruncatedMean: number,
): Distribution {
  const ends = { min: value(low), max: value(high) };
  if (low === -Infinity && high === Infinity) {
    const rule = (count: number): Rule => mapNodes(hermiteRule(count), value);
    return {
      ...continuous({ ...ends, mean: untruncatedMean, quantile: (p) => value(normalQuantile(p)), rule }),
      atScore: value,
    };
  }
  // Each half is measured from its own tail, where the normal's probabilities keep their digits.
  const [below, above] = [normalCdf(low), normalCdf(-high)];
  const mass = low > 0 ? normalCdf(-low) - above : normalCdf(high) - below;
  const quantile = (p: number): number => {
    const left = below + p * mass;
    return value(left < 0.5 ? normalQuantile(left) : -normalQuantile(above + (1 - p) * mass));
  };
  const mode = clamp(0, low, high);
  const reach = Math.hypot(mode, NORMAL_REACH);
  const breaks = spaced(Math.max(low, -reach), Math.min(high, reach), 7);
  const scores = piecewiseRule((z) => Math.exp((mode * mode - z * z) / 2), breaks);
  const rule = (count: number): Rule => mapNodes(reducedRule(scores, count), value);
  const { nodes, weights } = rule(32);
  return continuous({ ...ends, mean: dot(nodes, weights), quantile, rule });
}

/** More discrete values than this are pooled into bins: each of a year's hours is as likely as any other. */
export const MOST_SPIKES = 16;
const MOST_BINS = 24;

/** Points on the density (or the probabilities, if discrete) for a small plot. */
export function densityOutline(distribution: Distribution): { x: number; y: number }[] {
  if (distribution.isDiscrete) {
    const { nodes, weights } = distribution.rule(0);
    if (nodes.length <= MOST_SPIKES) return nodes.map((x, i) => ({ x, y: weights[i] }));
    const { min, max } = distribution;
    const binCount = Math.min(MOST_BINS, Math.ceil(Math.sqrt(nodes.length)));
    const width = (max - min) / binCount;
    const bins = indices(binCount).map((k) => ({ x: min + (k + 0.5) * width, y: 0 }));
    nodes.forEach((x, i) => (bins[Math.min(binCount - 1, Math.floor((x - min) / width))].y += weights[i]));
    return bins;
  }
  const levels = spaced(-2.9, 2.9, 61).map(normalCdf);
  const cuts = levels.map(distribution.quantile);
  return indices(levels.length - 1)
    .map((i) => ({ x: (cuts[i] + cuts[i + 1]) / 2, y: (levels[i + 1] - levels[i]) / (cuts[i + 1] - cuts[i]) }))
    .filter((point) => Number.isFinite(point.y));
}

/** Student's t quantile for a two-sided 95% interval. */
export function studentFactor(degrees: number): number {
  const x = special().betaincinv(0.05, degrees / 2, 0.5);
  return Math.sqrt((degrees * (1 - x)) / x);
}
