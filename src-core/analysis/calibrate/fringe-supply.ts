import { listed } from '../../support/suggest';
import type { ObservedFirm } from '../../tables/observed';
import { rounded } from '../estimates';
import { isFree, ownersOf, type ObservedMarket } from './implied-costs';

/**
 * A price taker's marginal cost is the price, which says nothing of its slope. A known cost of the first unit settles
 * that. Otherwise it stays flat, except beside a leader, whom a flat one would leave with no margin at all.
 */
export function withFringeSupply({ price, firms }: ObservedMarket): { firms: ObservedFirm[]; warnings: string[] } {
  const hasLeader = firms.some(({ role, quantity }) => role === 'leader' && quantity > 0);
  const owners = ownersOf(firms);
  const open = firms.filter((firm, row) => owners[row].conduct === 0 && firm.slope === undefined && isFree(firm));
  const known = open.filter(({ marginal = price }) => marginal < price);
  const guessed = hasLeader ? open.filter(({ marginal }) => marginal === undefined) : [];
  const rising = new Set([...known, ...guessed]);
  const [fromCost, fromZero] = [known, guessed].map((some) => listed(some.map(({ name }) => name)));
  return {
    firms: firms.map((firm) =>
      rising.has(firm) ? { ...firm, slope: rounded((price - (firm.marginal ?? 0)) / firm.quantity) } : firm,
    ),
    warnings: [
      fromCost &&
        `A price taker produces until its marginal cost is the price, so that of ${fromCost} was taken to rise from the cost given to the price. If the output is all that it can make, give its capacity.`,
      fromZero &&
        `The data do not show how the supply of ${fromZero} responds to the price, and a leader's implied cost depends on it. Supply in proportion to the price was assumed; give a cost slope or a capacity if you know better.`,
    ].filter((warning) => warning !== ''),
  };
}
