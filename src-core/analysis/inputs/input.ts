import { tokensIn } from '../../scenario/names';
import { wordsFor } from '../../scenario/place-words';
import type { Entry } from '../../scenario/schema';
import type { Path, Span } from '../../support/errors';
import { numberWords } from './number-words';

/** A number in the model that can be varied. */
export interface Input {
  /** A parameter's name, or a place such as `firms.North.capacity`. `#2` is the second number in a formula. */
  id: string;
  label: string;
  /** The label with the file's own key, or the formula around the number, where `label` has words for those. */
  literal?: string;
  value: number;
  path: Path;
  span?: Span;
  /** It multiplies every value of the list at `path`. */
  isFactor?: boolean;
  /** With `isFactor`, where the list is a table: the column that it multiplies. */
  column?: string;
  /** A sweep can vary it, but the tornado leaves it out: another input stands for it, or it is no amount. */
  isUnranked?: boolean;
  /** Of an estimate: its 95% confidence interval. */
  interval?: { from: number; to: number };
  /** Other places that state the same thing, and give way when it is varied. */
  repeats?: Path[];
}

/** The numbers inside longer formulas and lists are too many to choose from. */
const LONGEST_FORMULA = 1000;
export const LONGEST_LIST = 12;
const SHOCK_WORDS: Record<string, string | undefined> = {
  sd: 'standard deviation',
  meanlog: 'mean of its logarithm',
  sdlog: 'standard deviation of its logarithm',
  low: 'low value',
  likely: 'likely value',
  high: 'high value',
};

/** The number that an entry is, or each number in its formula. */
export function entryInputs(place: Omit<Input, 'value'>, entry: Entry): Input[] {
  if (typeof entry === 'number') return [{ ...place, value: entry }];
  if (entry.length > LONGEST_FORMULA) return [];
  const { id, label, literal = label } = place;
  const words = numberWords(entry);
  return tokensIn(entry, 'number').map(({ text, start, end }, k) => {
    const before = `${start > 8 ? '…' : ''}${entry.slice(Math.max(0, start - 8), start)}`;
    const after = `${entry.slice(end, end + 8)}${end + 8 < entry.length ? '…' : ''}`;
    return {
      ...place,
      id: `${id}#${k + 1}`,
      label: `${label}: ${words[k]}`,
      literal: `${literal}: ${before}[${text}]${after}`,
      value: Number(text),
      span: { start, end },
    };
  });
}

/** The numbers in each field of a part of the scenario. */
export function fieldInputs(id: string, label: string, part: Path, fields: object): Input[] {
  return (Object.entries(fields) as [string, Entry | Entry[] | undefined][]).flatMap(([key, entry]) => {
    if (entry === undefined || ['name', 'form', 'distribution', 'probabilities'].includes(key)) return [];
    const path = [...part, key];
    if (Array.isArray(entry))
      return (entry.length <= LONGEST_LIST ? entry : []).flatMap((item, k) =>
        entryInputs({ id: `${id}.${key}.${k + 1}`, label: `${label}, value ${k + 1}`, path: [...path, k] }, item),
      );
    const plain = `${label}, ${wordsFor(path)}`;
    const words = part[0] === 'shocks' ? SHOCK_WORDS[key] : undefined;
    const labels = words ? { label: `${label}, ${words}`, literal: plain } : { label: plain };
    return entryInputs({ id: `${id}.${key}`, ...labels, path }, entry);
  });
}
