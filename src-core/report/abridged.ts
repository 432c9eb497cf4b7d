import { sort } from 'd3-array';
import { counted } from '../support/numerals';
import { noteOf, notes } from './blocks';
import { linesOf, type Block, type Table } from './model';

/** A table with more lines than about a page is cut to the second number. */
export const MOST_LINES = 60;
export const LINES_KEPT = 20;

const WHERE = 'The CSV export has every row.';

export function isOverlong(block: Block): boolean {
  if (block.kind === 'figures') return block.figures.length > MOST_LINES;
  return block.kind === 'table' && !block.isVerbatim && linesOf(block).length > MOST_LINES;
}

/** A block of at most about a page, which says what it leaves out. */
export function abridged(block: Block): Block[] {
  if (!isOverlong(block)) return [block];
  if (block.kind === 'figures')
    return [{ ...block, figures: block.figures.slice(0, LINES_KEPT), note: cutNote(firstOf(block.figures), block) }];
  if (block.kind !== 'table') return [block];
  if (block.isLong && !block.brief)
    return notes(block.id, block.title, [`The ${counted(block.rows.length)} rows behind this are in the CSV export.`]);
  const { table, shows } = block.brief ?? withoutDetail(block);
  return [{ ...table, note: cutNote(shows, table) }];
}

/** Those rows alone, in that order, without what is folded beneath them. */
export function withRows(table: Table, rows: number[]): Table {
  const { colours } = table;
  return {
    ...table,
    rows: rows.map((row) => table.rows[row]),
    colours: colours && rows.map((row) => colours[row]),
    folded: undefined,
    data: undefined,
  };
}

/** If its rows would fill pages, a short report lists those of the largest `sizes`, as `order` says in words. */
export function withLargest(table: Table, sizes: readonly number[], what: string, order: string): Table {
  if (table.rows.length <= MOST_LINES) return table;
  const rows = sort(sizes.keys(), (row) => -sizes[row]).slice(0, LINES_KEPT);
  const shows = `Of ${counted(sizes.length)} ${what}, ${LINES_KEPT} are listed, ${order}.`;
  return { ...table, brief: { table: withRows(table, rows), shows } };
}

function withoutDetail(table: Table): NonNullable<Table['brief']> {
  const { rows } = table;
  if (rows.length > MOST_LINES)
    return { table: withRows(table, [...rows.keys()].slice(0, LINES_KEPT)), shows: firstOf(rows) };
  return {
    table: { ...table, folded: undefined },
    shows: `The ${counted(linesOf(table).length - rows.length)} rows that belong to these are left out.`,
  };
}

function firstOf(rows: unknown[]): string {
  return `The first ${LINES_KEPT} of ${counted(rows.length)} rows.`;
}

function cutNote(shows: string, { note }: Block): string | undefined {
  return noteOf([shows, WHERE, note]);
}
