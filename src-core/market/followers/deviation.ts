import { bestOutput, type Benefit } from '../../economics/best-output';
import { AFTER, BEFORE } from '../../economics/curve';
import { turnover } from '../../economics/firm-cost';
import { minus, times } from '../../support/interval';
import type { Industry } from './industry';
import type { Producer } from './producer';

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

export function isContent(deviation: Deviation | undefined): boolean {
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

export function areContent(industry: Industry, outputs: readonly number[], total: number, top: number): boolean {
  return industry.followers.every((follower, k) => isContent(deviationOf(industry, follower, outputs[k], total, top)));
}

/** `spent` is what the firm's present output costs it, if its plants may not be run at least cost. */
export function deviationOf(
  industry: Industry,
  { name, cost }: Producer,
  from: number,
  total: number,
  top: number,
  spent = cost.cost(from),
): Deviation {
  const others = Math.max(0, total - from);
  const revenue = revenueBeside(industry, others);
  const { line } = industry.demand;
  const most = Math.max(0, Math.min(cost.capacity, Math.max(top, 2 * from), industry.end - others));
  // Under a straight demand curve a convex firm's profit is concave, and its peak is one more reply.
  const { output: to, isProved } =
    line && cost.isConvex
      ? {
          output: Math.min(
            most,
            cost.reply(industry.price(others), 2 * line.slope * (1 - industry.tax.adValorem), BEFORE).output,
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

/** A firm's revenue against its own output, while others make a fixed amount. `own` is what it has committed besides. */
export function revenueBeside(industry: Industry, others: number, own = 0): Benefit {
  const before = others + own;
  return {
    kinks: industry.kinks.map((kink) => kink - before),
    hasBounds: industry.demand.price.hasBounds,
    at(output) {
      const [total, sold] = [before + output, own + output];
      const { price, demandSlope } = industry.terms(total, AFTER);
      if (sold === 0) return { value: 0, slopeBefore: price, slopeAfter: price };
      const slopeBefore = industry.isKink(total) ? industry.terms(total, BEFORE).demandSlope : demandSlope;
      return { value: sold * price, slopeBefore: price - sold * slopeBefore, slopeAfter: price - sold * demandSlope };
    },
    slopeWithin(low, high) {
      const { price, demandSlope } = industry.termsWithin(before + low, Math.min(industry.end, before + high));
      return minus(price, times({ low: own + low, high: own + high }, demandSlope));
    },
  };
}
