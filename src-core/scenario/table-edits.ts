import { isName } from '../formula/tokens';
import { asideFor } from './aside';
import { unusedName } from './names';
import { withValue } from './paths';
import { tableNameFault } from './rename-tables';
import { cellOf, columnsIn, rowsOf } from './rows';
import type { Entry, GameScenario, RowSpec } from './schema';

/* What the window does to a game's tables. New names are in rename-tables.ts, since they reach the rules. */

/** In the order of their first cells. Only rows state columns, so a table without rows has its own set aside. */
export function columnsOf(game: GameScenario, table: string): string[] {
  const columns = columnsIn(rowsOf(game, table));
  return columns.length > 0 ? columns : (asideFor(game, 'columns', table) ?? ['name']);
}

/** Each row gets these columns, in this order. A row that has just those is shared. */
export function withRows(
  game: GameScenario,
  table: string,
  rows: readonly RowSpec[],
  columns = columnsOf(game, table),
): GameScenario {
  const evened = rows.map((row) => {
    const own = Object.keys(row);
    const isEven = own.length === columns.length && own.every((column, k) => column === columns[k]);
    return isEven ? row : Object.fromEntries(columns.map((column) => [column, cellOf(row, column)]));
  });
  const filled = withValue(game, ['tables', table], evened);
  return withValue(filled, ['aside', 'columns', table], rows.length === 0 ? columns : undefined);
}

/** A file may leave cells out. They are filled in first, or a typed one could change the order of the columns. */
export function withCell(game: GameScenario, table: string, row: number, column: string, entry: Entry): GameScenario {
  const rows = rowsOf(game, table);
  const whole = Object.hasOwn(rows[row], column) ? game : withRows(game, table, rows);
  return withValue(whole, ['tables', table, row, column], entry);
}

/** They are empty, but for names that no other row has. */
export function withNewRows(game: GameScenario, table: string, count: number): GameScenario {
  const rows = [...rowsOf(game, table)];
  const taken = new Set(rows.map(({ name }) => name));
  const wanted = rows.length + count;
  for (let k = rows.length + 1; rows.length < wanted; k++) if (!taken.has(`Row ${k}`)) rows.push({ name: `Row ${k}` });
  return withRows(game, table, rows);
}

export function withoutRow(game: GameScenario, table: string, row: number): GameScenario {
  const others = rowsOf(game, table).filter((_, k) => k !== row);
  return withRows(game, table, others);
}

export function withNewColumn(game: GameScenario, table: string): GameScenario {
  const columns = columnsOf(game, table);
  return withRows(game, table, rowsOf(game, table), [...columns, unusedName('column', columns)]);
}

export function withoutColumn(game: GameScenario, table: string, column: string): GameScenario {
  const others = columnsOf(game, table).filter((other) => other !== column);
  return withRows(game, table, rowsOf(game, table), others);
}

/** The wanted name with the first number that frees it, or `table` in place of what cannot be a name. */
export function unusedTableName(game: GameScenario, wanted: string): string {
  const stem = isName(wanted) ? wanted : 'table';
  let name = stem;
  for (let k = 2; tableNameFault(game, name) !== undefined; k++) name = `${stem}${k}`;
  return name;
}

export function withNewTable(game: GameScenario, table: string): GameScenario {
  return withRows(game, table, [{ name: 'Row 1' }], ['name', 'value']);
}
