import { sort } from 'd3-array';
import { isOut } from '../outcome/entry';
import { producing, type PlantRow } from '../outcome/outcome';
import { formatNumber } from './number-format';

/** Who a plant or an owner is. */
export type Seller = Pick<
  PlantRow,
  'name' | 'role' | 'owner' | 'count' | 'conduct' | 'quantity' | 'entered' | 'mayStayOut'
>;

export const CONDUCT_NOTE =
  'Conduct is how much a follower thinks that one more unit of its own adds to total output: 0 for a price taker, 1 for Cournot.';

export function isPriceTaker({ conduct }: Seller): boolean {
  return conduct === 0;
}

/** Whether any follower is not a Cournot player. */
export function hasConduct(firms: Seller[]): boolean {
  return firms.some(({ conduct }) => conduct !== undefined);
}

export function hasCounts(firms: Seller[]): boolean {
  return firms.some(({ count }) => count > 1);
}

export function roleOf(firm: Seller): string {
  return isPriceTaker(firm) ? 'price taker' : firm.role;
}

/** Of all the firms of a count. */
export function totalOutput(firm: Seller): number {
  return firm.quantity * producing(firm);
}

/** A name as shown beside figures that are zero because their firm is out. */
export function markedIfOut(firm: Seller, name = firm.name): string {
  return isOut(firm) ? `${name} (out)` : name;
}

/** With the number of firms that a row's total stands for. */
export function firmLabel(firm: Seller): string {
  const { name, count } = firm;
  if (count <= 1 || isOut(firm)) return markedIfOut(firm);
  const all = formatNumber(count, 'whole');
  const some = producing(firm);
  return some > 0 && some < count ? `${name} (${formatNumber(some, 'whole')} of ${all})` : `${name} (×${all})`;
}

/** Leaders first, and then the largest. */
export function foremost<Item>(
  items: Iterable<Item>,
  firmOf: (item: Item) => Seller,
  size?: (item: Item) => number,
): Item[] {
  return sort(
    items,
    (item) => -Number(firmOf(item).role === 'leader'),
    (item) => -(size?.(item) ?? totalOutput(firmOf(item))),
  );
}

export function leadersOf<Owner extends Pick<Seller, 'role'>>({ owners }: { owners: Owner[] }): Owner[] {
  return owners.filter(({ role }) => role === 'leader');
}
