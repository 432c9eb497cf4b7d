import { isSign, type Word } from '../../../src-core/game/language/words';
import type { Span } from '../../../src-core/support/errors';

/** Where someone who writes decimal commas could have meant another number than the rules, which have points, will read. */
export function doubtfulNumbers(words: readonly Word[]): (Span & { message: string })[] {
  return words.flatMap(({ role, name, start, end, next, within }) => {
    if (role !== 'number') return [];
    if (/^[1-9]\d{0,2}\.\d{3}$/.test(name)) {
      const [decimal, whole] = [',', ''].map((mark) => name.replace('.', mark));
      return { start, end, message: `${name} is read as the decimal ${decimal}. For thousands, write ${whole}.` };
    }
    const after = isSign(next, ',') ? next.next : undefined;
    if (after?.role !== 'number' || after.start !== end + 1 || isSign(within, '[')) return [];
    const message = `${name},${after.name} is read as two values. Write ${name}.${after.name} for a decimal, or else put a space after the comma.`;
    return { start, end: after.end, message };
  });
}
