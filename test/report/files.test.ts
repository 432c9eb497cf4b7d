import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/scenarios';
import { csvRows } from '../support/tools';
import { csvOf, jsonKeysOf, RELEASED } from './released';

const kept = (name) => readFileSync(join(ROOT, 'test/fixtures/released', name), 'utf8');
const SENTENCES = ['note', 'finding', 'warning', 'method'];
/** Residuals and counts of work, which a better solver changes. */
const OF_THE_SOLVER = ['method', 'certificate'];

describe.each(Object.entries(RELEASED))('the files of the %s scenario', (name, scenario) => {
  it('have every CSV row that was released, in its order and with its value', () => {
    const [was, is] = [kept(`${name}.csv`), csvOf(scenario)].map((text) => csvRows(text));
    const keyOf = ({ table, item, measure, unit }) => [table, item, measure, unit].join('|');
    const released = new Set(was.map(keyOf));
    const still = is.filter((row) => released.has(keyOf(row)));
    expect(still.map(keyOf)).toEqual(was.map(keyOf));
    const differs = (row, { value, text }) =>
      row.text !== text ||
      (row.value === '') !== (value === '') ||
      !(Math.abs(row.value - value) <= 1e-9 * Math.max(1, Math.abs(value)));
    const isFigure = ({ table, measure }) => !SENTENCES.includes(measure) && !OF_THE_SOLVER.includes(table);
    expect(still.filter((row, k) => isFigure(row) && differs(row, was[k]))).toEqual([]);
  });

  it('have every JSON key that was released', () => {
    const keys = new Set(jsonKeysOf(scenario));
    const released = kept(`${name}.keys`).trim().split('\n');
    expect(released.filter((key) => !keys.has(key))).toEqual([]);
  });
});
