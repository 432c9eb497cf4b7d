/** A face from a font file of the system, and those of the wanted characters that it is to print. */
export interface SystemFont {
  bytes: Uint8Array;
  /** Which face, where the file is a collection. */
  face: string | undefined;
  characters: string[];
}

/** Finds fonts for as many of the characters as it can. */
export type FontSource = (characters: string[]) => Promise<SystemFont[]>;

let source: FontSource | undefined;

/** A host that can read the system's fonts offers them to the PDF here. */
export function useFontSource(fonts: FontSource | undefined): void {
  source = fonts;
}

export async function systemFontsFor(characters: string[]): Promise<SystemFont[]> {
  return source && characters.length > 0 ? source(characters) : [];
}
