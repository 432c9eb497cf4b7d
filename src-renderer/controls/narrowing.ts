import { counted } from '../../src-core/support/numerals';

export type Option = readonly [value: string, label: string];

/** A longer list holds up the window. */
const MOST_LISTED = 500;

/** The chosen option, and those whose labels have all the words. A number must match whole, so 4 does not find 41. */
export function narrowed(
  options: readonly Option[],
  words: string,
  chosen: unknown,
): { shown: Option[]; summary: string } {
  const wanted = words
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  const found = options.filter(([, label]) => {
    const text = label.toLowerCase();
    return wanted.every((word) => (/^\d+$/.test(word) ? text.split(/\D+/).includes(word) : text.includes(word)));
  });
  const listed = found.slice(0, MOST_LISTED);
  const kept = listed.some(([value]) => value === chosen) ? [] : options.filter(([value]) => value === chosen);
  const shown = [...kept, ...listed];
  return {
    shown: shown.length > 0 ? shown : options.slice(0, 1),
    summary: `${counted(listed.length)} of ${counted(listed.length < found.length ? found.length : options.length)} listed`,
  };
}
