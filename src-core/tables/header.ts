import { best, indices } from '../support/numbers';
import { filledCount, headerKey, type RawCell, type RawRow } from './cells';
import { isGapMark, isSpreadsheetError } from './marks';
import { looksNumeric } from './numbers';
import { periodColumns } from './wide';

/** Where a table's header stands among its rows. */
export interface Header {
  /** The row of names, or −1 if the table starts with its data. */
  at: number;
  /** How many rows of units follow it. */
  unitRows: number;
}

const LINES_FOR_HEADER = 30;
/** Units, and under them the codes of the series. */
const MOST_UNIT_ROWS = 2;

const UNIT_WORDS = new Set(
  `usd us eur gbp jpy chf cny cad aud dollar euro pound yen cent pence per of in index percent pct unit number nominal real
  thousand million billion trillion k m mn mio bn 000 1000 100 t mt kt ton tonne metric short kg g lb oz barrel bbl b d mb
  kb gallon gal litre liter l btu mmbtu mcf mmcf bcf bcm cubic feet m3 kw mw gw kwh mwh gwh twh gj tj pj toe ktoe day week
  month year yr h hour`.split(/\s+/),
);
const CURRENCY_SIGN = /\p{Sc}|[A-Z]{3}/u;
const THOUSANDS_OF_MONEY = /^\(?(1[ ,.]?000 ?(\p{Sc}|[A-Z]{3})|(\p{Sc}|[A-Z]{3}) ?(1[ ,.]?|')?000)\)?$/u;
/** What a row of units has under a column of names or dates. */
const LABEL_OF_UNITS =
  /^(units?( of measure)?|text|name|date|period|year|quarter|month|week|day|[ymd]{2,4}([-/. ]?[ymd]{1,4})*)\W*$/i;

/** `expected` are names that would mark the header below a title. */
export function findHeader(rows: RawRow[], expected: readonly string[]): Header {
  const head = rows.slice(0, LINES_FOR_HEADER);
  const at = rowOfExpected(head, expected) ?? rowOfPeriods(head) ?? rowAboveNumbers(head);
  let unitRows = 0;
  while (at >= 0 && unitRows < MOST_UNIT_ROWS && isRowOfUnits(rows, at, at + 1 + unitRows)) unitRows++;
  return { at, unitRows };
}

/** How likely a sheet is to be the table sought: 2 with the names expected, 1 with rows of numbers, 0 for a cover or a list of contents. */
export function promiseOf(rows: RawRow[], expected: readonly string[]): number {
  const head = rows.slice(0, LINES_FOR_HEADER);
  if (rowOfExpected(head, expected) !== undefined) return 2;
  return head.filter(({ cells }) => cells.some(looksNumeric)).length > 1 ? 1 : 0;
}

function rowOfExpected(head: RawRow[], expected: readonly string[]): number | undefined {
  const keys = new Set(expected.map(headerKey).filter(Boolean));
  const known = ({ cells }: RawRow): number => cells.filter((cell) => keys.has(headerKey(String(cell)))).length;
  // A title may be one of the names too, but has fewer cells.
  const likeliest = best(indices(head.length), (i) => known(head[i]) - 1 / (1 + filledCount(head[i]))) ?? 0;
  const row = head[likeliest];
  const isAboveNumbers = head.slice(0, likeliest + 1).every(({ cells }) => !cells.some(looksNumeric));
  const isFull = 2 * filledCount(row) > Math.max(...head.map(filledCount));
  return known(row) >= (isAboveNumbers && isFull ? 1 : 2) ? likeliest : undefined;
}

/** Years as headers look like data, but no row above them is as full. */
function rowOfPeriods(head: RawRow[]): number | undefined {
  const at = head.findIndex(({ cells }) => periodColumns(cells).length > 0);
  return at >= 0 && head.slice(0, at).every((row) => filledCount(row) < periodColumns(head[at].cells).length)
    ? at
    : undefined;
}

/** The last full row of words above the first row that has a number. */
function rowAboveNumbers(head: RawRow[]): number {
  const width = Math.min(2, Math.max(...head.slice(-3).map(filledCount)));
  const firstData = head.findIndex((row) => row.cells.some(looksNumeric) && filledCount(row) >= width);
  if (firstData < 0) return 0;
  const words = ({ cells }: RawRow): number =>
    cells.filter((cell) => !isGapMark(cell)).length - (cells.some(isSpoilt) ? 0.5 : 0);
  const at = best(indices(firstData).reverse(), (i) => words(head[i])) ?? -1;
  const isUnderNames = (i: number): boolean =>
    i > 0 &&
    head[i].cells.some(isUnit) &&
    head[i].cells.every(
      (cell, k) => cell === '' || LABEL_OF_UNITS.test(String(cell)) || (isUnit(cell) && !!head[i - 1].cells[k]),
    ) &&
    // Above a single column, a line that is not next to it is a title.
    (width > 1 || head[i - 1].line + 1 === head[i].line);
  const units = [at, at - 1].find(isUnderNames);
  return units === undefined ? at : units - 1;
}

/** A spoilt first number ("about 7", "#DIV/0!") must pass neither for the header nor for a unit. */
function isSpoilt(cell: RawCell): boolean {
  return /\s[-\d.,]+$|^[#=]|^-?inf(inity)?$/i.test(String(cell)) || isSpreadsheetError(cell);
}

function isUnit(cell: RawCell): boolean {
  if (typeof cell === 'number' || isGapMark(cell) || /^\(.*[+*^].*\)$/.test(cell)) return false;
  if (/^\(.*\)$|^\[.*\]$/s.test(cell)) return !looksNumeric(cell) || /^\W*000\W*$/.test(cell);
  if (/^(index\W+)?\d{4}(-\d+)? ?= ?100$|^'000$/i.test(cell)) return true;
  const words = cell.toLowerCase().split(/[\s/.,'%\p{Sc}]+/u);
  const isKnown = (word: string): boolean =>
    word === '' || UNIT_WORDS.has(word) || UNIT_WORDS.has(word.replace(/s$/, ''));
  return !looksNumeric(cell) && (words.every(isKnown) || /^(\p{Sc}|[A-Z]{3})\/\p{L}+$/u.test(cell));
}

/**
 * A row with no number, whose cells are units or stand over columns of numbers. A first firm whose cost is a formula
 * does not pass, since its name stands over text.
 */
function isRowOfUnits(rows: RawRow[], headerAt: number, at: number): boolean {
  const [names, row, below] = [rows[headerAt], rows.at(at), rows.slice(at + 1, at + LINES_FOR_HEADER)];
  if (!row || below.length === 0 || Object.keys(row.kinds ?? {}).length > 0) return false;
  const isOverNumbers = (k: number): boolean => {
    const values = below.map(({ cells }) => cells.at(k) ?? '').filter((cell) => !isGapMark(cell));
    return 2 * values.filter(looksNumeric).length >= values.length;
  };
  const written = indices(row.cells.length).filter((k) => !isGapMark(row.cells[k]));
  const [overNumbers, overText] = [written.filter(isOverNumbers), written.filter((k) => !isOverNumbers(k))];
  const isWordy = (cell: RawCell): boolean =>
    filledCount(names) > 1 && !looksNumeric(cell) && !isSpoilt(cell) && !/^\W*\d/.test(String(cell));
  const isLabel = (cell: RawCell, k: number): boolean =>
    cell === names.cells[k] || LABEL_OF_UNITS.test(String(cell)) || /^\(.*\)$/.test(String(cell));
  // Words that are no known units could also be an unknown mark for a gap, which would come again.
  const isRepeatedBelow = (k: number): boolean => below.some(({ cells }) => cells[k] === row.cells[k]);
  // "1000 EUR" is a unit if the numbers under it have no currency.
  const isThousands = (k: number): boolean =>
    THOUSANDS_OF_MONEY.test(String(row.cells[k])) && below.every(({ cells }) => !CURRENCY_SIGN.test(String(cells[k])));
  if (written.length === 0) return row.cells[0] === '' && row.cells.every((cell) => /^[-–]?$/.test(String(cell)));
  return (
    overNumbers.length > 0 &&
    overNumbers.every(
      (k) => isUnit(row.cells[k]) || isThousands(k) || (isWordy(row.cells[k]) && !isRepeatedBelow(k)),
    ) &&
    overText.every((k) => isLabel(row.cells[k], k))
  );
}
