import type { Entry } from '../scenario/schema';
import { decimalMark, marked } from '../support/notation';
import { readingsOf } from './numbers';

/** Only digits, grouping and signs such as € or %. A table's "(3)" and "3-" would be half-typed formulas here. */
const NUMBER_LIKE = /^[-+−]?\p{Sc}? ?[-−]?[\d.,][\d.,'’\s]*(e[-+]?\d+)?\s*[%\p{Sc}]?$/iu;

/** A number if the text is one, in the user's own notation before the other; otherwise the text, as a formula. */
export function entryFromText(text: string): Entry {
  // As a formula "4 +- 1" would pass for 3, in a field where nothing can be uncertain.
  const sides = text.split(/\+\/?[-−]/);
  if (sides.length === 2 && sides.every((side) => NUMBER_LIKE.test(side.trim()))) return sides.join('±');
  if (!NUMBER_LIKE.test(text.trim())) return text.trim() === '' ? '' : text;
  const readings = readingsOf(text.trim());
  return readings[decimalMark()] ?? readings.point ?? readings.comma ?? text;
}

export function textFromEntry(entry: Entry): string {
  return typeof entry === 'number' ? marked(String(entry)) : entry;
}

/** Items are parted by semicolons, line breaks, spaces between numbers, or commas that are not decimal marks. */
export function listFromText(text: string): Entry[] {
  const hasOtherSeparator = /[;\n\t]/.test(text);
  const separator = hasOtherSeparator
    ? /[;\n\t]/
    : decimalMark() === 'comma' || /,\s/.test(text)
      ? /,\s|,$|(?<=\d) +(?=-?\d)/
      : /,|(?<=\d) +(?=-?\d)/;
  return text
    .split(separator)
    .map((item) => entryFromText(item.trim()))
    .filter((entry) => entry !== '');
}

export function textFromList(entries: Entry[]): string {
  return entries.map(textFromEntry).join('; ');
}
