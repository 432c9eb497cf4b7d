import { Graph } from '../formula/graph';
import { lower } from '../formula/lower';
import { parseFormula } from '../formula/parse';
import { FormulaError } from '../formula/syntax';
import { Tape } from '../formula/tape';
import { replaceNames } from '../formula/tokens';
import { InputError } from '../support/errors';
import { brief } from '../support/numbers';
import { quoted } from '../support/suggest';
import { spellingKey, tableError, withoutUnit, type RawCell, type RawRow } from './cells';
import { BRACKETED, columnsHeaded, columnsNamed, SIGNS, withUnit } from './columns';
import { looksNumeric, PLUS_MINUS } from './numbers';
import type { ComputedColumn, DataTable } from './table';

/** A header in square brackets, or words joined by spaces or points, which could mean nothing else in a formula. */
const LONG_NAME = new RegExp(
  String.raw`${BRACKETED}|(?<![\p{L}\p{N}_.])[\p{L}_][\p{L}\p{N}_]*(?:[ .]+[\p{L}\p{N}_]+)+`,
  'gu',
);
/** Takes the place of a long name while the formula is parsed. */
const STAND_IN = '__column';

/**
 * The column that a text names, or a new one that it computes from columns and the scenario's `names`. A header comes
 * first, then a formula, and only then a header that is spelled a little differently: that ignores signs and brackets,
 * and would take `price*(1 + tax)` for `price`.
 */
export function columnFor(table: DataTable, written: string, names: readonly string[] = []): number {
  const text = written.trim();
  if (columnsHeaded(table, text).length > 0) return table.column(text);
  const known = table.computed.findIndex(({ formula }) => formula === text);
  if (known >= 0) return table.headers.length + known;
  const bracketed = new RegExp(`^${BRACKETED}$`).exec(text);
  if (bracketed) return table.column(bracketed[1]);
  if (!SIGNS.test(text) && !text.includes('(') && !names.includes(text)) return table.column(text);
  try {
    return computedColumn(table, text, names);
  } catch (error) {
    if (!(error instanceof FormulaError || error instanceof InputError)) throw error;
    const isHeaderWithUnit = table.headers.some(
      (_, k) => /[([]/.test(withUnit(table, k)) && spellingKey(withUnit(table, k)) === spellingKey(text),
    );
    const isHyphenated = !text.includes('(') && !SIGNS.test(text.replace(/(?<=\p{L})-(?=\p{L})/gu, ''));
    const hasOtherUnit = columnsHeaded(table, withoutUnit(text)).length > 0 && columnsNamed(table, text).length === 0;
    if (isHeaderWithUnit || isHyphenated || hasOtherUnit) return table.column(text);
    const cause = error.message.includes(STAND_IN)
      ? 'Write a header that has signs or brackets in square brackets, as in [Price ($/t)]/cpi.'
      : error.message;
    throw tableError(`${quoted(text)} is neither a column nor a formula in columns. ${cause}`);
  }
}

/** The file's columns that a column is read from. */
export function sourcesOf(table: DataTable, column: number): number[] {
  return table.formulaOf(column)?.sources ?? [column];
}

/** Adds a column to the table. `own` gives names to columns that do not go by their headers. */
export function computedColumn(
  table: DataTable,
  formula: string,
  names: readonly string[],
  own: ReadonlyMap<string, number> = new Map(),
): number {
  if (formula.replace(LONG_NAME, 'x').match(PLUS_MINUS))
    throw tableError('It has a ± or a "+-". Name a shock instead, as in cost + 2*w.');
  const longNames = new Map<string, string>();
  const source = formula.replace(LONG_NAME, (words, bracketed: string | undefined) => {
    const standIn = `${STAND_IN}${longNames.size}`;
    longNames.set(standIn, bracketed ?? words);
    return standIn;
  });
  const syntax = parseFormula(source);

  const graph = new Graph();
  const columns = new Map<string, number>();
  const kept = new Set<string>();
  const expression = lower(graph, syntax, ({ name }) => {
    const column = own.get(name) ?? columnMeant(table, longNames.get(name) ?? name, longNames.has(name) ? [] : names);
    if (column === undefined) kept.add(name);
    else columns.set(name, column);
    return graph.variable(Math.max(0, [...columns.keys()].indexOf(name)));
  });
  if (columns.size + kept.size === 0) throw tableError('It names no column.');
  const tape = kept.size === 0 ? new Tape([expression]) : undefined;

  const cellIn = (row: RawRow): RawCell => {
    const cells = [...columns.values()].map((column) => sourceCell(table, row, column, names));
    if (!cells.every((cell) => cell !== undefined)) return '';
    if (!tape || !cells.every((cell) => typeof cell === 'number')) {
      const inFormula = (cell: RawCell): string => (typeof cell === 'number' && cell >= 0 ? `${cell}` : `(${cell})`);
      return replaceNames(source, new Map([...columns.keys()].map((name, k) => [name, inFormula(cells[k])])));
    }
    const [value] = tape.run(cells);
    // Without the last digit's noise, so that 3*0.1 is saved as 0.3.
    if (Number.isFinite(value)) return Number(value.toPrecision(15));
    const where = [...columns.values()].map((column, k) => `${quoted(table.headers[column])} is ${brief(cells[k])}`);
    throw tableError(`Line ${row.line}: ${quoted(formula)} has no finite value where ${where.join(' and ')}.`);
  };
  const isLogarithm = syntax.type === 'call' && (syntax.name === 'log' || syntax.name === 'ln');
  const computed: ComputedColumn = { formula, sources: [...new Set(columns.values())], isLogarithm, cellIn };
  table.computed.push(computed);
  return table.width - 1;
}

/** Nothing for one of the scenario's names. A column with exactly that header comes before it. */
function columnMeant(table: DataTable, name: string, names: readonly string[]): number | undefined {
  if (!names.includes(name)) return table.column(name);
  const alike = columnsNamed(table, name).map((k) => table.headers[k]);
  if (alike.includes(name)) {
    table.note(`In the formula, ${quoted(name)} is the column, and not the parameter or shock of that name.`);
    return table.column(name);
  }
  if (alike.length > 0)
    table.note(`In the formula, ${quoted(name)} is the scenario's own. For the column, write [${alike[0]}].`);
  return undefined;
}

/** A number, or a formula in the scenario's names. */
function sourceCell(table: DataTable, row: RawRow, column: number, names: readonly string[]): RawCell | undefined {
  const cell = table.cell(row, column);
  if (typeof cell === 'string' && names.length > 0 && !looksNumeric(cell) && isFormulaIn(cell, names)) return cell;
  return table.number(row, column);
}

/** Whether a text is a formula that names some of these. As a formula, "w +- 1" would pass for w − 1. */
export function isFormulaIn(text: string, names: readonly string[]): boolean {
  const blanks = new Map(names.map((name) => [name, '']));
  return !text.match(PLUS_MINUS) && faultIn(text) === undefined && replaceNames(text, blanks) !== text;
}

/** Why a text is no formula, if it is none. */
export function faultIn(text: string): string | undefined {
  try {
    parseFormula(text);
    return undefined;
  } catch (error) {
    if (error instanceof FormulaError) return error.message;
    throw error;
  }
}
