import type { Entry } from '../../src-core/scenario/schema';
import { readingsOf, type DecimalMark } from '../../src-core/tables/numbers';

/** Only digits, grouping and signs such as € or %. A table's "(3)" and "3-" would be half-typed formulas here. */
const NUMBER_LIKE = /^[-+−]?\p{Sc}? ?[-−]?[\d.,][\d.,'’\s]*(e[-+]?\d+)?\s*[%\p{Sc}]?$/iu;

/** A number if the text is one, in the user's own notation before the other; otherwise the text, as a formula. */
export function entryFromText(text: string, mark: DecimalMark): Entry {
  // As a formula "4 +- 1" would pass for 3, in a field where nothing can be uncertain.
  const sides = text.split(/\+\/?[-−]/);
  if (sides.length === 2 && sides.every((side) => NUMBER_LIKE.test(side.trim()))) return sides.join('±');
  if (!NUMBER_LIKE.test(text.trim())) return text.trim() === '' ? '' : text;
  const readings = readingsOf(text.trim());
  return readings[mark] ?? readings.point ?? readings.comma ?? text;
}

export function textFromEntry(entry: Entry, mark: DecimalMark): string {
  return typeof entry === 'number' && mark === 'comma' ? String(entry).replace('.', ',') : String(entry);
}

/** Items are parted by semicolons, line breaks, spaces between numbers, or commas that are not decimal marks. */
export function listFromText(text: string, mark: DecimalMark): Entry[] {
  const hasOtherSeparator = /[;\n\t]/.test(text);
  const separator = hasOtherSeparator
    ? /[;\n\t]/
    : mark === 'comma' || /,\s/.test(text)
      ? /,\s|,$|(?<=\d) +(?=-?\d)/
      : /,|(?<=\d) +(?=-?\d)/;
  return text
    .split(separator)
    .map((item) => entryFromText(item.trim(), mark))
    .filter((entry) => entry !== '');
}

export function textFromList(entries: Entry[], mark: DecimalMark): string {
  return entries.map((entry) => textFromEntry(entry, mark)).join('; ');
}
