import { distance } from 'fastest-levenshtein';
import { didYouMean, listed, quoted } from '../support/suggest';
import { tableError } from './grid';
import { headerKey, type DataTable } from './table';

/** Each field with the other headers that mean it. */
const SYNONYMS = {
  name: ['firm', 'company', 'plant', 'firm name'],
  role: [],
  marginal: ['marginal cost', 'mc', 'unit cost'],
  fixed: ['fixed cost', 'fixed costs'],
  slope: ['cost slope'],
  capacity: ['cap', 'max output'],
  owner: ['parent'],
  count: ['number of firms'],
  quantity: ['output', 'qty', 'volume', 'production'],
  share: ['market share', 'shares'],
} as const satisfies Record<string, string[]>;

export type Field = keyof typeof SYNONYMS;
export type Columns = Partial<Record<Field, number>>;

export const FIRM_FIELDS: readonly Field[] = [
  'name',
  'role',
  'marginal',
  'slope',
  'fixed',
  'capacity',
  'owner',
  'count',
];
export const OBSERVED_FIELDS: readonly Field[] = [
  'name',
  'role',
  'quantity',
  'share',
  'slope',
  'fixed',
  'capacity',
  'owner',
  'count',
];

export function headersFor(fields: readonly Field[]): string[] {
  return fields.flatMap((field) => [field, ...SYNONYMS[field]]);
}

/** The header that each field would be read from: the user's choice, its own name, or a synonym. */
export function guessColumns(
  { headers, options }: Pick<DataTable, 'headers' | 'options'>,
  fields: readonly Field[],
): Record<string, string> {
  const chosen = options.columns ?? {};
  const free = headers.filter(
    (header) => !Object.values(chosen).some((taken) => taken !== '' && headerKey(taken) === headerKey(header)),
  );
  const guess = (field: Field): string =>
    headersFor([field]).flatMap((name) => free.filter((header) => headerKey(header) === headerKey(name)))[0] ?? '';
  return Object.fromEntries(fields.map((field) => [field, field in chosen ? chosen[field] : guess(field)]));
}

/** Finds each field's column. A column that goes unused is noted, and one that looks like a misspelt field is refused. */
export function mapColumns(table: DataTable, fields: readonly Field[], required: readonly Field[]): Columns {
  const chosen = table.options.columns ?? {};
  const unknown = Object.keys(chosen).find((key) => key !== 'values' && !fields.some((field) => field === key));
  if (unknown !== undefined)
    throw tableError(
      `--column names no field of this table: ${quoted(unknown)}.${didYouMean(unknown, fields) || ` The fields are ${fields.join(', ')}.`}`,
    );

  const guessed = guessColumns(table, fields);
  const find = (field: Field): number => table.column(field in chosen ? guessed[field] : headerKey(guessed[field]));
  const columns: Columns = Object.fromEntries(
    fields.filter((field) => guessed[field] !== '').map((field) => [field, find(field)]),
  );
  const used = Object.values(columns);
  const unused = table.headers.filter(
    (_, k) => !used.includes(k) && table.rows.some((row) => table.cell(row, k) !== ''),
  );
  for (const field of fields.filter((one) => columns[one] === undefined)) {
    const near =
      field in chosen
        ? undefined
        : unused.find((header) => distance(headerKey(header), field) <= (field.length > 5 ? 2 : 1));
    if (near !== undefined)
      throw tableError(
        `Is the column ${quoted(near)} the ${field}? Rename it, or say so with --column ${field}=${near} (or --column ${field}= to leave it out).`,
      );
    if (required.includes(field))
      throw tableError(
        `There is no ${quoted(field)} column among ${listed(table.headers.map(quoted), 20)}. Say which one it is with --column ${field}=HEADER.`,
      );
  }
  if (unused.length > 0)
    table.notes.push(`Not used: the column${unused.length > 1 ? 's' : ''} ${listed(unused.map(quoted))}.`);
  return columns;
}
