import Papa from 'papaparse';
import { best } from '../support/numbers';
import { filledCount, tableError, tidy, type RawRow } from './cells';

export interface Delimited {
  rows: RawRow[];
  /** Absent for a single column. */
  delimiter?: string;
  notes: string[];
}

const DELIMITERS = ['\t', ';', '|', ','];
const LINES_FOR_GUESSING = 200;
const CHARACTERS_FOR_GUESSING = 200_000;

/** The cells of CSV or tab-separated text. Empty rows are gone. */
export function splitText(whole: string): Delimited {
  const text = whole.replace(/\r\n?/g, '\n').replace(/\cZ\s*$/, '');
  if (text.includes('\0'))
    throw tableError('This is not a table: it should be CSV, tab-separated text, an .xlsx workbook or a Stata file.');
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
  return { rows: rows.filter(filledCount), delimiter, notes: delimiter ? swallowedRows(rows, delimiter) : [] };
}

/** Cells copied from a spreadsheet, where an empty row keeps its place. */
export function pastedCells(text: string): string[][] {
  return parse(text.replace(/\r\n?/g, '\n').replace(/\n+$/, ''), '\t').data.map((cells) => cells.map(tidy));
}

/** Two stray quotation marks make valid CSV, in which the rows between them are one cell. */
function swallowedRows(rows: RawRow[], delimiter: string): string[] {
  const suspect = rows.find(({ cells }) =>
    cells.some(
      (cell) => String(cell).includes('\n') && String(cell).split(delimiter).length >= Math.max(2, cells.length),
    ),
  );
  return suspect
    ? [`Line ${suspect.line}: a cell in quotation marks runs over several lines. If they are rows, remove the marks.`]
    : [];
}

function parse(text: string, delimiter: string, preview = 0): Papa.ParseResult<string[]> {
  // Hand-typed files have a space after each delimiter, which would hide an opening quotation mark.
  const unspaced = text.replace(/"(?:[^"]|"")*"|([,;|\t]) +(?=")/g, (match, mark: string | undefined) =>
    mark === delimiter ? mark : match,
  );
  return Papa.parse<string[]>(delimiter === '\t' ? withStrayQuotesEscaped(unspaced) : unspaced, {
    delimiter,
    newline: '\n',
    preview,
  });
}

/**
 * A spreadsheet copies a cell such as `"Big" Sandy` as it stands. So a quotation mark opens a quoted
 * cell only if another closes it, and what lies between does not span both rows and columns.
 */
function withStrayQuotesEscaped(text: string): string {
  return text.replace(
    /(?<![^\t\n])(?:("[^"\t]*(?:""[^"\t]*)*"|"[^"\n]*(?:""[^"\n]*)*") *(?![^\t\n])|"[^\t\n]*)/g,
    (cell, wellQuoted: string | undefined) => wellQuoted ?? `"${cell.replaceAll('"', '""')}"`,
  );
}

/** The mark that splits the most lines into the same number of cells. */
function guessDelimiter(text: string): string | undefined {
  const head = text.slice(0, CHARACTERS_FOR_GUESSING);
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
