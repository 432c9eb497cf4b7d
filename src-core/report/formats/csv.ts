import Papa from 'papaparse';
import { withUnit, type Cell, type Report, type Table } from '../model';

/** `semicolon` also writes decimal commas, as spreadsheets expect in much of Europe. */
export type CsvDialect = 'comma' | 'semicolon';

const HEADER = ['table', 'item', 'measure', 'value', 'text', 'unit'];

/** A spreadsheet would run text that starts like a formula. Numbers never pass through here. */
export function inert(text: string): string {
  return /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
}

export function numberText(value: number, dialect: CsvDialect): string {
  return dialect === 'semicolon' ? String(value).replace('.', ',') : String(value);
}

function fieldOf(value: Cell['value'], dialect: CsvDialect): string {
  return typeof value === 'number' ? numberText(value, dialect) : inert(value ?? '');
}

/**
 * The whole report as one tidy table, a figure to a row. `value` holds only numbers, at full
 * precision, so every statistics package reads it as numeric.
 */
export function toCsv(report: Report, dialect: CsvDialect = 'comma'): string {
  const rows: string[][] = [];
  const add = (table: string, measure: string, value: Cell['value'], unit = '', item: Cell['value'] = null): void => {
    const [number, text] = typeof value === 'number' ? [value, null] : [null, value];
    rows.push([table, ...[item, measure, number, text, unit].map((own) => fieldOf(own, dialect))]);
  };
  add('report', 'title', report.title);
  add('report', 'finding', report.headline);
  for (const warning of report.warnings) add('report', 'warning', warning);
  for (const { key, cell, unit } of report.keyFigures) add('summary', key, cell.value, unit);
  for (const block of report.sections.flatMap(({ blocks }) => blocks)) {
    if (block.kind === 'notes')
      for (const item of [...block.items, ...(block.note ? [block.note] : [])]) add(block.id, 'note', item);
    if (block.kind === 'figures') for (const { key, cell, unit } of block.figures) add(block.id, key, cell.value, unit);
    if (block.kind !== 'table') continue;
    const { rows: items, columns } = block.data ?? block;
    for (const [item, ...cells] of items)
      columns
        .slice(1)
        .forEach(({ key, unit }, k) => add(block.fileId ?? block.id, key, cells[k].value, unit, item.value));
  }
  add('report', 'method', report.closing);
  return csvText([HEADER, ...rows], dialect);
}

export function csvText(rows: string[][], dialect: CsvDialect): string {
  // A line break inside a field is valid CSV, but Stata and many scripts stumble on it.
  const lines = rows.map((row) => row.map((field) => field.replace(/\r\n?|\n/g, ' ')));
  const csv = `${Papa.unparse(lines, { delimiter: dialect === 'semicolon' ? ';' : ',', newline: '\r\n' })}\r\n`;
  // Excel reads UTF-8 only with a byte-order mark, which plain ASCII is better off without.
  return /[^\0-\x7f]/.test(csv) ? `\uFEFF${csv}` : csv;
}

/** One table as cells to paste into a spreadsheet. */
export function toCells(table: Table, dialect: CsvDialect = 'comma'): string {
  const { columns, rows } = table.data ?? table;
  const fields = rows.map((row) => row.map(({ value }) => fieldOf(value, dialect)));
  const header = columns.map(({ label, unit }) => inert(withUnit(label, unit)));
  return Papa.unparse([header, ...fields], { delimiter: '\t', newline: '\n' });
}
