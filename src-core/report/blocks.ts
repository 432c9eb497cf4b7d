import { readableFormula } from '../formula/readable';
import type { Labelled } from '../outcome/figures';
import type { Entry, Scenario } from '../scenario/schema';
import { grouped } from '../support/notation';
import { inSentence, withoutLongNumbers } from '../support/numerals';
import { textFromFormula } from '../tables/typed-formulas';
import { cellOf, cellsOf, INFINITE, shortened, type Style, type Value } from './number-format';
import type { Block, Cell, Figure, Figures, Table } from './model';

export interface ColumnSpec<Row> {
  key: string;
  label: string;
  value: (row: Row, index: number) => Value;
  /** The standard error of a sampled value, which limits the digits shown. */
  error?: (row: Row, index: number) => number | undefined;
  /** Words to show in place of a value, which files and copied cells keep. */
  text?: (row: Row) => string | undefined;
  /** Its texts are formulas, which are tidied for the reader. */
  hasFormulas?: boolean;
  style?: Style;
  unit?: string;
  /** Leave the column out when it has no value at all. */
  isOptional?: boolean;
  /** Only files and copied cells have it. */
  isFileOnly?: boolean;
}

function textOf({ value, text }: Cell, { hasFormulas }: { hasFormulas?: boolean }): string {
  return hasFormulas && typeof value === 'string' ? stated(value) : text;
}

export function table<Row>(
  id: string,
  title: string,
  rows: readonly Row[],
  specs: ColumnSpec<Row>[],
  extra: Pick<Table, 'note' | 'colours'> = {},
): Table {
  const columns = specs
    .map((spec) => ({ spec, cells: cellsOf(rows.map(spec.value), spec.style, spec.error && rows.map(spec.error)) }))
    .filter(({ spec, cells }) => !spec.isOptional || cells.some(({ value }) => value !== null));
  const tableOf = (own: typeof columns): Table => ({
    kind: 'table',
    id,
    title,
    columns: own.map(({ spec: { key, label, unit }, cells }) => ({
      key,
      label,
      unit,
      isNumeric:
        cells.some(({ value }) => typeof value === 'number' || value === INFINITE) ||
        cells.every(({ value }) => value === null),
    })),
    rows: rows.map((row, i) =>
      own.map(({ spec, cells }) => ({ ...cells[i], text: spec.text?.(row) ?? textOf(cells[i], spec) })),
    ),
    ...extra,
  });
  const shown = columns.filter(({ spec }) => !spec.isFileOnly);
  return shown.length < columns.length ? { ...tableOf(shown), data: tableOf(columns) } : tableOf(columns);
}

export function forFiles<Row>(specs: ColumnSpec<Row>[]): ColumnSpec<Row>[] {
  return specs.map((spec) => ({ ...spec, isFileOnly: true }));
}

/** The sentences that apply, or nothing if none does. */
export function noteOf(sentences: (string | false | undefined)[]): string | undefined {
  return sentences.filter(Boolean).join(' ') || undefined;
}

export function figure(
  key: string,
  label: string,
  value: Value,
  extra: { style?: Style; unit?: string; hint?: string; error?: number } = {},
): Figure {
  const { style, unit, hint, error } = extra;
  return { key, label, cell: cellOf(value, style, error), unit: typeof value === 'number' ? unit : undefined, hint };
}

export function figureList(id: string, title: string, figures: Figure[], note?: string): Figures {
  return { kind: 'figures', id, title, figures, note };
}

/** A figure's value with its unit. */
export function figureText({ cell, unit }: Figure): string {
  return unit ? `${cell.text} ${unit}` : cell.text;
}

/** A generated formula can run to many pages; the scenario file has it whole. */
export const LONGEST_FORMULA = 400;

/** A number or formula of the scenario, for a reader. A number keeps all the digits that were typed. */
export function stated(exact: Entry): string {
  const entry = withoutLongNumbers(exact);
  if (typeof entry === 'number') return grouped(String(entry)).replace(/^-/, '−');
  return entry.length > LONGEST_FORMULA ? shortened(textFromFormula(entry), LONGEST_FORMULA) : readableFormula(entry);
}

/** Files keep the formula as it was stated. */
export function formulaFigure(key: string, label: string, formula: Entry): Figure {
  const text = String(formula);
  return { key, label, cell: { value: shortened(text, LONGEST_FORMULA), text: stated(text) } };
}

/** A number or formula of the scenario, which files keep as it is. */
export function entryFigure(key: string, label: string, entry: Entry, unit?: string): Figure {
  return { ...figure(key, label, entry, { unit }), cell: { value: entry, text: stated(entry) } };
}

/** A block of sentences, or none if there is nothing to say. */
export function notes(id: string, title: string, items: string[]): Block[] {
  return items.length > 0 ? [{ kind: 'notes', id, title, items }] : [];
}

export function asCaveats(block: Block): Block {
  return block.kind === 'notes' ? { ...block, caveats: block.items } : block;
}

export interface Units {
  quantity: string | undefined;
  money: string | undefined;
  price: string | undefined;
  emissions: string | undefined;
  carbonPrice: string | undefined;
}

export function unitsOf({ units = {} }: Scenario): Units {
  const [quantity, money, emissions] = [units.quantity, units.currency, units.emissions].map((unit) =>
    unit?.trim() ? unit.trim() : undefined,
  );
  const moneyPer = (unit: string | undefined): string | undefined => (money && unit ? `${money}/${unit}` : money);
  return { quantity, money, price: moneyPer(quantity), emissions, carbonPrice: moneyPer(emissions) };
}

export function unitOf({ unit, ownUnit }: Labelled, units: Units): string | undefined {
  return ownUnit ?? (unit && units[unit]);
}

/** A number with its unit, for use in a sentence that may set it against the figures `beside` it. */
export function amount(value: number, unit: string | undefined, error?: number, beside?: readonly number[]): string {
  const text = inSentence(value, error, beside);
  return unit ? `${text} ${unit}` : text;
}

/** A list of figures as a table, for showing and copying like any other. */
export function figuresTable({ id, title, note, figures }: Figures): Table {
  const columns = ['Figure', 'Value', 'Meaning'].map((label) => ({
    key: label.toLowerCase(),
    label,
    isNumeric: false,
  }));
  const rows = figures.map((one) => [
    cellOf(one.label),
    { ...one.cell, text: figureText(one) },
    cellOf(one.hint ?? ''),
  ]);
  const width = figures.some(({ hint }) => hint) ? 3 : 2;
  return {
    kind: 'table',
    id,
    title,
    note,
    columns: columns.slice(0, width),
    rows: rows.map((row) => row.slice(0, width)),
  };
}
