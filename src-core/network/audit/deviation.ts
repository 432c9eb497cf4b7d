import { netPrice } from '../../economics/tax';
import { indices } from '../../support/numbers';
import type { Shipper } from '../followers/layout';
import type { NetworkProblem } from '../problem';
import type { Trade } from '../figures/trade';

/** A follower that meets its first-order conditions, and might still gain by a large change of its sales in one market. */
export interface Deviation {
  plant: number;
  market: number;
  /** The gain was worked out with its real costs. Otherwise it could only not be ruled out. */
  isCertain: boolean;
}

interface Position {
  market: number;
  /** By all the firms of a count. */
  sold: number;
  /** What a unit costs the shipper at the margin, there and at its first plant. */
  delivered: number;
  value: number;
}

/** As multiples of the market's size: from a millionth to 256, and finely among the likeliest. */
const TRIED = [...indices(57).map((k) => 2 ** (k / 2 - 20)), ...indices(128).map((k) => (k + 1) / 32)];
const GAIN = 1e-7;

/**
 * Costs are convex, so no change pays unless it pays with every unit costing what the marginal one does. Where one
 * does, it is tried again with the real cost of a plant.
 */
export function deviationOf(
  { conditions: { layout } }: NetworkProblem,
  { state, totals, outputs }: Trade,
  { plants, conduct }: Shipper,
  { market, sold, delivered, value }: Position,
): Deviation | undefined {
  const { network, scales } = layout;
  const { price, end } = state.demands[market];
  const { count } = network.plants[plants[0]];
  const [own, pull] = [sold / count, conduct * count];
  const room = plants.reduce((all, plant) => all + state.plants[plant].limit - outputs[plant] / count, 0);
  const totalAt = (sales: number): number => totals[market] + pull * (sales - own);
  const marginAt = (sales: number): number =>
    sales === 0 ? 0 : sales * (netPrice(price.at(totalAt(sales)).value, network.markets[market].tax) - delivered);
  const size = Math.max(totals[market], scales.markets[market]);
  const enough = marginAt(own) + (GAIN * scales.price * size) / count;
  const most = plants.reduce((all, plant) => all + state.plants[plant].limit, 0);
  const better = [
    0,
    most,
    own + room,
    ...TRIED.flatMap((share) => [share * size, own + (share * size) / pull]),
    ...price.kinks.map((kink) => own + (kink - totals[market]) / pull),
  ].filter(
    (sales) => sales >= 0 && sales <= most && totalAt(sales) <= (end?.at ?? Infinity) && marginAt(sales) > enough,
  );
  if (better.length === 0) return undefined;

  const isAtOnePlace = plants.every((plant) => network.locations[plant] === network.locations[plants[0]]);
  const paysWith = (plant: number, sales: number): boolean => {
    const [cost, before] = [state.plants[plant], outputs[plant] / count];
    const after = before + sales - own;
    const extra = cost.cost(after) - cost.cost(before) - value * (after - before);
    return after >= 0 && after <= cost.limit && marginAt(sales) - extra > enough;
  };
  const isCertain = isAtOnePlace && plants.some((plant) => better.some((sales) => paysWith(plant, sales)));
  return { plant: plants[0], market, isCertain };
}
