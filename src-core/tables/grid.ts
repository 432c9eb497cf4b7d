import Papa from 'papaparse';
import { InputError, messageOf } from '../support/errors';
import { best } from '../support/numbers';
import { requireReadableSize } from '../scenario/file';
import { didYouMean, listed, quoted } from '../support/suggest';
import { decodeUnicode } from '../support/text';

/** A spreadsheet's numbers arrive as numbers; everything else is trimmed text. */
export type RawCell = string | number;

export interface RawRow {
  /** As a spreadsheet or an editor counts, from 1. */
  line: number;
  cells: RawCell[];
}

export interface Grid {
  rows: RawRow[];
  /** Absent for a workbook or a single column. */
  delimiter?: string;
  sheets: string[];
  notes: string[];
}

export interface GridOptions {
  encoding?: string;
  sheet?: string;
}

const DELIMITERS = ['\t', ';', '|', ','];
const LINES_FOR_GUESSING = 200;

export function tableError(message: string): InputError {
  return InputError.at([], message);
}

/** The cells of a CSV, TSV or xlsx file, or of text pasted from a spreadsheet. Empty rows are gone. */
export async function readGrid(source: Uint8Array | string, options: GridOptions = {}): Promise<Grid> {
  requireReadableSize(source.length);
  if (typeof source === 'string') return splitText(source, []);
  const startsWith = (...bytes: number[]): boolean => bytes.every((byte, i) => source[i] === byte);
  if (startsWith(0x50, 0x4b, 0x03, 0x04)) return readWorkbook(source, options.sheet);
  if (startsWith(0xd0, 0xcf, 0x11, 0xe0))
    throw tableError('This is an old Excel file (.xls), or one with a password. Save it as .xlsx or CSV.');
  const unicode = options.encoding === undefined ? decodeUnicode(source) : undefined;
  if (unicode !== undefined) return splitText(unicode, []);
  if (options.encoding !== undefined) return splitText(decodeLegacy(source, options.encoding), []);
  const grid = splitText(decodeLegacy(source, 'windows-1252'), [
    'The file is not Unicode, so it was read as Windows-1252. If names look wrong, give its encoding (--encoding).',
  ]);
  // Western text has its accents one at a time. Runs of them are another alphabet, or UTF-8 with a damaged byte.
  const garbled = grid.rows.find(({ cells }) =>
    cells.some((cell) => /[À-ÿ][^\s -~]{3}|[ÂÃ][^\s -~\p{L}]|[ƒ‚ˆ‰‹˜]/u.test(String(cell))),
  );
  if (garbled)
    throw tableError(
      `Line ${garbled.line} is neither UTF-8 nor Windows-1252. Save the file as UTF-8, or give its encoding (--encoding).`,
    );
  return grid;
}

function decodeLegacy(bytes: Uint8Array, encoding: string): string {
  try {
    // As a stream, because some Node versions decode a whole Windows-1252 buffer as Latin-1, losing "€".
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw tableError(
      `The file cannot be read as ${quoted(encoding)}. Encodings have names such as windows-1250, iso-8859-7 and shift_jis.`,
    );
  }
}

function tidy(text: string): string {
  return text
    .replace(/[\u200b\ufeff]/g, '')
    .trim()
    .normalize();
}

function nonEmpty(rows: RawRow[]): RawRow[] {
  return rows.filter(({ cells }) => cells.some((cell) => cell !== ''));
}

function splitText(whole: string, notes: string[]): Grid {
  const text = whole.replace(/\r\n?/g, '\n').replace(/\cZ\s*$/, '');
  if (text.includes('\0'))
    throw tableError('This is not a table: it should be CSV, tab-separated text or an .xlsx workbook.');
  const declared = /^\ufeff?"?sep=(.)"?\n/i.exec(text);
  const body = declared ? text.slice(declared[0].length - 1) : text;
  const delimiter = declared?.[1] ?? guessDelimiter(body);
  const { data, errors } = parse(body, delimiter ?? '\0');

  let line = 1;
  const rows = data.map((cells) => {
    const row = { line, cells: cells.map(tidy) };
    line += cells.join('').split('\n').length;
    return row;
  });
  const fault = errors.find(({ type }) => type === 'Quotes');
  if (fault)
    throw tableError(
      `Line ${rows.at(fault.row ?? 0)?.line ?? line}: a quotation mark is not closed where its cell ends. Inside a quoted cell, write a quotation mark twice.`,
    );
  return { rows: nonEmpty(rows), delimiter, sheets: [], notes };
}

function parse(text: string, delimiter: string, preview = 0): Papa.ParseResult<string[]> {
  // Hand-typed files have a space after each delimiter, which would hide an opening quotation mark.
  const unspaced = text.replace(/"(?:[^"]|"")*"|([,;|\t]) +(?=")/g, (match, mark: string | undefined) =>
    mark === delimiter ? mark : match,
  );
  return Papa.parse<string[]>(unspaced, { delimiter, newline: '\n', preview });
}

/** The mark that splits the most lines into the same number of cells. */
function guessDelimiter(text: string): string | undefined {
  const head = text.slice(0, 200_000);
  const score = (delimiter: string): number => {
    const rows = parse(head, delimiter, LINES_FOR_GUESSING).data.filter((cells) => cells.join('').trim() !== '');
    const split = rows.filter((cells) => cells.length > 1);
    // Under a one-word header, commas between digits are part of the numbers of a single column.
    const hasText = split.some((cells) => cells.some((cell) => /\p{L}{2}/u.test(cell)) || cells.length > 3);
    if (
      delimiter === ',' &&
      !hasText &&
      split.length < rows.length &&
      split.every((cells) => /\d$/.test(cells[0]) && /^\d/.test(cells[1]))
    )
      return 0;
    const counts = new Map<number, number>();
    for (const { length } of split) counts.set(length, (counts.get(length) ?? 0) + 1);
    return split.length < rows.length / 3 ? 0 : Math.max(0, ...counts.values());
  };
  return best(DELIMITERS, (delimiter) => score(delimiter) || -Infinity);
}

async function readWorkbook(bytes: Uint8Array, wanted: string | undefined): Promise<Grid> {
  const { readSheets } = await import('./workbook');
  const all = await readSheets(bytes).catch((error: unknown) => {
    throw error instanceof InputError
      ? error
      : tableError(
          `This is not a readable .xlsx workbook (${quoted(messageOf(error))}). Save it again as .xlsx or CSV.`,
        );
  });
  const filled = all
    .map(({ name, rows }) => ({
      name,
      rows: nonEmpty(
        rows.map((cells, i) => ({
          line: i + 1,
          cells: cells.map((cell) => (typeof cell === 'string' ? tidy(cell) : cell)),
        })),
      ),
    }))
    .filter(({ rows }) => rows.length > 0);
  const sheets = filled.map(({ name }) => name);
  const sheet =
    wanted === undefined ? filled.at(0) : filled.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (wanted !== undefined && !sheet)
    throw tableError(
      `The workbook has no sheet ${quoted(wanted)} with cells.${didYouMean(wanted, sheets) || ` It has ${listed(sheets.map(quoted))}.`}`,
    );
  const notes =
    wanted === undefined && sheets.length > 1
      ? [`The sheet ${quoted(sheets[0])} was read, and not ${listed(sheets.slice(1).map(quoted))} (--sheet chooses).`]
      : [];
  return { rows: sheet?.rows ?? [], sheets, notes };
}

/** Cells copied from a spreadsheet, where an empty row keeps its place. */
export function pastedCells(text: string): string[][] {
  return parse(text.replace(/\r\n?/g, '\n').replace(/\n+$/, ''), '\t').data.map((cells) => cells.map(tidy));
}
