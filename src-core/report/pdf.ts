import { create } from 'fontkit';
import pdfMake from 'pdfmake/build/pdfmake';
import fonts from 'pdfmake/build/vfs_fonts';
import type { Report } from './model';
import { pdfDocument, type PaperSize } from './pdf-document';

pdfMake.addVirtualFileSystem(fonts);

/** The report as a PDF with selectable text and vector charts. It needs no browser and no display. */
export async function toPdf(report: Report, paper: PaperSize = 'A4'): Promise<Uint8Array> {
  return new Uint8Array(await pdfMake.createPdf(pdfDocument(withinFont(report), paper)).getBuffer());
}

/** The font has Latin, Greek and Cyrillic. Any other character is written as its code, not left as a blank. */
function withinFont(report: Report): Report {
  const file = Uint8Array.from(atob(fonts['Roboto-Regular.ttf'] as string), (character) => character.charCodeAt(0));
  const font = create(file as Parameters<typeof create>[0]);
  const missing = new Set<number>();
  const spelled = (character: string): string => {
    const code = character.codePointAt(0) ?? 0;
    if ('hasGlyphForCodePoint' in font && font.hasGlyphForCodePoint(code)) return character;
    missing.add(code);
    return `[U+${code.toString(16).toUpperCase().padStart(4, '0')}]`;
  };
  const printable = (_key: string, value: unknown): unknown =>
    typeof value === 'string' ? value.normalize().replace(/[^\P{Cc}\n]/gu, ' ').replace(/[^\n -~]/gu, spelled) : value;
  const copy = JSON.parse(JSON.stringify(report), printable) as Report;
  if (missing.size > 0) copy.warnings.push("Characters outside this report's font appear as their Unicode codes, such as [U+4E2D]. The CSV export has them as written.");
  return copy;
}
