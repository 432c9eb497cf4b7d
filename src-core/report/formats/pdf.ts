import pdfMake from 'pdfmake/build/pdfmake';
import fonts from 'pdfmake/build/vfs_fonts';
import type { Report } from '../model';
import { pdfDocument, type PaperSize } from './pdf-document';

pdfMake.addVirtualFileSystem(fonts);

/** The code points, in hexadecimal, that the bundled Roboto has: Latin, Greek, Cyrillic and common signs. */
const FONT_RANGES =
  '20-7e a0-17f 18f 192 1a0-1a1 1af-1b0 1f0 1fa-1ff 218-21b 237 259 2bc 2c6-2c7 2c9 2d8-2dd 300-301 303 309 323 ' +
  '384-38a 38c 38e-3a1 3a3-3ce 3d1-3d2 3d6 400-486 488-513 1e00-1e01 1e3e-1e3f 1e80-1e85 1e9e 1ea0-1ef9 2000-200b ' +
  '2010-2011 2013-2015 2017-201e 2020-2022 2025-2027 2030 2032-2033 2039-203a 2044 2070 2074-208e 20a3-20a4 ' +
  '20a6-20ac 20b1 20b9-20ba 20bc-20bd 2113 2116 2122 2126 215b-215e 2202 2206 220f 2211-2212 221a 221e 222b 2248 ' +
  '2260 2264-2265 25a0 25cb 25cf';
export const OUTSIDE_FONT = new RegExp(`[^\\n${FONT_RANGES.replace(/\w+/g, '\\u{$&}').replaceAll(' ', '')}]`, 'gu');

/** The report as a PDF with selectable text and vector charts. It needs no browser and no display. */
export async function toPdf(report: Report, paper: PaperSize = 'A4'): Promise<Uint8Array> {
  return new Uint8Array(await pdfMake.createPdf(pdfDocument(withinFont(report), paper)).getBuffer());
}

/** A character that the font lacks is written as its code, not left as a blank. */
function withinFont(report: Report): Report {
  const codes: string[] = [];
  const spelled = (character: string): string => {
    codes.push(`[U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}]`);
    return codes[codes.length - 1];
  };
  const printable = (_key: string, value: unknown): unknown =>
    typeof value === 'string'
      ? value
          .normalize()
          .replace(/[^\P{Cc}\n]|\u202f/gu, ' ')
          .replace(OUTSIDE_FONT, spelled)
      : value;
  const copy = JSON.parse(JSON.stringify(report), printable) as Report;
  if (codes.length > 0)
    copy.warnings.push(
      `Characters outside this report's font appear as their Unicode codes, such as ${codes[0]}. The CSV export has them as written.`,
    );
  return copy;
}
