import { max } from 'd3-array';
import { clamp, maxAbs } from '../support/numbers';
import { digitsKnown, fixed, inFull, inSentence, lastPlace, scientific, settled } from '../support/numerals';
import type { Cell } from './model';

/** `rough` is for figures estimated from a sample, `error` for residuals and standard errors, `each` and `each-rough` for a column of unlike things. */
export type Style = 'number' | 'each' | 'each-rough' | 'rough' | 'error' | 'percent' | 'whole';
export type Value = number | string | null | undefined;

/** Stands for a surplus that has no limit. */
export const INFINITE = 'infinite';

const DIGITS = { number: 6, rough: 4, error: 2 };
const MISSING = '–';

/** Without the digits that its error leaves open. */
function roundedByError(value: number, error: number | undefined): number {
  const digits = digitsKnown(value, error);
  return digits < 12 ? Number(value.toPrecision(digits)) : value;
}

/** A share that is not quite nothing, or not quite all, must not read as if it were. */
function percent(value: number, decimals: number): string {
  const step = 10 ** -decimals;
  const shown = 100 * settled(value);
  if (value > 0 && shown < step / 2) return `<${fixed(step, decimals)}%`;
  if (value < 1 - 1e-9 && shown >= 100 - step / 2) return `>${fixed(100 - step, decimals)}%`;
  return `${fixed(shown, decimals)}%`;
}

/** The standard error of each value; none for one that is exact. */
export type Errors = readonly (number | undefined)[];

/** Formats numbers that stand together with the same decimals, so that their points line up. */
export function formatAll(exact: readonly number[], style: Style, errors: Errors = []): string[] {
  if (style === 'each' || style === 'each-rough')
    return exact.map((value, i) => formatNumber(value, style === 'each' ? 'number' : 'rough', errors[i]));
  if (style === 'error' && exact.length > 1) return exact.map((value) => formatNumber(value, style));
  const mostDecimals = Math.max(0, -lastPlace(max(errors, (error) => error)));
  // Decimals are cut for the whole column below. Rounding them here too would round twice.
  const values = exact.map((value, i) => (lastPlace(errors[i]) > 0 ? roundedByError(value, errors[i]) : value));
  if (style === 'percent') return values.map((value) => percent(value, mostDecimals > 2 ? 1 : 0));
  const largest = maxAbs(values);
  if (style === 'whole') return values.map((value) => fixed(value, 0));
  const digits = DIGITS[style];
  if (largest === 0) return values.map(() => '0');
  if (largest >= 1e12 || largest < (style === 'error' ? 1e-3 : 1e-4))
    return values.map((value, i) =>
      value === 0 ? '0' : scientific(settled(roundedByError(value, errors[i])), digits),
    );

  const tidied = values.map(settled);
  let decimals = clamp(digits - 1 - Math.floor(Math.log10(settled(largest))), 0, Math.min(12, mostDecimals));
  while (decimals > 0 && tidied.every((value) => value.toFixed(decimals).endsWith('0'))) decimals--;
  return tidied.map((value, i) => {
    const text = fixed(value, decimals);
    // A small firm beside a large one must not read as nothing.
    const isShown = /[1-9]/.test(text) || Math.abs(value) < 1e-11 * largest;
    return isShown ? text : formatNumber(roundedByError(value, errors[i]), 'error');
  });
}

export function formatNumber(value: number, style: Style = 'number', error?: number): string {
  return formatAll([value], style, [error])[0];
}

/** Whether a table would show the two the same, so that a sentence should not set them against each other. */
export function readAlike(a: number, b: number, error?: number): boolean {
  return (
    formatNumber(a, 'number', error) === formatNumber(b, 'number', error) ||
    inSentence(a, error, [b]) === inSentence(b, error, [a])
  );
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
  const text = inFull(Number((isPercent ? 100 * value : value).toPrecision(10)), 1e7, 7);
  return isPercent ? `${text}%` : text;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function shortened(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 2));
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}
