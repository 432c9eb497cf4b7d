import {
  columnNameFault,
  renameColumn,
  renameRows,
  renameTable,
  tableNameFault,
} from '../../src-core/scenario/rename-tables';
import { cellOf, rowsOf } from '../../src-core/scenario/rows';
import type { GameScenario } from '../../src-core/scenario/schema';
import { columnsOf, withNewRows, withRows } from '../../src-core/scenario/table-edits';
import { quoted } from '../../src-core/support/suggest';

/* Each gives the game with a new name, or says why not. Tables and columns are known by their places, which stay. */

export function withTableNamed(game: GameScenario, place: number, name: string): GameScenario | string {
  const table = Object.keys(game.tables ?? {})[place];
  if (name === table) return game;
  return tableNameFault(game, name) ?? withAnyRow(game, table, (filled) => renameTable(filled, table, name), name);
}

export function withColumnNamed(game: GameScenario, table: string, place: number, name: string): GameScenario | string {
  const column = columnsOf(game, table)[place];
  if (name === column) return game;
  if (column === 'name') return 'The rows are known by this column.';
  // An object lists such keys first, so the column would move.
  if (/^\d+$/.test(name)) return `Give the name a letter too, as in y${name}.`;
  return withAnyRow(
    game,
    table,
    (filled) => columnNameFault(filled, table, name) ?? renameColumn(filled, table, column, name),
  );
}

export function withRowNamed(game: GameScenario, table: string, row: number, name: string): GameScenario | string {
  if (name === '') return 'Enter a name.';
  const isTaken = rowsOf(game, table).some((cells, k) => k !== row && String(cellOf(cells, 'name')) === name);
  return isTaken ? `Another row is already named ${quoted(name)}.` : renameRows(game, table, new Map([[row, name]]));
}

/** Only rows state columns, so a table without rows has one while it is renamed. `after` is its name by then. */
function withAnyRow(
  game: GameScenario,
  table: string,
  rename: (filled: GameScenario) => GameScenario | string,
  after = table,
): GameScenario | string {
  if (rowsOf(game, table).length > 0) return rename(game);
  const renamed = rename(withNewRows(game, table, 1));
  return typeof renamed === 'string' ? renamed : withRows(renamed, after, []);
}
