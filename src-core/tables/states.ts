import { isName } from '../formula/tokens';
import { namesInFormulas } from '../scenario/coefficients';
import { shocksByLabel } from '../scenario/resolve-tables';
import type { Scenario } from '../scenario/schema';
import { shareOf, unusedLabel, withoutShocks, withStates, type StatesSpec } from '../scenario/state-tables';
import { LIMITS } from '../support/limits';
import { brief, indices, sum } from '../support/numbers';
import { listed, quoted } from '../support/suggest';
import { counted, tableError, tellingColumns, type RawRow } from './cells';
import { lengthsIn } from './lengths';
import { isMissing } from './marks';
import { completeRows } from './observations';
import { timeColumns } from './stacking';
import { isProbabilityHeader, shockNameFor, takenNames, titleOf, type ColumnUse } from './state-columns';
import type { DataTable } from './table';
import { sourcesOf } from './terms';

/** In a table this short, a last row called "Average" is a case like Dry and Wet. */
const MOST_NAMED_CASES = 6;
/** Probabilities that miss their total by less were only rounded. */
const ROUNDED_TOTAL = 1e-6;

/** The scenario with the table's columns as `joint` shocks, in the place of those with the same names. */
export function withStatesFrom<S extends Scenario>(scenario: S, table: DataTable, uses: ColumnUse[], stem: string): S {
  const states = statesIn(table, uses, takenNames(scenario));
  const names = states.columns.map(({ name }) => name);
  const { shocks = [], correlations = [] } = scenario;
  const nameAt = (shock: number): string => shocks[shock].name;
  const tables = [...shocksByLabel(shocks)].map(([label, members]) => ({ label, names: members.map(nameAt) }));
  const replaced = tables.filter((old) => old.names.some((name) => names.includes(name)));
  const leftOver = replaced.flatMap((old) => old.names.filter((name) => !names.includes(name)));

  // Kept, such a column would silently stop moving with the others.
  const used = namesInFormulas(scenario);
  const needed = leftOver.find((name) => used.has(name));
  if (needed !== undefined)
    throw tableError(
      `The table has no column for the shock ${quoted(needed)}, which is in the table of states that it replaces. Give one of its columns that name (--column ${needed}=HEADER), or remove the shock first. ${table.describeColumns()}`,
    );
  if (leftOver.length > 0)
    table.note(`Removed with the old table of states, as no formula uses them: ${listed(leftOver.map(quoted))}.`);
  const unlinked = correlations.filter(({ between }) => between.some((name) => names.includes(name)));
  if (unlinked.length > 0)
    table.note(
      `A column of a table moves only with its rows, so these correlations were removed: ${listed(unlinked.map(({ between }) => between.map(quoted).join(' with ')))}.`,
    );

  const rest = withoutShocks(scenario, [...names, ...leftOver]);
  const total = (rest.shocks?.length ?? 0) + names.length;
  if (total > LIMITS.shocks) throw tableError(`This makes ${total} shocks, and the limit is ${LIMITS.shocks}.`);
  const label = replaced.at(0)?.label ?? unusedLabel(stem.trim() || 'states', [...shocksByLabel(shocks).keys()]);
  return withStates(rest, label, { ...states, label });
}

function statesIn(table: DataTable, uses: ColumnUse[], taken: string[]): Omit<StatesSpec, 'label'> {
  const columnsAs = (role: ColumnUse['role']): number[] => indices(uses.length).filter((k) => uses[k].role === role);
  const headed = (columns: number[]): string => listed(columns.map((k) => quoted(table.headerOf(k))));
  const shocks = uses.flatMap((use, column) => (use.role === 'shock' ? [{ column, name: use.name }] : []));
  const weights = columnsAs('weight');
  checkShocks(table, shocks, taken);
  if (weights.length > 1)
    throw tableError(
      `Only one column can weigh the rows, and there are ${headed(weights)}. Choose one (--column weight=HEADER).`,
    );

  const isCase = (label: string): boolean => table.rows.length <= MOST_NAMED_CASES && /^(average|mean)$/i.test(label);
  const needed = [...columnsAs('shock'), ...weights];
  const rows = completeRows(table, needed, [], isCase);
  if (rows.length === 0) {
    const empty = needed.filter((column) => table.rows.every((row) => table.isGap(row, column)));
    const fault =
      empty.length > 0 ? `There are no values under ${headed(empty)}` : 'No row has a value in every column';
    throw tableError(`${fault}. Fill the gaps, or leave out the columns that are not needed (--skip).`);
  }
  const columns = shocks.map(({ name, column }) => ({
    name,
    values: rows.map((row) => table.entry(row, column) ?? NaN),
  }));
  const lengths = weights.length > 0 ? undefined : lengthsIn(table, rows, columnsAs('names'));
  const probabilities = weights.length > 0 ? probabilitiesIn(table, rows, weights[0]) : lengths && sharesOf(lengths);
  table.noteStacking(
    timeColumns(table),
    'all were pooled',
    (header) => `give each a shock of its own (--unstack ${quoted(header)})`,
  );
  const { rowNames, from } = rowNamesIn(table, rows, columnsAs('names'));

  const described = shocks.map(({ name, column }) =>
    name === table.headerOf(column) ? name : `${name} (from ${quoted(table.headerOf(column))})`,
  );
  table.note(
    `Read ${counted(rows.length, 'state')} of ${listed(described)}, ${weights.length > 0 ? `weighted by ${headed(weights)}` : lengths ? 'weighted by their lengths' : 'all equally likely'}${from.length > 0 ? ` and named by ${headed(from)}` : ''}.`,
  );
  const read = [
    ...from,
    ...(lengths ? timeColumns(table) : []),
    ...needed.flatMap((column) => sourcesOf(table, column)),
  ];
  const unused = [...columnsAs('unused'), ...columnsAs('names')].filter(
    (column) => !read.includes(column) && !table.choosesRows(column),
  );
  if (unused.length > 0) table.note(`Not used: the column${unused.length > 1 ? 's' : ''} ${headed(unused)}.`);
  return { columns, probabilities, rowNames };
}

function checkShocks(table: DataTable, shocks: { name: string; column: number }[], taken: string[]): void {
  if (shocks.length === 0)
    throw tableError(`The table has no column of numbers to become a shock. ${table.describeColumns()}`);
  const seen = new Set<string>();
  for (const { name, column } of shocks) {
    const header = table.headerOf(column);
    const refuse = (fault: string): never => {
      throw tableError(`The column ${quoted(header)} cannot be the shock ${quoted(name)}: ${fault}`);
    };
    if (table.headers.indexOf(header) !== table.headers.lastIndexOf(header))
      throw tableError(`Several columns are headed ${quoted(header)}. Rename all but one.`);
    if (!isName(name) || name === '__proto__') refuse('start with a letter, and use only letters, digits and "_".');
    if (taken.includes(name)) refuse('a parameter or a variable has that name.');
    if (seen.has(name)) refuse('another column is.');
    seen.add(name);
    const natural = shockNameFor(titleOf(table, column));
    if (taken.includes(natural))
      table.note(
        `${quoted(natural)} is already a parameter or a variable, and stays one. The column ${quoted(header)} is the shock ${quoted(name)}.`,
      );
  }
}

/** Nothing where all rows weigh the same. */
function probabilitiesIn(table: DataTable, rows: RawRow[], column: number): number[] | undefined {
  const weights = rows.map((row) => {
    const fraction = /^(\d+) ?\/ ?(0*[1-9]\d*)$/.exec(table.shown(row, column));
    const weight = fraction ? Number(fraction[1]) / Number(fraction[2]) : (table.number(row, column) ?? NaN);
    return weight >= 0 ? weight : table.fail(row, column, `A weight cannot be negative, and this is ${brief(weight)}.`);
  });
  const [total, header] = [sum(weights), quoted(table.headerOf(column))];
  if (!(total > 0 && total < Infinity))
    throw tableError(`The weights under ${header} add up to ${brief(total)}, so they give no probabilities.`);
  const isWhole = [1, 100].some((whole) => Math.abs(total / whole - 1) <= ROUNDED_TOTAL);
  if (!isWhole && (isProbabilityHeader(table.headerOf(column)) || rows.some((row) => table.isPercentage(row, column))))
    table.note(`The probabilities under ${header} add up to ${brief(total)}, and were scaled to add up to 1.`);
  return weights.every((weight) => weight === weights[0]) ? undefined : sharesOf(weights);
}

export function sharesOf(weights: number[]): number[] {
  const total = sum(weights);
  return weights.map((weight) => shareOf(weight, total));
}

/** From the columns that tell the rows apart. Rows that are only numbered need no names. */
function rowNamesIn(table: DataTable, rows: RawRow[], columns: number[]): { rowNames?: string[]; from: number[] } {
  const namesBy = (own: number[]): string[] =>
    rows.map((row) =>
      own
        .map((column) => table.shown(row, column).replace(/\s+/g, ' '))
        .filter((text) => !isMissing(text) || /^none$/i.test(text))
        .join(' '),
    );
  const isNumbering = (column: number): boolean =>
    [0, 1].some((first) => rows.every((row, k) => table.shown(row, column) === `${first + k}`));
  const labels = columns.filter((own) => !isNumbering(own));
  const from = rows.length === 1 ? labels.slice(0, 1) : tellingColumns(labels, namesBy);
  return from.length > 0 ? { from, rowNames: namesBy(from).map((name, k) => name || `State ${k + 1}`) } : { from };
}
