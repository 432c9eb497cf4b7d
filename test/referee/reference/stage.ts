import { firmOf } from './firm';
import { meanCurve } from './formula';
import { above, ascending, below, bothSides, crossing, grid, GRID_FLOOR, once, sumOf } from './numerics';
import { BeyondReference } from './states';

/** Cells of total output in which a root is looked for. Two roots in one cell are missed. */
const TOTAL_STEPS = 96;
/** Cells beyond a stage's own reach, where only a committed output can take the total. */
const BEYOND_STEPS = 32;
const WIDEST = 2 ** 40;
/** Leaves room to look a little past any output that might be chosen. */
const HEADROOM = 1.25;

const demandOver = (states) => meanCurve(states, (state) => state.demand);
export const costOver = (states, row) => meanCurve(states, (state) => state.costs[row.index]);

/** A total output at which firms would not cover their costs, with or without the tax; nor at any greater one. */
export function reachOf({ rows, received }, states) {
  const demand = demandOver(states);
  const costs = rows.map((row) => costOver(states, row));
  const isCovered = (total, pick) => {
    const price = Math.max(demand.value(total), received(demand.value(total)));
    const willing = sumOf(rows, ({ capacity, count }, k) => {
      const covers = (q) => pick(costs[k].slope(q), (costs[k].value(q) - costs[k].value(0)) / q) <= price;
      let q = Math.min(capacity, total);
      if (q === 0 || covers(q)) return count * q;
      // The last output that failed bounds the greatest that would not.
      for (; q > total / (64 * count * rows.length); q *= 0.7) if (covers(0.7 * q)) return count * q;
      return 0;
    });
    return willing >= 0.9 * total;
  };
  // A marginal cost may fall for ever as fast as the price. Only a planner would then make what does not cover its average.
  const pick = [Math.min, Math.max].find((one) => !isCovered(WIDEST, one));
  if (!pick) throw new BeyondReference('a price that never falls to cost');
  for (let total = WIDEST; total > 1e-9; total /= 2) if (isCovered(total / 2, pick)) return HEADROOM * total;
  return 1;
}

/** The market as seen by those who know only that one of these states holds. */
export function stageOf({ owners, received, kept, contracted }, states, reach, horizon) {
  const demand = demandOver(states);
  const kinks = demand.kinks(horizon);
  const beyond = reach < horizon ? grid(horizon, BEYOND_STEPS).filter((total) => total > reach) : [];
  // Where marginal cost falls faster than demand, a firm's replies between its bounds span few totals, so their ends are read.
  const replyEnds = owners.flatMap(({ rows: [row], conduct }) => {
    const [cost, capacity] = [costOver(states, row), Math.min(states[0].capacities[row.index], reach)];
    if (!(cost.slope(below(capacity)) < cost.slope(above(0)))) return [];
    return [above(0), below(capacity)].flatMap((q) => {
      const margin = (total) =>
        received(demand.value(total)) + conduct * kept * q * demand.slope(total) - cost.slope(q);
      return margin(GRID_FLOOR * reach) > 0 && margin(reach) < 0 ? crossing(margin, GRID_FLOOR * reach, reach) : [];
    });
  });
  return {
    states,
    probability: sumOf(states, (state) => state.probability),
    reach,
    contracted,
    demand,
    kinks,
    convexKinks: kinks.filter((kink) => demand.slope(above(kink)) > demand.slope(below(kink))),
    totals: ascending([...grid(reach, TOTAL_STEPS), ...beyond, ...bothSides([...kinks, ...replyEnds])]),
    priceScale: Math.max(Math.abs(demand.value(reach / 8)), Math.abs(demand.value(reach / 3))),
    net: (total) => received(demand.value(total)),
    netSlope: (total) => kept * demand.slope(total),
    firms: once(() =>
      owners.map((owner) =>
        firmOf(
          owner,
          owner.rows.map((row) => costOver(states, row)),
          reach,
          owner.rows.map((row) => states[0].capacities[row.index]),
        ),
      ),
    ),
  };
}
