import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/scenarios';
import { csvRows } from '../support/tools';
import { block, report } from './reading';
import { csvOf, jsonKeysOf, RELEASED } from './released';

const kept = (name) => readFileSync(join(ROOT, 'test/fixtures/released', name), 'utf8');
const SENTENCES = ['note', 'finding', 'warning', 'method'];
/** Residuals and counts of work, which a better solver changes. */
const OF_THE_SOLVER = ['method', 'certificate'];
/** Columns that the released tables lacked. */
const ADDED_MEASURES = ['averagePrice'];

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

  it('have no further row in the tables that a page groups by owner or shortens', () => {
    const isRegrouped = ({ table }) => /^(firms|margins|(profit|price)-risk|.*-(outputs|profits))$/.test(table);
    const [was, is] = [kept(`${name}.csv`), csvOf(scenario)].map((text) =>
      csvRows(text)
        .filter((row) => isRegrouped(row) && !ADDED_MEASURES.includes(row.measure))
        .map(({ table, item, measure }) => [table, item, measure]),
    );
    expect(is).toEqual(was);
  });

  it('have every JSON key that was released', () => {
    const keys = new Set(jsonKeysOf(scenario));
    const released = kept(`${name}.keys`).trim().split('\n');
    expect(released.filter((key) => !keys.has(key))).toEqual([]);
  });
});

it('keeps in files what a page no longer shows', () => {
  const found = report(RELEASED.owned);
  expect(block(found, 'price-risk').columns.map(({ key }) => key)).not.toContain('expectedShortfall');
  expect(block(found, 'owners').isFileOnly).toBe(true);
  expect(csvRows(csvOf(RELEASED.owned)).map(({ table, item, measure }) => `${table}|${item}|${measure}`)).toEqual(
    expect.arrayContaining([
      'price-risk|Price|expectedShortfall',
      'owners|Hydro|profit',
      'firms|Dam|owner',
      'profit-risk|Hydro (all plants)|sd',
    ]),
  );
  expect(jsonKeysOf(RELEASED.owned)).toEqual(
    expect.arrayContaining([
      '.answer.market.risk.price.expectedShortfall',
      '.answer.market.risk.profits.histogram.probabilities',
      '.answer.market.risk.owners.histogram.probabilities',
    ]),
  );
});
