import { InputError } from '../support/errors';
import { listed } from '../support/suggest';

/** A spreadsheet's numbers arrive as numbers; everything else is trimmed text. */
export type RawCell = string | number;

/** What a workbook knows of a cell beyond its content. `unsaved` is a formula that was never calculated. */
export type CellKind = 'percentage' | 'error' | 'unsaved';

export interface RawRow {
  /** As a spreadsheet or an editor counts, from 1. */
  line: number;
  cells: RawCell[];
  kinds?: Partial<Record<number, CellKind>>;
}

/** A table without what surrounds its data. */
export interface Layout {
  headers: string[];
  /** For each column, from a row of units under the names; may be shorter than `headers`. */
  units: string[];
  rows: RawRow[];
  notes: string[];
}

export function linesOf(rows: RawRow[]): string {
  return `line ${listed(rows.map(({ line }) => `${line}`))}`;
}

/** Of these columns, each that tells more rows apart than those before it. */
export function tellingColumns(columns: number[], labelsBy: (columns: number[]) => string[]): number[] {
  const variety = (own: number[]): number => new Set(labelsBy(own)).size;
  return columns.reduce<number[]>((kept, k) => (variety([...kept, k]) > variety(kept) ? [...kept, k] : kept), []);
}

export function tableError(message: string): InputError {
  return InputError.at([], message);
}

export function tidy(text: string): string {
  return text
    .replace(/[\u200b\ufeff]/g, '')
    .trim()
    .normalize();
}

/** As a spreadsheet shows it, errors and all. */
export function shown({ cells, kinds }: RawRow, column: number): string {
  const cell = cells.at(column) ?? '';
  return kinds?.[column] === 'percentage' ? `${Number((100 * Number(cell)).toPrecision(15))}%` : String(cell);
}

export function filledCount({ cells }: RawRow): number {
  return cells.filter((cell) => cell !== '').length;
}

/** Headers match whatever their case, spacing and unit: "Capacity (MW)" is `capacity`. */
export function headerKey(header: string): string {
  return spellingKey(withoutUnit(header));
}

export function withoutUnit(header: string): string {
  return header.replace(/[(（].*[)）]|[[［【].*[\]］】]/gs, '').trim();
}

/** The letters and digits of a text, in lower case. */
export function spellingKey(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** Labels that differ only in case, spacing, the width of their letters or a closing point are the same, as are 11 and 11.0. */
export function labelKey(label: string): string {
  return label
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/(?<=\p{L})\.$|(?<=^-?\d+)[.,](0{1,2}|0{4,})$/u, '');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
