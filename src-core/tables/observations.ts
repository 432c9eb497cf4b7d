import { quoted } from '../support/suggest';
import { counted, linesOf, type RawRow } from './cells';
import { columnsHeaded } from './columns';
import { looksNumeric } from './numbers';
import type { DataTable } from './table';
import { summaryNamed } from './words';

/** The EIA writes a year among its months as "2020 Total", or as month 13. */
const WHOLE_YEAR = /^\d{4} (annual )?(total|average)$/i;
const MONTH_13 = /^\d{4}13$/;

/**
 * The rows that have a value in each of these columns, without totals. The table's notes say which were left out.
 * `isCase` keeps a row whose label would otherwise mark a summary.
 */
export function completeRows(
  table: DataTable,
  numbers: number[],
  names: number[] = [],
  isCase: (label: string) => boolean = () => false,
): RawRow[] {
  const isComplete = (row: RawRow): boolean =>
    ![
      ...numbers.map((column) => table.notesGap(row, column, 'numbers')),
      ...names.map((column) => table.notesGap(row, column, 'names')),
    ].includes(true);
  const rows = withoutSummaries(table, isCase);
  const dropped = new Set(rows.filter((row) => !isComplete(row)));
  if (dropped.size > 0)
    table.note(`Left out for a missing value: ${counted(dropped.size, 'row')} (${linesOf([...dropped])}).`);
  return rows.filter((row) => !dropped.has(row));
}

/** A closing "Total" or "Average" is no observation, and nor is "2020 Total" among the months. Elsewhere "Total" may be a firm. */
function withoutSummaries(table: DataTable, isCase: (label: string) => boolean): RawRow[] {
  const { rows } = table;
  const months = columnsHeaded(table, 'YYYYMM').at(0);
  const labelOf = ({ cells }: RawRow): string =>
    String(months === undefined ? cells.find((cell) => cell !== '') : cells.at(months));
  const isYear = (row: RawRow): boolean => (months === undefined ? WHOLE_YEAR : MONTH_13).test(labelOf(row));
  const isSuspect = (row: RawRow): boolean => isYear(row) || summaryNamed(labelOf(row)) !== undefined;
  const suspects = rows.filter(isSuspect);
  if (suspects.length === 0 || suspects.length === rows.length) return rows;
  const closing = new Set(rows.slice(-suspects.length));
  const areSummaries = suspects.every((row) => (closing.has(row) && !isCase(labelOf(row))) || isYear(row));
  const which = `${quoted(labelOf(suspects[0]))}${suspects.length > 1 ? ' and the like' : ''} (${linesOf(suspects)})`;
  table.note(
    areSummaries
      ? `Left out as a summary of other rows: ${which}.`
      : `Read as observations, though they may sum up other rows: ${which}.`,
  );
  return areSummaries ? rows.filter((row) => !isSuspect(row)) : rows;
}

/** A word with a decimal number in it, such as "<0.5" or "1.2k". */
const SPOILT_NUMBER = /^\D{0,3}\d+[.,]\d+[^\d.,]*$/;
/** So few words among numbers are marks for gaps that the reader does not know, however often they come. */
const MOST_STRAY_WORDS = 2;

/**
 * Whether a column holds names. One that mixes numbers with words does so only if it looks like codes (A1, B2, 12);
 * otherwise its words are mistakes to report.
 */
export function holdsNames(table: DataTable, column: number): boolean {
  const cells = table.rows.filter((row) => !table.isGap(row, column, 'names')).map((row) => table.cell(row, column));
  const different = [...new Set(cells)];
  const [numbers, words] = [different.filter(looksNumeric), different.filter((cell) => !looksNumeric(cell))];
  if (2 * words.filter((word) => SPOILT_NUMBER.test(String(word))).length >= words.length) return false;
  return (
    numbers.length === 0 ||
    (words.length > Math.max(MOST_STRAY_WORDS, numbers.length) &&
      numbers.every((number) => /^\d+$/.test(String(number))) &&
      words.some((word) => /\d/.test(String(word))))
  );
}
