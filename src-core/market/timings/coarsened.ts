import { indices } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import { Economy } from '../economy';
import { typicalTotal } from '../search-bounds';

/** The economy in a few equally likely states, at even quantiles of the strength of demand. It guides a search and proves nothing. */
export function coarsened({ sampled, market, states, industries, bounds }: Economy, size: number): Economy {
  const total = typicalTotal(bounds);
  const order = sortOrder(industries.map((industry) => industry.price(total) || 0));
  let [next, below] = [0, 0];
  const picked = indices(size).map((k) => {
    while (next < order.length - 1 && below + states[order[next]].probability < (k + 0.5) / size)
      below += states[order[next++]].probability;
    return { ...states[order[next]], probability: 1 / size };
  });
  return new Economy({ ...sampled, states: picked }, market);
}
