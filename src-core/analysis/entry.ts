import { producing, type FirmOutcome, type MarketOutcome } from '../market/result';
import { sum } from '../support/numbers';

function oneForEachOwner(rows: FirmOutcome[]): FirmOutcome[] {
  return [...new Map(rows.map((row) => [row.owner, row])).values()];
}

/** A row for each owner that may stay out. */
export function candidatesIn({ firms }: MarketOutcome): FirmOutcome[] {
  return oneForEachOwner(firms.filter(({ mayStayOut }) => mayStayOut));
}

/** How many of the firms that may stay out are in. */
export function entrantsIn(market: MarketOutcome): number {
  return sum(candidatesIn(market).map(producing));
}

/** With those that have no choice. */
export function firmsInMarket({ firms }: MarketOutcome): number {
  return sum(oneForEachOwner(firms).map(producing));
}

/** Whether other firms are in the market, so that its figures jump somewhere between the two. */
export function differInEntry(before: MarketOutcome, after: MarketOutcome): boolean {
  const isWhole = (firm: FirmOutcome): boolean => producing(firm) === firm.count;
  return before.firms.some((was, row) => {
    const is = after.firms[row];
    return producing(was) !== producing(is) && !(isWhole(was) && isWhole(is));
  });
}
