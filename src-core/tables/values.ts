import { indices } from '../support/numbers';
import { quoted } from '../support/suggest';
import { headerKey, tableError, type RawRow } from './cells';
import { namesValues } from './fields';
import { isGapMark } from './marks';
import { looksNumeric } from './numbers';
import { completeRows } from './observations';
import type { DataTable } from './table';

/** The values of an empirical shock: the column chosen as `values`, or the only numeric one. */
export function valuesIn(table: DataTable): number[] {
  const chosen = Object.entries(table.options.columns ?? {}).find(([name]) => namesValues(name))?.[1];
  const column = chosen ? table.column(chosen) : onlyNumericColumn(table);
  const rows = completeRows(table, [column]);
  if (rows.length === 0) throw tableError(`The column ${quoted(table.headers[column])} has no values.`);
  noteStackedSeries(table, rows);
  return rows.map((row) => table.number(row, column) ?? NaN);
}

/** Offices put one series under another in the same column, which shows in periods that come again. */
function noteStackedSeries(table: DataTable, rows: RawRow[]): void {
  const column = table.headers.findIndex((header) => /^(time|timeperiod|period|yyyymm)$/.test(headerKey(header)));
  if (column >= 0 && new Set(rows.map((row) => table.shown(row, column))).size < rows.length)
    table.note(
      `Periods come more than once under ${quoted(table.headers[column])}, so the values may be those of several series. All were used.`,
    );
}

function onlyNumericColumn(table: DataTable): number {
  if (table.headers.length === 1) return 0;
  // One number is enough: were a column that is mostly gaps passed over, the years beside it would become the values.
  const mayHoldValues = (column: number): boolean =>
    table.rows.some(({ cells }) => looksNumeric(cells.at(column) ?? '')) ||
    table.rows.some(({ kinds }) => kinds?.[column]) ||
    table.rows.every(({ cells }) => isGapMark(cells.at(column) ?? '') && cells.at(column));
  const candidates = indices(table.headers.length).filter(
    (column) => !(table.options.wide && column === 0) && mayHoldValues(column),
  );
  const isYears = (column: number): boolean =>
    table.rows.every((row) => /^(19|20)\d\d$/.test(table.shown(row, column)));
  if (candidates.length !== 1 || isYears(candidates[0]))
    throw tableError(`Say which column holds the values (--column values=HEADER). ${table.describeColumns()}`);
  table.note(`The values were taken from the column ${quoted(table.headers[candidates[0]])}.`);
  return candidates[0];
}
