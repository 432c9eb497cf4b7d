import { InputError } from '../support/errors';
import { indices } from '../support/numbers';
import { didYouMean, listed, quoted } from '../support/suggest';
import { counted, headerKey, spellingKey, tableError, tidy, type Layout, type RawCell, type RawRow } from './cells';
import { readGrid, type Grid, type GridOptions } from './grid';
import { promiseOf } from './header';
import { layoutOf } from './layout';
import { isGapMark, isMissing, isSpreadsheetError, splitFlag } from './marks';
import { isAmbiguous, marksShown, readingsOf, type DecimalMark } from './numbers';
import { periodColumns, turned } from './wide';

export interface TableOptions extends GridOptions {
  decimal?: DecimalMark;
  /** Which header holds each field, where the header's own name does not say; '' for none. */
  columns?: Record<string, string>;
  /** Further marks for a gap. */
  missing?: string[];
  /** Each row is a series, and each column a period. */
  wide?: boolean;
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

const MOST_HEADERS_LISTED = 20;

/** The one reader behind firm lists, observed markets, price series, empirical shocks and tables of states. */
export class DataTable {
  readonly headers: string[];
  /** From a row of units under the names; may be shorter than `headers`. */
  readonly units: string[];
  readonly rows: RawRow[];
  readonly sheets: Grid['sheets'];
  /** Whether the file has periods for headers, so that it can be turned. */
  readonly isWide: boolean;
  private readonly delimiter: string | undefined;
  private readonly ownGapMarks: Set<string>;
  private readonly decimalMarks = new Map<number, DecimalMark | undefined>();
  private readonly remarks: string[];
  private readonly gapsMet = new Sightings();
  private readonly flagsMet = new Sightings();

  private constructor(
    grid: Grid,
    layout: Layout,
    readonly options: TableOptions,
  ) {
    const { headers, rows, units, notes } = options.wide ? turned(layout) : layout;
    [this.headers, this.rows, this.units, this.remarks] = [headers, rows, units, [...notes]];
    [this.sheets, this.delimiter] = [grid.sheets, grid.delimiter];
    this.isWide = periodColumns(layout.headers).length > 0;
    this.ownGapMarks = new Set(options.missing?.map((mark) => markKey(tidy(mark))));
  }

  /** `expected` are headers that would mark the header row below a title, and the sheet among several. */
  static async read(
    source: Uint8Array | string,
    expected: readonly string[],
    options: TableOptions = {},
  ): Promise<DataTable> {
    const names = options.wide ? [] : [...expected, ...Object.values(options.columns ?? {})].filter(Boolean);
    const grid = await readGrid(source, options, (rows) => promiseOf(rows, names));
    return new DataTable(grid, layoutOf(grid, names), options);
  }

  /** Whatever was assumed or left out so far. */
  get notes(): string[] {
    return [
      ...this.remarks,
      ...this.gapsMet.sentence('Read as no value'),
      ...this.flagsMet.sentence('Values were used without their flags'),
    ];
  }

  note(text: string): void {
    this.remarks.push(text);
  }

  /** The columns with this very header, or else with it in another case or spacing. */
  columnsHeaded(header: string): number[] {
    const plain = (text: string): string => tidy(text).toLowerCase().replace(/\s+/g, ' ');
    const exact = this.columnsWhere((own) => own === header);
    return exact.length > 0 ? exact : this.columnsWhere((own) => plain(own) === plain(header));
  }

  /** The column with this header. Its unit may be left out, but another unit means another column. */
  column(header: string): number {
    const statesUnit = (text: string): boolean => headerKey(text) !== spellingKey(text);
    const found = [
      this.columnsHeaded(header),
      this.columnsWhere((_, k) => statesUnit(header) && spellingKey(this.withUnit(k)) === spellingKey(header)),
      this.columnsWhere(
        (own, k) => headerKey(own) === headerKey(header) && !(statesUnit(header) && statesUnit(this.withUnit(k))),
      ),
    ].find((columns) => columns.length > 0);
    if (!found)
      throw tableError(
        `There is no column ${quoted(header)}.${(!this.needsTurning && didYouMean(header, this.headers)) || ` ${this.describeColumns()}`}`,
      );
    const different = [...new Set(found.map((k) => quoted(this.headers[k])))];
    if (found.length > 1)
      throw tableError(
        `Several columns are headed ${quoted(header)}. ${different.length > 1 ? `Choose among ${listed(different)}.` : 'Rename all but one.'}`,
      );
    return found[0];
  }

  /** For a message that asks the user to choose one. */
  describeColumns(): string {
    return this.needsTurning
      ? `The columns are periods: if each row is a series, turn the table (--wide).`
      : `The columns are ${listed(this.headers.map(quoted), MOST_HEADERS_LISTED)}.`;
  }

  /** A column's header, with the unit written under it. */
  withUnit(column: number): string {
    const unit = this.units.at(column);
    return unit ? `${this.headers[column]} (${unit})` : this.headers[column];
  }

  /** As a spreadsheet shows it, errors and all. */
  shown({ cells, kinds }: RawRow, column: number): string {
    const cell = cells.at(column) ?? '';
    return kinds?.[column] === 'percentage' ? `${Number((100 * Number(cell)).toPrecision(15))}%` : String(cell);
  }

  /** A cell that is put to use. An error, or a formula with no value, is refused. */
  cell(row: RawRow, column: number): RawCell {
    const [cell, kind] = [row.cells.at(column) ?? '', row.kinds?.[column]];
    if (kind === 'unsaved')
      this.fail(
        row,
        column,
        `The formula ${quoted(String(cell))} has no saved value. Open the workbook in a spreadsheet program, recalculate it and save it.`,
      );
    if ((kind === 'error' || isSpreadsheetError(cell)) && !this.isOwnGapMark(cell))
      this.fail(row, column, `The cell holds the error ${cell}. Mend it, or name it as a mark for a gap (--missing).`);
    return cell;
  }

  isPercentage(row: RawRow, column: number): boolean {
    return this.shown(row, column).includes('%');
  }

  /** Whether a cell has no value. More marks mean that among numbers than among names, where "W" may be the West. */
  isGap(row: RawRow, column: number, among: 'numbers' | 'names' = 'numbers'): boolean {
    const cell = this.cell(row, column);
    return (among === 'numbers' ? isGapMark(cell) : isMissing(cell)) || this.isOwnGapMark(cell);
  }

  /** As `isGap`, for a cell that is being read: its mark goes into the notes. */
  notesGap(row: RawRow, column: number, among: 'numbers' | 'names'): boolean {
    const isGap = this.isGap(row, column, among);
    if (isGap) this.gapsMet.add(this.shown(row, column), row, this.headers[column]);
    return isGap;
  }

  /** Nothing for a gap. */
  number(row: RawRow, column: number): number | undefined {
    if (this.notesGap(row, column, 'numbers')) return undefined;
    const cell = this.cell(row, column);
    if (typeof cell === 'number') return cell;
    const { value, flag = '' } = splitFlag(cell);
    const readings = readingsOf(value);
    const { point, comma } = readings;
    if ((point ?? comma) === undefined)
      this.fail(
        row,
        column,
        `${quoted(cell)} is not a number.${/\d/.test(cell) ? '' : ' If it stands for no value, name it as a mark for a gap (--missing).'}`,
      );
    const mark =
      this.options.decimal ?? (isAmbiguous(readings) ? this.markFor(column) : point === undefined ? 'comma' : 'point');
    if (!mark) throw new AmbiguousNumber(this.place(row, column), cell, { point: point ?? NaN, comma: comma ?? NaN });
    this.flagsMet.add(flag, row, this.headers[column]);
    return readings[mark] ?? this.fail(row, column, `${quoted(cell)} is not a number with a decimal ${mark}.`);
  }

  place({ line }: RawRow, column: number): string {
    return `Line ${line}, column ${quoted(this.headers[column])}`;
  }

  fail(row: RawRow, column: number, message: string): never {
    throw tableError(`${this.place(row, column)}: ${message}`);
  }

  private get needsTurning(): boolean {
    return this.isWide && !this.options.wide;
  }

  private columnsWhere(test: (header: string, column: number) => boolean): number[] {
    return indices(this.headers.length).filter((k) => test(this.headers[k], k));
  }

  private isOwnGapMark(cell: RawCell): boolean {
    return this.ownGapMarks.size > 0 && this.ownGapMarks.has(markKey(cell));
  }

  /** The column's other cells decide, then the whole table's, then the fact that commas already separate cells. */
  private markFor(column: number): DecimalMark | undefined {
    if (!this.decimalMarks.has(column)) {
      const cells = this.rows.map((row) => row.cells.at(column) ?? '');
      const usesPoints = this.delimiter === ',' && !cells.some((cell) => String(cell).includes(','));
      const own = marksShown(cells);
      const shown = own.length > 0 ? own : marksShown(this.rows.flatMap((row) => row.cells));
      this.decimalMarks.set(
        column,
        shown.length === 1 ? shown[0] : shown.length === 0 && usesPoints ? 'point' : undefined,
      );
    }
    return this.decimalMarks.get(column);
  }
}

/** A mark matches in any case, and a code such as −999 also as −999.00. */
function markKey(cell: RawCell): string {
  return String(cell)
    .toLowerCase()
    .replace(/^−/, '-')
    .replace(/(?<=^-?\d+)[.,](0{1,2}|0{4,})$/, '');
}

/** The marks that reading met, each with the rows that have it. */
class Sightings {
  private readonly marks = new Map<string, { header: string; lines: Set<number> }>();

  add(mark: string, { line }: RawRow, header: string): void {
    if (mark === '') return;
    const known = this.marks.get(mark) ?? { header, lines: new Set() };
    this.marks.set(mark, known);
    known.lines.add(line);
  }

  sentence(opening: string): string[] {
    const items = [...this.marks].map(([mark, { header, lines }]) => {
      const [first] = lines;
      const others = lines.size > 1 ? `, and ${counted(lines.size - 1, 'more row')}` : '';
      return `${quoted(mark)} (line ${first}, column ${quoted(header)}${others})`;
    });
    return items.length > 0 ? [`${opening}: ${listed(items)}.`] : [];
  }
}
