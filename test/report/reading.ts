import { reportOf, solve } from '../../src-core';
import { toCsv } from '../../src-core/report/formats/csv';
import { withSavedStudies } from '../../src-core/report/studies/studies';
import { csvRows } from '../support/tools';

export const report = (scenario) => withSavedStudies(reportOf(scenario, solve(scenario)), scenario, () => undefined);
export const blocksOf = ({ sections }) => sections.flatMap(({ blocks }) => blocks);
export const block = (from, id) => blocksOf(from).find((one) => one.id === id);
export const findingsIn = (from) => block(from, 'findings')?.items.join(' ') ?? '';
export const seriesIn = (from, id, label) => block(from, id).series.find((series) => series.label === label);

/** A table's column, as shown. */
export function shown(from, id, key) {
  const { columns, rows } = block(from, id);
  const column = columns.findIndex((one) => one.key === key);
  return column < 0 ? undefined : rows.map((row) => row[column].text);
}

/** The values of one measure in the CSV, in the order of its items. */
export function exported(from, table, measure) {
  return csvRows(toCsv(from))
    .filter((row) => row.table === table && row.measure === measure)
    .map(({ value, text }) => (value === '' ? text : Number(value)));
}
