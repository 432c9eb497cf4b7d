import { shortened } from './number-format';

/** Chinese, Japanese and Korean characters are square, and so nearly twice as wide as a letter. */
const SQUARE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe4f\uff00-\uff60\uffe0-\uffe6]/g;

/** For laying out text without measuring it. */
export function widthInLetters(text: string): number {
  return text.length + 0.85 * (text.match(SQUARE)?.length ?? 0);
}

/** Cut to the width of that many letters. */
export function narrowed(text: string, letters: number): string {
  let most = letters;
  while (most > 1 && widthInLetters(shortened(text, most)) > letters) most--;
  return shortened(text, most);
}

/** On lines of that many letters, broken after a space or a hyphen where there is one. The last line is cut if it must be. */
export function wrapped(text: string, letters: number, mostLines: number): string[] {
  if (mostLines === 1 || widthInLetters(text) <= letters) return [narrowed(text, letters)];
  let fitting = '';
  for (const character of text) {
    if (widthInLetters((fitting + character).trimEnd()) > letters) break;
    fitting += character;
  }
  const line = /^.+[ -]/u.exec(fitting)?.[0] ?? fitting;
  return [line.trimEnd(), ...wrapped(text.slice(line.length), letters, mostLines - 1)];
}

/** What a name needs so as not to be cut. Capitals and broad letters can make a short one much wider than its length. */
export function roomInLetters(text: string): number {
  const count = (letters: RegExp): number => text.match(letters)?.length ?? 0;
  return widthInLetters(text) + 0.25 * count(/\p{Lu}/gu) + 0.5 * count(/[mw]/gi);
}
