import { clamp, dot, spaced } from '../support/numbers';
import {
  beta,
  certain,
  continuous,
  gamma,
  lognormal,
  normal,
  NORMAL_REACH,
  ofNormalScore,
  uniform,
  type Distribution,
} from './distributions';
import { densityRule, mapNodes, piecewiseRule, reducedRule, type Rule } from './gauss';
import { special } from './special.cjs';

/** A low, a likely and a high value, in that order. */
export type Estimates = readonly [low: number, likely: number, high: number];

/** Where a shape has no ends, this much probability lies below `low`, and as much above `high`. */
export const OUTER_SHARE = 0.1;
/** The normal score of `high`. */
export const OUTER_SCORE = 1.2815515655446004;

/** Halves that differ by less than this are one plain shape, which is drawn more quickly. */
const ALIKE = 1e-12;
const areAlike = (a: number, b: number): boolean => Math.abs(a - b) <= ALIKE * Math.max(a, b);

/** The PERT distribution: the beta with this mode whose mean is (low + 4·likely + high)/6. */
export function pert([low, likely, high]: Estimates): Distribution {
  if (low === high) return certain(low);
  const peak = (likely - low) / (high - low);
  return beta(1 + 4 * peak, 5 - 4 * peak, low, high);
}

/** Half the probability is spread evenly on each side of `likely`. */
export function uniformThrough([low, likely, high]: Estimates): Distribution {
  const [below, above] = [likely - low, high - likely];
  if (areAlike(below, above)) return uniform(low, high);
  const quantile = (p: number): number => likely + (2 * p - 1) * (p < 0.5 ? below : above);
  const middle = below / (high - low);
  const density = (x: number): number => (x < middle ? above : below);
  return continuous({
    mean: (low + 2 * likely + high) / 4,
    min: low,
    max: high,
    quantile,
    rule: (count) => mapNodes(densityRule(density, [0, middle, 1], count), (x) => low + (high - low) * x),
  });
}

/** The standard deviations of the normal halves below and above the median. */
export function halfWidths([low, likely, high]: Estimates): [below: number, above: number] {
  return [(likely - low) / OUTER_SCORE, (high - likely) / OUTER_SCORE];
}

/** Two normal halves that meet at the median `likely`, so that both outer percentiles hold. */
export function normalThrough(estimates: Estimates, min = -Infinity, max = Infinity): Distribution {
  const [below, above] = halfWidths(estimates);
  if (areAlike(below, above) || min === max) return normal(estimates[1], above, min, max);
  return normalHalves(estimates, [min, max], (x) => clamp(x, min, max));
}

/** The same in logarithms. */
export function lognormalThrough(estimates: Estimates, min = 0, max = Infinity): Distribution {
  const logs = logsOf(estimates);
  const [below, above] = halfWidths(logs);
  if (areAlike(below, above) || min === max) return lognormal(logs[1], above, min, max);
  return normalHalves(logs, [Math.log(min), Math.log(max)], (x) => clamp(Math.exp(x), min, max));
}

export function logsOf([low, likely, high]: Estimates): Estimates {
  return [Math.log(low), Math.log(likely), Math.log(high)];
}

function normalHalves(estimates: Estimates, ends: number[], value: (x: number) => number): Distribution {
  const [below, above] = halfWidths(estimates);
  const [, median] = estimates;
  const [low, high] = ends.map((end) => (end - median) / (end < median ? below : above));
  const offset = (z: number): number => z * (z < 0 ? below : above);
  return joinedHalves(offset, (x) => value(median + x), low, high, NORMAL_REACH);
}

/** The shapes that a gamma half can have. Below the least, its lower quantiles underflow. */
const GAMMA_SHAPES = [0.1, 1e6];
/** The gamma quantile is asked for by probability, which cannot come nearer to 1 than this score does. */
const GAMMA_REACH = 8;

/** Two gamma halves likewise. Nothing if `low` or `high` is too near to `likely`, or too far from it, for any gamma distribution. */
export function gammaThrough([low, likely, high]: Estimates): Distribution | undefined {
  if (low === high) return certain(low);
  const [below, above] = [gammaShape(OUTER_SHARE, low / likely), gammaShape(1 - OUTER_SHARE, high / likely)];
  if (below === undefined || above === undefined) return undefined;
  const [lower, upper] = [below, above].map((shape) => gamma(shape, 1 / special().gammaincinv(0.5, shape)));
  const ratio = (z: number): number => (z < 0 ? lower : upper).atScore(z);
  return { ...joinedHalves(ratio, (x) => likely * x, -Infinity, Infinity, GAMMA_REACH), min: 0, max: Infinity };
}

/** The shape whose quantile at this probability is so many times its median. The larger it is, the nearer the two lie. */
function gammaShape(probability: number, ratio: number): number | undefined {
  const { gammaincinv } = special();
  const isTooWide = (shape: number): boolean =>
    Math.log(gammaincinv(probability, shape) / gammaincinv(0.5, shape)) / Math.log(ratio) > 1;
  let [low, high] = GAMMA_SHAPES;
  if (!isTooWide(low) || isTooWide(high)) return undefined;
  while (high > low * (1 + 1e-14)) {
    const middle = Math.sqrt(low * high);
    if (isTooWide(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * `value(inner(z))` for a standard normal z truncated to [low, high], where `inner` has a kink at zero.
 * Gauss's rule is built for `inner` and not for z, so the kink costs it no accuracy.
 */
function joinedHalves(
  inner: (z: number) => number,
  value: (x: number) => number,
  low: number,
  high: number,
  tail: number,
): Distribution {
  const mode = clamp(0, low, high);
  const reach = Math.hypot(mode, tail);
  const breaks = [...spaced(Math.max(low, -reach), mode, 4), ...spaced(mode, Math.min(high, reach), 4).slice(1)];
  const scores = piecewiseRule((z) => Math.exp((mode * mode - z * z) / 2), breaks);
  const fine = mapNodes(scores, inner);
  const rule = (count: number): Rule => mapNodes(reducedRule(fine, count), value);
  const mean = dot(mapNodes(fine, value).nodes, fine.weights);
  return { ...ofNormalScore((z) => value(inner(z)), low, high, mean), mean, rule };
}
