import { indices } from '../support/numbers';
import { headerKey, spellingKey, tidy, withoutUnit, type Layout } from './cells';
import { formulaFromText } from './typed-formulas';

type Heads = Pick<Layout, 'headers' | 'units'>;

/** A column's header, with the unit written under it. */
export function withUnit({ headers, units }: Heads, column: number): string {
  const unit = units.at(column);
  return unit ? `${headers[column]} (${unit})` : headers[column];
}

/** "fromBus", "From_Bus" and "From bus (id)" are all "from bus". */
export function wordsOf(header: string): string {
  const spaced = withoutUnit(header).replace(/(?<=\p{Ll})(?=\p{Lu}\p{Ll})/gu, ' ');
  return (spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join(' ');
}

function plain(text: string): string {
  return tidy(text).toLowerCase().replace(/\s+/g, ' ');
}

/** The columns that pass the first test that any column passes. */
function firstFound({ headers }: Heads, ...tests: ((header: string, column: number) => boolean)[]): number[] {
  return (
    tests.map((test) => indices(headers.length).filter((k) => test(headers[k], k))).find(({ length }) => length > 0) ??
    []
  );
}

/** The columns with this very header, or else with it in another case or spacing, or without its unit. */
export function columnsHeaded(heads: Heads, text: string): number[] {
  return firstFound(
    heads,
    (own) => own === text,
    (own) => plain(own) === plain(text),
    (own) => plain(withoutUnit(own)) === plain(text),
  );
}

/** As `columnsHeaded`, or else whatever the signs between its words. Another unit means another column. */
export function columnsNamed(heads: Heads, text: string): number[] {
  const statesUnit = (header: string): boolean => headerKey(header) !== spellingKey(header);
  return firstFound(
    heads,
    (own) => own === text,
    (own) => plain(own) === plain(text),
    (_, k) => statesUnit(text) && spellingKey(withUnit(heads, k)) === spellingKey(text),
    (own, k) => headerKey(own) === headerKey(text) && !(statesUnit(text) && statesUnit(withUnit(heads, k))),
  );
}

/** A header in square brackets, which may hold its unit in brackets of its own. */
export const BRACKETED = String.raw`\[((?:[^[\]]|\[[^[\]]*\])+)\]`;
export const SIGNS = /[-+*/^×·−]/;

/** The headers that a column or a formula in columns may stand for, by which to find the header row. */
export function headersIn(text: string): string[] {
  if (!SIGNS.test(text) && !/\w\(/.test(text)) return [text];
  const bracketed = [...text.matchAll(new RegExp(BRACKETED, 'g'))].map(([, header]) => header);
  return [text, ...bracketed, ...text.split(/[-+*/^×·−(),[\]]/).filter((part) => /\p{L}/u.test(part))];
}

/** A formula as it was typed under the user's decimal mark. Headers in brackets stay as they are. */
export function formulaInColumns(typed: string): string {
  const headers: string[] = [];
  const plainly = typed.trim().replace(new RegExp(BRACKETED, 'g'), (header) => `__header${headers.push(header)}_`);
  return formulaFromText(plainly).replace(/__header(\d+)_/g, (_, k: string) => headers[Number(k) - 1]);
}
