import { lazily } from '../../support/memo';
import { keysIn, type Keys } from './keys';
import { wordsOf, type Word } from './words';

interface Reading {
  text: string;
  words: Word[];
  keys: () => Keys;
}

let latest: Reading | undefined;

/** The last one is kept, since most edits leave the rules alone. */
export function readRules(model: string | readonly string[]): Reading {
  const text = typeof model === 'string' ? model : model.join('\n');
  if (latest?.text === text) return latest;
  const words = wordsOf(text);
  return (latest = { text, words, keys: lazily(() => keysIn(words)) });
}
