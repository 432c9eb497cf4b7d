import { indices } from '../support/numbers';
import { quoted } from '../support/suggest';
import { filledCount, linesOf, tableError, type Layout, type RawRow } from './cells';
import type { Grid } from './grid';
import { findHeader } from './header';
import { isGapMark } from './marks';
import { looksNumeric } from './numbers';

export function layoutOf({ rows, notes, delimiter, sheets, isBare }: Grid, expected: readonly string[]): Layout {
  if (rows.length === 0) throw tableError('The table is empty.');
  const { at, unitRows } = isBare ? { at: 0, unitRows: 0 } : findHeader(rows, expected);
  const [start, end] = [at + 1 + unitRows, isBare ? rows.length : footerStart(rows, at)];
  const header = at < 0 ? [] : rows.slice(at, start);
  const isAside = (row: RawRow): boolean => !isBare && (isComment(row) || header.some((own) => isSame(row, own)));
  const data = rows.slice(start, end).filter((row) => !isAside(row));
  if (data.length === 0) throw tableError('The table has a header but no rows.');
  const kept = new Set([...header, ...data]);
  const skipped = rows.filter((row) => !kept.has(row));

  const [names = [], units = []] = header.map(({ cells }) => cells.map(String));
  const named = names.findLastIndex((name) => name !== '') + 1;
  const long = at < 0 || sheets ? undefined : data.find((row) => widthOf(row) > named);
  if (long)
    throw tableError(
      `Line ${long.line} has more cells than the header. A name or number with ${quoted(delimiter ?? ',')} in it needs quotation marks, and every column needs a header.`,
    );
  const width = data.reduce((most, row) => Math.max(most, widthOf(row)), named);
  const headerOf = (name: string | undefined, k: number): string => {
    if (!name) return `Column ${k + 1}`;
    const isShared = units[k] && names.indexOf(name) !== names.lastIndexOf(name);
    return (isShared ? `${name} (${units[k].replace(/^\((.*)\)$/, '$1')})` : name).replace(/\s+/g, ' ');
  };
  const found = [
    skipped.length > 0 && `Not data (a title, a comment, a footnote or a repeated header): ${linesOf(skipped)}.`,
    unitRows > 0 && `Read as units, and so as part of the header: ${linesOf(header.slice(1))}.`,
  ];
  return {
    headers: indices(width).map((k) => headerOf(names.at(k), k)),
    units,
    rows: data,
    notes: [...notes, ...found.filter((note) => note !== false)],
  };
}

function widthOf({ cells }: RawRow): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

function isSame({ cells }: RawRow, other: RawRow): boolean {
  return cells.length === other.cells.length && cells.every((cell, k) => cell === other.cells[k]);
}

function isComment({ cells, kinds }: RawRow): boolean {
  return (
    !kinds?.[0] &&
    /^#(?!n\/?a|\S+[!?]$|#+$)|^```|^(sources?|notes?)\s*:/i.test(String(cells[0])) &&
    !cells.slice(1).some(looksNumeric)
  );
}

/** Under a table of several columns come sentences of one cell each, and a legend of marks such as "e | estimated". */
function footerStart(rows: RawRow[], headerAt: number): number {
  if (headerAt < 0 || filledCount(rows[headerAt]) < 2) return rows.length;
  const textOf = ({ cells }: RawRow): string => String(cells.find((cell) => cell !== ''));
  const isRemark = (row: RawRow): boolean => filledCount(row) === 1 && !row.kinds && !looksNumeric(textOf(row));
  const isLegend = (row: RawRow): boolean =>
    filledCount(row) === 2 &&
    !row.cells.some(looksNumeric) &&
    (isGapMark(textOf(row)) || /^[a-z]{1,3}$/.test(textOf(row)));
  let first = rows.length;
  while (first > headerAt + 2 && [isRemark, isLegend, isComment].some((is) => is(rows[first - 1]))) first--;
  // A lone short cell right under the data is a row that was left unfinished.
  const opensFooter = (i: number): boolean =>
    isRemark(rows[i]) && (rows[i].line > rows[i - 1].line + 1 || /[:=]\s|(\S+\s+){4}/.test(textOf(rows[i])));
  while (first < rows.length && !opensFooter(first)) first++;
  return first;
}
