import { greatest, groups, least, max, mean, min, range } from 'd3-array';
import type { Quantity } from '../../analysis/measures/measure';
import { errorIn, keysText, ownEntry, valueIn } from '../../analysis/measures/quantities';
import { memberName, type Key } from '../../game/model';
import type { Seen } from '../../game/result';
import type { Answer } from '../../solve';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { MOST_LINES, withLargest } from '../abridged';
import { forFiles, noteOf, table, type ColumnSpec } from '../blocks';
import { withUnit, type Table } from '../model';
import { heading, titleBy, type Dimension, type Group } from './groups';

/** More columns of figures would not fit a page. */
const MOST_COLUMNS = 7;
/** A table of more rows shows only its first on screen, since its chart says more. */
export const MOST_OPEN_ROWS = 20;
const MOST_SHOCKS_NAMED = 4;

export function inChunks<Item>(items: Item[], size = MOST_COLUMNS): Item[][] {
  return range(0, items.length, size).map((start) => items.slice(start, start + size));
}

export function seenInWords(seen: Seen): string {
  return seen === 'all' ? 'all shocks' : listed(seen, MOST_SHOCKS_NAMED);
}

/** When each variable is set, in a game in which some wait. */
function timingNotes({ game }: Answer, quantities: Quantity[]): string[] {
  const after = game?.after;
  if (!after) return [];
  const timingOf = ({ name, members }: Quantity): string => {
    const seen = members.map((keys) => ownEntry(after, memberName(name, keys)));
    const texts = new Set(seen.map((one) => (one ? `after ${seenInWords(one)}` : 'before the shocks')));
    return texts.size === 1 ? [...texts][0] : 'after the shocks that each sees';
  };
  const variables = quantities.filter(({ kind }) => kind === 'variable');
  return groups(variables, timingOf).map(
    ([timing, some]) => `Set ${timing}: ${listed(some.map(({ label }) => label))}.`,
  );
}

/** What a table of these quantities has to explain. */
export function readingNote(answer: Answer, quantities: Quantity[]): string | undefined {
  return noteOf([
    answer.sampling.rule !== 'none' && 'Whatever depends on the shocks is an expectation.',
    ...timingNotes(answer, quantities),
    quantities.some((one) => one.members.some((keys) => valueIn(answer, one, keys) === null)) &&
      'A dash marks a figure with no finite value.',
    quantities.some(({ kind }) => kind === 'constraint') &&
      "A shadow price is the change in its player's objective for each unit added to the constraint's right side. At a kink it is any value between the two slopes.",
  ]);
}

/** A constraint or a player may have the same name as a variable or a figure. */
export function nameInFiles({ kind, name }: Quantity): string {
  return kind === 'constraint' ? `shadow(${name})` : kind === 'player' ? `objective(${name})` : name;
}

function keyColumn(dimensions: Dimension[]): ColumnSpec<Key[]> {
  return { key: 'member', label: heading(dimensions), value: keysText };
}

function valueColumn(answer: Answer, quantity: Quantity, keysOf = (row: Key[]) => row): ColumnSpec<Key[]> {
  const { label, unit } = quantity;
  return {
    key: nameInFiles(quantity),
    label,
    unit,
    value: (row) => valueIn(answer, quantity, keysOf(row)),
    error: answer.standardErrors && ((row) => errorIn(answer, quantity, keysOf(row))),
  };
}

/** Errors that are all zero, as where a rule is exact, are left to files. */
function hasErrors<Row>(columns: Pick<ColumnSpec<Row>, 'value'>[], rows: Row[]): boolean {
  return columns.some(({ value }) => rows.some(value));
}

export function errorColumn<Row>(rows: Row[], value: (row: Row) => number | undefined): ColumnSpec<Row> {
  const isFileOnly = !hasErrors([{ value }], rows);
  return { key: 'standardError', label: 'Standard error', style: 'error', value, isOptional: true, isFileOnly };
}

/** A row for each member and a column for each quantity. Standard errors that would not fit a page are left to files. */
function listing(answer: Answer, { id, dimensions, members }: Group, quantities: Quantity[]): Table {
  const values = quantities.map((quantity) => valueColumn(answer, quantity));
  const errors = values.flatMap(({ key, label, unit, error }): ColumnSpec<Key[]>[] =>
    error
      ? [{ key: `${key}.standardError`, label: `${label}, standard error`, unit, style: 'error', value: error }]
      : [],
  );
  const columns = [
    keyColumn(dimensions),
    ...values,
    ...(values.length + errors.length <= MOST_COLUMNS && hasErrors(errors, members) ? errors : forFiles(errors)),
  ];
  return table(id, titleBy(dimensions), members, columns, { note: readingNote(answer, quantities) });
}

/** A quantity of two indexes, with the shorter across. Files keep a row for each member. */
function crossTable(answer: Answer, own: Group, quantity: Quantity, across: number): Table {
  const { dimensions } = own;
  const down = dimensions[1 - across];
  const columns = dimensions[across].keys.map((key) => ({
    ...valueColumn(answer, quantity, ([row]) => (across === 0 ? [key, row] : [row, key])),
    label: String(key),
    unit: undefined,
  }));
  const title = titleBy(dimensions, withUnit(quantity.label, quantity.unit));
  const rows = down.keys.map((key) => [key]);
  const shown = table(own.id, title, rows, [keyColumn([down]), ...columns], { note: readingNote(answer, [quantity]) });
  const flat = listing(answer, own, [quantity]);
  return withBrief({ ...shown, data: flat.data ?? flat }, down.isTime);
}

/** In place of many pages: the range of each column over time, or else the rows in which the first is largest. */
function withBrief(whole: Table, isTime: boolean): Table {
  const { id, title, note, rows, columns } = whole;
  const long = { ...whole, isLong: rows.length > MOST_OPEN_ROWS };
  if (rows.length <= MOST_LINES) return long;
  const numberAt = (row: number, k: number): number | undefined => {
    const { value } = rows[row][k];
    return typeof value === 'number' ? value : undefined;
  };
  const all = range(rows.length);
  if (!isTime) {
    const sizes = all.map((row) => Math.abs(numberAt(row, 1) ?? 0));
    return withLargest(long, sizes, 'rows', `from the largest in "${columns[1].label}" down`);
  }
  const over = (reduce: typeof mean) => (k: number) => reduce(all, (row) => numberAt(row, k));
  const where = (find: typeof least<number>) => (k: number) =>
    rows[find(all, (row: number) => numberAt(row, k)) ?? 0][0].text;
  const summary = table(
    id,
    title,
    range(1, columns.length),
    [
      { key: 'figure', label: 'Figure', value: (k) => withUnit(columns[k].label, columns[k].unit) },
      { key: 'mean', label: 'Mean', style: 'each', value: over(mean) },
      { key: 'lowest', label: 'Lowest', style: 'each', value: over(min) },
      { key: 'lowestAt', label: 'First at', value: where(least) },
      { key: 'highest', label: 'Highest', style: 'each', value: over(max) },
      { key: 'highestAt', label: 'First at', value: where(greatest) },
    ],
    { note },
  );
  return { ...long, brief: { table: summary, shows: `This sums up ${counted(rows.length)} rows.` } };
}

/** One table, unless it would be too wide. In the CSV all the parts have the group's id. */
export function groupTables(answer: Answer, own: Group): Table[] {
  const { dimensions, quantities, members } = own;
  const across = dimensions.length === 2 ? Number(dimensions[1].keys.length < dimensions[0].keys.length) : undefined;
  const isWorthCrossing = members.length > MOST_OPEN_ROWS || (quantities.length === 1 && !answer.standardErrors);
  const isCrossed = across !== undefined && isWorthCrossing && dimensions[across].keys.length <= MOST_COLUMNS;
  const parts = isCrossed
    ? quantities.map((quantity) => crossTable(answer, own, quantity, across))
    : inChunks(quantities).map((some) =>
        withBrief(
          listing(answer, own, some),
          dimensions.some(({ isTime }) => isTime),
        ),
      );
  return parts.map(asPart);
}

/** A block needs an id of its own, while the CSV keeps the parts of a table together. */
export function asPart(part: Table, k: number): Table {
  return k === 0 ? part : { ...part, id: `${part.id}-part-${k + 1}`, fileId: part.id };
}

/** The quantities with no index. Files know each by its name in the rules. */
export function scalarTable(answer: Answer, quantities: Quantity[]): Table {
  const error = (quantity: Quantity): number | undefined => errorIn(answer, quantity, []);
  return table(
    'figures',
    'Figures',
    quantities,
    [
      { key: 'figure', label: 'Figure', value: nameInFiles, text: ({ label }) => label },
      { key: 'label', label: 'Label', value: ({ label }) => label, isFileOnly: true },
      { key: 'value', label: 'Value', style: 'each', value: (quantity) => valueIn(answer, quantity, []), error },
      { key: 'unit', label: 'Unit', value: ({ unit }) => unit, text: ({ unit }) => unit ?? '', isOptional: true },
      errorColumn(quantities, error),
    ],
    { note: readingNote(answer, quantities) },
  );
}
