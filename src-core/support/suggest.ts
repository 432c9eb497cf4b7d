import { distance } from 'fastest-levenshtein';
import { best } from './numbers';
import { counted } from './numerals';

/** A sentence naming the known word nearest to a mistyped one, or nothing if none is close. */
export function didYouMean(word: string, known: Iterable<string>): string {
  if (word.length > 100) return '';
  const gap = (other: string): number => distance(word.toLowerCase(), other.toLowerCase());
  const nearest = best(known, (other) => -gap(other));
  return nearest !== undefined && gap(nearest) <= word.length / 2 ? ` Did you mean "${nearest}"?` : '';
}

/** User text inside a message: quoted, on one line and of bounded length. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** "a, b and c", with the tail of a long list counted. */
export function listed(items: readonly string[], most = 6): string {
  const shown =
    items.length > most ? [...items.slice(0, most - 1), `${counted(items.length - most + 1)} others`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown[shown.length - 1]}`;
}
