import { unusedName } from '../../src-core/scenario/names';
import { withValue } from '../../src-core/scenario/paths';
import type { CostSpec, Entry, FirmSpec } from '../../src-core/scenario/schema';
import { headerKey } from '../../src-core/tables/cells';
import { isMissing } from '../../src-core/tables/marks';
import { headersFor, FIRM_FIELDS } from '../../src-core/tables/fields';
import { isAmbiguous, marksShown, readingsOf, type DecimalMark } from '../../src-core/tables/numbers';
import { blankFirm } from '../examples';

export const COLUMNS = ['name', 'role', 'marginal', 'slope', 'fixed', 'capacity', 'owner', 'count'] as const;
export type ColumnKey = (typeof COLUMNS)[number];

export function cellPath(key: ColumnKey): string[] {
  return key === 'marginal' || key === 'slope' || key === 'fixed' ? ['cost', key] : [key];
}

/** A cost is quadratic exactly when it has a slope, so the grid needs no column for its form. */
export function withSlope(cost: CostSpec, slope: Entry | undefined): CostSpec {
  const { marginal = '', fixed } = cost.form === 'formula' ? {} : cost;
  const rest = fixed === undefined ? {} : { fixed };
  return slope === undefined ? { form: 'linear', marginal, ...rest } : { form: 'quadratic', marginal, slope, ...rest };
}

export function nextFirm(firms: FirmSpec[]): FirmSpec {
  const followers = firms.filter(({ role }) => role !== 'leader').length;
  return blankFirm(
    unusedName(
      `Follower ${followers + 1}`,
      firms.map(({ name }) => name),
      '.',
    ),
  );
}

/** Whether pasted cells bring their own header, and so are a whole table to import. */
export function hasHeader(cells: string[][]): boolean {
  const known = new Set(headersFor(FIRM_FIELDS).map(headerKey));
  return cells.slice(0, 5).some((row) => row.filter((cell) => known.has(headerKey(cell))).length >= 2);
}

/** Fills cells down and to the right, as a spreadsheet does. A number that could be read two ways is marked for the user to settle. */
export function withPastedCells(
  firms: FirmSpec[],
  cells: string[][],
  firstRow: number,
  columns: readonly ColumnKey[],
  own: DecimalMark,
): FirmSpec[] | string {
  if (cells.some((row) => row.slice(columns.length).some((cell) => cell !== '')))
    return 'The pasted cells run past the last column.';
  const shown = marksShown(cells.flat());
  const result = [...firms];
  for (const [k, row] of cells.entries()) {
    let firm = result.at(firstRow + k) ?? nextFirm(result);
    for (const [column, text] of row.slice(0, columns.length).entries()) {
      const key = columns[column];
      const readings = readingsOf(text);
      const role = isMissing(text) ? 'follower' : text.toLowerCase();
      if (key === 'role' && role !== 'leader' && role !== 'follower')
        return `"${text}" would land under Role, which is leader or follower.`;
      if (
        key !== 'name' &&
        key !== 'owner' &&
        isAmbiguous(readings) &&
        shown.length !== 1 &&
        (own === 'comma' || text.includes(','))
      ) {
        return `"${text}" could be ${readings.point ?? ''} or ${readings.comma ?? ''}, and no other cell settles it.`;
      }
      const number = readings[shown.length === 1 ? shown[0] : own] ?? readings.point ?? readings.comma;
      const value =
        key === 'name'
          ? text
          : key === 'role'
            ? role
            : isMissing(text)
              ? key === 'marginal'
                ? ''
                : undefined
              : key === 'owner'
                ? text
                : (number ?? text);
      if (cellPath(key)[0] === 'cost' && firm.cost.form === 'formula')
        firm = { ...firm, cost: withSlope(firm.cost, undefined) };
      firm = key === 'slope' ? { ...firm, cost: withSlope(firm.cost, value) } : withValue(firm, cellPath(key), value);
    }
    result[firstRow + k] = firm;
  }
  return result;
}
