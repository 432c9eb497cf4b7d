import { distance } from 'fastest-levenshtein';
import { didYouMean, listed, quoted } from '../support/suggest';
import { headerKey, spellingKey, tableError } from './cells';
import { withUnit, wordsOf } from './columns';
import type { DataTable } from './table';
import { columnFor, sourcesOf } from './terms';

/** Each field with the other headers that mean it. */
const SYNONYMS = {
  name: ['firm', 'company', 'plant', 'firm name', 'company name', 'plant name'],
  role: [],
  marginal: ['marginal cost', 'mc', 'unit cost', 'marginal costs'],
  fixed: ['fixed cost', 'fixed costs'],
  slope: ['cost slope'],
  capacity: [
    ...[
      'cap',
      'max output',
      'nameplate capacity',
      'installed capacity',
      'net capacity',
      'max capacity',
      'summer capacity',
    ],
    ...[
      'net summer capacity',
      'p nom',
      's nom',
      'p max',
      'rate a',
      'cont rating',
      'line rating',
      'ntc',
      'nettonennleistung',
    ],
  ],
  owner: ['parent'],
  count: ['number of firms'],
  conduct: ['conduct parameter'],
  mayStayOut: ['can stay out', 'may exit', 'can exit'],
  capacityCost: ['cost of capacity', 'capacity costs'],
  emissions: [
    ...['emission', 'emission rate', 'emissions rate', 'emission factor', 'emissions factor', 'emissions per unit'],
    ...['emission intensity', 'emissions intensity', 'carbon intensity', 'co2 intensity', 'co2 rate'],
  ],
  contracted: ['contracted quantity', 'contracted volume', 'contract volume', 'already sold'],
  risk: ['risk measure', 'risk attitude', 'attitude to risk'],
  riskWeight: ['cvar weight'],
  riskTail: ['cvar tail', 'tail'],
  riskAversion: ['aversion'],
  quantity: ['output', 'qty', 'volume', 'production'],
  share: ['market share', 'shares'],
  margin: ['lerner index', 'lerner', 'price-cost margin', 'margins'],
  location: ['place', 'site', 'node', 'bus', 'region', 'country', 'zone', 'market'],
  market: ['name', 'market name', 'region', 'country', 'zone', 'place', 'node'],
  form: ['demand form', 'form of demand'],
  intercept: ['demand intercept', 'choke price'],
  demandSlope: ['slope'],
  scale: [],
  rate: [],
  price: ['reference price'],
  demand: ['quantity', 'reference quantity', 'consumption', 'volume'],
  elasticity: ['price elasticity', 'demand elasticity'],
  formula: ['price formula', 'inverse demand'],
  perUnit: ['tax per unit', 'unit tax', 'tax'],
  adValorem: ['tax on the price', 'ad valorem tax', 'tax rate', 'vat'],
  from: ['origin', 'source', 'exporter', 'start', 'bus0', 'f bus'],
  to: ['destination', 'target', 'importer', 'end', 'bus1', 't bus'],
  cost: ['transport cost', 'shipping cost', 'freight', 'unit cost', 'cost per unit', 'costs'],
  tariff: ['duty', 'tariff per unit', 'tariffs'],
  leviedBy: ['collected by', 'paid by'],
  bothWays: ['two way', 'bidirectional'],
  product: ['product name', 'name', 'brand', 'brand name', 'item', 'model'],
  seller: ['owner', 'parent', 'firm', 'company', 'manufacturer', 'maker', 'producer', 'supplier'],
  nest: ['segment', 'group', 'category'],
} as const satisfies Record<string, string[]>;

export type Field = keyof typeof SYNONYMS;
export type Columns = Partial<Record<Field, number>>;

/** A formula in columns cannot give these. */
const TEXT_FIELDS: readonly Field[] = [
  'name',
  'role',
  'owner',
  'mayStayOut',
  'risk',
  'location',
  'market',
  'form',
  'formula',
  'from',
  'to',
  'leviedBy',
  'bothWays',
  ...(['product', 'seller', 'nest'] as const),
];
/** A unit with no brackets round it, as in "capacity_mw". */
const BARE_UNIT = /( (in|per|[kmgt]wh?|mva|usd|eur|gbp|[km]?t|tonnes?|tons?|bbl|mmbtu))+$/;
/** As in "From Bus" and "node_to". A matrix's corner has both words. */
const ENDS: Partial<Record<Field, RegExp>> = {
  from: /^(from|origin|source) (?!to$|destination$)\S+$|^(?!to |destination )\S+ (from|origin)$/,
  to: /^(to|destination|target) (?!from$|origin$)\S+$|^(?!from |origin )\S+ (to|destination)$/,
};

const OF_COMMITMENT: readonly Field[] = ['capacityCost', 'risk', 'riskWeight', 'riskTail', 'riskAversion'];
const OF_POLICY: readonly Field[] = ['emissions', 'contracted'];
/** Those that few tables have. */
export const RARE_FIELDS: readonly Field[] = [...OF_COMMITMENT, ...OF_POLICY, 'leviedBy'];

export const FIRM_FIELDS: readonly Field[] = [
  'name',
  'role',
  'marginal',
  'slope',
  'fixed',
  'capacity',
  'owner',
  'count',
  'conduct',
  'mayStayOut',
  ...OF_POLICY,
  ...OF_COMMITMENT,
];
export const LOCATED_FIRM_FIELDS: readonly Field[] = ['name', 'location', ...FIRM_FIELDS.slice(1)];
export const MARKET_FIELDS: readonly Field[] = [
  ...(['market', 'form', 'intercept', 'demandSlope', 'price', 'demand', 'elasticity'] as const),
  ...(['perUnit', 'adValorem', 'scale', 'rate', 'formula'] as const),
];
export const ROUTE_FIELDS: readonly Field[] = ['from', 'to', 'cost', 'tariff', 'capacity', 'bothWays', 'leviedBy'];
export const OBSERVED_FIELDS: readonly Field[] = [
  'name',
  'role',
  'quantity',
  'share',
  'margin',
  ...FIRM_FIELDS.slice(2).filter((field) => !OF_POLICY.includes(field)),
];

export const PRODUCT_FIELDS: readonly Field[] = [
  ...(['product', 'seller', 'nest', 'price'] as const),
  ...(['share', 'quantity', 'margin', 'marginal'] as const),
];

/** "capacity cost" for `capacityCost`. */
export function fieldWords(field: string): string {
  return field.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}

export function headersFor(fields: readonly Field[]): string[] {
  return fields.flatMap((field) => [field, ...SYNONYMS[field]]);
}

/** Whether this is the one field of a shock's table. */
export function namesValues(name: string): boolean {
  return /^values?$/.test(headerKey(name));
}

/** The field that goes by this name, as a header might write it. */
export function fieldNamed(name: string, fields: readonly Field[]): Field | undefined {
  return fields.find((field) => headersFor([field]).some((known) => headerKey(known) === headerKey(name)));
}

/** Whether a header means this field, even with a bare unit or a further word. */
export function suggests(header: string, field: Field, fields: readonly Field[] = [field]): boolean {
  const words = wordsOf(header);
  return fieldNamed(words.replace(BARE_UNIT, ''), fields) === field || !!ENDS[field]?.test(words);
}

/** The user's choice of headers, by field. The choice of a shock's `values` is another table's. */
function chosenColumns({ options }: DataTable, fields: readonly Field[]): Partial<Record<Field, string>> {
  const choices = Object.entries(options.columns ?? {}).filter(([name]) => !namesValues(name));
  return Object.fromEntries(
    choices.map(([name, header]) => {
      const field = fieldNamed(name, fields);
      if (field) return [field, header];
      throw tableError(
        `--column names no field of this table: ${quoted(name)}.${didYouMean(name, headersFor(fields)) || ` The fields are ${fields.join(', ')}.`}`,
      );
    }),
  );
}

/** The header that each field would be read from: the user's choice, its own name, or a synonym. */
export function guessColumns(table: DataTable, fields: readonly Field[]): Record<string, string> {
  const chosen = chosenColumns(table, fields);
  const taken = Object.values(chosen).filter(Boolean).map(spellingKey);
  const free = table.headers.filter(
    (header, k) =>
      ![headerKey(header), spellingKey(header), spellingKey(withUnit(table, k))].some((key) => taken.includes(key)),
  );
  const headed = (names: readonly string[]): string =>
    names.flatMap((name) => free.filter((header) => headerKey(header) === headerKey(name)))[0] ?? '';
  const guessed = Object.fromEntries(fields.map((field) => [field, headed(headersFor([field]))]));

  for (const field of fields.filter((one) => guessed[one] === '')) {
    const alike = free.filter((header) => !Object.values(guessed).includes(header) && suggests(header, field, fields));
    if (alike.length === 1 && !fieldNamed(alike[0], fields)) guessed[field] = alike[0];
  }

  // A company that comes again beside a column of plants is their owner.
  const [company, plant] = [headed(['firm', 'company', 'firm name', 'company name']), headed(['plant', 'plant name'])];
  if (company && plant && !headed(['name']) && !('name' in chosen)) {
    const column = table.headers.indexOf(company);
    if (new Set(table.rows.map((row) => table.shown(row, column))).size < table.rows.length)
      Object.assign(guessed, { name: plant, owner: guessed.owner || company });
  }
  return { ...guessed, ...chosen };
}

/** Some fields are one letter from other words, as "rate" is from "date", or two, as "contracted" is from "contractor". */
function looksLike(header: string, field: Field): boolean {
  if (field === 'rate' || field === 'to' || field === 'form' || field === 'contracted') return false;
  const spellings = field === 'demandSlope' ? [field, 'slope'] : field === 'demand' ? [field, 'quantity'] : [field];
  return spellings.some((own) => distance(headerKey(header), headerKey(own)) <= (own.length > 7 ? 2 : 1));
}

/**
 * Finds each field's column, or computes it from columns and the scenario's `names`. A column that goes unused is noted,
 * and one that looks like a misspelt field is refused.
 */
export function mapColumns(
  table: DataTable,
  fields: readonly Field[],
  required: readonly Field[],
  names: readonly string[],
  advice = '',
): Columns {
  const chosen = chosenColumns(table, fields);
  const guessed = guessColumns(table, fields);
  const find = (field: Field): number => {
    const header = guessed[field];
    if (field in chosen) return TEXT_FIELDS.includes(field) ? table.column(header) : columnFor(table, header, names);
    if (!fieldNamed(header, fields) && !(field in ENDS) && !TEXT_FIELDS.includes(field))
      table.note(`The column ${quoted(header)} was read as the ${fieldWords(field)}.`);
    return table.column(headerKey(header));
  };
  const columns: Columns = Object.fromEntries(
    fields.filter((field) => guessed[field] !== '').map((field) => [field, find(field)]),
  );
  const used = Object.values(columns).flatMap((column) => sourcesOf(table, column));
  const unused = table.headers.filter(
    (_, k) => !used.includes(k) && !table.choosesRows(k) && table.rows.some((row) => table.shown(row, k) !== ''),
  );
  for (const field of fields.filter((one) => columns[one] === undefined)) {
    const near = field in chosen ? undefined : unused.find((header) => looksLike(header, field));
    if (near !== undefined)
      throw tableError(
        `Is the column ${quoted(near)} the ${field === 'mayStayOut' ? '"may stay out" column' : fieldWords(field)}? Rename it, or say so with --column ${field}=${near} (or --column ${field}= to leave it out).`,
      );
    if (required.includes(field))
      throw tableError(
        `There is no ${quoted(field)} column among ${listed(table.headers.map(quoted), 20)}. Say which one it is with --column ${field}=HEADER.${advice && ` ${advice}`}`,
      );
  }
  if (unused.length > 0)
    table.note(`Not used: the column${unused.length > 1 ? 's' : ''} ${listed(unused.map(quoted))}.`);
  return columns;
}
