import { InputError } from '../support/errors';
import { marked } from '../support/notation';
import { didYouMean, listed, quoted } from '../support/suggest';
import { counted, shown, tableError, tidy, type Layout, type RawCell, type RawRow } from './cells';
import { columnsNamed, headersIn, withUnit } from './columns';
import { filtered, valuesUnder, type FilteredColumn, type RowFilter } from './filter';
import { readGrid, type Grid, type GridOptions } from './grid';
import { promiseOf } from './header';
import { layoutOf } from './layout';
import { isGapMark, isMissing, isSpreadsheetError, splitFlag } from './marks';
import { isAmbiguous, marksShown, readingsOf, type DecimalMark } from './numbers';
import { stackingColumns, unstacked } from './stacking';
import { periodColumns, turned } from './wide';

export interface TableOptions extends GridOptions {
  decimal?: DecimalMark;
  /** The header or the formula in columns that gives each field, where the header's own name does not say; '' for none. */
  columns?: Record<string, string>;
  /** Further marks for a gap. */
  missing?: string[];
  /** Each row is a series, and each column a period. */
  wide?: boolean;
  where?: RowFilter;
  /** The header of a column whose values each get columns of their own. */
  unstack?: string;
  /** Rows that state a start and an end are not weighed by their lengths. */
  equallyLikely?: boolean;
}

/** A column that a formula gives. */
export interface ComputedColumn {
  formula: string;
  /** The file's columns that it names. */
  sources: number[];
  isLogarithm: boolean;
  /** A number, a formula in the scenario's names, or nothing where a source has a gap. */
  cellIn: (row: RawRow) => RawCell;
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
        message: `${place}: ${quoted(written)} could be ${marked(`${readings.point}`)} or ${marked(`${readings.comma}`)}. Say which with --decimal point or --decimal comma.`,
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
  /** As the file has them, before it is turned or unstacked. */
  readonly fileHeaders: string[];
  readonly filteredBy: FilteredColumn[];
  readonly isUnstacked: boolean;
  /** The header that tells stacked rows apart, once a reader has noticed them. */
  stackedBy: string | undefined;
  /** Whether a reader has found starts and ends for the rows. */
  hasLengths = false;
  /** These are numbered after the file's own columns. */
  readonly computed: ComputedColumn[] = [];
  /** Rows that are not kept still show the decimal mark. */
  private readonly allRows: RawRow[];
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
    const { where = [], wide, unstack } = options;
    // A wide table is filtered by its labels, and once it is turned, by its periods.
    const byLabels = filtered(layout, where);
    const rest = where.filter(([header]) => !byLabels.by.some(({ asked }) => asked === header));
    const kept = wide ? filtered(turned(byLabels.layout), rest) : { layout: byLabels.layout, by: [] };
    const stacked = unstack === undefined ? undefined : columnsNamed(kept.layout, unstack).at(0);
    const { headers, rows, units, notes } = stacked === undefined ? kept.layout : unstacked(kept.layout, stacked);
    [this.fileHeaders, this.allRows] = [layout.headers, layout.rows];
    [this.filteredBy, this.isUnstacked] = [[...byLabels.by, ...kept.by], stacked !== undefined];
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
    const names = options.wide
      ? []
      : [...expected, ...Object.values(options.columns ?? {}).flatMap(headersIn)].filter(Boolean);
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
    if (!this.remarks.includes(text)) this.remarks.push(text);
  }

  /**
   * Notes that rows with the same `keys` are told apart by other columns, or by those `among` them, if they are.
   * `outcome` says what then becomes of the rows, and `remedy` what else can be done than to keep one series.
   */
  noteStacking(keys: number[], outcome: string, remedy?: (header: string) => string, among?: number[]): boolean {
    const columns = stackingColumns(this, keys, among);
    if (columns.length === 0) return false;
    const headed = (own: number[]): string => listed(own.map((k) => quoted(this.headers[k])));
    const [header, values] = [this.headers[columns[0]], valuesUnder(this.rows, columns[0])];
    this.stackedBy = header;
    this.note(
      `The table is stacked: the same ${headed(keys)} comes again for each ${headed(columns)} (${listed(values.map(quoted))}), and ${outcome}. Keep the rows of one (--where ${quoted(`${header}=${values[0]}`)})${remedy ? `, or ${remedy(header)}` : ''}.`,
    );
    return true;
  }

  /** Whether rows were kept by this column, which is then no unused one. */
  choosesRows(column: number): boolean {
    return this.filteredBy.some(({ header }) => header === this.headers[column]);
  }

  /** With the computed columns. */
  get width(): number {
    return this.headers.length + this.computed.length;
  }

  formulaOf(column: number): ComputedColumn | undefined {
    return column < this.headers.length ? undefined : this.computed[column - this.headers.length];
  }

  headerOf(column: number): string {
    return this.formulaOf(column)?.formula ?? this.headers[column];
  }

  /** The column with this header. Its unit may be left out, but another unit means another column. */
  column(header: string): number {
    const found = columnsNamed(this, header);
    if (found.length === 0)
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

  /** As under "VAT (%)". */
  isHeadedAsPercentage(column: number): boolean {
    return !this.formulaOf(column) && /%|per ?cent|\bpct\b/i.test(withUnit(this, column));
  }

  /** As a spreadsheet shows it, errors and all. */
  shown(row: RawRow, column: number): string {
    return this.formulaOf(column) ? String(this.cell(row, column)) : shown(row, column);
  }

  /** A cell that is put to use. An error, or a formula with no value, is refused. */
  cell(row: RawRow, column: number): RawCell {
    const computed = this.formulaOf(column);
    if (computed) return computed.cellIn(row);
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
    if (this.formulaOf(column)) return cell === '';
    return (among === 'numbers' ? isGapMark(cell) : isMissing(cell)) || this.isOwnGapMark(cell);
  }

  /** As `isGap`, for a cell that is being read: its mark goes into the notes. */
  notesGap(row: RawRow, column: number, among: 'numbers' | 'names'): boolean {
    const isGap = this.isGap(row, column, among);
    if (isGap) this.gapsMet.add(this.formulaOf(column)?.formula ?? shown(row, column), row, this.headerOf(column));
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

  /** As `number`, but a computed cell that names the scenario's parameters stays a formula. */
  entry(row: RawRow, column: number): RawCell | undefined {
    const cell = this.formulaOf(column) && this.cell(row, column);
    return typeof cell === 'string' && cell !== '' ? cell : this.number(row, column);
  }

  place({ line }: RawRow, column: number): string {
    return `Line ${line}, column ${quoted(this.headerOf(column))}`;
  }

  fail(row: RawRow, column: number, message: string): never {
    throw tableError(`${this.place(row, column)}: ${message}`);
  }

  private get needsTurning(): boolean {
    return this.isWide && !this.options.wide;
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
      const marks = own.length > 0 ? own : marksShown(this.allRows.flatMap((row) => row.cells));
      this.decimalMarks.set(
        column,
        marks.length === 1 ? marks[0] : marks.length === 0 && usesPoints ? 'point' : undefined,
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
