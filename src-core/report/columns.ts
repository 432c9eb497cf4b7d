import type { ColumnSpec } from './blocks';
import { hasConduct, roleOf, type Seller } from './firms';
import { hasPlants } from './owners';

/** Who each row is, in a market or a network. All but the role are left out where no row needs them. */
export function sellerColumns(firms: Seller[]): Record<'role' | 'owner' | 'conduct' | 'count', ColumnSpec<Seller>> {
  const hasOwners = hasPlants(firms);
  const showsConduct = hasConduct({ firms });
  const hasCounts = firms.some(({ count }) => count > 1);
  return {
    role: { key: 'role', label: 'Role', value: ({ role }) => role, text: roleOf },
    owner: { key: 'owner', label: 'Owner', value: ({ owner }) => (hasOwners ? owner : null), isOptional: true },
    conduct: {
      key: 'conduct',
      label: 'Conduct',
      value: ({ role, conduct = 1 }) => (showsConduct && role === 'follower' ? conduct : null),
      isOptional: true,
    },
    count: {
      key: 'count',
      label: 'Count',
      style: 'whole',
      value: ({ count }) => (hasCounts ? count : null),
      isOptional: true,
    },
  };
}

/** A figure of a row, with no more digits than its error leaves. */
export function measured<Key extends string>(
  key: Key,
  label: string,
  extra: Pick<ColumnSpec<unknown>, 'unit' | 'style' | 'isOptional'> = {},
): ColumnSpec<Record<Key, number | null> & { errors: Partial<Record<Key, number>> }> {
  return { key, label, value: (row) => row[key], error: ({ errors }) => errors[key], ...extra };
}
