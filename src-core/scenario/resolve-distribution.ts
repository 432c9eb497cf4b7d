import * as distributions from '../sampling/distributions';
import type { Distribution } from '../sampling/distributions';
import * as threePoint from '../sampling/three-point';
import type { Estimates } from '../sampling/three-point';
import type { Path } from '../support/errors';
import { brief, sum } from '../support/numbers';
import { NOT_NEGATIVE, POSITIVE, type Requirement, type Resolver } from './resolver';
import type { Entry, ShockSpec } from './schema';

type EstimatedShock = Extract<ShockSpec, { likely: Entry }>;

const TOO_EXTREME = 'These give values too extreme to compute with.';
/** Beyond these the quantile functions lose their accuracy. */
const SHAPE: Requirement = { words: 'between 0.01 and 1000000', holds: (value) => value >= 0.01 && value <= 1e6 };
/** A normal distribution has no representable probability further out than this many sd. */
const FURTHEST_TRUNCATION = 30;

/** Nothing once a fault has been reported. */
export function resolveDistribution(resolver: Resolver, shock: ShockSpec, path: Path): Distribution | undefined {
  const seen: number[] = [];
  const read = (entry: Entry, at: Path, requirement?: Requirement): number => {
    seen.push(resolver.number(entry, [...path, ...at], requirement));
    return seen[seen.length - 1];
  };
  const insist = (holds: boolean, key: string, message: string): void => {
    if (holds || seen.includes(NaN)) return;
    resolver.report([...path, key], message);
    seen.push(NaN);
  };
  const range = ({ min, max }: { min?: Entry; max?: Entry }, least = -Infinity): [number, number] => {
    const [low, high] = [
      min === undefined ? least : read(min, ['min']),
      max === undefined ? Infinity : read(max, ['max']),
    ];
    insist(low <= high, 'max', `The maximum, ${brief(high)}, is below the minimum, ${brief(low)}.`);
    return [low, high];
  };
  const requireMass = (centre: number, sd: number, low: number, high: number): void => {
    const message = 'The distribution has no probability between its minimum and maximum.';
    insist(low - centre <= FURTHEST_TRUNCATION * sd, 'min', message);
    insist(centre - high <= FURTHEST_TRUNCATION * sd, 'max', message);
  };
  const values = (entries: Entry[]): number[] => {
    insist(entries.length > 0, 'values', 'Enter at least one value.');
    return entries.map((entry, k) => read(entry, ['values', k]));
  };

  const isTame = (meanlog: number, sdlog: number): boolean => Math.abs(meanlog) + sdlog * Math.max(12, sdlog) < 300;
  const logOf = (end: number): number => Math.log(Math.max(end, 0));

  const estimates = (stated: EstimatedShock): Estimates => {
    const { distribution: shape } = stated;
    const [low, likely, high] = (['low', 'likely', 'high'] as const).map((key) =>
      read(stated[key], [key], shape === 'lognormal' || shape === 'gamma' ? POSITIVE : undefined),
    );
    insist(low <= high, 'high', `The high value, ${brief(high)}, is below the low one, ${brief(low)}.`);
    insist(low <= likely && likely <= high, 'likely', 'The likely value must lie between the low and the high one.');
    const mayBeAtEnd = shape === 'triangular' || shape === 'beta' || low === high;
    insist(
      mayBeAtEnd || (low < likely && likely < high),
      'likely',
      'Here the likely value is the median, so it cannot equal the low or the high one. A triangular or beta shock can peak at an end.',
    );
    return [low, likely, high];
  };
  const requireMassOfHalves = (three: Estimates, low: number, high: number): void => {
    const [below, above] = threePoint.halfWidths(three);
    requireMass(three[1], low > three[1] ? above : below, low, high);
  };
  const estimated = (stated: EstimatedShock): (() => Distribution) => {
    const three = estimates(stated);
    switch (stated.distribution) {
      case 'uniform':
        return () => threePoint.uniformThrough(three);
      case 'triangular':
        return () => distributions.triangular(...three);
      case 'beta':
        return () => threePoint.pert(three);
      case 'normal': {
        const ends = range(stated);
        requireMassOfHalves(three, ...ends);
        return () => threePoint.normalThrough(three, ...ends);
      }
      case 'lognormal': {
        const [logs, [low, high]] = [threePoint.logsOf(three), range(stated, 0)];
        requireMassOfHalves(logs, logOf(low), logOf(high));
        insist(isTame(logs[1], Math.max(...threePoint.halfWidths(logs))), 'high', TOO_EXTREME);
        return () => threePoint.lognormalThrough(three, Math.max(low, 0), high);
      }
      case 'gamma': {
        const fitted = seen.includes(NaN) ? undefined : threePoint.gammaThrough(three);
        insist(
          fitted !== undefined,
          'likely',
          'No gamma distribution has its median so near to the low or the high value, or so far from it. Choose the lognormal.',
        );
        return () => fitted ?? distributions.certain(NaN);
      }
    }
  };

  const build = ((): (() => Distribution) => {
    if ('likely' in shock) return estimated(shock);
    switch (shock.distribution) {
      case 'uniform': {
        const ends = range(shock);
        return () => distributions.uniform(...ends);
      }
      case 'normal': {
        const [mean, sd, ends] = [read(shock.mean, ['mean']), read(shock.sd, ['sd'], NOT_NEGATIVE), range(shock)];
        requireMass(mean, sd, ...ends);
        return () => distributions.normal(mean, sd, ...ends);
      }
      case 'lognormal': {
        const [meanlog, sdlog] =
          'mean' in shock
            ? logMoments(read(shock.mean, ['mean'], POSITIVE), read(shock.sd, ['sd'], NOT_NEGATIVE))
            : [read(shock.meanlog, ['meanlog']), read(shock.sdlog, ['sdlog'], NOT_NEGATIVE)];
        const [low, high] = range(shock, 0);
        requireMass(meanlog, sdlog, logOf(low), logOf(high));
        if ('mean' in shock) insist(isTame(meanlog, sdlog), 'sd', TOO_EXTREME);
        else
          insist(
            isTame(meanlog, sdlog),
            'meanlog',
            `${TOO_EXTREME} They describe the logarithm of the shock, not the shock itself.`,
          );
        return () => distributions.lognormal(meanlog, sdlog, Math.max(low, 0), high);
      }
      case 'triangular': {
        const [[low, high], mode] = [range(shock), read(shock.mode, ['mode'])];
        insist(low <= mode && mode <= high, 'mode', 'The mode must lie between the minimum and the maximum.');
        return () => distributions.triangular(low, mode, high);
      }
      case 'beta': {
        const [alpha, beta, ends] = [
          read(shock.alpha, ['alpha'], SHAPE),
          read(shock.beta, ['beta'], SHAPE),
          range(shock),
        ];
        return () => distributions.beta(alpha, beta, ...ends);
      }
      case 'gamma': {
        if ('mean' in shock) {
          const [mean, sd] = [read(shock.mean, ['mean'], POSITIVE), read(shock.sd, ['sd'], NOT_NEGATIVE)];
          insist(
            sd === 0 || SHAPE.holds((mean / sd) ** 2),
            'sd',
            'For a gamma shock this must be between a thousandth of the mean and ten times the mean.',
          );
          return () => (sd === 0 ? distributions.certain(mean) : distributions.gamma((mean / sd) ** 2, sd ** 2 / mean));
        }
        const [shape, scale] = [read(shock.shape, ['shape'], SHAPE), read(shock.scale, ['scale'], POSITIVE)];
        return () => distributions.gamma(shape, scale);
      }
      case 'discrete': {
        const [points, chances] = [
          values(shock.values),
          shock.probabilities.map((entry, k) => read(entry, ['probabilities', k], NOT_NEGATIVE)),
        ];
        insist(
          chances.length === points.length,
          'probabilities',
          `There are ${points.length} values but ${chances.length} probabilities.`,
        );
        insist(
          Math.abs(sum(chances) - 1) <= 1e-6,
          'probabilities',
          `The probabilities add up to ${brief(sum(chances), 9)}, not 1. A third can be written 1/3.`,
        );
        return () => distributions.discrete(points, chances);
      }
      case 'empirical': {
        const points = values(shock.values);
        return () =>
          distributions.discrete(
            points,
            points.map(() => 1),
          );
      }
    }
  })();
  if (seen.includes(NaN)) return undefined;
  const distribution = build();
  insist(
    Number.isFinite(distribution.mean + distribution.quantile(1e-16) + distribution.quantile(1 - 1e-16)),
    'distribution',
    'Its values are too large to compute with.',
  );
  return seen.includes(NaN) ? undefined : distribution;
}

/** The mean and standard deviation of the logarithm of a lognormal with these. */
export function logMoments(mean: number, sd: number): [meanlog: number, sdlog: number] {
  const variance = Math.log1p((sd / mean) ** 2);
  return [Math.log(mean) - variance / 2, Math.sqrt(variance)];
}
