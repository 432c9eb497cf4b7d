import type { MarketOutcome, OwnerOutcome } from '../market/result';

/** A loss below this share of the fixed cost is the solver's rounding. */
const ROUNDING = 1e-9;

/** Followers that make a loss on a fixed cost which the scenario does not let them avoid. */
export function losingFollowers({ firms, owners }: MarketOutcome): OwnerOutcome[] {
  const unavoidable = new Map<string, number>();
  for (const { owner, fixedCost, mayStayOut } of firms)
    if (!mayStayOut) unavoidable.set(owner, (unavoidable.get(owner) ?? 0) + fixedCost);
  return owners.filter(({ name, role, profit }) => {
    const fixedCost = unavoidable.get(name) ?? 0;
    return role === 'follower' && fixedCost > 0 && profit < -ROUNDING * fixedCost;
  });
}
