import { grouped, marked } from './notation';

const SENTENCE_DIGITS = { usual: 4, most: 10 };
/** Figures closer than this share of their size differ only by the solver's rounding. */
const ALIKE = 1e-9;

export function scientific(value: number, digits: number): string {
  return marked(Number(value.toPrecision(digits)).toExponential().replace('e+', 'e').replace(/^-/, '−'));
}

export function fixed(value: number, decimals: number): string {
  const text = grouped(Math.abs(value).toFixed(decimals));
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/** Rounds off the last bits first, so that 1516.8749999999998 rounds as 1516.875 does. */
export function settled(value: number): number {
  return Number(value.toPrecision(12)) * (1 + Number.EPSILON);
}

/** The power of ten of the last digit that a standard error leaves: the first digit of the 95% margin, about twice it. */
export function lastPlace(error: number | undefined): number {
  return error !== undefined && error > 0 ? Math.floor(Math.log10(2 * error)) : -Infinity;
}

/** The significant digits that its error does not leave open, though never fewer than one. */
export function digitsKnown(value: number, error: number | undefined): number {
  return value === 0 ? 1 : Math.max(1, Math.floor(Math.log10(Math.abs(value))) - lastPlace(error) + 1);
}

function digitsApart(values: readonly number[]): number {
  const sorted = values.map(settled).sort((a, b) => a - b);
  const blurs = (digits: number): boolean =>
    sorted.some(
      (value, k) =>
        k > 0 &&
        value - sorted[k - 1] > ALIKE * Math.abs(value) &&
        value.toPrecision(digits) === sorted[k - 1].toPrecision(digits),
    );
  let digits = SENTENCE_DIGITS.usual;
  while (digits < SENTENCE_DIGITS.most && blurs(digits)) digits++;
  return digits;
}

/**
 * A figure as a sentence has it: four significant digits, or fewer if its standard error leaves them open. `beside` are
 * the figures that the sentence sets it against; all of them get the further digits that tell them apart.
 */
export function inSentence(value: number, error?: number, beside: readonly number[] = []): string {
  const digits = Math.min(digitsApart([value, ...beside]), digitsKnown(value, error));
  return inFull(Number(settled(value).toPrecision(digits)), 1e12, digits);
}

/** With just the decimals that it has. From `large` on, and near zero, it has `digits` and a power of ten. */
export function inFull(value: number, large: number, digits: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size >= large || size < 1e-4)) return scientific(value, digits);
  return fixed(value, (String(size).split('.').at(1) ?? '').length);
}

/** A number of things. */
export function counted(count: number): string {
  return fixed(count, 0);
}

/** Nobody types so many digits: they come from a calibration, a fit or a division. */
const LONG = { from: 12, cutTo: 6 };
const NUMERAL = /(?<![\p{L}\d_.])(?=\.?\d)(\d*)\.?(\d*)(?:e[-+]?\d+)?/giu;

/** A number or a formula for a reader, with its long numbers cut short. */
export function withoutLongNumbers<Stated extends number | string>(entry: Stated): Stated {
  const text = String(entry).replace(NUMERAL, (numeral, whole: string, fraction: string) => {
    if ((whole + fraction).replace(/^0+|0+$/g, '').length < LONG.from) return numeral;
    const digits = whole.length < LONG.from ? Math.max(whole.length, LONG.cutTo) : LONG.cutTo;
    return String(Number(Number(numeral).toPrecision(digits)));
  });
  return (typeof entry === 'number' ? Number(text) : text) as Stated;
}
