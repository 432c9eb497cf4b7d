import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { optimize, sweep } from '../../src-core';
import { findMeasure } from '../../src-core/analysis/measures/measures';
import { suggestedOptimization } from '../../src-core/analysis/optimize/suggested';
import { milliseconds, printTable, read, require, ROOT } from './measure';
import { nameOf } from './ordinary';

const GOAL_SECONDS = 2;

/** "Find the best" as the window first offers it on each example, and its opposite. No point of a sweep may beat either. */
export function benchOptimize() {
  const rows = readdirSync(join(ROOT, 'examples')).map((file) => {
    const scenario = read(ROOT, 'examples', file);
    const spec = suggestedOptimization(scenario);
    const [highest, lowest] = ['maximize', 'minimize'].map((goal) => optimize(scenario, { ...spec, goal }));
    const { of } = findMeasure(scenario, spec.outcome, []);
    const { points } = sweep(scenario, { vary: [{ ...spec.vary[0], points: 14 }] });
    const values = points.flatMap(({ result }) => (result.variables ? of(result) : []));
    const slack = 1e-8 * Math.max(...values.map(Math.abs));
    require(highest.value >= Math.max(...values) - slack &&
      lowest.value <=
        Math.min(...values) +
          slack, `A sweep of ${file} goes beyond the range from ${lowest.value} to ${highest.value}`);
    const slower = highest.seconds > lowest.seconds ? highest : lowest;
    return {
      Example: nameOf(file),
      Input: spec.vary[0].input,
      Solves: slower.solves,
      Time: milliseconds(slower.seconds),
      Goal: slower.seconds <= GOAL_SECONDS ? 'met' : 'missed',
    };
  });
  printTable(`Find the best: one input, the slower of maximising and minimising (goal ${GOAL_SECONDS} s)`, rows);
}
