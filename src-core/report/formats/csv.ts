import Papa from 'papaparse';
import type { Cell, Report, Table } from '../model';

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

/**
 * The whole report as one tidy table, a figure to a row. `value` holds only numbers, at full
 * precision, so every statistics package reads it as numeric.
 */
export function toCsv(report: Report, dialect: CsvDialect = 'comma'): string {
  const rows: string[][] = [];
  const add = (
    table: string,
    item: Cell | undefined,
    measure: string,
    { value }: Pick<Cell, 'value'>,
    unit = '',
  ): void => {
    const name = typeof item?.value === 'number' ? numberText(item.value, dialect) : inert(item?.value ?? '');
    const text = typeof value === 'string' ? inert(value) : '';
    rows.push([
      table,
      name,
      inert(measure),
      typeof value === 'number' ? numberText(value, dialect) : '',
      text,
      inert(unit),
    ]);
  };
  add('report', undefined, 'title', { value: report.title });
  add('report', undefined, 'finding', { value: report.headline });
  for (const warning of report.warnings) add('report', undefined, 'warning', { value: warning });
  for (const { key, cell, unit } of report.keyFigures) add('summary', undefined, key, cell, unit);
  for (const block of report.sections.flatMap(({ blocks }) => blocks)) {
    if (block.kind === 'notes') for (const item of block.items) add(block.id, undefined, 'note', { value: item });
    if (block.kind === 'figures')
      for (const { key, cell, unit } of block.figures) add(block.id, undefined, key, cell, unit);
    if (block.kind !== 'table') continue;
    const { rows: items, columns } = block.data ?? block;
    for (const row of items) columns.forEach(({ key, unit }, k) => k > 0 && add(block.id, row[0], key, row[k], unit));
  }
  add('report', undefined, 'method', { value: report.closing });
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
  const field = ({ value }: Cell): string =>
    typeof value === 'number' ? numberText(value, dialect) : inert(value ?? '');
  const header = columns.map(({ label, unit }) => inert(unit ? `${label} (${unit})` : label));
  return Papa.unparse([header, ...rows.map((row) => row.map(field))], { delimiter: '\t', newline: '\n' });
}
