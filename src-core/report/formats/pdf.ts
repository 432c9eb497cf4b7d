import pdfMake from 'pdfmake/build/pdfmake';
import bundledFonts from 'pdfmake/build/vfs_fonts';
import type { Content } from 'pdfmake/interfaces';
import { abridged } from '../abridged';
import type { SystemFont } from '../font-source';
import { isShown, type Block, type Report, type Section } from '../model';
import { checkedParts, partOf, PARTS, partsIn, type Part } from '../parts';
import { summaryOf } from '../summary';
import { bodyContent, pdfDocument, textWidth, type PaperSize } from './pdf-document';
import { headingPage, suitsFirstPage, summaryPages, type FirstPage } from './pdf-summary';
import { fontName, inFonts, lettered } from './pdf-text';

export { OUTSIDE_FONT } from './pdf-text';

pdfMake.addVirtualFileSystem(bundledFonts);

export interface PdfOptions {
  paper?: PaperSize;
  /** All of them, unless given. The title, the answer and its warnings are always printed. */
  sections?: readonly Part[];
  /** Lists even a table of many pages in full. */
  everyRow?: boolean;
}

/** The report as a PDF with selectable text and vector charts. It needs no browser and no display. */
export async function toPdf(whole: Report, options: PdfOptions = {}): Promise<Uint8Array> {
  const { paper = 'A4', everyRow = false } = options;
  const parts = checkedParts(options.sections ?? PARTS);
  if (!partsIn(whole).some((part) => parts.includes(part))) checkedParts(parts, partsIn(whole));
  const {
    value: report,
    fonts,
    notes,
  } = await lettered({
    ...whole,
    ...(whole.asked && { ...whole.asked, keyFigures: [] }),
    sections: whole.sections.map((section) => forPaper(section, everyRow)),
  });
  const width = textWidth(paper);
  const summary = summaryOf({ ...report, warnings: [...report.warnings, ...notes] }, (chart) =>
    suitsFirstPage(chart, width),
  );
  const create = (content: Content[], onPages?: (pages: number) => void): ReturnType<typeof pdfMake.createPdf> => {
    const { footer, ...rest } = pdfDocument(report.title, paper);
    register(fonts);
    return pdfMake.createPdf({
      ...rest,
      info: { ...rest.info, title: whole.title },
      content: inFonts(content, fonts),
      footer: (page, pages) => {
        onPages?.(pages);
        return inFonts(footer(page, pages), fonts);
      },
    });
  };
  const fits = async ({ content }: FirstPage): Promise<boolean> => {
    let length = 0;
    await create(content(true), (pages) => (length = pages)).getStream();
    return length === 1;
  };

  const first = parts.includes('summary')
    ? await firstThatFits(summaryPages(report, summary, width), fits)
    : headingPage(report, summary);
  const sections = report.sections.filter(({ id }) => parts.includes(partOf(id)));
  const body = bodyContent(sections, first.shown, width, parts.includes('summary'));
  return new Uint8Array(await create([...first.content(false), ...body]).getBuffer());
}

/** If not even the barest page fits, its warnings are too many, and they run on to the next. */
async function firstThatFits(pages: FirstPage[], fits: (page: FirstPage) => Promise<boolean>): Promise<FirstPage> {
  for (const page of pages.slice(0, -1)) if (await fits(page)) return page;
  return pages[pages.length - 1];
}

/** Only what can be printed, so that no font is sought for the rest. */
function forPaper(section: Section, everyRow: boolean): Section {
  const blocks = section.blocks.filter(isShown).flatMap((block): Block[] => {
    const kept = everyRow ? [block] : abridged(block);
    return kept.map((one) => (one.kind === 'table' ? { ...one, data: undefined, brief: undefined } : one));
  });
  return { ...section, blocks };
}

function register(fonts: SystemFont[]): void {
  fonts.forEach(({ bytes, face }, k) => {
    const file = `${fontName(k)}.font`;
    // The writer takes bytes as well as the Base64 that its types name.
    pdfMake.addVirtualFileSystem({ [file]: { data: bytes, encoding: 'binary' } as never });
    const source = (face === undefined ? file : [file, face]) as string;
    pdfMake.addFonts({ [fontName(k)]: { normal: source, bold: source, italics: source, bolditalics: source } });
  });
}
