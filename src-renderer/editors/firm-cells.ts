import { unusedName } from '../../src-core/scenario/names';
import type { CostSpec, Entry, FirmSpec } from '../../src-core/scenario/schema';
import { blankFirm } from '../examples';

export const BASIC_COLUMNS = ['name', 'role', 'marginal', 'slope', 'fixed', 'capacity'] as const;
export const FURTHER_COLUMNS = ['owner', 'count', 'mayStayOut', 'conduct'] as const;
export type FurtherKey = (typeof FURTHER_COLUMNS)[number];
export type ColumnKey = (typeof BASIC_COLUMNS)[number] | FurtherKey;

/** The further columns without which something in the firms would be hidden. A price taker shows in its role. */
export function columnsInUse(firms: FirmSpec[]): FurtherKey[] {
  const hasOwners = firms.some(({ owner, count }) => owner !== undefined || count !== undefined);
  const isUsed: Record<FurtherKey, boolean> = {
    owner: hasOwners,
    count: hasOwners,
    conduct: firms.some(({ role, conduct }) => conduct !== undefined && (conduct !== 0 || role === 'leader')),
    mayStayOut: firms.some(({ mayStayOut }) => mayStayOut),
  };
  return FURTHER_COLUMNS.filter((key) => isUsed[key]);
}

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
