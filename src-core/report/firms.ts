import type { MarketSolution } from '../market/solve-market';
import { producing, type FirmOutcome, type MarketOutcome, type OwnerErrors, type OwnerOutcome } from '../market/result';
import { sum } from '../support/numbers';
import { formatNumber } from './number-format';

export type Outcome = MarketSolution['market'];

/** What a row of a market and a row of a network have in common. */
export type Seller = Pick<
  FirmOutcome,
  'name' | 'role' | 'owner' | 'count' | 'conduct' | 'quantity' | 'entered' | 'mayStayOut'
>;

/** A difference of two profits below this share of what consumers spend is rounding. */
const ROUNDING = 1e-11;

export const CONDUCT_NOTE =
  'Conduct is how much a follower thinks that one more unit of its own adds to total output: 0 for a price taker, 1 for Cournot.';

/** Out of the market, so it pays nothing. An idle firm is in it, and pays its fixed cost. */
export function isOut(firm: Seller): boolean {
  return firm.mayStayOut === true && producing(firm) === 0;
}

export function isPriceTaker({ conduct }: Seller): boolean {
  return conduct === 0;
}

/** Whether any follower is not a Cournot player. */
export function hasConduct({ firms }: { firms: Seller[] }): boolean {
  return firms.some(({ conduct }) => conduct !== undefined);
}

export function roleOf(firm: Seller): string {
  return isPriceTaker(firm) ? 'price taker' : firm.role;
}

/** A name as shown beside figures that are zero because their firm is out. */
export function markedIfOut(name: string, isAbsent: boolean): string {
  return isAbsent ? `${name} (out)` : name;
}

/** With the number of firms that a row's total stands for. */
export function firmLabel(firm: Seller): string {
  const { name, count } = firm;
  if (count <= 1 || isOut(firm)) return markedIfOut(name, isOut(firm));
  const all = formatNumber(count, 'whole');
  const some = producing(firm);
  return some > 0 && some < count ? `${name} (${formatNumber(some, 'whole')} of ${all})` : `${name} (×${all})`;
}

export function ownersOut({ firms }: { firms: Seller[] }): Set<string> {
  return new Set(firms.filter(isOut).map(({ owner }) => owner));
}

export function leadersOf({ owners }: MarketOutcome): OwnerOutcome[] {
  return owners.filter(({ role }) => role === 'leader');
}

export function leadersIn(outcome: MarketOutcome): OwnerOutcome[] {
  const out = ownersOut(outcome);
  return leadersOf(outcome).filter(({ name }) => !out.has(name));
}

export function leaderTotal({ firms }: MarketOutcome, measure: 'quantity' | 'profit'): number {
  return sum(firms.map((firm) => (firm.role === 'leader' ? firm[measure] : 0)));
}

export function withoutRounding(difference: number, { price, quantity }: MarketOutcome): number {
  return Math.abs(difference) <= ROUNDING * Math.abs(price * quantity) ? 0 : difference;
}

/** "Leader's profit", or "Leaders' profit" for the sum of several. */
export function ofLeader(outcome: MarketOutcome, what: string): string {
  return `${leadersOf(outcome).length > 1 ? "Leaders'" : "Leader's"} ${what}`;
}

export function leaderColour({ owners }: MarketOutcome): number {
  return Math.max(
    0,
    owners.findIndex(({ role }) => role === 'leader'),
  );
}

/** The errors that were measured for a whole firm, or else those of its plants added up. */
export function ownerErrors({ firms, standardErrors }: MarketOutcome, name: string): OwnerErrors {
  const added = (key: 'quantity' | 'profit'): number | undefined =>
    standardErrors?.firms &&
    sum(standardErrors.firms.map((of, row) => (firms[row].owner === name ? (of[key] ?? 0) : 0)));
  const own = standardErrors?.owners?.find((errors) => errors.name === name);
  return { name, ...own, quantity: own?.quantity ?? added('quantity'), profit: own?.profit ?? added('profit') };
}
