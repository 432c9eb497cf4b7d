import { DOUBTFUL_COMMA, NAME } from '../formula/tokens';
import { decimalMark, marked, type DecimalMark } from '../support/notation';
import { isAmbiguous, marksShown, PLUS_MINUS, readingsOf } from './numbers';

/*
 * A scenario's formulas have decimal points, and commas between a function's values. A user sees and types them with
 * their own mark, and beside a decimal comma with semicolons between the values, as in a spreadsheet.
 */

export const DECIMAL_SIGNS = { point: '.', comma: ',' };
/** A name is one piece, so that its digits are not taken for a number's. */
const TYPED_PIECE = new RegExp(String.raw`${NAME}|\d(?:[.,'’ \u00a0\u202f]?\d)*(?:[eE][-+]?\d+)?|\s+|[^]`, 'gu');
const STORED_PIECE = new RegExp(String.raw`${NAME}|[\d.${DOUBTFUL_COMMA}]+|\s+|[^]`, 'gu');

const isNumeral = (piece: string): boolean => /^\d/.test(piece);

export function numeralsIn(typed: string): string[] {
  return (typed.match(TYPED_PIECE) ?? []).filter(isNumeral);
}

/**
 * The mark by which to read one of several numerals that were typed together. The user's own decimal sign is always
 * one, so that typing on changes nothing that was there. The other sign groups thousands, as in 1.200 beside a decimal
 * comma, unless the numerals show that it is used for decimals.
 */
export function marksFor(numerals: readonly string[], own: DecimalMark): (numeral: string) => DecimalMark {
  const shown = marksShown(numerals);
  return (numeral) => (shown.length === 1 && !numeral.includes(DECIMAL_SIGNS[own]) ? shown[0] : own);
}

/** A formula as it was typed, in the form that a scenario has. What cannot be read is left for the parser to refuse. */
export function formulaFromText(typed: string, own = decimalMark()): string {
  const pieces = typed.replace(PLUS_MINUS, '±').replaceAll(DOUBTFUL_COMMA, ',').match(TYPED_PIECE) ?? [];
  // A numeral with a comma between values in it is several.
  const parted = pieces.map((piece) => [piece]);
  for (const inside of callsIn(pieces)) {
    const commas = roleOfCommas(pieces, inside, own);
    for (const k of inside)
      if (commas === 'doubtful') parted[k] = [pieces[k].replaceAll(',', DOUBTFUL_COMMA)];
      else if (pieces[k] === ';') parted[k] = [','];
      else if (commas === 'between values') parted[k] = pieces[k].split(/(,)/);
  }
  const markOf = marksFor(parted.flat().filter(isNumeral), own);
  return parted
    .flat()
    .map((piece) => (isNumeral(piece) ? withPoint(piece, markOf(piece)) : piece))
    .join('');
}

/** A scenario's formula in the user's notation, such that `formulaFromText` gives the same formula again. */
export function textFromFormula(formula: string): string {
  const pieces = formula.replace(/\+(?=[-−])/g, '+ ').match(STORED_PIECE) ?? [];
  const written = pieces.map((piece) => {
    if (decimalMark() === 'point' || !/^(\d+\.\d*|\.\d+)$/.test(piece)) return piece.replaceAll(DOUBTFUL_COMMA, ',');
    return marked(piece.replace(/^\./, '0.').replace(/\.$/, ''));
  });
  for (const k of callsIn(pieces).flat()) {
    if (pieces[k] !== ',') continue;
    if (decimalMark() === 'comma') written[k] = ';';
    else if (/\d$/.test(pieces[k - 1]) && isNumeral(pieces.at(k + 1) ?? '')) written[k] = ', ';
  }
  return written.join('');
}

/** For each call of a function, the places of the pieces that stand directly inside its brackets. */
function callsIn(pieces: readonly string[]): number[][] {
  const calls: number[][] = [];
  const open: number[][] = [];
  let previous = '';
  pieces.forEach((piece, k) => {
    if (piece === '(') {
      open.push([]);
      if (/^[\p{L}_]/u.test(previous)) calls.push(open[open.length - 1]);
    } else if (piece === ')') open.pop();
    else open.at(-1)?.push(k);
    previous = piece.trim() || previous;
  });
  return calls;
}

/**
 * What the commas between digits are in one call. They are in doubt where the call's other commas speak against the
 * user's mark: in min(Q,30,5) beside a decimal comma, and in min(Q, 30,5) or min(Q,1,500) beside a point.
 */
function roleOfCommas(
  pieces: readonly string[],
  inside: readonly number[],
  own: DecimalMark,
): 'in numbers' | 'between values' | 'doubtful' {
  const numerals = inside.map((k) => pieces[k]).filter((piece) => isNumeral(piece) && piece.includes(','));
  if (numerals.length === 0 || inside.some((k) => pieces[k] === ';')) return 'in numbers';
  const others = inside.filter((k) => pieces[k] === ',');
  const spaced = others.filter((k) => /^\s/.test(pieces.at(k + 1) ?? ''));
  if (own === 'comma')
    return spaced.length === others.length && numerals.every((numeral) => readingsOf(numeral).comma !== undefined)
      ? 'in numbers'
      : 'doubtful';
  const mayGroup = numerals.some((numeral) => others.length > 0 && readingsOf(numeral).point !== undefined);
  return spaced.length > 0 || mayGroup ? 'doubtful' : 'between values';
}

/** The digits stay as they were typed, so 0,50 becomes 0.50. */
function withPoint(numeral: string, mark: DecimalMark): string {
  const [digits] = numeral.split(/e/i);
  const readings = readingsOf(digits);
  if ((readings.point ?? readings.comma) === undefined || numeral.includes(DOUBTFUL_COMMA)) return numeral;
  const sign = DECIMAL_SIGNS[isAmbiguous(readings) ? mark : readings.point === undefined ? 'comma' : 'point'];
  const parts = digits.split(sign).map((part) => part.replace(/\D/g, ''));
  return parts.join('.') + numeral.slice(digits.length);
}
