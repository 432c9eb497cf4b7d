import { listed } from '../../support/suggest';
import { filledCount, tableError, tidy, type CellKind, type RawCell, type RawRow } from '../cells';
import { clockText, dateText, type NumberFormat } from './formats';
import { isTrue, RichText, unescaped, walk, type Attributes } from './xml';

/** What the sheets of a workbook share. */
export interface Book {
  strings: string[];
  formats: NumberFormat[];
  countsFrom1904: boolean;
  /** Programs that cannot calculate ask for this, and save zero as the value of every formula. */
  isCalculatedOnOpening: boolean;
}

interface WrittenCell {
  attributes: Attributes;
  value?: string;
  formula?: string;
}

/** Empty cells before a filled one take memory too, so a few cells far to the right can be very many. */
const MOST_CELLS = 50_000_000;

export function readWorksheet(xml: string, book: Book): { rows: RawRow[]; notes: string[] } {
  const rows: RawRow[] = [];
  const hiddenLines = new Set<number>();
  const mergedRanges: string[] = [];
  const inline = new RichText();
  let row: RawRow = { line: 0, cells: [] };
  let cell: WrittenCell = { attributes: {} };
  let [column, cellCount] = [-1, 0];

  function store(): void {
    const { content, kind } = contentOf(cell, book);
    if (content === '') return;
    if ((cellCount += Math.max(0, column + 1 - row.cells.length)) > MOST_CELLS)
      throw tableError(`A sheet has more than the limit of ${MOST_CELLS / 1e6} million cells.`);
    put(row, column, content, kind);
  }

  walk(xml, {
    open(tag, attributes) {
      if (tag === 'c') {
        cell = { attributes: attributes() };
        column = cell.attributes.r === undefined ? column + 1 : placeOf(cell.attributes.r).column;
      } else if (tag === 'row') {
        const { r, hidden } = attributes();
        [row, column] = [{ line: Number(r) || row.line + 1, cells: [] }, -1];
        if (isTrue(hidden)) hiddenLines.add(row.line);
      } else if (tag === 'mergeCell') mergedRanges.push(attributes().ref ?? '');
    },
    close(tag, text) {
      if (tag === 'v') cell.value = unescaped(text);
      else if (tag === 'f') cell.formula = unescaped(text);
      else if (tag === 'is') cell.value = inline.take();
      else if (tag === 'c') store();
      else if (tag === 'row' && filledCount(row) > 0) rows.push(row);
      else inline.close(tag, text);
    },
  });

  const filled = fillMerged(rows, mergedRanges);
  const hidden = rows.filter(({ line }) => hiddenLines.has(line)).map(({ line }) => `${line}`);
  const notes = [
    filled.length > 0 && `Cells merged over several rows were read as the value of each: ${listed(filled)}.`,
    hidden.length > 0 && `Rows that are hidden or filtered out were read too: line ${listed(hidden)}.`,
  ];
  return { rows, notes: notes.filter((note) => note !== false) };
}

function put(row: RawRow, column: number, content: RawCell, kind: CellKind | undefined): void {
  while (row.cells.length < column) row.cells.push('');
  row.cells[column] = content;
  if (kind) (row.kinds ??= {})[column] = kind;
}

/** "B3" is line 3 and column 1. */
function placeOf(reference: string): { line: number; column: number } {
  const parts = /^\$?([A-Z]{1,3})\$?(\d+)$/i.exec(reference);
  if (!parts) throw new Error(`No cell is called ${reference}`);
  let column = 0;
  for (const letter of parts[1]) column = 26 * column + parseInt(letter, 36) - 9;
  return { line: Number(parts[2]), column: column - 1 };
}

function contentOf(
  { attributes, value = '', formula }: WrittenCell,
  book: Book,
): { content: RawCell; kind?: CellKind } {
  const { t: type = 'n', s: style = '0' } = attributes;
  const isUnsaved = value === '' ? type !== 'str' : value === '0' && book.isCalculatedOnOpening;
  if (formula !== undefined && isUnsaved) return { content: `=${formula}`, kind: 'unsaved' };
  if (type === 'e') return { content: value || '#ERROR!', kind: 'error' };
  if (value === '') return { content: '' };
  if (type === 'b') return { content: isTrue(value) ? 'TRUE' : 'FALSE' };
  if (type === 's') {
    const shared = book.strings.at(Number(value));
    if (shared === undefined) throw new Error("A cell's text is missing");
    return { content: tidy(shared) };
  }
  const number = Number(value);
  if (type === 'd') return { content: value.replace(/^1899-12-3[01]T/, '').replace('T', ' ') };
  if (type !== 'n' || !Number.isFinite(number)) return { content: tidy(value) };
  const format = book.formats.at(Number(style));
  // A time of day is a fraction of the day before the calendar starts.
  if (format === 'time' && number >= 0 && number <= 1) return { content: clockText(number) };
  if (format === 'duration') return { content: clockText(number) };
  if (format === 'date' || format === 'time') return { content: dateText(number, book.countsFrom1904) };
  return { content: number, kind: format === 'percentage' ? format : undefined };
}

/** A merged range keeps its value in its first cell alone, as with an owner beside several plants. Gives the ranges filled. */
function fillMerged(rows: RawRow[], ranges: string[]): string[] {
  const positions = new Map(rows.map(({ line }, i) => [line, i]));
  const filled: string[] = [];
  for (const range of ranges.filter((one) => one.includes(':'))) {
    const [{ line, column }, last] = range.split(':').map(placeOf);
    const top = positions.get(line);
    const content = top === undefined ? '' : (rows[top].cells.at(column) ?? '');
    if (top === undefined || content === '') continue;
    let next = top + 1;
    for (; next < rows.length && rows[next].line <= last.line; next++)
      put(rows[next], column, content, rows[top].kinds?.[column]);
    if (next > top + 1) filled.push(range);
  }
  return filled;
}
