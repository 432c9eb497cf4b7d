import { Graph } from '../formula/graph';
import { lower } from '../formula/lower';
import { parseFormula } from '../formula/parse';
import { FormulaError, type Syntax } from '../formula/syntax';
import { Tape } from '../formula/tape';
import { InputError } from '../support/errors';
import { quoted } from '../support/suggest';
import { spellingKey, tableError } from './cells';
import type { DataTable } from './table';

/** A column, or a formula in columns. */
export interface Term {
  name: string;
  columns: number[];
  /** Absent for a plain column. `evaluate` takes the values of `columns`. */
  formula?: { evaluate: (values: number[]) => number; isLogarithm: boolean };
}

/** A header in square brackets, or words joined by spaces or points, which could mean nothing else in a formula. */
const LONG_NAME = /\[([^\]]+)\]|(?<![\p{L}\p{N}_.])[\p{L}_][\p{L}\p{N}_]*(?:[ .]+[\p{L}\p{N}_]+)+/gu;
/** Takes the place of a long name while the formula is parsed. */
const STAND_IN = '__column';
const SIGNS = /[-+*/^×·−]/;

/**
 * A column with this very name comes first, then a formula, and only then a header that is spelled a little
 * differently: that ignores signs and brackets, and would take `price*(1 + tax)` for `price`.
 */
export function termIn(table: DataTable, text: string): Term {
  if (table.columnsHeaded(text).length > 0) return columnTerm(table, text);
  try {
    return formulaTerm(table, text);
  } catch (error) {
    if (!(error instanceof FormulaError || error instanceof InputError)) throw error;
    const isHeaderWithUnit = table.headers.some(
      (_, k) => table.withUnit(k).includes('(') && spellingKey(table.withUnit(k)) === spellingKey(text),
    );
    const isName = text.includes('(') ? isHeaderWithUnit : !SIGNS.test(text.replace(/(?<=\p{L})-(?=\p{L})/gu, ''));
    if (isName) return columnTerm(table, text);
    const cause = error.message.includes(STAND_IN)
      ? 'Write a header that has signs or brackets in square brackets, as in [Price ($/t)]/cpi.'
      : error.message;
    throw tableError(`${quoted(text)} is neither a column nor a formula in columns. ${cause}`);
  }
}

/** The headers that this text may stand for, by which to find the header row. */
export function headersIn(text: string): string[] {
  return SIGNS.test(text) || /\w\(/.test(text)
    ? [text, ...text.split(/[-+*/^×·−(),[\]]/).filter((part) => /\p{L}/u.test(part))]
    : [text];
}

function columnTerm(table: DataTable, header: string): Term {
  const column = table.column(header);
  return { name: table.headers[column], columns: [column] };
}

function formulaTerm(table: DataTable, text: string): Term {
  const longNames = new Map<string, string>();
  const syntax = parseFormula(
    text.replace(LONG_NAME, (words, bracketed: string | undefined) => {
      const standIn = `${STAND_IN}${longNames.size}`;
      longNames.set(standIn, bracketed ?? words);
      return standIn;
    }),
  );
  const headerOf = (name: string): string => longNames.get(name) ?? name;
  if (syntax.type === 'name') return columnTerm(table, headerOf(syntax.name));

  const graph = new Graph();
  const columns: number[] = [];
  const expression = lower(graph, syntax, ({ name }) => {
    const column = table.column(headerOf(name));
    if (!columns.includes(column)) columns.push(column);
    return graph.variable(columns.indexOf(column));
  });
  if (columns.length === 0) throw tableError('It names no column.');
  const tape = new Tape([expression]);
  const evaluate = (values: number[]): number => tape.run(values)[0];
  return { name: text.trim(), columns, formula: { evaluate, isLogarithm: isLogarithm(syntax) } };
}

function isLogarithm(syntax: Syntax): boolean {
  return syntax.type === 'call' && (syntax.name === 'log' || syntax.name === 'ln');
}
