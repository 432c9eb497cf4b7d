import { group } from 'd3-array';
import { behaving, behaviourOf, behavioursOf, type Behaviour } from '../../src-core/analysis/edits/behaviour';
import { located } from '../../src-core/scenario/network-map';
import { withValue } from '../../src-core/scenario/paths';
import { ownerName, rowsByOwner } from '../../src-core/scenario/resolve-owners';
import type { Entry, FirmSpec } from '../../src-core/scenario/schema';
import { indices } from '../../src-core/support/numbers';
import { headerKey } from '../../src-core/tables/cells';
import { FIRM_FIELDS, headersFor, type Field } from '../../src-core/tables/fields';
import { isMissing } from '../../src-core/tables/marks';
import { plusMinusRefusal, UNLIMITED } from '../../src-core/tables/numbers';
import { cellReader, isAmount } from '../../src-core/tables/typing';
import { conductNamed, ROLE_WORDS, roleNamed, yesOrNo } from '../../src-core/tables/words';
import { cellPath, nextFirm, withSlope, type ColumnKey } from './firm-cells';
import { changeToRole } from './roles';

/** Whether pasted cells bring their own header, and so are a whole table to import. */
export function hasHeader(cells: string[][], fields: readonly Field[] = FIRM_FIELDS): boolean {
  const known = new Set(headersFor(fields).map(headerKey));
  return cells.slice(0, 5).some((row) => row.filter((cell) => known.has(headerKey(cell))).length >= 2);
}

/** Cells that cannot be pasted. */
export class Misfit extends Error {}

type PastedRow = Partial<Record<ColumnKey, string>>;
type NumberReader = (text: string, key: string) => Entry | undefined;

/** Each row's cells by column. */
export function byColumn<Key extends string>(cells: string[][], columns: readonly Key[]): [Key, string][][] {
  if (cells.some((row) => row.slice(columns.length).some((cell) => cell !== '')))
    throw new Misfit('The pasted cells run past the last column.');
  return cells.map((row) => row.slice(0, columns.length).map((text, k) => [columns[k], text]));
}

/** Fills cells down and to the right, as a spreadsheet does. */
export function withPastedCells(
  firms: FirmSpec[],
  cells: string[][],
  firstRow: number,
  columns: readonly ColumnKey[],
): FirmSpec[] {
  const rows = byColumn(cells, columns).map((row): PastedRow => Object.fromEntries(row));
  const entryIn = numberReader(cells);
  const filled = [...firms];
  for (const [k, row] of rows.entries())
    filled[firstRow + k] = withOwnCells(filled.at(firstRow + k) ?? nextFirm(filled), row, entryIn);
  return withOwnersCells(firms, filled, rows, firstRow, entryIn);
}

/** Nothing for a cell that is empty, or that lifts a limit. */
export function numberReader(cells: string[][]): NumberReader {
  const read = cellReader(cells.flat());
  return (text, key) => {
    if (isMissing(text) || (key === 'capacity' && UNLIMITED.test(text))) return undefined;
    const refusal = plusMinusRefusal(text);
    if (refusal) throw new Misfit(refusal);
    if (text.includes('%') && isAmount([key]))
      throw new Misfit(
        `"${text}" would land where an amount of money or a quantity belongs, which cannot be a percentage.`,
      );
    return read(text, [key]);
  };
}

/** The cells that concern one row alone. */
function withOwnCells(before: FirmSpec, row: PastedRow, entryIn: NumberReader): FirmSpec {
  let firm = { ...before, name: row.name ?? before.name };
  if (row.location !== undefined) firm = located(firm, row.location);
  if (row.owner !== undefined) firm = withValue(firm, ['owner'], isMissing(row.owner) ? undefined : row.owner);
  for (const key of ['marginal', 'slope', 'fixed', 'capacity', 'count', 'emissions', 'contracted'] as const) {
    const text = row[key];
    if (text === undefined) continue;
    const value = entryIn(text, key) ?? (key === 'marginal' ? '' : undefined);
    if (cellPath(key)[0] === 'cost' && firm.cost.form === 'formula')
      firm = { ...firm, cost: withSlope(firm.cost, undefined) };
    firm = key === 'slope' ? { ...firm, cost: withSlope(firm.cost, value) } : withValue(firm, cellPath(key), value);
  }
  return firm;
}

/** The cells that belong to an owner reach all its plants, and a plant that joins an owner behaves as that one does. */
function withOwnersCells(
  before: FirmSpec[],
  filled: FirmSpec[],
  rows: PastedRow[],
  firstRow: number,
  entryIn: NumberReader,
): FirmSpec[] {
  const former = behavioursOf(before);
  const pasted = group(
    indices(rows.length).map((k) => firstRow + k),
    (row) => ownerName(filled[row]),
  );
  const left = new Set(before.slice(firstRow, firstRow + rows.length).map(ownerName));
  const settled = new Map<string, Behaviour>();
  for (const [owner, plants] of rowsByOwner(filled)) {
    if (!pasted.has(owner) && !left.has(owner)) continue;
    const held = plants.filter((row) => row < before.length);
    const first = held.find((row) => ownerName(before[row]) === owner) ?? held.at(0);
    const was = (first !== undefined && former.get(ownerName(before[first]))) || behaviourOf([]);
    const cells = (pasted.get(owner) ?? []).map((row) => rows[row - firstRow]);
    settled.set(owner, pastedBehaviour(owner, was, cells, entryIn));
  }
  return filled.map((firm) => behaving(firm, settled.get(ownerName(firm)) ?? {}));
}

/** One cell of an owner's rows is enough. Where all are empty, the default is meant. */
function pastedBehaviour(owner: string, was: Behaviour, rows: PastedRow[], entryIn: NumberReader): Behaviour {
  const has = (key: ColumnKey): boolean => rows.some((row) => row[key] !== undefined);
  function stated<Value>(key: ColumnKey, heading: string, read: (text: string) => Value): Value | undefined {
    const values = new Set(rows.flatMap(({ [key]: text = '' }) => (isMissing(text) ? [] : [read(text)])));
    if (values.size > 1) throw new Misfit(`The plants of "${owner}" would disagree under ${heading}.`);
    return [...values].at(0);
  }
  function refuse(text: string, heading: string, words: string): never {
    throw new Misfit(`"${text}" would land under ${heading}, which is ${words}.`);
  }

  const role = stated('role', 'Role', (text) => roleNamed(text) ?? refuse(text, 'Role', ROLE_WORDS));
  const conduct = stated('conduct', 'Conduct', (text) => conductNamed(text) ?? entryIn(text, 'conduct'));
  const mayStayOut = stated(
    'mayStayOut',
    'May stay out',
    (text) => yesOrNo(text) ?? refuse(text, 'May stay out', 'yes or no'),
  );
  const now: Behaviour = {
    ...was,
    ...(has('conduct') && { conduct }),
    ...(has('mayStayOut') && { mayStayOut: mayStayOut ? true : undefined }),
  };
  const leads = (has('role') ? role : was.role) === 'leader';
  if (leads && (conduct ?? 1) !== 1) throw new Misfit(`"${owner}" is a leader, and conduct is for followers.`);
  if (role === 'price taker' && (conduct ?? 0) !== 0)
    throw new Misfit(`"${owner}" would be a price taker with a conduct other than 0.`);
  if (!has('role')) return now;
  return { ...now, ...changeToRole(role ?? 'follower', now), ...(conduct !== undefined && { conduct }) };
}
