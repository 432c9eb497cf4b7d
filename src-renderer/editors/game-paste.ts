import { namesIn } from '../../src-core/scenario/names';
import { renameRows } from '../../src-core/scenario/rename-tables';
import { cellOf, rowsOf } from '../../src-core/scenario/rows';
import type { GameScenario } from '../../src-core/scenario/schema';
import { columnsOf, withNewRows, withRows } from '../../src-core/scenario/table-edits';
import { headerKey } from '../../src-core/tables/cells';
import { isFormulaColumn, labelTest, withPlusMinusRead } from '../../src-core/tables/game-cells';
import { isMissing } from '../../src-core/tables/marks';
import { looksNumeric } from '../../src-core/tables/numbers';
import { cellReader, saysEmpty } from '../../src-core/tables/typing';
import { byColumn } from './paste';

/** The cell that has the cursor. */
interface Cursor {
  table: string;
  row: number;
  column: string;
}

function columnsFrom(game: GameScenario, { table, column }: Cursor): string[] {
  const columns = columnsOf(game, table);
  return columns.slice(columns.indexOf(column));
}

/** Whether the first line has the names of the columns that it would land in. */
function repeatsHeadings([first]: string[][], columns: string[]): boolean {
  return first[0] !== '' && first.every((cell, k) => headerKey(cell) === headerKey(columns.at(k) ?? ''));
}

/** Whether the cells bring a header, and so replace the table. Some of its columns under their own names only fill those. */
export function isWholeTable(game: GameScenario, at: Cursor, cells: string[][]): boolean {
  const [first, ...below] = cells;
  const [all, columns] = [columnsOf(game, at.table), columnsFrom(game, at)];
  if (repeatsHeadings(cells, columns)) return first.length >= all.length;
  const [headings, names] = [new Set(all.map(headerKey)), new Set(namesIn(game))];
  const isWord = (cell: string): boolean =>
    /^[\p{L}_][^*+^]*$/u.test(cell) && !isMissing(cell) && !saysEmpty(cell, 'none');
  const usesName = (cell: string): boolean => cell.split(/[^\p{L}\p{N}_]+/u).some((word) => names.has(word));
  const standsOverNumbers = (cell: string, k: number): boolean =>
    isWord(cell) && !usesName(cell) && below.some((row) => looksNumeric(row.at(k) ?? ''));
  return (
    first.filter((cell) => headings.has(headerKey(cell))).length >= 2 ||
    (!first.some(looksNumeric) && first.some(standsOverNumbers))
  );
}

/** Fills cells down and to the right, as a spreadsheet does, and adds the rows that this needs. */
export function withPastedRows(game: GameScenario, at: Cursor, pasted: string[][]): GameScenario {
  const { table } = at;
  const columns = columnsFrom(game, at);
  const lines = byColumn(pasted.slice(Number(repeatsHeadings(pasted, columns))), columns);
  const named = withNamesFollowed(game, at, lines);
  const grown = withNewRows(named, table, at.row + lines.length - rowsOf(game, table).length);

  const labelTests = new Map(columns.map((column) => [column, labelTest(grown, table, column)]));
  const isLabel = ([column, text]: [string, string]): boolean => labelTests.get(column)?.(text) ?? false;
  const read = cellReader(lines.flat().flatMap((cell) => (isLabel(cell) ? [] : cell[1])));
  const names = new Set(namesIn(game));
  const isGap = (column: string, text: string): boolean =>
    (isMissing(text) || saysEmpty(text, 'none')) && !names.has(text) && isFormulaColumn(game, table, column);

  const rows = [...rowsOf(grown, table)];
  lines.forEach((line, k) => {
    const cells = line.map(([column, text]) => {
      const entry = isLabel([column, text]) ? text : isGap(column, text) ? '' : read(text);
      return [column, entry] as const;
    });
    rows[at.row + k] = { ...rows[at.row + k], ...Object.fromEntries(cells) };
  });
  return withPlusMinusRead(withRows(grown, table, rows), table, game);
}

/** Only a name that gives way to a new one is renamed. Where the same names come in another order, references stay. */
function withNamesFollowed(game: GameScenario, { table, row }: Cursor, lines: [string, string][][]): GameScenario {
  const before = rowsOf(game, table).map((cells) => String(cellOf(cells, 'name')));
  const after = [...before];
  lines.forEach((line, k) => (after[row + k] = line.find(([column]) => column === 'name')?.[1] ?? after[row + k]));
  const [old, kept] = [new Set(before), new Set(after)];
  const renamed = before.flatMap((from, k) =>
    from !== '' && after[k] !== '' && !kept.has(from) && !old.has(after[k]) ? [[k, after[k]] as const] : [],
  );
  return renamed.length > 0 ? renameRows(game, table, new Map(renamed)) : game;
}
