import type { Path } from '../support/errors';
import { LIMITS } from '../support/limits';
import { brief, sum } from '../support/numbers';
import * as distributions from '../sampling/distributions';
import type { Distribution } from '../sampling/distributions';
import { areConsistent, type Correlation, type Uncertainty } from '../sampling/shocks';
import { rowDistribution } from '../sampling/state-table';
import { didYouMean, quoted } from '../support/suggest';
import { jointLabel, resolveTables } from './resolve-tables';
import { NOT_NEGATIVE, POSITIVE, type Requirement, type Resolver } from './resolver';
import type { Entry, Scenario, ShockSpec } from './schema';

const CORRELATION: Requirement = { words: 'between −1 and 1', holds: (value) => Math.abs(value) <= 1 };
/** Beyond these the quantile functions lose their accuracy. */
const SHAPE: Requirement = { words: 'between 0.01 and 1000000', holds: (value) => value >= 0.01 && value <= 1e6 };
/** A normal distribution has no representable probability further out than this many sd. */
const FURTHEST_TRUNCATION = 30;

export function resolveShocks(resolver: Resolver, scenario: Scenario): Uncertainty {
  const { shocks = [], correlations = [] } = scenario;
  resolver.requireAtMost(shocks.length, LIMITS.shocks, ['shocks']);
  shocks.forEach(({ name }, i) => {
    resolver.declare(name, 'shock', resolver.graph.shock(i), ['shocks', i, 'name']);
  });
  const names = shocks.map(({ name }) => name);
  const pairs = new Set<string>();
  const links = correlations.flatMap(({ between, value }, i): Correlation[] => {
    const [first, second] = between.map((name) => names.indexOf(name));
    const correlation = resolver.number(value, ['correlations', i, 'value'], CORRELATION);
    const key = [first, second].sort((a, b) => a - b).join();
    const unknown = between.find((name) => !names.includes(name));
    const column = shocks.find((shock) => between.includes(shock.name) && jointLabel(shock) !== undefined);
    const path = ['correlations', i, 'between'];
    if (unknown !== undefined)
      resolver.report(path, `There is no shock named ${quoted(unknown)}.${didYouMean(unknown, names)}`);
    else if (first === second) resolver.report(path, 'Choose two different shocks.');
    else if (column)
      resolver.report(
        path,
        `${quoted(column.name)} is a column of a table of states ("joint"), and cannot have a correlation too: the rows say what moves with it. Remove the correlation, or make both shocks columns of the table.`,
      );
    else if (pairs.has(key)) resolver.report(path, 'This pair already has a correlation.');
    else if (pairs.add(key).size > 0 && !Number.isNaN(correlation)) return [{ first, second, value: correlation }];
    return [];
  });
  if (!areConsistent(links)) {
    resolver.report(
      ['correlations'],
      'No shocks can have all of these correlations at once (the matrix is not positive semidefinite; pairs not listed count as zero). Make some weaker.',
    );
  }
  const resolved = resolveDistributions(resolver, shocks);
  const tables = resolveTables(resolver, scenario, resolved);
  return {
    names,
    correlations: links,
    tables,
    distributions: [...resolved.map((own) => own ?? distributions.certain(1)), ...tables.map(rowDistribution)],
  };
}

/** Every column of a table has its probabilities, so after one faulty column the others would only repeat the fault. */
function resolveDistributions(resolver: Resolver, shocks: ShockSpec[]): (Distribution | undefined)[] {
  const faultyTables = new Set<string>();
  return shocks.map((shock, i) => {
    const label = shock.distribution === 'discrete' ? shock.joint : undefined;
    if (label !== undefined && faultyTables.has(label)) return undefined;
    const distribution = resolveDistribution(resolver, shock, ['shocks', i]);
    if (label !== undefined && !distribution) faultyTables.add(label);
    return distribution;
  });
}

/** Nothing once a fault has been reported. */
export function resolveDistribution(resolver: Resolver, shock: ShockSpec, path: Path): Distribution | undefined {
  const seen: number[] = [];
  const read = (entry: Entry, at: Path, requirement?: Requirement): number => {
    seen.push(resolver.number(entry, [...path, ...at], requirement));
    return seen[seen.length - 1];
  };
  const require = (holds: boolean, key: string, message: string): void => {
    if (holds || seen.includes(NaN)) return;
    resolver.report([...path, key], message);
    seen.push(NaN);
  };
  const range = ({ min, max }: { min?: Entry; max?: Entry }, least = -Infinity): [number, number] => {
    const [low, high] = [
      min === undefined ? least : read(min, ['min']),
      max === undefined ? Infinity : read(max, ['max']),
    ];
    require(low <= high, 'max', `The maximum, ${brief(high)}, is below the minimum, ${brief(low)}.`);
    return [low, high];
  };
  const requireMass = (centre: number, sd: number, low: number, high: number): void => {
    const message = 'The distribution has no probability between its minimum and maximum.';
    require(low - centre <= FURTHEST_TRUNCATION * sd, 'min', message);
    require(centre - high <= FURTHEST_TRUNCATION * sd, 'max', message);
  };
  const values = (entries: Entry[]): number[] => {
    require(entries.length > 0, 'values', 'Enter at least one value.');
    return entries.map((entry, k) => read(entry, ['values', k]));
  };

  const build = ((): (() => Distribution) => {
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
        const [meanlog, sdlog, [low, high]] = [
          read(shock.meanlog, ['meanlog']),
          read(shock.sdlog, ['sdlog'], NOT_NEGATIVE),
          range(shock, 0),
        ];
        requireMass(meanlog, sdlog, Math.log(Math.max(low, 0)), Math.log(Math.max(high, 0)));
        require(Math.abs(meanlog) + sdlog * Math.max(12, sdlog) <
          300, 'meanlog', 'These give values too extreme to compute with. They describe the logarithm of the shock, not the shock itself.');
        return () => distributions.lognormal(meanlog, sdlog, Math.max(low, 0), high);
      }
      case 'triangular': {
        const [[low, high], mode] = [range(shock), read(shock.mode, ['mode'])];
        require(low <= mode && mode <= high, 'mode', 'The mode must lie between the minimum and the maximum.');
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
        const [shape, scale] = [read(shock.shape, ['shape'], SHAPE), read(shock.scale, ['scale'], POSITIVE)];
        return () => distributions.gamma(shape, scale);
      }
      case 'discrete': {
        const [points, chances] = [
          values(shock.values),
          shock.probabilities.map((entry, k) => read(entry, ['probabilities', k], NOT_NEGATIVE)),
        ];
        require(chances.length ===
          points.length, 'probabilities', `There are ${points.length} values but ${chances.length} probabilities.`);
        require(Math.abs(sum(chances) - 1) <=
          1e-6, 'probabilities', `The probabilities add up to ${brief(sum(chances), 9)}, not 1. A third can be written 1/3.`);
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
  require(Number.isFinite(
    distribution.mean + distribution.quantile(1e-16) + distribution.quantile(1 - 1e-16),
  ), 'distribution', 'Its values are too large to compute with.');
  return seen.includes(NaN) ? undefined : distribution;
}
