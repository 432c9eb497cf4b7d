import type { Distribution } from '../sampling/distributions';
import { OUTER_SCORE, OUTER_SHARE } from '../sampling/three-point';
import { clamp } from '../support/numbers';
import { folded, tidy } from './folding';
import { factor } from './formulas';
import { logMoments } from './resolve-distribution';
import type { Entry, Scenario, ShockSpec } from './schema';
import {
  canBeTruncated,
  distributionOf,
  newShock,
  standardDeviationOf,
  type Fields,
  type Shape,
  type Way,
} from './shock-ways';
import { shareOf } from './state-tables';

/**
 * The shock in another shape or way, or nothing if that cannot have its mean. Within one shape it keeps its distribution
 * where the new way can state it, and otherwise its mean and spread.
 */
export function restatedShock(
  shock: ShockSpec,
  shape: Shape,
  way: Way,
  parameters: Scenario['parameters'],
): ShockSpec | undefined {
  const { min, max, ...uncut } = shock as ShockSpec & { min?: Entry; max?: Entry };
  const keepsCuts = canBeTruncated(shape) && canBeTruncated(shock.distribution);
  const cuts = keepsCuts ? { ...(min !== undefined && { min }), ...(max !== undefined && { max }) } : {};
  const distribution = distributionOf(keepsCuts ? (uncut as ShockSpec) : shock, parameters);
  const fields =
    distribution && (asFormulas(shock, shape, way) ?? fitted(distribution, shape, way, shape === shock.distribution));
  if (!fields || Object.values(fields).some((entry) => typeof entry === 'number' && !Number.isFinite(entry)))
    return undefined;
  const changed = { ...newShock(shock.name, shape, way), ...fields, ...cuts };
  return distributionOf(changed, parameters) && changed;
}

/** Where the new values follow from the old in closed form, so that they go on naming any parameters. */
function asFormulas(shock: ShockSpec, shape: Shape, way: Way): Fields | undefined {
  const { distribution: from } = shock;
  const write = (formulas: Record<string, string>): Fields =>
    Object.fromEntries(Object.entries(formulas).map(([key, formula]) => [key, folded(formula)]));
  if ('values' in shock) {
    const { values } = shock;
    if (shape === 'discrete') return { values, probabilities: values.map(() => shareOf(1, values.length)) };
    return shape === 'empirical' ? { values } : undefined;
  }
  if ('likely' in shock) {
    const { low, likely, high } = shock;
    if (way === 'estimates') return { low, likely, high };
    if (shape === 'triangular' && from === shape) return { min: low, mode: likely, max: high };
    if (shape !== 'beta' || from !== shape) return undefined;
    const peak = `(${likely} - ${factor(low)})/(${high} - ${factor(low)})`;
    return { ...write({ alpha: `1 + 4*${peak}`, beta: `5 - 4*${peak}` }), min: low, max: high };
  }
  if ('mean' in shock && way === 'moments') return { mean: shock.mean, sd: shock.sd };
  if (from !== shape) return undefined;
  if ('mode' in shock) return { low: shock.min, likely: shock.mode, high: shock.max };
  if (shock.distribution === 'uniform')
    return { low: shock.min, likely: folded(`(${shock.min} + ${factor(shock.max)})/2`), high: shock.max };
  if ('shape' in shock && way === 'moments')
    return write({
      mean: `${factor(shock.shape)}*${factor(shock.scale)}`,
      sd: `sqrt(${shock.shape})*${factor(shock.scale)}`,
    });
  const score = tidy(OUTER_SCORE);
  const aroundMedian = (median: string, sdlog: string): Fields =>
    write({ low: `${median}/exp(${score}*${sdlog})`, likely: median, high: `${median}*exp(${score}*${sdlog})` });
  if ('meanlog' in shock) {
    const sdlog = factor(shock.sdlog);
    const mean = `exp(${shock.meanlog} + ${sdlog}^2/2)`;
    return way === 'moments'
      ? write({ mean, sd: `${mean}*sqrt(exp(${sdlog}^2) - 1)` })
      : aroundMedian(`exp(${shock.meanlog})`, sdlog);
  }
  if (!('mean' in shock)) return undefined;
  const [mean, sd] = [factor(shock.mean), factor(shock.sd)];
  if (shape === 'normal')
    return { ...write({ low: `${mean} - ${score}*${sd}`, high: `${mean} + ${score}*${sd}` }), likely: shock.mean };
  if (shape === 'gamma')
    return way === 'own' ? write({ shape: `(${mean}/${sd})^2`, scale: `${sd}^2/${mean}` }) : undefined;
  const growth = `1 + (${sd}/${mean})^2`;
  const [median, sdlog] = [`${mean}/sqrt(${growth})`, `sqrt(log(${growth}))`];
  return way === 'own' ? write({ meanlog: `log(${median})`, sdlog }) : aroundMedian(median, sdlog);
}

/** From the distribution's present figures: its percentiles where the new way is those, or else its mean and spread. */
function fitted(distribution: Distribution, shape: Shape, way: Way, isSameShape: boolean): Fields | undefined {
  const { mean, min, max, quantile } = distribution;
  const sd = standardDeviationOf(distribution);
  const rounded = (value: number): number => (Math.abs(value) < 1e-9 * sd ? 0 : tidy(value));
  const numbers = (values: Record<string, number>): Fields =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, rounded(value)]));
  if (way === 'moments') return numbers({ mean, sd });
  // Only a beta by its own parameters can keep another shape's ends along with its mean and spread.
  const isFree = shape === 'beta' && way === 'own' && !distribution.isDiscrete;
  const hasEnds = Number.isFinite(max - min) && (isSameShape || isFree);
  /** Its own ends, or those of a symmetric shape whose half-width is this many standard deviations. */
  const ends = (reach: number): number[] => (hasEnds ? [min, max] : [mean - reach * sd, mean + reach * sd]);
  const peaked = (reach: number, weight: number): number[] => {
    const [low, high] = ends(reach);
    return [low, clamp(((weight + 2) * mean - low - high) / weight, low, high), high];
  };
  const three = (keys: string[], values: number[]): Fields =>
    numbers(Object.fromEntries(keys.map((key, k) => [key, values[k]])));
  const ESTIMATES = ['low', 'likely', 'high'];
  switch (shape) {
    case 'uniform': {
      const [low, high] = ends(Math.sqrt(3));
      return way === 'own' ? numbers({ min: low, max: high }) : three(ESTIMATES, [low, quantile(0.5), high]);
    }
    case 'triangular':
      return three(way === 'own' ? ['min', 'mode', 'max'] : ESTIMATES, peaked(Math.sqrt(6), 1));
    case 'beta': {
      if (way === 'estimates') return three(ESTIMATES, peaked(Math.sqrt(7), 4));
      const [low, high] = ends(Math.sqrt(7));
      const share = (mean - low) / (high - low);
      const size = (share * (1 - share) * (high - low) ** 2) / sd ** 2 - 1;
      return { alpha: tidy(share * size), beta: tidy((1 - share) * size), ...numbers({ min: low, max: high }) };
    }
    case 'discrete': {
      const { nodes, weights } = distribution.rule(3);
      return { values: Array.from(nodes, rounded), probabilities: Array.from(weights, tidy) };
    }
    case 'empirical':
      return undefined;
    default: {
      if (way === 'estimates') return three(ESTIMATES, [OUTER_SHARE, 0.5, 1 - OUTER_SHARE].map(quantile));
      const [meanlog, sdlog] = logMoments(mean, sd).map(tidy);
      return shape === 'gamma' ? { shape: tidy((mean / sd) ** 2), scale: tidy(sd ** 2 / mean) } : { meanlog, sdlog };
    }
  }
}
