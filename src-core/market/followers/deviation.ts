import { clamp, indices, spaced } from '../../support/numbers';
import { closerEnd, bracketedRoot } from '../../optimize/root';
import type { Extent } from '../leaders/search-bounds';
import type { Firm } from '../../economics/firm';
import type { Industry } from './industry';

/** A follower's best other output, with everyone else's held fixed. */
export interface Deviation {
  firm: string;
  from: number;
  to: number;
  gain: number;
  /** The gain as a share of the money at stake. */
  relativeGain: number;
}

/** A gain below this share of the market's revenue is rounding. */
export const NEGLIGIBLE_GAIN = 1e-10;

/** First-order conditions give an equilibrium only if profits are concave, so look at every output. */
export function bestDeviation(
  industry: Industry,
  outputs: Float64Array,
  total: number,
  extent: Extent,
): Deviation | undefined {
  const points = clamp(Math.floor(8000 / industry.followers.length), 6, 64);
  let largest: Deviation | undefined;
  for (const firm of industry.followers) {
    const deviation = deviationOf(industry, firm, outputs, total, extent, points);
    if (!largest || !(deviation.relativeGain <= largest.relativeGain)) largest = deviation;
  }
  return largest;
}

export function isEquilibrium(deviation: Deviation | undefined): boolean {
  return !deviation || deviation.relativeGain <= NEGLIGIBLE_GAIN;
}

export function deviationOf(
  industry: Industry,
  firm: Firm,
  outputs: Float64Array,
  total: number,
  extent: Extent,
  points = 64,
): Deviation {
  const from = firm.outputIn(outputs);
  const others = Math.max(0, total - from);
  const cost = firm.costIn(outputs);
  const present = revenueOf(industry, others, from) - cost;
  let to = from;
  let gain = 0;
  for (const output of candidates(industry, firm, others, from, extent, points)) {
    const change = revenueOf(industry, others, output) - firm.leastCost(output) - present;
    if (change > gain) [to, gain] = [output, change];
  }
  const stake =
    (total > 0 ? Math.abs(industry.price(total)) * total : 0) +
    Math.abs(revenueOf(industry, others, to)) +
    Math.abs(cost);
  return {
    firm: firm.name,
    from,
    to,
    gain,
    relativeGain: Number.isNaN(present) ? Infinity : gain === 0 ? 0 : gain / stake,
  };
}

function revenueOf(industry: Industry, others: number, output: number): number {
  return output === 0 ? 0 : output * industry.price(others + output);
}

/** Outputs among which the firm's best lies. */
function candidates(
  industry: Industry,
  firm: Firm,
  others: number,
  present: number,
  extent: Extent,
  points: number,
): number[] {
  const { demand, tax } = industry;
  const top = Math.min(firm.capacity, Math.max(extent.top, 2 * present), extent.demandEnd - others);
  if (demand.steepness !== undefined && firm.plants.every((plant) => plant.slope >= 0)) {
    // Profit is a concave quadratic in pieces, and its one peak has a formula.
    const price = industry.price(others);
    const steepness = 2 * demand.steepness * (1 - tax.adValorem);
    return [
      firm.plants.length === 1 ? firm.plants[0].supply(price, steepness, top) : firm.reply(price, steepness, top).total,
    ];
  }
  return scanned(industry, firm, others, top, points);
}

/** A grid over the firm's range, and every peak of its profit that the grid brackets. */
function scanned({ demand, tax }: Industry, firm: Firm, others: number, top: number, points: number): number[] {
  const marginalProfit = (output: number): number => {
    const { value, slope } = demand.at(others + output);
    return (value + output * slope) * (1 - tax.adValorem) - tax.perUnit - firm.produce(output).level;
  };
  const small = indices(points >> 1).map((k) => (top / points) * 2 ** (k - (points >> 1)));
  const grid = [0, ...small, ...spaced(top / points, top, points)];
  const slopes = grid.map(marginalProfit);
  const peaks = indices(grid.length - 1)
    .filter((k) => slopes[k] > 0 && slopes[k + 1] < 0)
    .map((k) =>
      closerEnd(
        bracketedRoot(
          marginalProfit,
          { low: grid[k], high: grid[k + 1], atLow: slopes[k], atHigh: slopes[k + 1] },
          1e-12,
        ),
      ),
    );
  return [...grid, ...peaks];
}
