import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { solve } from '../../src-core';
import { commandLine, median, milliseconds, printTable, read } from './measure';

export const scenariosIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => join(folder, name));

export const nameOf = (file) => file.replace(/.*[\\/]|\..*/g, '');

/** Small markets drawn at random, each with its risk and benchmarks. */
export function benchOrdinary(folder) {
  const files = scenariosIn(folder);
  const row = (work, results) => {
    const seconds = results.map((result) => result.seconds);
    const worst = Math.max(...seconds);
    const count = (status) => results.filter((result) => result.status === status).length;
    return {
      Work: work,
      Median: milliseconds(median(seconds)),
      Worst: `${milliseconds(worst)} (${nameOf(files[seconds.indexOf(worst)])})`,
      Solved: `${count('solved')} of ${files.length}`,
      Approximate: count('approximate'),
    };
  };
  printTable('Ordinary markets, with risk and benchmarks', [
    row(
      'One after another',
      files.map((file) => solve(read(file))),
    ),
    row(
      'Each first in a process',
      files.map((file) => commandLine(['solve', file, '--full']).result),
    ),
  ]);
}
