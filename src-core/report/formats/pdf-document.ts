import type { Content, CustomTableLayout, TableCell, TDocumentDefinitions } from 'pdfmake/interfaces';
import { sum } from '../../support/numbers';
import { shortened } from '../number-format';
import { SIGNATURE } from '../sections/method';
import {
  isChart,
  isWide,
  type Block,
  type Chart,
  type Figure,
  type Figures,
  type Report,
  type Section,
  type Table,
} from '../model';
import { LIGHT, paint } from '../charts/palette';
import { toSvg } from './svg';

export type PaperSize = 'A4' | 'Letter';

const PAGE_WIDTH: Record<PaperSize, number> = { A4: 595, Letter: 612 };
const MARGIN = 54;
const GUTTER = 16;
/** A table up to this long is kept on one page. */
const MOST_UNBROKEN_ROWS = 16;
const MOST_LISTED_ROWS = 60;
const { ink, muted, accent, grid } = LIGHT;

/** Rules above and below the header and at the foot, as in a journal. */
const JOURNAL: CustomTableLayout = {
  hLineWidth: (i, node) => (i === 1 || i === node.table.body.length ? 0.7 : i === 2 ? 0.4 : 0),
  vLineWidth: () => 0,
  hLineColor: () => ink,
  paddingLeft: (i) => (i === 0 ? 0 : 4),
  paddingRight: (i, node) => (i === node.table.body[0].length - 1 ? 0 : 4),
};
const LIST: CustomTableLayout = { ...JOURNAL, hLineWidth: () => 0.4, hLineColor: () => grid };

export function pdfDocument(report: Report, paper: PaperSize): TDocumentDefinitions {
  const width = PAGE_WIDTH[paper] - 2 * MARGIN;
  const keyFigure = ({ label, cell, unit }: Figure): Content => ({
    stack: [
      { text: label, style: 'note', margin: 0 },
      {
        text: [
          { text: cell.text, fontSize: cell.text.length > 11 ? 10.5 : 14 },
          { text: unit ? ` ${unit}` : '', style: 'note' },
        ],
      },
    ],
  });
  return {
    pageSize: paper === 'A4' ? 'A4' : 'LETTER',
    pageMargins: [MARGIN, MARGIN, MARGIN, MARGIN + 6],
    info: { title: report.title, creator: SIGNATURE, producer: SIGNATURE },
    // Ligatures would make "profit" unsearchable.
    defaultStyle: { fontSize: 9.5, color: ink, lineHeight: 1.15, fontFeatures: { liga: false } as never },
    styles: {
      title: { fontSize: 20, margin: [0, 0, 0, 8] },
      section: { fontSize: 14, color: accent, margin: [0, 16, 0, 0] },
      block: { bold: true, margin: [0, 9, 0, 3] },
      note: { fontSize: 8, color: muted, margin: [0, 3, 0, 0] },
    },
    footer: (page, pages) => ({
      columns: [
        { text: shortened(report.title.replace(/\s+/g, ' '), 80) },
        { text: `Page ${page} of ${pages}`, alignment: 'right', width: 70 },
      ],
      fontSize: 8,
      color: muted,
      margin: [MARGIN, 22, MARGIN, 0],
    }),
    content: [
      { text: report.title, style: 'title' },
      { text: report.headline, fontSize: 12, margin: [0, 0, 0, 10] },
      { columns: report.keyFigures.map(keyFigure), columnGap: 8 },
      ...report.warnings.map((warning): Content => ({
        text: [{ text: 'Note. ', bold: true }, warning],
        margin: [0, 8, 0, 0],
      })),
      ...report.sections.flatMap((section) => sectionContent(section, width)),
      { stack: [{ text: 'Method and accuracy', style: 'block' }, { text: report.closing }], unbreakable: true },
    ],
  };
}

/** Neighbouring charts share a row, and the section's title stays with its first block. */
function sectionContent({ title, blocks }: Section, width: number): Content[] {
  const content: Content[] = [];
  for (let k = 0; k < blocks.length; k++) {
    const [block, next] = [blocks[k], blocks.at(k + 1)];
    const lead: Content[] = k === 0 ? [{ text: title, style: 'section' }] : [];
    if (isChart(block)) {
      const row = next && isChart(next) && !isWide(block) && !isWide(next) ? [block, next] : [block];
      k += row.length - 1;
      const each = row.length > 1 ? (width - GUTTER) / 2 : Math.round((isWide(block) ? 1 : 0.66) * width);
      content.push({
        stack: [
          ...lead,
          { columns: row.map((chart) => ({ width: each, stack: chartContent(chart, each) })), columnGap: GUTTER },
        ],
        unbreakable: true,
      });
    } else content.push(blockContent(block, lead, width));
  }
  return content;
}

function chartContent(chart: Chart, width: number): Content[] {
  const height = Math.max(Math.round(110 + 0.26 * width), chart.kind === 'bars' ? 48 + 11 * chart.labels.length : 0);
  return [
    { text: shortened(chart.title, 90), style: 'block' },
    { svg: toSvg(chart, { width, height, font: 'Roboto' }), width },
    ...noteOf(chart),
  ];
}

function noteOf({ note }: Block): Content[] {
  return note ? [{ text: note, style: 'note' }] : [];
}

function blockContent(block: Exclude<Block, Chart>, lead: Content[], width: number): Content {
  // A block that cannot break and is taller than a page would be dropped, so only short ones are kept whole.
  const isShort = (texts: string[][]): boolean =>
    texts.length <= MOST_UNBROKEN_ROWS && sum(texts.map((row) => Math.max(...row.map(linesOf)))) <= 40;
  const heading: Content = { text: block.title, style: 'block' };
  if (block.kind === 'table' && block.isLong && block.rows.length > MOST_LISTED_ROWS) {
    return {
      stack: [...lead, { text: `The ${block.rows.length} rows behind this are in the CSV export.`, style: 'note' }],
    };
  }
  if (block.kind === 'table') {
    return {
      stack: [tableContent(block, [...lead, heading], width), ...noteOf(block)],
      unbreakable: isShort(block.rows.map((row) => row.map(({ text }) => text))),
    };
  }
  const body =
    block.kind === 'figures'
      ? figuresContent(block)
      : block.id === 'notes'
        ? block.items.map((text): Content => ({ text, margin: [0, 0, 0, 4] }))
        : { ul: [...block.items], markerColor: muted };
  const texts =
    block.kind === 'figures' ? block.figures.map(({ cell }) => [cell.text]) : block.items.map((item) => [item]);
  return { stack: [...lead, heading, body, ...noteOf(block)], unbreakable: isShort(texts) };
}

function linesOf(text: string): number {
  return Math.ceil(text.length / 30) + text.split('\n').length - 1;
}

/** A word longer than its column would push the table off the page. */
function wrappable(text: string): { text: string; wordBreak?: 'break-all' } {
  return /\S{24}/.test(text) ? { text, wordBreak: 'break-all' } : { text };
}

function figuresContent({ figures }: Figures): Content {
  const hasHints = figures.some(({ hint }) => hint);
  const body = figures.map(({ label, cell, unit, hint = '' }): TableCell[] => [
    wrappable(label),
    wrappable(unit ? `${cell.text} ${unit}` : cell.text),
    ...(hasHints ? [{ text: hint, color: muted, fontSize: 8, margin: [0, 1, 0, 0] } satisfies TableCell] : []),
  ]);
  const isWordy = figures.some(({ cell }) => cell.text.length > 20);
  return { table: { widths: hasHints ? [130, isWordy ? 170 : 90, '*'] : [130, '*'], body }, layout: LIST, fontSize: 9 };
}

/** The title is a header row too, so that it never parts from its table and repeats on each page. */
function tableContent({ columns, rows, colours }: Table, title: Content[], width: number): Content {
  const alignment = (k: number): 'right' | 'left' => (columns[k].isNumeric ? 'right' : 'left');
  const header = columns.map(({ label, unit }, k): TableCell => ({
    stack: [{ ...wrappable(label), bold: true }, ...(unit ? [{ ...wrappable(unit), color: muted }] : [])],
    alignment: alignment(k),
  }));
  const body = rows.map((row, i) =>
    row.map(({ text }, k): TableCell => {
      const colour = k === 0 ? colours?.[i] : undefined;
      return colour === undefined
        ? { ...wrappable(text), alignment: alignment(k) }
        : { text: [{ text: '● ', color: paint(colour, LIGHT) }, wrappable(text)] };
    }),
  );
  const lengths = columns.map(({ label, unit = '' }, k) => {
    const longestWord = Math.max(...`${label} ${unit}`.split(' ').map((word) => word.length));
    return (
      Math.min(
        48,
        rows.reduce((most, row) => Math.max(most, row[k].text.length + (k === 0 && colours ? 2 : 0)), longestWord + 1),
      ) + 1
    );
  });
  const room = width - 8 * (columns.length - 1);
  const fontSize = Math.max(6.5, Math.min(8.5, room / (0.54 * sum(lengths))));
  // Numbers never wrap, so when room is short it is the text columns that give way.
  const needs = lengths.map((length) => 0.54 * fontSize * length);
  const isText = (k: number): boolean => !columns[k].isNumeric && lengths[k] > 12;
  const textNeeds = sum(needs.filter((_, k) => isText(k)));
  const squeeze = sum(needs) > room && textNeeds > 0 ? Math.max(0.25, (room - sum(needs) + textNeeds) / textNeeds) : 1;
  const shares = needs.map((need, k) => (isText(k) ? need * squeeze : need));
  const caption: TableCell[] = [
    { stack: title, colSpan: columns.length, fontSize: 9.5 },
    ...columns.slice(1).map(() => ''),
  ];
  return {
    table: {
      headerRows: 2,
      keepWithHeaderRows: 1,
      dontBreakRows: rows.length > MOST_UNBROKEN_ROWS,
      widths: shares.map((share) => (share * room) / sum(shares)),
      body: [caption, header, ...body],
    },
    layout: JOURNAL,
    fontSize,
  };
}
