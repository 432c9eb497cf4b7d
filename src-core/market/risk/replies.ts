import { AFTER, BEFORE, pieceAt, type Side } from '../../economics/curve';
import { fallingRoot } from '../../economics/falling-root';
import { combineActiveSets, type FirmCost, type Reply } from '../../economics/firm-cost';
import type { RiskAttitude } from '../../economics/risk-attitude';

/** No reply is sought beyond this many times the total, which is enough to show that the total is too small. */
const BEYOND_TOTAL = 1.25;
/** At a total of zero it is sought up to this share of the market's reach. */
const ALMOST_NOTHING = 1e-9;
/** Even steps in which the first output that is too large is sought. */
const STEPS = 16;

/** The least output at which a risk-averse firm's marginal revenue, at a given total, falls to its marginal cost. */
export function firstStationaryOutput(
  marginalRevenue: (output: number, side: Side) => number,
  cost: FirmCost,
  { isMonotone }: RiskAttitude,
  total: number,
  reach: number,
): number {
  const marginalProfit = (output: number, side: Side): number =>
    marginalRevenue(output, side) - cost.marginalCost(output, side);
  const top = Math.min(cost.capacity, reach, BEYOND_TOTAL * total || ALMOST_NOTHING * reach);
  // Without monotonicity, marginal profit can turn up again at outputs so large that they would flatten the price's risk.
  let step = isMonotone ? STEPS : 1;
  while (step < STEPS && !(marginalProfit((step * top) / STEPS, BEFORE) < 0)) step++;
  return fallingRoot(marginalProfit, cost.kinks, (step * top) / STEPS);
}

/** That output as a reply. `slope` is d(output)/d(total), asked for only off the bounds and steps of cost. */
export function replyWith(cost: FirmCost, output: number, total: number, slope: () => number): Reply {
  const [before, after] = [pieceAt(cost.kinks, output, BEFORE), pieceAt(cost.kinks, output, AFTER)];
  const isHeld = output === 0 || output >= cost.capacity || before !== after;
  return {
    output,
    responsiveness: 0,
    outputSlope: isHeld ? 0 : output === BEYOND_TOTAL * total ? BEYOND_TOTAL : slope(),
    activeSet: combineActiveSets(before + after, output === 0 ? 0 : isHeld ? 1 : 2),
  };
}

export function marginalCostSlope(cost: FirmCost, output: number): number {
  if (cost.plants.length === 1) return cost.plants[0].curvature(output, BEFORE);
  const { responsiveness } = cost.reply(cost.marginalCost(output, BEFORE) + output, 1, BEFORE);
  return Math.max(0, 1 / responsiveness - 1);
}
