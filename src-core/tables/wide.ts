import { indices } from '../support/numbers';
import { tableError, tellingColumns, type Layout, type RawCell, type RawRow } from './cells';
import { looksNumeric } from './numbers';

/** 2020, 2020-Q1, 2020M01, 2020-01-31, and the World Bank's "2020 [YR2020]". */
const PERIOD = /^(1[89]|20)\d\d( ?\[YR\d{4}\]|[- ]?[HMQSW]\d{1,2}|(-\d\d){1,2})?$/i;
/** Two numbers near 2000 may well be data. */
const FEWEST_PERIODS = 3;

/** The columns of a row that names periods in order after one or more labels. None if it is no such row. */
export function periodColumns(cells: RawCell[]): number[] {
  const columns = indices(cells.length).filter((k) => PERIOD.test(String(cells[k])));
  const steps = columns
    .slice(1)
    .map((k, i) => String(cells[k]).localeCompare(String(cells[columns[i]]), 'en', { numeric: true }));
  const isHeader =
    columns.length >= FEWEST_PERIODS &&
    columns[0] > 0 &&
    steps.every((step) => step !== 0 && step === steps[0]) &&
    cells.filter(looksNumeric).every((cell) => PERIOD.test(String(cell)));
  return isHeader ? columns : [];
}

/** A table with a row for each series and a column for each period, turned so that each series is a column. */
export function turned({ headers, rows, notes }: Layout): Layout {
  const periods = periodColumns(headers);
  if (periods.length === 0)
    throw tableError('The header names no periods, such as 2020 or 2020-Q1, so the table cannot be turned (--wide).');
  const series = rows.filter(({ cells }) => periods.some((k) => (cells.at(k) ?? '') !== ''));
  if (series.length === 0) throw tableError('The table has no values under its periods.');
  const periodRow = (k: number): RawRow => ({
    line: k + 1,
    cells: [headers[k], ...series.map(({ cells }) => cells.at(k) ?? '')],
    kinds: Object.fromEntries(series.flatMap(({ kinds }, i) => (kinds?.[k] ? [[i + 1, kinds[k]]] : []))),
  });
  return {
    headers: ['Period', ...seriesNames(series, periods[0])],
    units: [],
    rows: periods.map(periodRow),
    notes: [...notes, 'The table was turned, so a line named here is a column of the file.'],
  };
}

/** A series is named by the labels that tell it apart, without the codes that only repeat a label before them. */
function seriesNames(series: RawRow[], labelCount: number): string[] {
  const namesBy = (columns: number[]): string[] => series.map(({ cells }) => columns.map((k) => cells[k]).join(', '));
  const telling = tellingColumns(indices(labelCount), namesBy);
  return namesBy(telling.length > 0 ? telling : [0]);
}
