import { max } from 'd3-array';
import { clamp, maxAbs } from '../support/numbers';
import type { Cell } from './model';

/** `rough` is for figures estimated from a sample, `error` for residuals and standard errors, `each` for a column of unlike things. */
export type Style = 'number' | 'each' | 'rough' | 'error' | 'percent' | 'whole';
export type Value = number | string | null | undefined;

const DIGITS = { number: 6, rough: 4, error: 2 };
const MISSING = '–';

function scientific(value: number, digits: number): string {
  return Number(value.toPrecision(digits)).toExponential().replace('e+', 'e').replace(/^-/, '−');
}

/** Digits are grouped from five up, as in a journal, so that 1450 reads as written. */
function fixed(value: number, decimals: number, largestBeside = 0): string {
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split('.') as [string, string?];
  const grouped = whole.length > 4 || largestBeside >= 1e4 ? whole.replace(/\B(?=(\d{3})+$)/g, ',') : whole;
  const text = fraction ? `${grouped}.${fraction}` : grouped;
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/** Rounds off the last bits first, so that 1516.8749999999998 rounds as 1516.875 does. */
function tidy(value: number): number {
  return Number(value.toPrecision(12)) * (1 + Number.EPSILON);
}

/** The power of ten of the last digit that a standard error leaves: the first digit of the 95% margin, about twice it. */
function lastPlace(error: number | undefined): number {
  return error !== undefined && error > 0 ? Math.floor(Math.log10(2 * error)) : -Infinity;
}

/** Without the digits that its error leaves open, though never without its first. */
function roundedByError(value: number, error: number | undefined): number {
  const digits = Math.floor(Math.log10(Math.abs(value))) - lastPlace(error) + 1;
  return digits < 12 ? Number(value.toPrecision(Math.max(1, digits))) : value;
}

/** The standard error of each value; none for one that is exact. */
export type Errors = readonly (number | undefined)[];

/** Formats numbers that stand together with the same decimals, so that their points line up. */
export function formatAll(exact: readonly number[], style: Style, errors: Errors = []): string[] {
  if (style === 'each') return exact.map((value, i) => formatNumber(value, 'number', errors[i]));
  if (style === 'error' && exact.length > 1) return exact.map((value) => formatNumber(value, style));
  const mostDecimals = Math.max(0, -lastPlace(max(errors, (error) => error)));
  // Decimals are cut for the whole column below. Rounding them here too would round twice.
  const values = exact.map((value, i) => (lastPlace(errors[i]) > 0 ? roundedByError(value, errors[i]) : value));
  if (style === 'percent') {
    const decimals = mostDecimals > 2 ? 1 : 0;
    const least = decimals > 0 ? { share: 0.0005, text: '<0.1%' } : { share: 0.005, text: '<1%' };
    return values.map((value) =>
      value > 0 && value < least.share ? least.text : `${fixed(100 * tidy(value), decimals)}%`,
    );
  }
  const largest = maxAbs(values);
  if (style === 'whole') return values.map((value) => fixed(value, 0, largest));
  const digits = DIGITS[style];
  if (largest === 0) return values.map(() => '0');
  if (largest >= 1e12 || largest < (style === 'error' ? 1e-3 : 1e-4))
    return values.map((value, i) => (value === 0 ? '0' : scientific(tidy(roundedByError(value, errors[i])), digits)));

  const tidied = values.map(tidy);
  let decimals = clamp(digits - 1 - Math.floor(Math.log10(tidy(largest))), 0, Math.min(12, mostDecimals));
  while (decimals > 0 && tidied.every((value) => value.toFixed(decimals).endsWith('0'))) decimals--;
  return tidied.map((value, i) => {
    const text = fixed(value, decimals, largest);
    // A small firm beside a large one must not read as nothing.
    const isShown = /[1-9]/.test(text) || Math.abs(value) < 1e-11 * largest;
    return isShown ? text : formatNumber(roundedByError(value, errors[i]), 'error');
  });
}

export function formatNumber(value: number, style: Style = 'number', error?: number): string {
  return formatAll([value], style, [error])[0];
}

/** The text has no more digits than the errors allow. The value keeps them all, for files. */
export function cellsOf(values: readonly Value[], style: Style = 'number', errors: Errors = []): Cell[] {
  const isNumber = (value: Value): value is number => typeof value === 'number' && Number.isFinite(value);
  const texts = formatAll(
    values.filter(isNumber),
    style,
    errors.filter((_, i) => isNumber(values[i])),
  );
  let next = 0;
  return values.map((value) =>
    isNumber(value)
      ? { value, text: texts[next++] }
      : typeof value === 'string'
        ? { value, text: value }
        : { value: null, text: MISSING },
  );
}

export function cellOf(value: Value, style: Style = 'number', error?: number): Cell {
  return cellsOf([value], style, [error])[0];
}

/** A tick on an axis: short, with as many digits as tell it from its neighbours. */
export function formatTick(value: number, isPercent = false): string {
  const shown = Number((isPercent ? 100 * value : value).toPrecision(10));
  const size = Math.abs(shown);
  const text =
    size !== 0 && (size >= 1e7 || size < 1e-4)
      ? scientific(shown, 7)
      : fixed(shown, (String(size).split('.').at(1) ?? '').length);
  return isPercent ? `${text}%` : text;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function shortened(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 2));
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}
