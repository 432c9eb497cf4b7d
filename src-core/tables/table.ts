import { InputError } from '../support/errors';
import { best, indices } from '../support/numbers';
import { didYouMean, listed, quoted } from '../support/suggest';
import { readGrid, tableError, type GridOptions, type RawCell, type RawRow } from './grid';
import { isAmbiguous, isMissing, looksNumeric, marksShown, readingsOf, type DecimalMark } from './numbers';

export interface TableOptions extends GridOptions {
  decimal?: DecimalMark;
  /** Which header holds each field, where the header's own name does not say; '' for none. */
  columns?: Record<string, string>;
}

/** A cell that reads differently under the two decimal marks, with nothing in the table to settle it. */
export class AmbiguousNumber extends InputError {
  constructor(
    readonly place: string,
    readonly written: string,
    readonly readings: Record<DecimalMark, number>,
  ) {
    super([
      {
        path: [],
        message: `${place}: ${quoted(written)} could be ${readings.point} or ${readings.comma}. Say which with --decimal point or --decimal comma.`,
      },
    ]);
  }
}

const LINES_FOR_HEADER = 30;

/** Headers match whatever their case, spacing and unit: "Capacity (MW)" is `capacity`. */
export function headerKey(header: string): string {
  return header
    .toLowerCase()
    .replace(/\(.*\)|\[.*\]/g, '')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The one reader behind firm lists, observed markets, price series and empirical shocks. */
export class DataTable {
  private readonly marks = new Map<number, DecimalMark | undefined>();

  private constructor(
    readonly headers: string[],
    readonly rows: RawRow[],
    /** Whatever was assumed or left out. Readers add to it. */
    readonly notes: string[],
    readonly sheets: string[],
    readonly options: TableOptions,
    private readonly delimiter: string | undefined,
  ) {}

  /** `expected` are headers that would mark the header row below a title. */
  static async read(
    source: Uint8Array | string,
    expected: readonly string[],
    options: TableOptions = {},
  ): Promise<DataTable> {
    const { rows, notes, sheets, delimiter } = await readGrid(source, options);
    if (rows.length === 0) throw tableError('The table is empty.');
    const at = findHeader(rows, [...expected, ...Object.values(options.columns ?? {})]);
    const width = rows
      .slice(Math.max(at, 0))
      .reduce((most, { cells }) => Math.max(most, cells.findLastIndex((cell) => cell !== '') + 1), 0);
    const written = at < 0 ? [] : rows[at].cells.map(String);
    const headers = indices(width).map((k) => (written[k] ? written[k] : `Column ${k + 1}`));

    const isAside = ({ cells }: RawRow): boolean =>
      (/^#(?!n\/?a|\S+[!?]$)|^(sources?|notes?)\s*:/i.test(String(cells[0])) && !cells.slice(1).some(looksNumeric)) ||
      (at >= 0 && cells.join() === rows[at].cells.join());
    const skipped = rows.filter((row, i) => i < at || (i > at && isAside(row)));
    const data = rows.filter((row, i) => i > at && !isAside(row));
    if (skipped.length > 0)
      notes.push(
        `Not data (a title, a comment or a repeated header): line ${listed(skipped.map(({ line }) => `${line}`))}.`,
      );
    if (data.length === 0) throw tableError('The table has a header but no rows.');

    const long =
      at < 0 || sheets.length > 0
        ? undefined
        : data.find(({ cells }) =>
            cells.slice(written.findLastIndex((header) => header !== '') + 1).some((cell) => cell !== ''),
          );
    if (long)
      throw tableError(
        `Line ${long.line} has more cells than the header. A name or number with ${quoted(delimiter ?? ',')} in it needs quotation marks, and every column needs a header.`,
      );
    return new DataTable(headers, data, notes, sheets, options, delimiter);
  }

  /** The column with this header. */
  column(header: string): number {
    const matching = (same: (own: string) => boolean): number[] =>
      indices(this.headers.length).filter((k) => same(this.headers[k]));
    const exact = matching((own) => own === header);
    const found = exact.length > 0 ? exact : matching((own) => headerKey(own) === headerKey(header));
    if (found.length > 1) throw tableError(`Several columns are headed ${quoted(header)}. Rename all but one.`);
    if (found.length === 0)
      throw tableError(
        `There is no column ${quoted(header)}.${didYouMean(header, this.headers) || ` The columns are ${listed(this.headers.map(quoted), 20)}.`}`,
      );
    return found[0];
  }

  cell({ cells }: RawRow, column: number): RawCell {
    return cells.at(column) ?? '';
  }

  place({ line }: RawRow, column: number): string {
    return `Line ${line}, column ${quoted(this.headers[column])}`;
  }

  fail(row: RawRow, column: number, message: string): never {
    throw tableError(`${this.place(row, column)}: ${message}`);
  }

  /** Nothing for an empty cell or `NA`. */
  number(row: RawRow, column: number): number | undefined {
    const cell = this.cell(row, column);
    if (typeof cell === 'number' || isMissing(cell)) return typeof cell === 'number' ? cell : undefined;
    const readings = readingsOf(cell);
    const { point, comma } = readings;
    const mark =
      this.options.decimal ?? (isAmbiguous(readings) ? this.markFor(column) : point === undefined ? 'comma' : 'point');
    if (!mark) throw new AmbiguousNumber(this.place(row, column), cell, { point: point ?? NaN, comma: comma ?? NaN });
    return (
      readings[mark] ??
      this.fail(
        row,
        column,
        `${quoted(cell)} is not a number${(point ?? comma) === undefined ? '' : ` with a decimal ${mark}`}.`,
      )
    );
  }

  /** The column's other cells decide, then the whole table's, then the fact that commas already separate cells. */
  private markFor(column: number): DecimalMark | undefined {
    if (!this.marks.has(column)) {
      const cells = this.rows.map((row) => this.cell(row, column));
      const usesPoints = this.delimiter === ',' && !cells.some((cell) => String(cell).includes(','));
      const own = marksShown(cells);
      const shown = own.length > 0 ? own : marksShown(this.rows.flatMap((row) => row.cells));
      this.marks.set(column, shown.length === 1 ? shown[0] : shown.length === 0 && usesPoints ? 'point' : undefined);
    }
    return this.marks.get(column);
  }
}

/** The row's index, or −1 if the table starts with its data. */
function findHeader(rows: RawRow[], expected: string[]): number {
  const head = rows.slice(0, LINES_FOR_HEADER);
  const keys = new Set(expected.map(headerKey).filter(Boolean));
  const known = ({ cells }: RawRow): number => cells.filter((cell) => keys.has(headerKey(String(cell)))).length;
  const likeliest = best(indices(head.length), (i) => known(head[i])) ?? 0;
  if (known(head[likeliest]) >= Math.min(2, head[likeliest].cells.length)) return likeliest;
  // Otherwise it is the last row of words above the first row that has a number.
  const firstData = head.findIndex(
    ({ cells }) =>
      cells.some(looksNumeric) &&
      cells.filter((cell) => cell !== '').length >= Math.min(2, head[head.length - 1].cells.length),
  );
  if (firstData < 0) return 0;
  // A spoilt first number ("about 7", "#DIV/0!") must not pass for the header, and the header for a title.
  const isSpoilt = (cell: RawCell): boolean => /\s[-\d.,]+$|^#|^-?inf(inity)?$/i.test(String(cell));
  const words = ({ cells }: RawRow): number =>
    cells.filter((cell) => !isMissing(cell)).length - (cells.some(isSpoilt) ? 0.5 : 0);
  return best(indices(firstData).reverse(), (i) => words(head[i])) ?? -1;
}
