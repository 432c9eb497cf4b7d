import { netPrice } from '../../economics/tax';
import { memoised } from '../../support/memo';
import { indices } from '../../support/numbers';
import { countUpTo } from '../../support/sorted';
import type { Trade } from '../figures/trade';
import { convexKinksOf, Jumps, type Jump } from '../followers/jumps';
import type { Shipper } from '../followers/layout';
import type { NetworkProblem } from '../problem';

/** A follower that meets its first-order conditions, and might still gain by a large change of its sales in one market. */
export interface Deviation {
  plant: number;
  market: number;
  /** The gain holds with its true costs. Otherwise it holds only with a lower bound on them. */
  isCertain: boolean;
}

/** A shipper's equilibrium in one market. */
interface Position {
  market: number;
  /** By all the firms of a count. */
  sold: number;
  /** The marginal cost of a unit delivered there, and of one at its first plant. */
  delivered: number;
  potential: number;
}

/** Sales to try, as multiples of the market's size: geometric from a millionth to 256, and even up to 4. */
const GRID = [...indices(57).map((k) => 2 ** (k / 2 - 20)), ...indices(128).map((k) => (k + 1) / 32)];
/** A smaller share of turnover is no gain. */
const GAIN = 1e-7;

/**
 * A grid search for a profitable deviation. Costs are convex, so their tangent is a lower bound, and no deviation pays
 * unless it pays at the present marginal cost. One that does is tried again with a tighter bound on the
 * cost, and with the true cost of each plant.
 */
export function deviationOf(
  { conditions: { layout } }: NetworkProblem,
  { state, reply, totals, outputs }: Trade,
  shipper: Shipper,
  { market, sold, delivered, potential }: Position,
): Deviation | undefined {
  const { network, scales } = layout;
  const { plants, conduct } = shipper;
  const { price, end } = state.demands[market];
  const { count } = network.plants[plants[0]];
  const [own, conjecture] = [sold / count, conduct * count];
  const spare = plants.reduce((all, plant) => all + state.plants[plant].limit - outputs[plant] / count, 0);
  const totalAt = (sales: number): number => totals[market] + conjecture * (sales - own);
  const marginAt = (sales: number): number =>
    sales === 0 ? 0 : sales * (netPrice(price.at(totalAt(sales)).value, network.markets[market].tax) - delivered);
  const size = Math.max(totals[market], scales.markets[market]);
  const toBeat = marginAt(own) + (GAIN * scales.price * size) / count;
  const most = plants.reduce((all, plant) => all + state.plants[plant].limit, 0);
  const tempting = [
    0,
    most,
    own + spare,
    ...GRID.flatMap((share) => [share * size, own + (share * size) / conjecture]),
    ...price.kinks.map((kink) => own + (kink - totals[market]) / conjecture),
  ].filter(
    (sales) => sales >= 0 && sales <= most && totalAt(sales) <= (end?.at ?? Infinity) && marginAt(sales) > toBeat,
  );
  if (tempting.length === 0) return undefined;

  const kinks = convexKinksOf(state.demands[market]);
  const jumps = new Jumps(layout, state, reply, shipper);
  const jumpTo = memoised((piece: number) => jumps.to(market, piece, GAIN, true));
  const jumpFor = (sales: number): Jump => jumpTo(countUpTo(kinks, totalAt(sales)));
  const better = tempting.filter((sales) => {
    const { shift, regret } = jumpFor(sales);
    return marginAt(sales) - shift * (sales - own) + regret > toBeat;
  });
  if (better.length === 0) return undefined;

  const isAtOnePlace = plants.every((plant) => network.locations[plant] === network.locations[plants[0]]);
  const paysWith = (plant: number, sales: number): boolean => {
    const [cost, before] = [state.plants[plant], outputs[plant] / count];
    const after = before + sales - own;
    const costAboveTangent = cost.cost(after) - cost.cost(before) - potential * (after - before);
    return after >= 0 && after <= cost.limit && marginAt(sales) - costAboveTangent > toBeat;
  };
  const isCertain = better.some(
    (sales) => jumpFor(sales).gain === 'certain' || (isAtOnePlace && plants.some((plant) => paysWith(plant, sales))),
  );
  return { plant: plants[0], market, isCertain };
}
