import { FormulaError } from '../formula/syntax';
import { parseFormula } from '../formula/parse';
import { replaceNames } from '../formula/tokens';
import { brief, sum } from '../support/numbers';
import type { Entry, FirmSpec } from '../scenario/schema';
import { didYouMean, quoted } from '../support/suggest';
import { FIRM_FIELDS, mapColumns, OBSERVED_FIELDS, type Columns, type Field } from './fields';
import { tableError, type RawRow } from './grid';
import { isMissing, looksNumeric } from './numbers';
import type { DataTable } from './table';

/** A firm as observed: all that a scenario has about it except its marginal cost, and its output. */
export interface ObservedFirm extends Pick<FirmSpec, 'name' | 'role' | 'owner'> {
  quantity: number;
  slope?: number;
  fixed?: number;
  capacity?: number;
  count?: number;
}

const ROLES = ['leader', 'follower'] as const;
const UNLIMITED = /^(inf|infinity|unlimited|∞)$/i;
/** Published shares are rounded, so they may miss 100% by this much. */
const SHARE_ROUNDING = 0.02;

/** One row of a table of firms, read by field. */
class FirmRow {
  constructor(
    private readonly table: DataTable,
    private readonly columns: Columns,
    private readonly row: RawRow,
  ) {}

  fail(field: Field, message: string): never {
    return this.table.fail(this.row, this.columns[field] ?? 0, message);
  }

  text(field: Field): string {
    const column = this.columns[field];
    return column === undefined ? '' : String(this.table.cell(this.row, column));
  }

  number(field: Field): number | undefined {
    const column = this.columns[field];
    const value =
      column === undefined || (field === 'capacity' && UNLIMITED.test(this.text(field)))
        ? undefined
        : this.table.number(this.row, column);
    if (value === undefined) return undefined;
    if (field === 'count' && !(Number.isInteger(value) && value >= 1))
      this.fail(field, `A count must be a whole number from 1, not ${value}.`);
    if (value < 0 && (field === 'capacity' || field === 'quantity' || field === 'share'))
      this.fail(field, `A ${field} cannot be negative.`);
    return value;
  }

  /** A number, or a formula in the scenario's own names. */
  entry(field: Field, names: readonly string[]): Entry | undefined {
    const text = this.text(field);
    return !looksNumeric(text) && !isMissing(text) && isFormulaIn(text, names) ? text : this.number(field);
  }

  identity(): Pick<FirmSpec, 'name' | 'role' | 'owner'> {
    const [name, written, owner] = [this.text('name'), this.text('role'), this.text('owner')];
    const role = isMissing(written) ? 'follower' : ROLES.find((known) => known === written.toLowerCase());
    if (name === '') this.fail('name', 'The firm has no name.');
    if (!role) this.fail('role', `${quoted(written)} should be leader or follower.${didYouMean(written, ROLES)}`);
    return { name, role, ...(!isMissing(owner) && { owner }) };
  }
}

function isFormulaIn(text: string, names: readonly string[]): boolean {
  try {
    parseFormula(text);
    return replaceNames(text, new Map(names.map((name) => [name, '']))) !== text;
  } catch (error) {
    if (error instanceof FormulaError) return false;
    throw error;
  }
}

/** A closing "Total" row would otherwise become the market's largest firm. */
function firmRows(table: DataTable, columns: Columns): FirmRow[] {
  const rows = table.rows.map((row) => new FirmRow(table, columns, row));
  const seen = new Set<string>();
  for (const row of rows) {
    if (row.text('name') !== '' && seen.has(row.text('name')))
      row.fail('name', `Another row is already named ${quoted(row.text('name'))}.`);
    seen.add(row.text('name'));
  }
  const [last, others] = [rows[rows.length - 1], rows.slice(0, -1)];
  if (others.length === 0 || !/^((grand|market) )?(totals?|sum)\b:?$/i.test(last.text('name'))) return rows;
  const addsUp = (field: Field): boolean => {
    const total =
      looksNumeric(last.text(field)) &&
      others.every((row) => looksNumeric(row.text(field)) || isMissing(row.text(field)))
        ? last.number(field)
        : undefined;
    return !!total && Math.abs(sum(others.map((row) => row.number(field) ?? 0)) / total - 1) <= SHARE_ROUNDING;
  };
  const isTotal =
    isMissing(last.text('role')) && (['quantity', 'share', 'capacity', 'fixed', 'marginal'] as const).some(addsUp);
  table.notes.push(
    `The last row, ${quoted(last.text('name'))}, ${isTotal ? 'adds up the others and was left out' : 'is not the sum of the others, so it was read as a firm'}.`,
  );
  return isTotal ? others : rows;
}

function present<T extends object>(fields: T): Partial<T> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Partial<T>;
}

/** `names` are the scenario's parameters and shocks, which a cell may use in a formula. */
export function firmsIn(table: DataTable, names: readonly string[] = []): FirmSpec[] {
  return firmRows(table, mapColumns(table, FIRM_FIELDS, ['name', 'marginal'])).map((row) => {
    const identity = row.identity();
    const marginal = row.entry('marginal', names) ?? row.fail('marginal', 'The marginal cost is missing.');
    const [slope, fixed, capacity, count] = (['slope', 'fixed', 'capacity', 'count'] as const).map((field) =>
      row.entry(field, names),
    );
    const cost =
      slope === undefined || slope === 0
        ? { form: 'linear' as const, marginal }
        : { form: 'quadratic' as const, marginal, slope };
    return { ...identity, cost: { ...cost, ...present({ fixed }) }, ...present({ capacity, count }) };
  });
}

/** Outputs come from a `quantity` column, or from shares of `total`. */
export function observedIn(table: DataTable, total?: number): ObservedFirm[] {
  const columns = mapColumns(table, OBSERVED_FIELDS, ['name']);
  const field = columns.quantity === undefined ? 'share' : 'quantity';
  if (columns[field] === undefined)
    throw tableError(
      'There is no "quantity" or "share" column. Say which one holds the outputs with --column quantity=HEADER or --column share=HEADER.',
    );
  const rows = firmRows(table, columns);
  const firms = rows.map((row): ObservedFirm => {
    const identity = row.identity();
    const [slope, fixed, capacity, count] = (['slope', 'fixed', 'capacity', 'count'] as const).map((one) =>
      row.number(one),
    );
    return {
      ...identity,
      quantity: row.number(field) ?? row.fail(field, `The ${field} is missing.`),
      ...present({ slope, fixed, capacity, count }),
    };
  });
  if (field === 'quantity') {
    const percent = rows.find((row) => row.text(field).includes('%'));
    percent?.fail(
      field,
      'This is a percentage, so the column holds shares. Head it "share", or use --column share=HEADER.',
    );
    if (columns.share !== undefined || total !== undefined)
      table.notes.push('The outputs in the table were used, and not the shares or a total output.');
    return firms;
  }

  const added = sum(firms.map(({ quantity, count = 1 }) => quantity * count));
  const whole = added > 10 ? 100 : 1;
  const percent = `${brief((100 * added) / whole, 5)}%`;
  if (Math.abs(added / whole - 1) > SHARE_ROUNDING) {
    throw tableError(
      `The shares add up to ${percent}, not 100%. Every firm needs a row; a row with a count stands for that many firms, each with the share given.`,
    );
  }
  if (Math.abs(added / whole - 1) > 1e-9) table.notes.push(`The shares add up to ${percent}, and were scaled to 100%.`);
  if (total === undefined)
    table.notes.push(
      'No total output was given (--quantity), so it is taken as 100: outputs are percentages of the market.',
    );
  return firms.map((firm) => ({ ...firm, quantity: (firm.quantity / added) * (total ?? 100) }));
}
