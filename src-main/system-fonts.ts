import { readFile } from 'node:fs/promises';
import { create, registerFormat, type Font } from 'fontkit/core';
import { TrueTypeCollection } from 'fontkit/formats/TrueTypeCollection';
import { TTFFont } from 'fontkit/formats/TTFFont';
import type { SystemFont } from '../src-core/report/font-source';
import { fontFilesIn, fontFolders, likelyFiles, type Language } from './font-files';

registerFormat(TTFFont);
registerFormat(TrueTypeCollection);

const FACES: Record<Language, RegExp> = { sc: /sc\b|GB|CN/i, tc: /tc\b|TW/i, jp: /jp\b/i, kr: /kr\b|K-/i };

/** The same Han character is drawn a little differently in each country. The script beside it tells which, or else the user's locale. */
export function languageOf(characters: string[], locale = Intl.DateTimeFormat().resolvedOptions().locale): Language {
  const text = characters.join('');
  if (/[\p{sc=Hiragana}\p{sc=Katakana}]/u.test(text)) return 'jp';
  if (/\p{sc=Hangul}/u.test(text)) return 'kr';
  if (/^zh-(TW|HK|MO|Hant)/.test(locale)) return 'tc';
  return locale.startsWith('ja') ? 'jp' : locale.startsWith('ko') ? 'kr' : 'sc';
}

/** Fonts of the system for as many of the characters as it has. */
export async function findFonts(characters: string[], places = fontFolders()): Promise<SystemFont[]> {
  const language = languageOf(characters);
  const found: SystemFont[] = [];
  let wanted = characters;
  for (const file of likelyFiles(await fontFilesIn(places), language, Boolean(process.env.FIRSTMOVER_FONTS))) {
    // A damaged font, or one of a kind that cannot be embedded, must not stop the export.
    const font = await fontIn(file, wanted, language).catch(() => undefined);
    if (!font) continue;
    found.push(font);
    const covered = new Set(font.characters);
    wanted = wanted.filter((character) => !covered.has(character));
    if (wanted.length === 0) break;
  }
  return found;
}

async function fontIn(file: string, wanted: string[], language: Language): Promise<SystemFont | undefined> {
  const bytes = await readFile(file);
  const opened = create(bytes);
  const fitOf = ({ postscriptName }: Font): number =>
    Number(FACES[language].test(postscriptName ?? '')) - 2 * Number(/mono|bold/i.test(postscriptName ?? ''));
  const faces = 'fonts' in opened ? [...opened.fonts].sort((a, b) => fitOf(b) - fitOf(a)) : [opened];
  const face = faces.find(mayBeEmbedded);
  const characters = wanted.filter((character) => face?.hasGlyphForCodePoint(character.codePointAt(0) ?? 0));
  if (!face || characters.length === 0) return undefined;
  const trial = face.createSubset();
  for (const glyph of face.glyphsForString(characters.join(''))) trial.includeGlyph(glyph);
  trial.encode();
  return { bytes, face: 'fonts' in opened ? (face.postscriptName ?? undefined) : undefined, characters };
}

/** It has outlines of a kind that a PDF takes, and its licence allows a part of it in a document. */
function mayBeEmbedded(face: Font): boolean {
  const { tables } = (face as Font & { directory: { tables: object } }).directory;
  const terms = 'OS/2' in tables ? face['OS/2'].fsType : undefined;
  const isBarred =
    terms && ((terms.noEmbedding && !terms.viewOnly && !terms.editable) || terms.noSubsetting || terms.bitmapOnly);
  return ('glyf' in tables || 'CFF ' in tables) && !isBarred;
}
