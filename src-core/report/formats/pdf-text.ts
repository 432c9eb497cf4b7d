import { systemFontsFor, type SystemFont } from '../font-source';
import { codeOf } from './character-code';

/** The code points, in hexadecimal, that the bundled Roboto has: Latin, Greek, Cyrillic and common signs. */
const FONT_RANGES =
  '20-7e a0-17f 18f 192 1a0-1a1 1af-1b0 1f0 1fa-1ff 218-21b 237 259 2bc 2c6-2c7 2c9 2d8-2dd 300-301 303 309 323 ' +
  '384-38a 38c 38e-3a1 3a3-3ce 3d1-3d2 3d6 400-486 488-513 1e00-1e01 1e3e-1e3f 1e80-1e85 1e9e 1ea0-1ef9 2000-200b ' +
  '2010-2011 2013-2015 2017-201e 2020-2022 2025-2027 2030 2032-2033 2039-203a 2044 2070 2074-208e 20a3-20a4 ' +
  '20a6-20ac 20b1 20b9-20ba 20bc-20bd 2113 2116 2122 2126 215b-215e 2202 2206 220f 2211-2212 221a 221e 222b 2248 ' +
  '2260 2264-2265 25a0 25cb 25cf';
export const OUTSIDE_FONT = new RegExp(`[^\\n${FONT_RANGES.replace(/\w+/g, '\\u{$&}').replaceAll(' ', '')}]`, 'gu');

/** Scripts that run from left to right, a glyph to a character. The PDF writer would garble others even with their font. */
const SIMPLE = /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}\p{sc=Bopo}\p{sc=Latn}\p{sc=Grek}\p{sc=Cyrl}\p{sc=Zyyy}]/u;
const EAST_ASIAN = /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}]/u;

export interface Lettering<Value> {
  /** With each character that no font has written as its code, not left as a blank. */
  value: Value;
  fonts: SystemFont[];
  /** Explains the codes, if there are any. */
  notes: string[];
}

/** Finds fonts for all the text in some plain data. */
export async function lettered<Value>(value: Value): Promise<Lettering<Value>> {
  const lacking = new Set<string>();
  const tidy = withStrings(value, (text) => {
    const plain = text
      .normalize()
      .replace(/[^\P{Cc}\n]/gu, ' ')
      .replace(/\u202f/g, '\u00a0')
      .replace(/\p{Variation_Selector}/gu, '');
    for (const character of plain.match(OUTSIDE_FONT) ?? []) lacking.add(character);
    return plain;
  });
  const fonts = await systemFontsFor([...lacking].filter((character) => SIMPLE.test(character)));
  for (const character of fonts.flatMap(({ characters }) => characters)) lacking.delete(character);
  if (lacking.size === 0) return { value: tidy, fonts, notes: [] };
  const remedy = [...lacking].some((character) => EAST_ASIAN.test(character))
    ? ' To print Chinese, Japanese or Korean, install a font such as Noto Sans CJK, and export from the desktop app or the command line.'
    : '';
  return {
    value: withStrings(tidy, (text) => text.replace(OUTSIDE_FONT, (one) => (lacking.has(one) ? codeOf(one) : one))),
    fonts,
    notes: [
      `No font was found for some characters. They appear as their Unicode codes, such as ${codeOf([...lacking][0])}, and the CSV export has them as written.${remedy}`,
    ],
  };
}

function withStrings<Value>(value: Value, change: (text: string) => string): Value {
  return JSON.parse(JSON.stringify(value), (_, part: unknown) =>
    typeof part === 'string' ? change(part) : part,
  ) as Value;
}

export function fontName(index: number): string {
  return `System${index}`;
}

/** Sets each stretch of text and of a chart's labels in the font that has it, since the PDF writer has no fallback of its own. */
export function inFonts<Content>(content: Content, fonts: SystemFont[]): Content {
  if (fonts.length === 0) return content;
  const fontOf = new Map(fonts.flatMap(({ characters }, k) => characters.map((one) => [one, fontName(k)] as const)));
  const runsOf = (text: string): { text: string; font?: string }[] => {
    const runs: { text: string; font?: string }[] = [];
    for (const character of text) {
      const [font, last] = [fontOf.get(character), runs.at(-1)];
      if (last && last.font === font) last.text += character;
      else runs.push(font ? { text: character, font } : { text: character });
    }
    return runs;
  };
  const inSvg = (svg: string): string =>
    svg.replace(/(?<=>)[^<]+(?=<\/(?:text|tspan)>)/g, (label) =>
      runsOf(label)
        .map(({ text, font }) => (font ? `<tspan font-family="${font}">${text}</tspan>` : text))
        .join(''),
    );
  // The writer loses the styles of nested text, so a stretch takes those of its piece.
  const inlines = (piece: unknown): unknown[] => {
    if (typeof piece === 'string') return piece ? runsOf(piece) : [piece];
    if (Array.isArray(piece)) return piece.flatMap(inlines);
    const { text, ...style } = piece as { text: string };
    return runsOf(text).map((run) => ({ ...style, ...run }));
  };
  const visit = (node: unknown): unknown => {
    if (Array.isArray(node)) return node.map(visit);
    if (typeof node !== 'object' || node === null) return node;
    return Object.fromEntries(
      Object.entries(node).map(([key, part]: [string, unknown]) => [
        key,
        key === 'text' ? inlines(part) : key === 'svg' ? inSvg(part as string) : visit(part),
      ]),
    );
  };
  return visit(content) as Content;
}
