import { parseFormula } from '../formula/parse';
import { unlessFaulty } from '../formula/syntax';
import { valueAt } from '../scenario/paths';
import type { Entry, Scenario } from '../scenario/schema';
import type { Path } from '../support/errors';
import { decimalMark, marked, type DecimalMark } from '../support/notation';
import { withoutLongNumbers } from '../support/numerals';
import { quoted } from '../support/suggest';
import { isAmbiguous, marksShown, readingsOf, UNLIMITED } from './numbers';
import { formulaFromText, marksFor, numeralsIn, textFromFormula } from './typed-formulas';

/*
 * Whatever is typed, pasted or given in a flag is read here. Text that must be refused stays text, which the check of
 * the scenario then explains where it stands.
 */

/** The keys of sums of money, quantities and counts. 25% of one of these is not 0.25. */
const AMOUNTS = new Set([
  ...['intercept', 'slope', 'scale', 'price', 'quantity', 'marginal', 'fixed', 'total', 'capacity', 'capacityCost'],
  ...['perUnit', 'cost', 'tariff', 'count', 'points', 'samples', 'replications', 'seed'],
  ...['emissions', 'contracted', 'cap', 'damage'],
]);
/** In a table "(3)" and "3-" are negative. Typed, they are formulas, or the start of one. */
const LEDGER_MINUS = /\(|\d\s*[-−–]\D*$/;

export function isAmount(place: Path): boolean {
  // Their keys are the user's own names.
  if (place[0] === 'parameters' || place[0] === 'shocks' || place[0] === 'tables') return false;
  return place.at(-2) === 'capacityCosts' || AMOUNTS.has(String(place.at(-1)));
}

/** The ends of a sweep are read as its input would be. */
export function placeOfInput(id: string): Path {
  return id.includes('.') ? id.split('.') : ['parameters', id];
}

export function placeOfField(scenario: Scenario, path: Path): Path {
  const isEnd =
    (path.at(-3) === 'vary' || (path[0] === 'comparisons' && path[2] === 'over')) &&
    (path.at(-1) === 'from' || path.at(-1) === 'to');
  return isEnd ? placeOfInput(valueAt(scenario, [...path.slice(0, -1), 'input']) as string) : path;
}

/** By the given mark, or else by the other, as 9,5 has only one reading. */
function numberIn(text: string, place: Path, mark: DecimalMark): number | undefined {
  if (/[%％]/.test(text) && isAmount(place)) return undefined;
  const readings = readingsOf(text.trim());
  return readings[mark] ?? readings.point ?? readings.comma;
}

export function numberFromText(text: string, place: Path = [], mark = decimalMark()): number | undefined {
  // EUR5 and kr2 may be names.
  const isFormula = LEDGER_MINUS.test(text) || (/^\W*[a-z]/i.test(text) && !!unlessFaulty(() => parseFormula(text)));
  return isFormula ? undefined : numberIn(text, place, mark);
}

/** A number if the text is one, and otherwise a formula. */
export function entryFromText(text: string, place: Path = [], mark = decimalMark()): Entry {
  return text.trim() === '' ? '' : (numberFromText(text, place, mark) ?? formulaFromText(text, mark));
}

/** Whether the text says what an empty field does, such as "none" in a capacity. */
export function saysEmpty(text: string, placeholder: string): boolean {
  const word = text.trim().toLowerCase();
  if (/^0%?$/.test(placeholder)) return word === 'none';
  return (
    (word === placeholder && !/\d/.test(word)) || (placeholder === 'none' && UNLIMITED.test(word.replace(/^[-−]/, '')))
  );
}

/** Reads the cells of one paste, by the mark that they show, or else by the user's. */
export function cellReader(cells: readonly string[]): (cell: string, place?: Path) => Entry {
  const shown = marksShown(cells);
  const mark = shown.length === 1 ? shown[0] : decimalMark();
  return (cell, place = []) => numberIn(cell, place, mark) ?? entryFromText(cell, place, mark);
}

export function listFromText(text: string): Entry[] {
  const items = itemsIn(text);
  const markOf = marksFor(items, decimalMark());
  return items.map((item) => entryFromText(item, [], markOf(item)));
}

/** The first of these that a list has parts its items: semicolons, commas with a space, spaces between numbers, commas. */
function itemsIn(list: string): string[] {
  const separators = [/[;\n\t]/g, /,\s|,$/g, /(?<=\d) +(?=[-−]?\d)/g, ...(decimalMark() === 'point' ? [/,/g] : [])];
  for (const separator of separators) {
    const items = splitOutsideBrackets(list, separator).map((item) => item.trim());
    // Nobody writes 50 as 050, so in 1,050 and 1 050 the sign groups thousands.
    const cutsNumber = separators.indexOf(separator) > 1 && items.slice(1).some((item) => /^0\d\d/.test(item));
    if (items.length > 1) return cutsNumber ? [list.trim()] : items.filter((item) => item !== '');
  }
  return list.trim() === '' ? [] : [list.trim()];
}

export function splitOutsideBrackets(text: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let [start, counted, depth] = [0, 0, 0];
  for (const { 0: sign, index } of text.matchAll(separator)) {
    for (; counted < index; counted++) depth += Number(text[counted] === '(') - Number(text[counted] === ')');
    if (depth > 0) continue;
    parts.push(text.slice(start, index));
    start = index + sign.length;
  }
  return [...parts, text.slice(start)];
}

/** With every digit, so that it reads back as the same entry. */
export function editableText(value: Entry | Entry[]): string {
  if (!Array.isArray(value)) return typeof value === 'number' ? marked(String(value)) : textFromFormula(value);
  const text = value.map(editableText).join('; ');
  return value.length === 1 && itemsIn(text).length > 1 ? `${text};` : text;
}

/** For reading only: a computed number is cut short. */
export function textFromEntry(value: Entry | Entry[]): string {
  return editableText(Array.isArray(value) ? value.map(withoutLongNumbers) : withoutLongNumbers(value));
}

/** Says so where a sign that could be a decimal mark was taken to group thousands, and no other number shows that it does. */
export function thousandsNote(texts: readonly string[], entries: readonly Entry[]): string | undefined {
  const numerals = texts.flatMap(numeralsIn);
  if (marksShown(numerals).length === 1) return undefined;
  const read = new Set(entries.flatMap((entry) => numeralsIn(String(entry).replaceAll(',', ';'))));
  const digitsOf = (numeral: string): string => numeral.replace(/[.,]/, '');
  const grouped = numerals.find((numeral) => isAmbiguous(readingsOf(numeral)) && read.has(digitsOf(numeral)));
  return grouped && `${quoted(grouped)} is read as ${digitsOf(grouped)}, since the decimal mark is a ${decimalMark()}.`;
}
