import type { DecimalMark } from '../support/notation';
import { quoted } from '../support/suggest';
import type { RawCell } from './cells';
import { splitFlag } from './marks';

export type { DecimalMark };

/** What a text comes to under each decimal mark; a reading that is impossible is absent. */
export type Readings = Partial<Record<DecimalMark, number>>;

/** Most cells are like this, and are spared the work below. Under a decimal comma, only a point before thousands can stand. */
const PLAIN = /^-?\d{1,15}(\.\d{1,20})?$/;
const PLAIN_WITH_COMMA = /^-?(\d+|[1-9]\d{0,2}\.\d{3})$/;
const CURRENCY = String.raw`(?:[A-Z]{0,3}\p{Sc}|USD|EUR|GBP|JPY|CHF|CNY|CAD|AUD|SEK|NOK|DKK|PLN|CZK|INR|BRL|kr\.?|zł|Kč|Fr\.?)`;
const SHAPE = new RegExp(
  String.raw`^([-+]?) ?(?:${CURRENCY} ?)?([-+]?)([\d.,][\d.,' ]*?)(e[-+]?\d+)?(-?) ?(%|${CURRENCY})?$`,
  'iu',
);

/** Prices without cents are written "12,-" or "12.–". That dash is no minus. */
const NO_CENTS = /(?<=\d[.,])[-—]{1,2}(?!\d)/;

export const UNLIMITED = /^(inf|infinity|unlimited|∞)$/i;
export const PLUS_MINUS = /±|\+\/?[-−]/g;

/** Why a cell or a flag with a ± is refused, if it has one. As a formula "4 +- 1" would pass for 3. */
export function plusMinusRefusal(text: string): string | undefined {
  return text.match(PLUS_MINUS)
    ? `${quoted(text)} has a ±, which can only be typed into a field. Give a number here, or a formula that names a shock.`
    : undefined;
}

/** Digits with optional grouping, in threes or the Indian way. */
function readDigits(digits: string, decimal: string, other: string): string | undefined {
  const [whole, fraction = '', ...extra] = digits.split(decimal);
  const marks = new Set(whole.replace(/\d/g, ''));
  if (extra.length > 0 || marks.size > 1 || !/^\d*$/.test(fraction) || whole + fraction === '') return undefined;
  const grouped = whole.replaceAll(other, ' ').replaceAll("'", ' ');
  if (marks.size === 1 && !/^[1-9]\d{0,2}( \d{3})+$|^[1-9]\d?( \d{2})+ \d{3}$/.test(grouped)) return undefined;
  return `${grouped.replaceAll(' ', '')}.${fraction}0`;
}

/** A number as people write it: with grouping, a currency or percent sign, or brackets for a minus. */
export function readingsOf(written: string): Readings {
  if (PLAIN.test(written))
    return {
      point: Number(written),
      comma: PLAIN_WITH_COMMA.test(written) ? Number(written.replace('.', '')) : undefined,
    };
  if (written.length > 60 || !/\p{Nd}/u.test(written)) return {};
  const plain = written
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(NO_CENTS, '0')
    .replace(/[’‘]/g, "'")
    .replace(/^'|^="(.*)"$/, '$1')
    .replace(/\s+/g, ' ')
    .trim();

  const bracketed = /^([^\d(]*)\((.*)\)([^\d)]*)$/.exec(plain);
  // Normalising would have turned 10² into 102.
  const parts = /\p{No}/u.test(written) ? null : SHAPE.exec(bracketed ? bracketed.slice(1).join('').trim() : plain);
  if (!parts) return {};
  const [, before, after, digits, exponent = 'e0', trailing, suffix] = parts as (string | undefined)[];
  const signs = [before, after, trailing, bracketed && '-'].filter(Boolean);
  if (signs.length > 1) return {};

  const power = Number(exponent.slice(1)) - (suffix === '%' ? 2 : 0);
  const reading = (decimal: string, other: string): number | undefined => {
    const text = readDigits((digits ?? '').trim(), decimal, other);
    const value = Number(`${signs[0] ?? ''}${text ?? 'x'}e${power}`);
    return Number.isFinite(value) ? value : undefined;
  };
  return { point: reading('.', ','), comma: reading(',', '.') };
}

export function isAmbiguous({ point, comma }: Readings): boolean {
  return point !== undefined && comma !== undefined && point !== comma;
}

export function looksNumeric(cell: RawCell): boolean {
  if (typeof cell === 'number') return true;
  const { point, comma } = readingsOf(splitFlag(cell).value);
  return (point ?? comma) !== undefined;
}

/** The decimal marks that some cell can only be read with. */
export function marksShown(cells: Iterable<RawCell>): DecimalMark[] {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    if (typeof cell === 'number' || !/[.,]/.test(cell)) continue;
    const { point, comma } = readingsOf(splitFlag(cell).value);
    if ((point === undefined) !== (comma === undefined)) marks.add(point === undefined ? 'comma' : 'point');
  }
  return [...marks];
}
