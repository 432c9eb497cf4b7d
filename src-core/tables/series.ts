import { listed, quoted } from '../support/suggest';
import { labelKey, tableError, type RawRow } from './cells';
import { looksNumeric } from './numbers';
import { completeRows, holdsNames } from './observations';
import type { ComputedColumn, DataTable } from './table';
import { timeColumns } from './stacking';
import { columnFor, sourcesOf } from './terms';

export interface Regressor {
  name: string;
  values: number[];
}

/** A column that stands for a dummy for each of its levels. */
export interface Category {
  name: string;
  levels: string[];
  /** Each observation's place in `levels`. */
  codes: number[];
}

/** Each is a header or, except for a category, a formula in headers. */
export interface SeriesColumns {
  price: string;
  quantity: string;
  controls?: string[];
  categories?: string[];
  instruments?: string[];
}

/** Observations of a market over time or places, with nothing missing. */
export interface Series {
  lines: number[];
  price: Regressor;
  quantity: Regressor;
  controls: (Regressor | Category)[];
  instruments: Regressor[];
  /** Doubts about the choice of columns. */
  warnings?: string[];
}

/** A column, or a formula in `columns`. */
interface Term {
  name: string;
  column: number;
  columns: number[];
  formula?: ComputedColumn;
}

/** Unlike a control's, an instrument's dummies are columns of the regression. */
const MOST_INSTRUMENT_LEVELS = 200;

export function seriesIn(table: DataTable, wanted: SeriesColumns): Series {
  const termsOf = (texts: string[] = []): Term[] => texts.map((text) => termIn(table, text));
  const [price, quantity] = termsOf([wanted.price, wanted.quantity]);
  const [controls, categories, instruments] = [wanted.controls, wanted.categories, wanted.instruments].map(termsOf);
  const all = [price, quantity, ...controls, ...categories, ...instruments];
  requireDistinct(all);
  const computed = categories.find(({ formula }) => formula);
  if (computed) throw tableError(`A category must be a column, and ${quoted(computed.name)} is a formula.`);

  const texts = [...controls, ...instruments].filter(
    ({ formula, columns }) => !formula && holdsNames(table, columns[0]),
  );
  const named = [...texts, ...categories];
  const columnsOf = (terms: Term[]): number[] => [...new Set(terms.flatMap(({ columns }) => columns))];
  const rows = completeRows(table, columnsOf(all.filter((term) => !named.includes(term))), columnsOf(named));
  const times = timeColumns(table);
  const remedy = (header: string): string => `give each a dummy (--category ${quoted(header)})`;
  if (times.length > 0)
    table.noteStacking([...new Set([...times, ...columnsOf(named)])], 'all were fitted as one market', remedy);
  const read = (term: Term): Regressor | Category =>
    named.includes(term) ? categoryOf(table, rows, term) : regressorOf(table, rows, term);

  for (const term of controls) if (!term.formula && !named.includes(term)) requireNumbers(table, rows, term.columns[0]);
  const shifters = [...controls, ...categories].map(read);
  for (const { name } of texts) table.note(`The column ${quoted(name)} holds text, so each of its values has a dummy.`);
  return {
    lines: rows.map(({ line }) => line),
    price: regressorOf(table, rows, price),
    quantity: regressorOf(table, rows, quantity),
    controls: shifters,
    instruments: instruments.map(read).flatMap((one) => ('codes' in one ? dummiesOf(one) : one)),
    warnings: [
      ...formulaWarnings(price, quantity, controls),
      ...shifters.flatMap((one, k) => ('values' in one && !controls[k].formula ? codeWarning(one) : [])),
    ],
  };
}

function termIn(table: DataTable, text: string): Term {
  const column = columnFor(table, text);
  return { name: table.headerOf(column), column, columns: sourcesOf(table, column), formula: table.formulaOf(column) };
}

function requireDistinct(terms: Term[]): void {
  const keys = terms.map(({ name, columns, formula }) => (formula ? name.replaceAll(' ', '') : columns[0]));
  const repeated = terms.find((_, k) => keys.indexOf(keys[k]) < k);
  if (repeated)
    throw tableError(`The column ${quoted(repeated.name)} is used twice. Each column can have one part in the fit.`);
}

function requireNumbers(table: DataTable, rows: RawRow[], column: number): void {
  const stray = rows.find((row) => !looksNumeric(table.cell(row, column)));
  if (stray)
    table.fail(
      stray,
      column,
      `${quoted(table.shown(stray, column))} is not a number. If it stands for no value, name it as a mark for a gap (--missing). If the column holds codes, make it a category (--category).`,
    );
}

function regressorOf(table: DataTable, rows: RawRow[], { name, column }: Term): Regressor {
  return { name, values: rows.map((row) => table.number(row, column) ?? NaN) };
}

function categoryOf(table: DataTable, rows: RawRow[], { name, columns: [column] }: Term): Category {
  const labels = rows.map((row) => labelKey(table.shown(row, column)));
  const levels = [...new Set(labels)].sort();
  if (levels.every((level) => Number.isFinite(Number(level)))) levels.sort((a, b) => Number(a) - Number(b));
  if (levels.length === 1)
    throw tableError(`The column ${quoted(name)} never varies, so it explains nothing. Leave it out.`);
  const places = new Map(levels.map((level, k) => [level, k]));
  const codes = labels.map((label) => places.get(label) ?? 0);
  const sizes = levels.map(() => 0);
  for (const code of codes) sizes[code]++;
  const lone = levels.filter((_, k) => sizes[k] === 1);
  if (lone.length > 0)
    table.note(
      `In the column ${quoted(name)}, a value that comes only once fits its row exactly, and may be misspelt: ${listed(lone.map(quoted))}.`,
    );
  return { name, levels, codes };
}

function dummiesOf({ name, levels, codes }: Category): Regressor[] {
  if (levels.length > MOST_INSTRUMENT_LEVELS)
    throw tableError(
      `The text column ${quoted(name)} has ${levels.length} different values, and the limit for an instrument is ${MOST_INSTRUMENT_LEVELS}.`,
    );
  return levels
    .slice(1)
    .map((level, k) => ({ name: `${name}: ${level}`, values: codes.map((code) => (code === k + 1 ? 1 : 0)) }));
}

/** Formulas under which the effect of price is no longer the elasticity. */
function formulaWarnings(price: Term, quantity: Term, controls: Term[]): string[] {
  const logarithms = [price, quantity].filter(({ formula }) => formula?.isLogarithm);
  const ofPrice = controls.filter(({ columns }) => price.columns.every((column) => columns.includes(column)));
  return [
    ...logarithms.map(
      ({ name }) =>
        `${quoted(name)} is a logarithm, so the elasticity shown is not that of demand. Give price and quantity as they are: the isoelastic form takes their logarithms itself.`,
    ),
    ...ofPrice.map(
      ({ name }) =>
        `The control ${quoted(name)} moves with the price, and the elasticity shown leaves that part of the price's effect out.`,
    ),
  ];
}

const NAME_OF_A_CODE = /(^|[^a-z])(id|code|no|fips|zip|naics|nace|sic|sku)\W*$/i;

/** Whole numbers that are named like a code or keep coming back. With two values, a slope and a dummy are the same. */
function codeWarning({ name, values }: Regressor): string[] {
  const different = new Set(values).size;
  const looksLikeCode =
    different > 2 &&
    values.every((value) => Number.isInteger(value) && value >= 0) &&
    (NAME_OF_A_CODE.test(name) || 2 * different <= values.length);
  return looksLikeCode
    ? [
        `The control ${quoted(name)} is fitted as an amount, with one slope, but its ${different} whole numbers look like codes. If they are, make it a category (--category).`,
      ]
    : [];
}
