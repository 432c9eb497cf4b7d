import { requireReadableSize } from '../scenario/file';
import { InputError, messageOf } from '../support/errors';
import { best } from '../support/numbers';
import { didYouMean, listed, quoted } from '../support/suggest';
import { decodeUnicode } from '../support/text';
import { headerKey, tableError, type RawRow } from './cells';
import { splitText, type Delimited } from './delimited';

export interface Grid extends Delimited {
  /** A workbook's sheets that are in view, and the one that was read. */
  sheets?: { names: string[]; chosen: string };
  /** The file's format says that the first row is the header, and all others are data. */
  isBare?: boolean;
}

export interface GridOptions {
  encoding?: string;
  sheet?: string;
  /** Without a choice, a sheet of this name comes before all others. */
  likelySheet?: string;
}

/** The cells of a CSV, TSV, xlsx or Stata file, or of pasted text. Of a workbook, the first sheet with the most `promise` is read. */
export async function readGrid(
  source: Uint8Array | string,
  options: GridOptions,
  promise: (rows: RawRow[]) => number,
): Promise<Grid> {
  requireReadableSize(source.length);
  if (typeof source === 'string') return splitText(source);
  const startsWith = (...bytes: number[]): boolean => bytes.every((byte, i) => source[i] === byte);
  if (startsWith(0x50, 0x4b, 0x03, 0x04)) return readWorkbook(source, options, promise);
  // An older Stata file starts with its format, its byte order and a 1.
  if (
    startsWith(...new TextEncoder().encode('<stata_dta>')) ||
    (source[0] >= 102 && source[1] <= 2 && source[2] === 1)
  ) {
    const { readStata } = await import('./stata');
    const legacy = (text: Uint8Array): string =>
      (options.encoding === undefined ? decodeUnicode(text) : undefined) ??
      decodeLegacy(text, options.encoding ?? 'windows-1252');
    return { ...readStata(source, legacy), isBare: true };
  }
  if (startsWith(0xd0, 0xcf, 0x11, 0xe0))
    throw tableError('This is an old Excel file (.xls), or one with a password. Save it as .xlsx or CSV.');
  if (startsWith(0x1f, 0x8b)) throw tableError('This file is compressed (.gz). Unpack it, and use the table inside.');
  const text = options.encoding === undefined ? decodeUnicode(source) : decodeLegacy(source, options.encoding);
  return text === undefined ? readAsWestern(source) : splitText(text);
}

function readAsWestern(bytes: Uint8Array): Grid {
  const grid = splitText(decodeLegacy(bytes, 'windows-1252'));
  // Western text has its accents one at a time. Runs of them are another alphabet, or UTF-8 with a damaged byte.
  const garbled = grid.rows.find(({ cells }) =>
    cells.some((cell) => /[À-ÿ][^\s -~]{3}|[ÂÃ][^\s -~\p{L}]|[ƒ‚ˆ‰‹˜]/u.test(String(cell))),
  );
  if (garbled)
    throw tableError(
      `Line ${garbled.line} is neither UTF-8 nor Windows-1252. Save the file as UTF-8, or give its encoding (--encoding).`,
    );
  const note =
    'The file is not Unicode, so it was read as Windows-1252. If names look wrong, give its encoding (--encoding).';
  return { ...grid, notes: [note, ...grid.notes] };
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

async function readWorkbook(
  bytes: Uint8Array,
  { sheet: wanted, likelySheet }: GridOptions,
  promise: (rows: RawRow[]) => number,
): Promise<Grid> {
  const all = await import('./workbook/sheets')
    .then(({ readSheets }) => readSheets(bytes).filter(({ rows }) => rows.length > 0))
    .catch((error: unknown) => {
      throw error instanceof InputError
        ? error
        : tableError(
            `This is not a readable .xlsx workbook (${quoted(messageOf(error))}). Save it again as .xlsx or CSV.`,
          );
    });
  const inView = all.filter(({ isHidden }) => !isHidden);
  const names = inView.map(({ name }) => name);
  const sheet =
    wanted === undefined
      ? best(inView, ({ name, rows }) =>
          likelySheet && headerKey(name) === headerKey(likelySheet) ? Infinity : promise(rows),
        )
      : all.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (wanted !== undefined && !sheet)
    throw tableError(
      `The workbook has no sheet ${quoted(wanted)} with cells.${didYouMean(wanted, names) || ` It has ${listed(names.map(quoted))}.`}`,
    );
  const others = all
    .filter((other) => other !== sheet)
    .map(({ name, isHidden }) => `${isHidden ? 'the hidden ' : ''}${quoted(name)}`);
  if (!sheet) throw tableError(`The table is empty${others.length > 0 ? `, except for ${listed(others)}` : ''}.`);
  const choice =
    wanted === undefined && others.length > 0
      ? [`The sheet ${quoted(sheet.name)} was read, and not ${listed(others)} (--sheet chooses).`]
      : [];
  return { rows: sheet.rows, sheets: { names, chosen: sheet.name }, notes: [...choice, ...sheet.notes] };
}
