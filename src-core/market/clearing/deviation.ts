import { bestOutput, type Benefit } from '../../economics/best-output';
import { AFTER, BEFORE, NO_KINKS } from '../../economics/curve';
import { turnover, type FirmCost } from '../../economics/firm-cost';
import { ANYTHING, between, minus, times } from '../../support/interval';
import type { OutputObjective, Producer } from '../producer';
import type { Industry } from './industry';

/** A firm's best other output, with everyone else's held fixed. */
export interface Deviation {
  firm: string;
  from: number;
  to: number;
  gain: number;
  /** The gain as a share of the money at stake. */
  relativeGain: number;
  /** Whether bounds show that no output gains more; otherwise a grid was read. */
  isProved: boolean;
}

/** A gain below this share of the market's revenue is rounding. */
export const NEGLIGIBLE_GAIN = 1e-10;

/** A price taker is not held back by demand, so it weighs outputs up to this many times the market's range. */
const FARTHEST = 2 ** 10;

export function isBestResponse(deviation: Deviation | undefined): boolean {
  return !deviation || deviation.relativeGain <= NEGLIGIBLE_GAIN;
}

/** The larger relative gain of two; it is proved only if both are. */
export function worseOf(one: Deviation | undefined, other: Deviation | undefined): Deviation | undefined {
  if (!one || !other) return one ?? other;
  return { ...(other.relativeGain > one.relativeGain ? other : one), isProved: one.isProved && other.isProved };
}

/** First-order conditions give an equilibrium only if profits have one peak, so this looks at every output up to `top`. */
export function largestDeviation(
  industry: Industry,
  outputs: readonly number[],
  total: number,
  top: number,
): Deviation | undefined {
  return industry.followers.reduce<Deviation | undefined>(
    (worst, follower, k) => worseOf(worst, deviationOf(industry, follower, outputs[k], total, top)),
    undefined,
  );
}

export function areBestResponses(industry: Industry, outputs: readonly number[], total: number, top: number): boolean {
  return industry.followers.every((follower, k) =>
    isBestResponse(deviationOf(industry, follower, outputs[k], total, top)),
  );
}

/** `spent` is what the firm's present output costs it, if its plants may not be run at least cost. */
export function deviationOf(
  industry: Industry,
  { name, cost, conduct = 1, forward = 0, objective }: Producer,
  from: number,
  total: number,
  top: number,
  spent = cost.cost(from),
): Deviation {
  const others = Math.max(0, total - conduct * from);
  // What is sold forward counts like output that was committed, with the opposite sign.
  const revenue = objective
    ? objectiveBeforeCost(industry, objective, cost, others, conduct)
    : revenueBeside(industry, others + forward, -forward, conduct);
  const { line } = industry.demand;
  const farthest = Math.max(top / Math.max(conduct, 1 / FARTHEST), 2 * from);
  const toEnd = industry.end > others ? (industry.end - others) / conduct : from * (1 - conduct);
  const most = Math.min(cost.capacity, farthest, toEnd);
  // Under a linear demand curve a convex firm's profit is concave, and its peak is one more reply.
  const { output: to, isProved } =
    line && cost.isConvex && !objective
      ? {
          output: Math.min(
            most,
            cost.reply(
              industry.price(others) + conduct * forward * line.slope * (1 - industry.tax.adValorem),
              2 * conduct * line.slope * (1 - industry.tax.adValorem),
              BEFORE,
            ).output,
          ),
          isProved: true,
        }
      : bestOutput(revenue, cost, { low: 0, high: most });
  const present = revenue.at(from).value - spent;
  const earned = revenue.at(to).value;
  const gain = Math.max(0, earned - cost.cost(to) - present);
  const stake = (total > 0 ? Math.abs(industry.price(total)) * total : 0) + turnover(earned, spent, cost);
  return { firm: name, from, to, gain, relativeGain: gain === 0 ? 0 : gain / stake || Infinity, isProved };
}

/**
 * A firm's revenue against its own output, while others make a fixed amount. `own` is what it has committed besides,
 * and `conduct` the share of its output that it takes to count towards the total.
 */
export function revenueBeside(industry: Industry, others: number, own = 0, conduct = 1): Benefit {
  const before = others + own;
  return {
    kinks: conduct > 0 ? industry.kinks.map((kink) => (kink - before) / conduct) : NO_KINKS,
    hasBounds: industry.demand.price.hasBounds || conduct === 0,
    at(output) {
      const [total, sold] = [before + conduct * output, own + output];
      const { price, demandSlope } = industry.terms(total, AFTER);
      if (sold === 0) return { value: 0, slopeBefore: price, slopeAfter: price };
      const slopeBefore = industry.isKink(total) ? industry.terms(total, BEFORE).demandSlope : demandSlope;
      return {
        value: sold * price,
        slopeBefore: price - conduct * sold * slopeBefore,
        slopeAfter: price - conduct * sold * demandSlope,
      };
    },
    slopeWithin(low, high) {
      if (conduct === 0) return between(industry.price(before), industry.price(before));
      const { price, demandSlope } = industry.termsWithin(
        before + conduct * low,
        Math.min(industry.end, before + conduct * high),
      );
      return minus(price, times({ low: conduct * (own + low), high: conduct * (own + high) }, demandSlope));
    },
  };
}

/** A firm's own objective, before its expected cost. No bounds describe it. */
function objectiveBeforeCost(
  industry: Industry,
  objective: OutputObjective,
  cost: FirmCost,
  others: number,
  conduct: number,
): Benefit {
  return {
    kinks: revenueBeside(industry, others, 0, conduct).kinks,
    hasBounds: false,
    at(output) {
      const total = others + conduct * output;
      const { value, marginalRevenue } = objective.at(output, total, AFTER);
      const slopeBefore = industry.isKink(total)
        ? objective.at(output, total, BEFORE).marginalRevenue
        : marginalRevenue;
      return { value: value + cost.cost(output), slopeBefore, slopeAfter: marginalRevenue };
    },
    slopeWithin: () => ANYTHING,
  };
}
