import { listed, quoted } from '../support/suggest';
import { tableError, type RawRow } from './grid';
import { isMissing, looksNumeric } from './numbers';
import type { DataTable } from './table';

export interface Regressor {
  name: string;
  values: number[];
}

export interface SeriesColumns {
  price: string;
  quantity: string;
  controls?: string[];
  instruments?: string[];
}

/** Observations of a market over time or places, with nothing missing. */
export interface Series {
  lines: number[];
  price: Regressor;
  quantity: Regressor;
  controls: Regressor[];
  instruments: Regressor[];
}

const MOST_CATEGORIES = 200;

/** Rows with a missing value are left out, and the table's notes say which. */
function completeRows(table: DataTable, columns: number[]): RawRow[] {
  const isComplete = (row: RawRow): boolean => columns.every((column) => !isMissing(table.cell(row, column)));
  const dropped = table.rows.filter((row) => !isComplete(row));
  if (dropped.length > 0)
    table.notes.push(
      `Left out for a missing value: ${dropped.length} row${dropped.length > 1 ? 's' : ''} (line ${listed(dropped.map(({ line }) => `${line}`))}).`,
    );
  return table.rows.filter(isComplete);
}

function isNumeric(table: DataTable, rows: RawRow[], column: number): boolean {
  const filled = rows.map((row) => table.cell(row, column)).filter((cell) => !isMissing(cell));
  // A mostly numeric column with a stray word is a mistake to report, not a set of categories.
  return filled.filter(looksNumeric).length > filled.length / 2;
}

export function seriesIn(
  table: DataTable,
  { price, quantity, controls = [], instruments = [] }: SeriesColumns,
): Series {
  const wanted = [price, quantity, ...controls, ...instruments].map((header) => table.column(header));
  const repeated = wanted.find((column, k) => wanted.indexOf(column) < k);
  if (repeated !== undefined)
    throw tableError(
      `The column ${quoted(table.headers[repeated])} is used twice. Each column can have one part in the fit.`,
    );
  const rows = completeRows(table, wanted);
  const numeric = (column: number): Regressor => ({
    name: table.headers[column],
    values: rows.map((row) => table.number(row, column) ?? NaN),
  });

  /** A text column becomes a dummy for each of its values but the first. */
  const regressors = (header: string): Regressor[] => {
    const column = table.column(header);
    if (rows.length === 0 || isNumeric(table, rows, column)) return [numeric(column)];
    const labels = rows.map((row) => String(table.cell(row, column)).toLowerCase().replace(/\s+/g, ' '));
    const categories = [...new Set(labels)].sort();
    if (categories.length > MOST_CATEGORIES)
      throw tableError(
        `The text column ${quoted(header)} has ${categories.length} different values, and the limit for dummies is ${MOST_CATEGORIES}.`,
      );
    if (categories.length === 1)
      throw tableError(`The column ${quoted(header)} never varies, so it explains nothing. Leave it out.`);
    return categories.slice(1).map((category) => ({
      name: `${table.headers[column]}: ${category}`,
      values: labels.map((label) => (label === category ? 1 : 0)),
    }));
  };
  return {
    lines: rows.map(({ line }) => line),
    price: numeric(wanted[0]),
    quantity: numeric(wanted[1]),
    controls: controls.flatMap(regressors),
    instruments: instruments.flatMap(regressors),
  };
}

/** The values of an empirical shock: the column chosen as `values`, or the only numeric one. */
export function valuesIn(table: DataTable): number[] {
  const chosen = table.options.columns?.values;
  const numeric = table.headers.filter((_, column) => isNumeric(table, table.rows, column));
  if (!chosen && table.headers.length > 1 && numeric.length !== 1) {
    throw tableError(
      `Say which column holds the values with --column values=HEADER. The columns are ${listed(table.headers.map(quoted), 20)}.`,
    );
  }
  const column = table.column(chosen ? chosen : (numeric.at(0) ?? table.headers[0]));
  if (!chosen && table.headers.length > 1)
    table.notes.push(`The values were taken from the column ${quoted(table.headers[column])}.`);
  const rows = completeRows(table, [column]);
  if (rows.length === 0) throw tableError(`The column ${quoted(table.headers[column])} has no values.`);
  return rows.map((row) => table.number(row, column) ?? NaN);
}
