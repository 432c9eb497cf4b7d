import { weaklyMemoised } from '../support/memo';
import { valueAt } from './paths';
import type { Entry, GameScenario, RowSpec } from './schema';

export function rowsOf(game: GameScenario, table: string): RowSpec[] {
  return (valueAt(game, ['tables', table]) ?? []) as RowSpec[];
}

export function cellOf(row: RowSpec, column: string): Entry {
  return Object.hasOwn(row, column) ? row[column] : '';
}

export const columnsIn = weaklyMemoised((rows: readonly RowSpec[]): string[] => {
  const columns = new Set<string>();
  for (const row of rows) for (const column of Object.keys(row)) columns.add(column);
  return [...columns];
});
