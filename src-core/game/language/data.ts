import { shocksIn, type Expr, type Graph } from '../../formula/graph';
import { lower, type Scope } from '../../formula/lower';
import { parseFormula } from '../../formula/parse';
import { FUNCTION_NAMES, FormulaError, unlessFaulty, type Name } from '../../formula/syntax';
import { NAME } from '../../formula/tokens';
import { memoised } from '../../support/memo';
import { quoted } from '../../support/suggest';
import { RuleError, fail, nearest } from './faults';
import { Table, type Cell, type Item, type Row } from './tables';

/** What a scenario gives to its rules. */
export interface Inputs {
  graph: Graph;
  /** Parameters and shocks. */
  names: ReadonlyMap<string, { kind: string; expr: Expr }>;
  /** Reads those names in a cell. */
  scope: Scope;
  tables: Readonly<Record<string, readonly Row[]>>;
}

export const NO_FINITE_VALUE = 'no finite value. Look for a division by zero, or the root or log of a negative number.';
const NAMES = new RegExp(`(?<![\\d.])${NAME}`, 'gu');
const BUILT_IN = new Set<string>([...FUNCTION_NAMES, 'pi']);

/** The tables, and what their cells come to. */
export class Data {
  readonly tables: ReadonlyMap<string, Table>;

  constructor(readonly inputs: Inputs) {
    this.tables = new Map(
      Object.entries(inputs.tables).map(([name, rows]) => [name.normalize(), new Table(name, rows)]),
    );
  }

  table(name: Name): Table {
    const hint = (): string =>
      this.inputs.names.has(name.name)
        ? ` For the whole numbers up to it, write 1..${name.name}.`
        : nearest(name.name, [...this.tables.keys()], 'The tables');
    return this.tables.get(name.name) ?? fail(`There is no table named ${quoted(name.name)}.${hint()}`, name);
  }

  column(table: Table, column: Name): Item[] {
    return (
      table.column(column.name) ??
      fail(
        `The table ${quoted(table.text)} has no column ${quoted(column.name)}.${nearest(column.name, table.columns, 'Its columns')}`,
        column,
      )
    );
  }

  /** A cell's text as a formula in parameters and shocks. */
  formula(text: string, cell: Cell): Expr {
    if (text === '') throw new RuleError('The cell is empty. Enter a number or a formula.', undefined, cell);
    let expr;
    try {
      expr = this.read(text);
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      throw new RuleError(`${quoted(text)} is neither a number nor a formula. ${error.message}`, error.span, cell);
    }
    if (expr.op === 'constant' && !Number.isFinite(expr.value))
      throw new RuleError(`${quoted(text)} has ${NO_FINITE_VALUE}`, undefined, cell);
    return expr;
  }

  /** The shocks that a cell's formula names, even where a factor of zero takes one out of its value. */
  shocksNamed(text: string, cell: Cell): number[] {
    this.formula(text, cell);
    return shocksIn((text.match(NAMES) ?? []).flatMap((name) => this.inputs.names.get(name.normalize())?.expr ?? []));
  }

  /** The number that a text comes to as a formula in parameters, or else NaN. */
  readonly numberIn = memoised((text: string): number => {
    // Most texts are labels, which this spares the cost of an exception.
    const isLabel = text.match(NAMES)?.some((name) => !this.inputs.names.has(name) && !BUILT_IN.has(name));
    const expr = isLabel ? undefined : unlessFaulty(() => this.read(text));
    return expr?.op === 'constant' ? expr.value : NaN;
  });

  private readonly read = memoised((text: string) => lower(this.inputs.graph, parseFormula(text), this.inputs.scope));
}
