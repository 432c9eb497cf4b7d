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

/** Formats numbers that stand together with the same decimals, so that their points line up. */
export function formatAll(values: readonly number[], style: Style): string[] {
  if (style === 'percent')
    return values.map((value) => (value > 0 && value < 0.0005 ? '<0.1%' : `${fixed(100 * tidy(value), 1)}%`));
  if (style === 'each') return values.map((value) => formatNumber(value));
  const largest = maxAbs(values);
  if (style === 'whole') return values.map((value) => fixed(value, 0, largest));
  if (style === 'error' && values.length > 1) return values.map((value) => formatNumber(value, style));
  const digits = DIGITS[style];
  if (largest === 0) return values.map(() => '0');
  if (largest >= 1e12 || largest < (style === 'error' ? 1e-3 : 1e-4))
    return values.map((value) => (value === 0 ? '0' : scientific(tidy(value), digits)));

  const tidied = values.map(tidy);
  let decimals = clamp(digits - 1 - Math.floor(Math.log10(tidy(largest))), 0, 12);
  while (decimals > 0 && tidied.every((value) => value.toFixed(decimals).endsWith('0'))) decimals--;
  return tidied.map((value) => {
    const text = fixed(value, decimals, largest);
    // A small firm beside a large one must not read as nothing.
    return /[1-9]/.test(text) || Math.abs(value) < 1e-11 * largest ? text : formatNumber(value, 'error');
  });
}

export function formatNumber(value: number, style: Style = 'number'): string {
  return formatAll([value], style)[0];
}

export function cellsOf(values: readonly Value[], style: Style = 'number'): Cell[] {
  const isNumber = (value: Value): value is number => typeof value === 'number' && Number.isFinite(value);
  const texts = formatAll(values.filter(isNumber), style);
  let next = 0;
  return values.map((value) =>
    isNumber(value)
      ? { value, text: texts[next++] }
      : typeof value === 'string'
        ? { value, text: value }
        : { value: null, text: MISSING },
  );
}

export function cellOf(value: Value, style: Style = 'number'): Cell {
  return cellsOf([value], style)[0];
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

export function shortened(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 2));
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}
