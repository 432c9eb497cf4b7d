import { max } from 'd3-array';
import type { Content, CustomTableLayout, TableCell } from 'pdfmake/interfaces';
import { sum } from '../../support/numbers';
import { figureText } from '../blocks';
import { LIGHT, paint } from '../charts/palette';
import { diagramOf } from '../diagram/drawing';
import { isWide, linesOf, type Block, type Chart, type Figures, type Table } from '../model';
import { shortened } from '../number-format';
import { widthInLetters } from '../text-width';
import { diagramSvg } from './diagram-svg';
import { toSvg } from './svg';

const GUTTER = 16;
/** A table up to this long is kept on one page. */
const MOST_UNBROKEN_ROWS = 16;
const FOLD_INDENT = 14;
/** Text that follows a column of numbers would otherwise seem to belong to them. */
const TEXT_GAP = 10;
const FEWEST_ROWS_ON_A_PAGE = 4;
const { ink, muted, grid } = LIGHT;

/** Rules above and below the header and at the foot, as in a journal. */
const JOURNAL: CustomTableLayout = {
  hLineWidth: (i, node) => (i === 1 || i === node.table.body.length ? 0.7 : i === 2 ? 0.4 : 0),
  vLineWidth: () => 0,
  hLineColor: () => ink,
  paddingLeft: (i) => (i === 0 ? 0 : 4),
  paddingRight: (i, node) => (i === node.table.body[0].length - 1 ? 0 : 4),
};
const LIST: CustomTableLayout = { ...JOURNAL, hLineWidth: () => 0.4, hLineColor: () => grid };

export function chartHeight(chart: Chart, width: number): number {
  if (chart.kind === 'flows') return diagramOf(chart, width).height;
  return Math.max(Math.round(110 + 0.26 * width), chart.kind === 'bars' ? 48 + 11 * chart.labels.length : 0);
}

type Sizing = (chart: Chart, width: number) => { height: number; isBlank?: boolean };

/** One chart, or two side by side. */
export function chartRow(
  row: Chart[],
  width: number,
  sizing: Sizing = (chart, each) => ({ height: chartHeight(chart, each) }),
): Content {
  const each = row.length > 1 ? (width - GUTTER) / 2 : Math.round((isWide(row[0]) ? 1 : 0.56) * width);
  const column = (chart: Chart): Content[] => {
    const { height, isBlank } = sizing(chart, each);
    const svg = isBlank
      ? `<svg width="${each}" height="${height}"/>`
      : chart.kind === 'flows'
        ? diagramSvg(diagramOf(chart, each), 'Roboto')
        : toSvg(chart, { width: each, height, font: 'Roboto' });
    return [{ ...wrappable(shortened(chart.title, 90), 40), style: 'block' }, { svg, width: each }, ...noteOf(chart)];
  };
  return { columns: row.map((chart) => ({ width: each, stack: column(chart) })), columnGap: GUTTER };
}

function noteOf({ note }: Block): Content[] {
  return note ? [{ text: note, style: 'note' }] : [];
}

export function blockContent(block: Exclude<Block, Chart>, lead: Content[], width: number): Content {
  // A block that cannot break and is taller than a page would be dropped, so only short ones are kept whole.
  const isShort = (texts: string[][]): boolean =>
    texts.length <= MOST_UNBROKEN_ROWS && sum(texts.map((row) => Math.max(...row.map(printedLines)))) <= 40;
  const heading: Content = { ...wrappable(block.title, 60), style: 'block' };
  if (block.kind === 'table') {
    return {
      stack: [tableContent(block, [...lead, heading], width), ...noteOf(block)],
      unbreakable: isShort(linesOf(block).map(({ cells }) => cells.map(({ text }) => text))),
    };
  }
  const body =
    block.kind === 'figures'
      ? figuresContent(block)
      : block.id === 'notes'
        ? block.items.map((text): Content => ({ ...wrappable(text, 80), margin: [0, 0, 0, 4] }))
        : { ul: block.items.map((item) => wrappable(item, 80)), markerColor: muted };
  const texts =
    block.kind === 'figures' ? block.figures.map(({ cell }) => [cell.text]) : block.items.map((item) => [item]);
  return { stack: [...lead, heading, body, ...noteOf(block)], unbreakable: isShort(texts) };
}

function printedLines(text: string): number {
  return Math.ceil(widthInLetters(text) / 30) + text.split('\n').length - 1;
}

/** A word longer than its column would push the table off the page. */
export function wrappable(text: string, longest = 24): { text: string; wordBreak?: 'break-all' } {
  return text.split(/\s/).some((word) => word.length >= longest) ? { text, wordBreak: 'break-all' } : { text };
}

function figuresContent({ figures }: Figures): Content {
  const body = figures.map((figure): TableCell[] => {
    const { label, hint } = figure;
    const value = wrappable(figureText(figure));
    return hint
      ? [wrappable(label), value, { text: hint, color: muted, fontSize: 8, marginTop: 1 }]
      : [wrappable(label), { ...value, colSpan: 2 }, ''];
  });
  const isWordy = figures.some(({ cell, hint }) => hint && cell.text.length > 30);
  return { table: { widths: [130, isWordy ? 170 : 100, '*'], body }, layout: LIST, fontSize: 9 };
}

/** The title is a header row too, so that it never parts from its table and repeats on each page. */
function tableContent(table: Table, title: Content[], width: number): Content {
  const { columns, colours } = table;
  const lines = linesOf(table);
  const rows = lines.map(({ cells }) => cells);
  const alignment = (k: number): 'right' | 'left' => (columns[k].isNumeric ? 'right' : 'left');
  const header = columns.map(({ label, unit }, k): TableCell => ({
    stack: [{ ...wrappable(label), bold: true }, ...(unit ? [{ ...wrappable(unit), color: muted }] : [])],
    alignment: alignment(k),
    verticalAlignment: 'bottom',
  }));
  const body = lines.map(({ cells, row, isFolded }) =>
    cells.map(({ text }, k): TableCell => {
      if (table.isVerbatim) return { ...wrappable(text, 80), preserveLeadingSpaces: true };
      if (isFolded)
        return { ...wrappable(text), alignment: alignment(k), color: muted, marginLeft: k === 0 ? FOLD_INDENT : 0 };
      const colour = k === 0 ? colours?.[row] : undefined;
      return colour === undefined
        ? { ...wrappable(text), alignment: alignment(k) }
        : { text: [{ text: '● ', color: paint(colour, LIGHT) }, wrappable(text)] };
    }),
  );
  const lengths = columns.map(({ label, unit = '' }, k) => {
    const longestWord = Math.max(...`${label} ${unit}`.split(' ').map(widthInLetters));
    const indent = k > 0 ? 0 : table.folded ? 3 : colours ? 2 : 0;
    const longestCell = max(rows, (row) => widthInLetters(row[k].text) + indent) ?? 0;
    return Math.min(48, Math.max(longestCell, longestWord + 1)) + 1;
  });
  const gaps = columns.map(({ isNumeric }, k) => (k > 0 && !isNumeric && columns[k - 1].isNumeric ? TEXT_GAP : 0));
  const room = width - 8 * (columns.length - 1) - sum(gaps);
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
      keepWithHeaderRows: rows.length > MOST_UNBROKEN_ROWS ? FEWEST_ROWS_ON_A_PAGE : 1,
      dontBreakRows: rows.length > MOST_UNBROKEN_ROWS,
      widths: shares.map((share) => (share * room) / sum(shares)),
      body: [caption, header, ...body],
    },
    layout: { ...JOURNAL, paddingLeft: (k) => (k === 0 ? 0 : 4 + gaps[k]) },
    fontSize,
  };
}
