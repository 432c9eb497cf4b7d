import { keyOfRow } from '../../game/language/tables';
import { cellOf } from '../../scenario/rows';
import type { GameScenario, RowSpec, Scenario } from '../../scenario/schema';
import { columnsOf } from '../../scenario/table-edits';
import type { Path } from '../../support/errors';
import { columnsReadIn } from '../../tables/game-cells';
import { entryInputs, LONGEST_LIST, type Input } from './input';

export function rowKey(row: RowSpec, index: number): string {
  return String(keyOfRow(row, index));
}

/** "North, cost", or "hours 7, demand" for a row with no name of its own. */
export function cellLabel(table: string, row: string, column: string): string {
  return `${/^\d+$/.test(row) ? `${table} ${row}` : row}, ${column}`;
}

export function isFilled(row: RowSpec, column: string): boolean {
  return String(cellOf(row, column)).trim() !== '';
}

function placeOf(table: string, row: RowSpec, index: number, column: string): Omit<Input, 'value'> {
  const key = rowKey(row, index);
  const path: Path = ['tables', table, index, column];
  return { id: `tables.${table}.${key}.${column}`, label: cellLabel(table, key, column), path };
}

/** The columns of a table that the rules calculate with, as its rows spell them. */
function amountsIn(game: GameScenario, table: string): string[] {
  const read = columnsReadIn(game).get(table.normalize());
  return columnsOf(game, table).filter((column) => {
    const use = read?.get(column.normalize());
    return column !== 'name' && use?.isNumber && !use.isMatched;
  });
}

/** For each table: a factor on every column that the rules compute with, and then the cells. */
export function cellInputs(scenario: GameScenario): Input[] {
  return Object.entries(scenario.tables ?? {}).flatMap(([table, rows]) => {
    const columns = amountsIn(scenario, table);
    const isLong = rows.length > LONGEST_LIST;
    const cells = rows.flatMap((row, index) =>
      Object.entries(row).flatMap(([column, entry]) => {
        const isComputed = columns.includes(column);
        if (column === 'name' || (typeof entry === 'string' && !isComputed)) return [];
        return entryInputs({ ...placeOf(table, row, index, column), isUnranked: isLong || !isComputed }, entry);
      }),
    );
    const factors = (rows.length > 1 ? columns : [])
      .filter((column) => rows.some((row) => isFilled(row, column)))
      .map((column): Input => ({
        id: `tables.${table}.*.${column}`,
        label: `Every ${column} in ${table}, times`,
        path: ['tables', table],
        column,
        value: 1,
        isFactor: true,
        isUnranked: !isLong,
      }));
    return isLong ? [...factors, ...cells] : [...cells, ...factors];
  });
}

/** A whole cell, though it is empty or holds a formula. */
export function wholeCell(scenario: Scenario, id: string): Input | undefined {
  if (scenario.kind !== 'game') return undefined;
  for (const [table, rows] of Object.entries(scenario.tables ?? {}))
    for (const column of amountsIn(scenario, table)) {
      const found = rows.map((row, index) => placeOf(table, row, index, column)).find((place) => place.id === id);
      if (found) return { ...found, value: NaN };
    }
  return undefined;
}
