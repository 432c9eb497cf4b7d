import { expect } from 'vitest';
import { sweep } from '../../src-core';
import { findMeasure } from '../../src-core/analysis/measures/measures';

export const total = (values) => values.reduce((sum, value) => sum + value, 0);
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
export const members = (record, name, rows) => rows.map((row) => record[`${name}[${row.name}]`]);

export function iterated(start, step) {
  let point = start;
  for (let k = 0; k < 400; k++) point = step(point).map((value, i) => (value + point[i]) / 2);
  return point;
}

/** Of a rising function. */
export function root(rising, low, high) {
  for (let k = 0; k < 55; k++) {
    const middle = (low + high) / 2;
    [low, high] = rising(middle) > 0 ? [low, middle] : [middle, high];
  }
  return low;
}

/** The best of a grid, and then of ever finer grids around it. */
export function argmax(value, low, high) {
  let [best, step] = [low, (high - low) / 40];
  for (let round = 0, reach = 40; round < 14; round++, step /= 3, reach = 3) {
    const tried = Array.from({ length: 2 * reach + 1 }, (_, k) => best + (k - reach) * step).filter((x) => x >= low);
    const values = tried.map(value);
    best = tried[values.indexOf(Math.max(...values))];
  }
  return best;
}

/** The outcome along a saved sweep, at a few points. */
export function along(scenario, k = 0, points = 4) {
  const { vary, outcome } = scenario.sweeps[k];
  const { of } = findMeasure(scenario, outcome, []);
  return sweep(scenario, { vary: [{ ...vary[0], points }] }).points.map(({ result }) => {
    expect(result.status).toBe('solved');
    return of(result);
  });
}
export const steps = (values) => values.slice(1).map((value, k) => value - values[k]);
export const rises = (values) => steps(values).every((step) => step > 0);
