import { isName } from '../formula/tokens';
import { variableNamesOf } from '../scenario/kinds';
import { namesInFormulas } from '../scenario/coefficients';
import { unusedName } from '../scenario/names';
import type { Scenario } from '../scenario/schema';
import { InputError } from '../support/errors';
import { best, indices } from '../support/numbers';
import { listed, quoted } from '../support/suggest';
import { counted, headerKey, spellingKey, withoutUnit, type RawRow } from './cells';
import { boundsIn } from './lengths';
import { isMissing } from './marks';
import { holdsNames } from './observations';
import type { DataTable } from './table';
import { columnFor } from './terms';
import { summaryNamed } from './words';

/** What a column of a table of states is read as. Several columns of names, such as a date and an hour, are joined. */
export type ColumnUse = { role: 'shock'; name: string } | { role: 'weight' | 'names' | 'unused' };

/** The user's choices, by header or formula in columns. A shock with an empty name is named after its column. */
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

export const isWeightHeader = (header: string): boolean => isAmong(WEIGHT_HEADERS, header);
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
  const parameters = Object.keys(scenario.parameters ?? {});
  const chosen = new Map(choices.map(([header, use]) => [columnFor(table, header, parameters), use]));
  const bounds = boundsIn(table, table.rows, indices(table.headers.length))?.columns ?? [];
  const chosenNames = [...chosen.values()].flatMap((use) => (use.role === 'shock' ? [use.name] : []));
  const forbidden = [...takenNames(scenario), ...RESERVED_NAMES];
  const awaited = [...(scenario.shocks ?? []).map(({ name }) => name), ...namesInFormulas(scenario)].filter(
    (name) => !forbidden.includes(name) && !chosenNames.includes(name),
  );
  const hasChosenWeight = [...chosen.values()].some(({ role }) => role === 'weight');
  const taken = [...forbidden, ...chosenNames];

  return indices(table.width).map((column): ColumnUse => {
    const header = table.headerOf(column);
    const use = chosen.get(column);
    if (use && (use.role !== 'shock' || use.name !== '')) return use;
    const title = titleOf(table, column);
    const known = awaited.find((name) => name === title) ?? awaited.find((name) => isSpeltAlike(name, title));
    const role =
      use?.role ?? (known !== undefined ? 'shock' : bounds.includes(column) ? 'names' : guessedRole(table, column));
    if (role === 'weight' && hasChosenWeight) return { role: 'unused' };
    if (role !== 'shock') return { role };
    const name = unusedName(known ?? shockNameFor(title || header), taken, '_');
    taken.push(name);
    return { role, name };
  });
}

/**
 * The uses, with any shock left out that is not `wanted` and has gaps in the rows that the wanted ones fill. It could
 * stay only at the cost of those rows. While none is wanted, the fullest column stands in for them.
 */
export function sparingRows(table: DataTable, uses: ColumnUse[], wanted: ReadonlySet<string>): ColumnUse[] {
  const shocks = uses.flatMap((use, column) => (use.role === 'shock' ? [{ column, name: use.name }] : []));
  const filledIn = (rows: RawRow[], column: number): number => rows.filter((row) => !table.isGap(row, column)).length;
  const used = shocks.filter(({ name }) => wanted.has(name));
  const fullest = used.length > 0 ? undefined : best(shocks, ({ column }) => filledIn(table.rows, column));
  const needed = [
    ...(fullest ? [fullest] : used).map(({ column }) => column),
    ...indices(uses.length).filter((k) => uses[k].role === 'weight'),
  ];
  const rows = table.rows.filter(
    (row) => needed.every((column) => !table.isGap(row, column)) && !summaryNamed(table.shown(row, 0)),
  );
  const gapped = shocks.filter(({ column }) => filledIn(rows, column) < rows.length);
  if (gapped.length > 0) {
    const described = gapped.map(
      ({ column }) => `${quoted(table.headerOf(column))} (${counted(rows.length - filledIn(rows, column), 'gap')})`,
    );
    table.note(`Left out to spare the rows with gaps, as no formula uses them: ${listed(described)}.`);
  }
  return uses.map((use, k) => (gapped.some(({ column }) => column === k) ? { role: 'unused' } : use));
}

function isSpeltAlike(name: string, title: string): boolean {
  return spellingKey(title) !== '' && spellingKey(name) === spellingKey(title);
}

/** A header without its unit, unless only that tells it from another. */
export function titleOf(table: DataTable, column: number): string {
  if (table.formulaOf(column)) return table.headerOf(column);
  const { headers } = table;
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
  if (table.formulaOf(column)) return 'shock';
  if (table.choosesRows(column)) return 'names';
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
