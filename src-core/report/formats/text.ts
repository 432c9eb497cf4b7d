import { max, transpose } from 'd3-array';
import { counted } from '../../support/numerals';
import { figureText } from '../blocks';
import { isShown, linesOf, withUnit, type Block, type Column, type Figure, type Report, type Table } from '../model';

const MOST_ROWS = 30;

/** Control characters in a name could move a terminal's cursor or change its colours. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, ' ').replaceAll('−', '-');
}

/** The report for a terminal: the finding and the blocks named, without charts. */
export function toPlainText(report: Report, isWanted: (block: Block) => boolean): string {
  const blocks = report.sections
    .flatMap((section) => section.blocks)
    .filter((block) => isShown(block) && isWanted(block));
  const paragraphs = [
    [report.title],
    [report.headline],
    report.warnings.map((warning) => `Note: ${warning}`),
    ...blocks.map(blockLines),
    [report.closing],
  ];
  return `${paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n')}\n`;
}

function blockLines(block: Block): string[] {
  switch (block.kind) {
    case 'notes':
      return [block.title, ...block.items.map((item) => `  - ${item}`), ...(block.note ? [`  ${block.note}`] : [])];
    case 'figures':
      return [block.title, ...aligned(block.figures.map(figureRow))];
    case 'table':
      return [block.title, ...tableLines(block)];
    default:
      return [];
  }
}

/** A terminal has no room for hints, but a missing figure's says why it is missing. */
function figureRow(figure: Figure): string[] {
  const { label, cell, hint } = figure;
  return [label, cell.value === null && hint ? `${cell.text} (${hint})` : figureText(figure)];
}

function tableLines(table: Table): string[] {
  const { columns, rows } = table;
  const all = linesOf(table);
  // Plants give way before any owner does.
  const lines = all.length <= MOST_ROWS ? all : linesOf(table, () => false).slice(0, MOST_ROWS);
  const texts = [
    columns.map(({ label, unit }) => withUnit(label, unit)),
    ...lines.map(({ cells, isFolded }) => cells.map(({ text }, k) => (isFolded && k === 0 ? `  ${text}` : text))),
  ];
  const left = `${counted(all.length - lines.length)} ${rows.length > MOST_ROWS ? 'more rows' : 'rows beneath these'}`;
  const rest = lines.length < all.length ? [`  ... and ${left}; --csv and --json have them all.`] : [];
  return [...aligned(texts, columns), ...rest];
}

/** Numeric columns stand to the right. */
function aligned(rows: string[][], columns: Column[] = []): string[] {
  const widths = transpose<string>(rows).map((texts) => max(texts, ({ length }) => length) ?? 0);
  const padded = (text: string, k: number): string =>
    columns.at(k)?.isNumeric ? text.padStart(widths[k]) : text.padEnd(widths[k]);
  return rows.map((row) => `  ${row.map(padded).join('  ')}`.trimEnd());
}
