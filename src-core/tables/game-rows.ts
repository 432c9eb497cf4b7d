import type { ColumnUse } from '../game/language/columns';
import { idOf } from '../game/language/tables';
import { namesIn } from '../scenario/names';
import { withValue } from '../scenario/paths';
import { cellOf, rowsOf } from '../scenario/rows';
import type { Entry, GameScenario, RowSpec } from '../scenario/schema';
import { columnsOf } from '../scenario/table-edits';
import { indices } from '../support/numbers';
import { didYouMean, listed, quoted } from '../support/suggest';
import { tableError, withoutUnit, type RawRow } from './cells';
import { columnsNamed } from './columns';
import { columnsReadIn, withPlusMinusRead } from './game-cells';
import { cellsOf, withoutTotals } from './game-column';
import { looksNumeric } from './numbers';
import type { DataTable } from './table';
import { columnFor, sourcesOf } from './terms';
import { numberFromText } from './typing';

function usesOf(game: GameScenario, name: string): ReadonlyMap<string, ColumnUse> {
  return columnsReadIn(game).get(name.normalize()) ?? new Map();
}

/** The columns that a game's table has now, and those that its rules read. They mark the header below a title. */
export function gameHeaders(game: GameScenario, name: string): string[] {
  const read = [...usesOf(game, name).keys()].filter((column) => column !== 'row');
  return [...new Set(['name', ...columnsOf(game, name), ...read])];
}

/** The header that each of `gameHeaders` would be read from, or '' for none: the user's choice, or its own name. */
export function guessGameColumns(table: DataTable, game: GameScenario, name: string): Map<string, string> {
  const wanted = gameHeaders(game, name);
  const chosen = new Map(Object.entries(table.options.columns ?? {}));
  const stray = [...chosen.keys()].find((column) => !wanted.includes(column));
  if (stray !== undefined)
    throw tableError(
      `--column names no column of the table ${quoted(name)}: ${quoted(stray)}.${didYouMean(stray, wanted) || ` Its columns are ${listed(wanted, 20)}.`}`,
    );
  // A header that is one column's exact name is not also another's loose one, as "Q" beside "q".
  const guess = (column: string): string => {
    const found = columnsNamed(table, column).map((k) => table.headers[k]);
    if (found.some((header) => header !== column && wanted.includes(header))) return '';
    return found.length > 1 ? column : (found.at(0) ?? '');
  };
  const guessed = new Map(wanted.map((column) => [column, chosen.get(column) ?? guess(column)]));
  if (guessed.get('name') === '' && !chosen.has('name'))
    guessed.set('name', headerOfNames(table, guessed, rowsOf(game, name)));
  return guessed;
}

/** The first other column that tells the rows apart. Numbers serve as names only where the rows had such names before. */
function headerOfNames(table: DataTable, guessed: Map<string, string>, before: RowSpec[]): string {
  const names = before.flatMap((row) => (Object.hasOwn(row, 'name') && row.name !== '' ? [row.name] : []));
  if (before.length > 0 && names.length === 0) return '';
  const taken = new Set(guessed.values());
  const found = table.headers.find((header, k) => {
    const cells = table.rows.map((row) => table.shown(row, k));
    const isLabels = names.some(looksNumeric) ? k === 0 : !cells.every(looksNumeric);
    return !taken.has(header) && isLabels && !cells.includes('') && new Set(cells).size === cells.length;
  });
  return found ?? '';
}

/**
 * The rows that a file gives to a game's table, whose cells may use `names`. Columns that the game does not know are
 * kept under their headers. A cell with a ± stays text.
 */
export function gameRowsIn(
  table: DataTable,
  game: GameScenario,
  name: string,
  names: readonly string[] = namesIn(game),
): RowSpec[] {
  const uses = usesOf(game, name);
  const chosen = table.options.columns ?? {};
  // A column without a source has the one number that was chosen for it, or empty cells.
  const sources = new Map<string, number | undefined>();
  for (const [column, header] of guessGameColumns(table, game, name)) {
    const isChosen = Object.hasOwn(chosen, column);
    if (isChosen && looksNumeric(header) && !table.headers.includes(header)) sources.set(column, undefined);
    else if (header !== '') sources.set(column, isChosen ? columnFor(table, header, names) : table.column(header));
    else if (column === 'name' || !uses.has(column)) continue;
    else if (isChosen) sources.set(column, undefined);
    else
      throw tableError(
        `The rules read the column ${quoted(column)}, which this table lacks.${didYouMean(column, table.headers)} Say which one it is with --column ${column}=HEADER. ${table.describeColumns()}`,
      );
  }
  const named = sources.get('name');
  if (named !== undefined && !Object.hasOwn(chosen, 'name') && !columnsNamed(table, 'name').includes(named))
    table.note(`The rows are named by the column ${quoted(table.headers[named])}.`);
  if (
    named === undefined &&
    !Object.hasOwn(chosen, 'name') &&
    rowsOf(game, name).some((row) => cellOf(row, 'name') !== '')
  )
    table.note('No column names the rows, so they go by their numbers. To name one, use --column name=HEADER.');
  addOtherColumns(table, sources);

  const rows = withoutTotals(table);
  const columns = [...sources].map(([column, source]): [string, Entry[]] => [
    column,
    source === undefined
      ? rows.map(() => numberFromText(chosen[column], [], 'point') ?? '')
      : cellsOf(table, rows, source, { column, use: uses.get(column), names }),
  ]);
  if (named !== undefined) requireDistinct(table, rows, named, columns[0][1]);
  return rows.map((_, k) => Object.fromEntries(columns.map(([column, cells]) => [column, cells[k]])));
}

export function withGameTable(
  game: GameScenario,
  name: string,
  table: DataTable,
  names?: readonly string[],
): GameScenario {
  return withPlusMinusRead(withValue(game, ['tables', name], gameRowsIn(table, game, name, names)), name, game);
}

function addOtherColumns(table: DataTable, sources: Map<string, number | undefined>): void {
  const used = [...sources.values()].flatMap((source) => (source === undefined ? [] : sourcesOf(table, source)));
  for (const k of indices(table.headers.length)) {
    const header = table.headers[k];
    if (used.includes(k) || table.rows.every((row) => table.shown(row, k) === '')) continue;
    // "name" and "row" would change what the rows are known by.
    const isFree = (column: string): boolean =>
      !['', 'name', 'row', '__proto__'].includes(column) && !sources.has(column);
    sources.set([withoutUnit(header), header].find(isFree) ?? `${header} ${k + 1}`, k);
  }
}

function requireDistinct(table: DataTable, rows: RawRow[], column: number, names: Entry[]): void {
  const lines = new Map<Entry, number>();
  rows.forEach((row, k) => {
    const line = names[k] === '' ? undefined : lines.get(idOf(names[k]));
    if (line !== undefined)
      table.fail(
        row,
        column,
        `Line ${line} is called ${quoted(String(names[k]))} too. Give each row a name of its own, keep only some rows (--where), or let the rows go by their numbers (--column name=).`,
      );
    lines.set(idOf(names[k]), row.line);
  });
}
