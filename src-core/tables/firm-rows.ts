import { tokensIn } from '../scenario/names';
import type { Entry, FirmSpec } from '../scenario/schema';
import { brief, sum } from '../support/numbers';
import { didYouMean, listed, quoted } from '../support/suggest';
import { labelKey, linesOf, type RawRow } from './cells';
import { columnsNamed } from './columns';
import { fieldWords, type Columns, type Field } from './fields';
import { isMissing } from './marks';
import { looksNumeric, plusMinusRefusal, UNLIMITED } from './numbers';
import { timeColumns } from './stacking';
import type { DataTable } from './table';
import { faultIn, isFormulaIn } from './terms';
import { mentionsTotal, ROLE_WORDS, roleNamed, ROLES, summaryNamed, type Role } from './words';

export type Identity = Pick<FirmSpec, 'name' | 'role' | 'owner'>;

const NEVER_NEGATIVE: Field[] = ['capacity', 'capacityCost', 'contracted', 'quantity', 'share', 'cost'];
/** What tells a formula gone wrong from a word or a number with its unit. */
const PRODUCT = /\S\s*[*×·]\s*\S/;

/** Published shares are rounded, so they may miss 100% by this much. */
export const SHARE_ROUNDING = 0.02;

/** One row of a table of firms, markets or routes, read by field. */
export class FirmRow {
  constructor(
    private readonly table: DataTable,
    private readonly columns: Columns,
    readonly raw: RawRow,
    private readonly spelling: Partial<Pick<Identity, 'name' | 'owner'>> = {},
  ) {}

  fail(field: Field, message: string): never {
    return this.table.fail(this.raw, this.columns[field] ?? 0, message);
  }

  text(field: Field): string {
    const column = this.columns[field];
    return column === undefined ? '' : String(this.table.cell(this.raw, column));
  }

  isGap(field: Field): boolean {
    const column = this.columns[field];
    return column === undefined || this.table.isGap(this.raw, column);
  }

  isPercentage(field: Field): boolean {
    const column = this.columns[field];
    return column !== undefined && this.table.isPercentage(this.raw, column);
  }

  isHeadedAsPercentage(field: Field): boolean {
    const column = this.columns[field];
    return column !== undefined && this.table.isHeadedAsPercentage(column);
  }

  /** As `entry`, but 20 is 0.2 under a header such as "VAT (%)". */
  fraction(field: Field, names: readonly string[]): Entry | undefined {
    const entry = this.entry(field, names);
    const isInHundredths = typeof entry === 'number' && this.isHeadedAsPercentage(field) && !this.isPercentage(field);
    return isInHundredths ? Number((entry / 100).toPrecision(15)) : entry;
  }

  number(field: Field): number | undefined {
    const column = this.columns[field];
    const value =
      column === undefined || (field === 'capacity' && UNLIMITED.test(this.text(field)))
        ? undefined
        : this.table.number(this.raw, column);
    if (value === undefined) return undefined;
    if (field === 'count' && !(Number.isInteger(value) && value >= 1))
      this.fail(field, `A count must be a whole number from 1, not ${brief(value)}.`);
    if (value < 0 && NEVER_NEGATIVE.includes(field))
      this.fail(field, `A ${field === 'contracted' ? 'contracted quantity' : fieldWords(field)} cannot be negative.`);
    return value;
  }

  /** Whether a cell is meant as a formula, sound or not. */
  isFormula(field: Field): boolean {
    const text = this.text(field);
    return PRODUCT.test(text) && tokensIn(text, 'name').length > 0 && !this.isGap(field);
  }

  /** A number, or a formula in the scenario's own names. */
  entry(field: Field, names: readonly string[]): Entry | undefined {
    const text = this.text(field);
    if (looksNumeric(text) || isMissing(text)) return this.number(field);
    const refusal = this.isGap(field) ? undefined : plusMinusRefusal(text);
    if (refusal) this.fail(field, refusal);
    const [used, fault] = [tokensIn(text, 'name').map((token) => token.text), faultIn(text)];
    if (isFormulaIn(text, names)) return text;
    if (!this.isFormula(field)) return this.number(field);
    const unknown = used.find((name) => !text.includes(`${name}(`)) ?? used[0];
    return this.fail(
      field,
      fault === undefined
        ? `${quoted(text)} names ${quoted(unknown)}, which is no shock or parameter of the scenario.${didYouMean(unknown, names) || ' Add it first, or import the table of states that has it.'}`
        : `${quoted(text)} is neither a number nor a formula. ${fault}`,
    );
  }

  identity(): Identity {
    const [name, owner] = [this.spelling.name ?? this.text('name'), this.spelling.owner ?? this.label('owner')];
    if (name === '') this.fail('name', 'The firm has no name.');
    return { name, role: this.role() === 'leader' ? 'leader' : 'follower', ...(owner !== undefined && { owner }) };
  }

  role(): Role {
    const written = this.label('role') ?? 'follower';
    return (
      roleNamed(written) ??
      this.fail('role', `${quoted(written)} should be ${ROLE_WORDS}.${didYouMean(written, ROLES)}`)
    );
  }

  label(field: Field): string | undefined {
    const column = this.columns[field];
    return column === undefined || this.table.notesGap(this.raw, column, 'names') ? undefined : this.text(field);
  }
}

/** Notes a list that has the same rows for each of several years. */
export function notePanel(table: DataTable, keys: (number | undefined)[], outcome: string): void {
  const own = keys.filter((key) => key !== undefined);
  const cases = ['scenario', 'case'].flatMap((header) => columnsNamed(table, header));
  table.noteStacking(own, outcome, undefined, [...timeColumns(table), ...cases]);
}

/** The rows that are firms, each with a name of its own. */
export function firmRows(table: DataTable, columns: Columns, mayHaveCapacities = true): FirmRow[] {
  notePanel(table, [columns.name], 'every row was read as a firm');
  const rows = withoutSummaries(
    table,
    table.rows.map((row) => new FirmRow(table, columns, row)),
  );
  if (mayHaveCapacities && rows.every((row) => row.text('capacity') === ''))
    table.note(
      'No capacities were found, so no firm has a limit. If a column has them, name it (--column capacity=HEADER).',
    );
  const names = uniqueNames(rows);
  const renamed = rows.flatMap((row, i) =>
    names[i] === row.text('name') ? [] : [`${quoted(names[i])} (line ${row.raw.line})`],
  );
  if (renamed.length > 0)
    table.note(
      `Repeated names were numbered: ${listed(renamed)}. Rows are separate firms unless they have the same owner.`,
    );
  const unknown = rows.filter((row) => row.text('capacity') !== '' && row.isGap('capacity'));
  if (unknown.length > 0)
    table.note(`A firm with no value for its capacity has no limit: ${linesOf(unknown.map(({ raw }) => raw))}.`);
  const owners = ownersSpeltAlike(
    table,
    rows.map((row) => row.label('owner')),
  );
  return rows.map(({ raw }, i) => new FirmRow(table, columns, raw, { name: names[i], owner: owners[i] }));
}

/** "ACME" and "Acme" would otherwise compete with each other. The first spelling is kept. */
export function ownersSpeltAlike(
  table: DataTable,
  written: (string | undefined)[],
  what = 'Owners',
): (string | undefined)[] {
  const spellings = new Map([...written].reverse().map((owner = '') => [labelKey(owner), owner]));
  const owners = written.map((owner) => owner && spellings.get(labelKey(owner)));
  const changes = written.flatMap((owner = '', i) =>
    written[i] === owners[i] ? [] : `${quoted(owner)} as ${quoted(owners[i] ?? '')}`,
  );
  if (changes.length > 0)
    table.note(`${what} that are spelt alike were taken as one: ${listed([...new Set(changes)])}.`);
  return owners;
}

/** The second "gas" is "gas 2", unless a row or an owner has that name. */
function uniqueNames(rows: FirmRow[]): string[] {
  const taken = new Set(rows.flatMap((row) => [row.text('name'), row.text('owner')]));
  const lastNumbers = new Map<string, number>();
  return rows.map((row) => {
    const name = row.text('name');
    let number = (lastNumbers.get(name) ?? 0) + 1;
    while (number > 1 && taken.has(`${name} ${number}`)) number++;
    lastNumbers.set(name, number);
    const unique = number === 1 || name === '' ? name : `${name} ${number}`;
    taken.add(unique);
    return unique;
  });
}

const SUMMED = ['quantity', 'share', 'capacity', 'fixed', 'marginal'] as const;

/** A row of totals would otherwise become the market's largest firm. But a firm may be called Total, or be an average one. */
function withoutSummaries(table: DataTable, rows: FirmRow[]): FirmRow[] {
  const kindOf = (row: FirmRow): ReturnType<typeof summaryNamed> => summaryNamed(row.text('name'));
  const totals = rows.filter((row) => kindOf(row) === 'total');
  totals.at(1)?.fail('name', 'Several rows are totals. Remove them, so that each row is a firm or a plant.');
  const firms = rows.filter((row) => !kindOf(row));
  const lastFirm = firms.at(-1);
  if (!lastFirm) return rows;
  return rows.filter((row) => {
    const [name, kind] = [row.text('name'), kindOf(row)];
    if (!kind && !mentionsTotal(name) && row !== lastFirm) return true;
    const others = firms.filter((other) => other !== row);
    const says = (words: string, isFirm: boolean): boolean => {
      table.note(`Line ${row.raw.line}, ${quoted(name)}, ${words}.`);
      return isFirm;
    };
    const mayBeSummary = row.isGap('role');
    if (kind === 'average')
      return mayBeSummary && row.raw.line > lastFirm.raw.line && others.length > 1
        ? says('is an average of the other rows and was left out', false)
        : says('was read as a firm, though it may be an average of others', true);
    if (!kind && !mentionsTotal(name))
      return others.length > 2 && addsUp(row, others, 1e-9, SUMMED.slice(0, 3))
        ? says('was read as a firm, though it is the sum of the other rows', true)
        : true;
    if (mayBeSummary && addsUp(row, others, SHARE_ROUNDING, SUMMED))
      return says('adds up the other rows and was left out', false);
    return mayBeSummary && kind && !/^total$/i.test(name)
      ? says('was left out as a total, but the other rows do not add up to it', false)
      : says('is not the sum of the other rows, so it was read as a firm', true);
  });
}

function addsUp(total: FirmRow, others: FirmRow[], tolerance: number, fields: readonly Field[]): boolean {
  return fields.some((field) => {
    const isNumbers =
      looksNumeric(total.text(field)) && others.every((row) => looksNumeric(row.text(field)) || row.isGap(field));
    const stated = isNumbers ? total.number(field) : undefined;
    return !!stated && Math.abs(sum(others.map((row) => row.number(field) ?? 0)) / stated - 1) <= tolerance;
  });
}

/** Without the fields that have no value. */
export function present<T extends object>(fields: T): Partial<T> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Partial<T>;
}
