import { join } from 'node:path';
import { solve } from '../../src-core';
import { commandLine, milliseconds, printTable, python, ratio, read, require, secondsOf, times, warm } from './measure';

/** Each hour ten times, moved a little so that no two are merged. */
function withTenTimesTheHours(scenario) {
  const [load] = scenario.shocks;
  return {
    ...scenario,
    shocks: [{ ...load, values: load.values.flatMap((value) => times(10, (_, k) => value + 0.013 * k + 1e-7 * k)) }],
  };
}

/** Each plant as ten smaller ones at slightly different costs. */
function withTenTimesThePlants(scenario) {
  const firms = scenario.firms.flatMap(({ name, capacity, cost, ...rest }) =>
    times(10, (_, k) => ({
      ...rest,
      name: `${name}.${k}`,
      capacity: capacity / 10,
      cost: { ...cost, marginal: cost.marginal + 0.037 * k },
    })),
  );
  return { ...scenario, firms };
}

export function benchFleet(folder, peer) {
  const [file, formulas] = [join(folder, 'fleet.json'), join(folder, 'formula-plants.json')];
  const fleet = read(file);
  const results = warm(fleet, 15);
  const ours = secondsOf(results);
  const [theirs] = peer ? python([peer, file]).lines : [];
  require(!theirs ||
    Math.abs(results[0].objective / theirs.objective - 1) <
      1e-8, `fleet: ${results[0].objective} against the peer's ${theirs?.objective}`);
  const larger = (name, scenario) => {
    const seconds = secondsOf(warm(scenario, 5));
    return {
      Work: `fleet, ten times the ${name}`,
      Time: milliseconds(seconds),
      Note: `${ratio(seconds, ours)} as long`,
    };
  };
  const inFull = (name, path) => ({
    Work: `${name}, with risk and benchmarks`,
    Time: milliseconds(secondsOf(times(5, () => solve(read(path))))),
    Note: `first in a process ${milliseconds(commandLine(['solve', path, '--full']).result.seconds)}, peak ${commandLine(['solve', path, '--full'], true).megabytes} MB`,
  });
  printTable('A year of hours (medians, warm)', [
    {
      Work: 'fleet',
      Time: milliseconds(ours),
      Note: theirs ? `the peer takes ${milliseconds(theirs.seconds)}: ${ratio(theirs.seconds, ours)} its speed` : '',
    },
    inFull('fleet', file),
    larger('hours', withTenTimesTheHours(fleet)),
    larger('plants', withTenTimesThePlants(fleet)),
    {
      Work: 'formula-plants',
      Time: milliseconds(secondsOf(warm(read(formulas), 3))),
      Note: `first in a process ${milliseconds(commandLine(['solve', formulas]).result.seconds)}`,
    },
    inFull('formula-plants', formulas),
  ]);
}
