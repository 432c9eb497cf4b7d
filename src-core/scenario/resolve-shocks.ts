import { LIMITS } from '../support/limits';
import * as distributions from '../sampling/distributions';
import type { Distribution } from '../sampling/distributions';
import { areConsistent, type Correlation, type Uncertainty } from '../sampling/shocks';
import { rowDistribution } from '../sampling/state-table';
import { didYouMean, quoted } from '../support/suggest';
import { resolveDistribution } from './resolve-distribution';
import { jointLabel, resolveTables } from './resolve-tables';
import type { Requirement, Resolver } from './resolver';
import type { Scenario, ShockSpec } from './schema';

const CORRELATION: Requirement = { words: 'between −1 and 1', holds: (value) => Math.abs(value) <= 1 };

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
