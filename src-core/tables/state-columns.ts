import { isName } from '../formula/tokens';
import { variableNamesOf } from '../scenario/kinds';
import { namesInFormulas } from '../scenario/coefficients';
import { unusedName } from '../scenario/names';
import type { Scenario } from '../scenario/schema';
import { InputError } from '../support/errors';
import { indices } from '../support/numbers';
import { headerKey, spellingKey, withoutUnit } from './cells';
import { isMissing } from './marks';
import { holdsNames } from './observations';
import type { DataTable } from './table';

/** What a column of a table of states is read as. Several columns of names, such as a date and an hour, are joined. */
export type ColumnUse = { role: 'shock'; name: string } | { role: 'weight' | 'names' | 'unused' };

/** The user's choices, by header. A shock with an empty name is named after its column. */
export type ColumnChoices = readonly (readonly [header: string, use: ColumnUse])[];

const PROBABILITY_HEADERS = ['probability', 'probabilities', 'prob', 'chance', 'likelihood'];
const WEIGHT_HEADERS = [
  ...PROBABILITY_HEADERS,
  ...['weight', 'weights', 'hours', 'days', 'duration', 'number of hours', 'hours per year', 'hours a year'],
];
/** Numbers under these say which state it is, not what happens in it. */
const NAME_HEADERS = [
  ...['name', 'state', 'case', 'scenario', 'label', 'id', 'no', 'index', 'row', 'block', 'slice', 'time slice'],
  ...['time', 'time stamp', 'date', 'date time', 'period', 'time period', 'yyyymm', 'season', 'year', 'quarter'],
  ...['month', 'week', 'weekday', 'day', 'hour', 'hour of year', 'hour of day', 'hour ending', 'minute', 't'],
];
/** Formulas give these a meaning of their own. */
const RESERVED_NAMES = ['q', 'Q', 'pi', '__proto__'];
/** Three weights may well be 1, 2 and 3. */
const FEWEST_COUNTED = 4;

const isAmong = (known: string[], header: string): boolean => known.map(headerKey).includes(headerKey(header));

export const isProbabilityHeader = (header: string): boolean => isAmong(PROBABILITY_HEADERS, header);

/** Headers that mark a table of states below a title, or among several sheets. */
export function stateHeaders({ shocks = [] }: Scenario): string[] {
  return [...shocks.map(({ name }) => name), ...WEIGHT_HEADERS, ...NAME_HEADERS];
}

/** The names that a new shock cannot have. */
export function takenNames(scenario: Scenario): string[] {
  return [...Object.keys(scenario.parameters ?? {}), ...variableNamesOf(scenario)];
}

/** One for each column: the user's choice, or else what its header and cells suggest. */
export function columnUses(table: DataTable, scenario: Scenario, choices: ColumnChoices): ColumnUse[] {
  const chosen = new Map(choices.map(([header, use]) => [table.column(header), use]));
  const chosenNames = [...chosen.values()].flatMap((use) => (use.role === 'shock' ? [use.name] : []));
  const forbidden = [...takenNames(scenario), ...RESERVED_NAMES];
  const awaited = [...(scenario.shocks ?? []).map(({ name }) => name), ...namesInFormulas(scenario)].filter(
    (name) => !forbidden.includes(name) && !chosenNames.includes(name),
  );
  const hasChosenWeight = [...chosen.values()].some(({ role }) => role === 'weight');
  const taken = [...forbidden, ...chosenNames];

  return table.headers.map((header, column): ColumnUse => {
    const use = chosen.get(column);
    if (use && (use.role !== 'shock' || use.name !== '')) return use;
    const title = titleOf(table, column);
    const known = awaited.find((name) => name === title) ?? awaited.find((name) => isSpeltAlike(name, title));
    const role = use?.role ?? (known === undefined ? guessedRole(table, column) : 'shock');
    if (role === 'weight' && hasChosenWeight) return { role: 'unused' };
    if (role !== 'shock') return { role };
    const name = unusedName(known ?? shockNameFor(title || header), taken, '_');
    taken.push(name);
    return { role, name };
  });
}

function isSpeltAlike(name: string, title: string): boolean {
  return spellingKey(title) !== '' && spellingKey(name) === spellingKey(title);
}

/** A header without its unit, unless only that tells it from another. */
export function titleOf({ headers }: DataTable, column: number): string {
  const header = headers[column];
  const isShared = headers.some((other, k) => k !== column && headerKey(other) === headerKey(header));
  return isShared ? header : withoutUnit(header);
}

/** "Gas price" is `gas_price`. */
export function shockNameFor(title: string): string {
  const words = title
    .normalize('NFKC')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{Nd}]+/gu);
  const name = words?.join('_') ?? 'w';
  return isName(name) ? name : `w_${name}`;
}

function guessedRole(table: DataTable, column: number): ColumnUse['role'] {
  const header = table.headers[column];
  const cells = table.rows.map((row) => table.shown(row, column));
  if (cells.every(isMissing)) return 'unused';
  if (isAmong(WEIGHT_HEADERS, header) && !/^(hours|days)$/.test(headerKey(header))) return 'weight';
  if (isAmong(NAME_HEADERS, header) || holdsText(table, column)) return 'names';
  if (isAmong(WEIGHT_HEADERS, header)) return countsRows(cells) ? 'names' : 'weight';
  // A data frame is saved with its index in a first column that has no header.
  const isIndex = column === 0 && /^(Column 1|Unnamed: 0)$/.test(header) && table.headers.length > 1;
  return isIndex && (countsRows(cells) || cells.every((cell, row) => cell === `${row}`)) ? 'names' : 'shock';
}

/** An error cell is reported when its column is read, by which time the user may have left that out. */
function holdsText(table: DataTable, column: number): boolean {
  try {
    return holdsNames(table, column);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Whether the cells mostly count up by one, as hours do through a day or a year. */
function countsRows(cells: string[]): boolean {
  const steps = indices(cells.length - 1).filter((row) => Number(cells[row + 1]) - Number(cells[row]) === 1);
  return cells.length >= FEWEST_COUNTED && steps.length >= 0.75 * (cells.length - 1);
}
