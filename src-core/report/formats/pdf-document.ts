import type { Content, TDocumentDefinitions } from 'pdfmake/interfaces';
import { LIGHT } from '../charts/palette';
import { isChart, isWide, type Block, type Section } from '../model';
import { SIGNATURE } from '../sections/method';
import { narrowed } from '../text-width';
import { blockContent, chartRow } from './pdf-blocks';

export type PaperSize = 'A4' | 'Letter';

const PAGE_WIDTH: Record<PaperSize, number> = { A4: 595, Letter: 612 };
const MARGIN = 54;
const FOOTER_LETTERS = 80;
const { ink, muted, accent } = LIGHT;

export function textWidth(paper: PaperSize): number {
  return PAGE_WIDTH[paper] - 2 * MARGIN;
}

type Frame = Omit<TDocumentDefinitions, 'content' | 'footer'> & { footer: (page: number, pages: number) => Content };

/** All of a document but its content. */
export function pdfDocument(title: string, paper: PaperSize): Frame {
  const running = narrowed(title.replace(/\s+/g, ' '), FOOTER_LETTERS);
  return {
    pageSize: paper === 'A4' ? 'A4' : 'LETTER',
    pageMargins: [MARGIN, MARGIN, MARGIN, MARGIN + 6],
    info: { creator: SIGNATURE, producer: SIGNATURE },
    // Ligatures would make "profit" unsearchable.
    defaultStyle: { fontSize: 9.5, color: ink, lineHeight: 1.15, fontFeatures: { liga: false } as never },
    styles: {
      title: { margin: [0, 0, 0, 4] },
      label: { bold: true, color: accent, margin: [0, 7, 0, 1] },
      lead: { fontSize: 12 },
      section: { fontSize: 14, color: accent, margin: [0, 16, 0, 0] },
      block: { bold: true, margin: [0, 9, 0, 3] },
      note: { fontSize: 8, color: muted, margin: [0, 3, 0, 0] },
    },
    footer: (page, pages) => ({
      columns: [{ text: running }, { text: `Page ${page} of ${pages}`, alignment: 'right', width: 70 }],
      fontSize: 8,
      color: muted,
      margin: [MARGIN, 22, MARGIN, 0],
    }),
  };
}

/** The sections that follow the first page, without the blocks that it has `shown`. */
export function bodyContent(sections: Section[], shown: Block[], width: number, startsPage: boolean): Content[] {
  const ids = new Set(shown.flatMap(({ id, summaryTitle }) => (summaryTitle === undefined ? [id] : [])));
  const content = sections.flatMap(({ id, title, blocks }, k): Content[] => {
    // A comparison's findings are also its heading.
    const rest = blocks.filter((block) => !ids.has(block.id) || (id === 'compare' && !isChart(block)));
    if (id !== 'solver' || rest.length === 0) return sectionContent(title, rest, width);
    const stack = sectionContent('Appendix: the solver and its certificate', rest, width);
    // The one sentence of a report without risk could be left with a page to itself.
    return k === 0 || sections[k - 1].blocks.at(0)?.id === 'no-risk' ? stack : [{ stack, pageBreak: 'before' }];
  });
  return content.length > 0 && startsPage ? [{ stack: content, pageBreak: 'before' }] : content;
}

/** Neighbouring charts share a row, and the section's title stays with its first block. */
function sectionContent(title: string, blocks: Block[], width: number): Content[] {
  const content: Content[] = [];
  for (let k = 0; k < blocks.length; k++) {
    const [block, next] = [blocks[k], blocks.at(k + 1)];
    const lead: Content[] = k === 0 ? [{ text: title, style: 'section' }] : [];
    if (isChart(block)) {
      const row = next && isChart(next) && !isWide(block) && !isWide(next) ? [block, next] : [block];
      k += row.length - 1;
      content.push({ stack: [...lead, chartRow(row, width)], unbreakable: true });
    } else content.push(blockContent(block, lead, width));
  }
  return content;
}
