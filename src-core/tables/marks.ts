import type { RawCell } from './cells';

/** Words and signs that say "no value" in any column. Eurostat's colon may carry a flag, as in ": c". */
const NO_VALUE = [
  String.raw`n[./]? ?a\.?|n[./] ?[dsm]\.?|k\. ?a\.?|#n/?a|<na>|nan|null|none|missing|\?`,
  String.raw`[.…]+|[-–—−]+(?: [-–—−]+)*|:(?: ?@?[a-z]{1,3})?`,
  String.raw`(?:data )?not (?:available|applicable|reported|meaningful|published|disclosed)`,
  String.raw`no data(?: reported| available)?|no value|unavailable|withheld|suppressed|confidential`,
].join('|');
const MISSING = new RegExp(String.raw`^(?:${NO_VALUE}|[([](?:${NO_VALUE})[)\]])?$`, 'i');

/** The EIA's W and NM, the Census Bureau's (D), the ONS's [x], and stars. Outside a column of numbers these could be names. */
const LETTER_MARK = /^(?:W|NM|ND|\((?:[A-Za-z]|NM|ND)\)|\[[a-z]\]|\*+)$/;

/** #N/A is not among these: saved as text, it is how several offices mark a gap. */
const SPREADSHEET_ERROR = /^#(?:[\p{Lu}¡¿][\p{Lu}\d/_ ]*[!?]|#{2,})$|^Err:\d{3}$/u;

/**
 * Estimated, provisional, revised, a break in the series and the like. Letters that may be a
 * multiple (k, m, bn, B) are no flags, since dropping them would change the number.
 */
const FLAG_AFTER =
  /^(.*[\d%])(?:\s+((?!bn)[bdefinprsu]{1,3}|[EFPR]{1,2})|\s*(\([befprEFPR]\)|\[[befpru]\]|[*†‡ᵉᵖʳ]+))$/u;
const FLAG_BEFORE = /^([EFPR]{1,2}|\([EFPRefpr]\))\s+(.*\d%?)$/;

export function isMissing(cell: RawCell): boolean {
  return typeof cell === 'string' && MISSING.test(cell);
}

/** Whether a cell that should hold a number says that there is none. */
export function isGapMark(cell: RawCell): boolean {
  return typeof cell === 'string' && (MISSING.test(cell) || LETTER_MARK.test(cell));
}

export function isSpreadsheetError(cell: RawCell): boolean {
  return typeof cell === 'string' && SPREADSHEET_ERROR.test(cell);
}

/** Parts a value such as "4 e" from its flag. */
export function splitFlag(text: string): { value: string; flag?: string } {
  const after = FLAG_AFTER.exec(text);
  if (after) return { value: after[1], flag: after[2] || after[3] };
  const before = FLAG_BEFORE.exec(text);
  return before ? { value: before[2], flag: before[1] } : { value: text };
}
