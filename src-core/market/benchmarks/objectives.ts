import { areaUnder } from '../../economics/area';
import { bestOutput, type Benefit } from '../../economics/best-output';
import { AFTER, BEFORE, type Side } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { EVERY_SCALE } from '../../optimize/scan';
import { product } from '../../support/interval';
import { clamp } from '../../support/numbers';
import { revenueBeside } from '../clearing/deviation';
import { convexityOf } from '../clearing/forward-regularity';
import type { Industry } from '../clearing/industry';
import { clearingTotal, kinksAsBreaks } from '../clearing/newton';

/** What all plants are run for together: a cartel's revenue, or the area under demand that competition and a planner maximise. */
export interface JointObjective {
  /** Of one more unit at a total, and how fast that falls. */
  marginal(industry: Industry, total: number, side: Side): { value: number; slope: number };
  /** Against the output that comes on top of what is committed. */
  benefit(industry: Industry, committed: number, reach: number): Benefit;
  /** Whether the benefit is concave, so that so is the best that can be made of each committed output. */
  isConcave(industry: Industry): boolean;
  /** Whether it has one peak wherever demand is regular. */
  keepsOnePeak(industry: Industry, reach: number): boolean;
}

/** At unit elasticity marginal revenue is a difference of equal terms, and below this share of them is zero. */
const CANCELLED = 1e-13;

/** A cartel holds its members' contracts, and minds the price only on the rest. */
export const revenueBeyond = (contracted: number): JointObjective => ({
  marginal(industry, total, side) {
    const { price, demandSlope, curvature } = industry.terms(total, side);
    const { perUnit } = industry.tax;
    const beforeUnitTax = price + perUnit - product(total - contracted, demandSlope);
    const slope = 2 * demandSlope - product(total - contracted, curvature);
    return {
      value: (Math.abs(beforeUnitTax) < CANCELLED * Math.abs(price) ? 0 : beforeUnitTax) - perUnit,
      slope: slope > CANCELLED * demandSlope && slope < Infinity ? slope : demandSlope,
    };
  },
  benefit: (industry, committed) => revenueBeside(industry, contracted, committed - contracted),
  isConcave: ({ demand }) => (contracted > 0 ? demand.line !== undefined : demand.isConcave),
  keepsOnePeak: (industry, reach) => contracted === 0 || convexityOf(industry, reach) === 'throughout',
});

export const SURPLUS: JointObjective = {
  marginal(industry, total, side) {
    const { price, demandSlope } = industry.terms(total, side);
    return { value: price, slope: demandSlope };
  },
  benefit(industry, committed, reach) {
    const { demand, tax } = industry;
    // Only differences matter, and the area from zero may be infinite.
    const from = Number.isFinite(industry.price(0)) ? 0 : Math.min(reach, industry.end) / 16;
    return {
      kinks: industry.kinks.map((kink) => kink - committed),
      hasBounds: demand.price.hasBounds,
      at(output) {
        const total = Math.max(committed + output, from > 0 ? EVERY_SCALE.low : 0);
        const area = demand.line ? total * demand.price.at(total / 2).value : areaUnder(demand.price, from, total);
        const price = industry.price(total);
        return { value: (1 - tax.adValorem) * area - tax.perUnit * total, slopeBefore: price, slopeAfter: price };
      },
      slopeWithin: (low, high) => industry.termsWithin(committed + low, Math.min(industry.end, committed + high)).price,
    };
  },
  isConcave: () => true,
  keepsOnePeak: () => true,
};

/** The best output for a convex cost, on top of what is committed. */
export function bestConvexOutput(
  objective: JointObjective,
  industry: Industry,
  cost: FirmCost,
  committed: number,
  hint: { guess: number; reach: number; hasOnePeak: boolean },
): number {
  if (!hint.hasOnePeak) {
    const high = Math.max(0, Math.min(cost.capacity, hint.reach, industry.end - committed));
    return bestOutput(objective.benefit(industry, committed, hint.reach), cost, { low: 0, high }).output;
  }
  // With the marginal benefit replaced by its tangent, the merit order gives the best output exactly; the largest, if several tie.
  if (industry.demand.line) {
    const { value, slope } = objective.marginal(industry, committed, AFTER);
    return cost.reply(value, slope, BEFORE).output;
  }
  const { total } = clearingTotal(kinksAsBreaks(industry.kinks), committed, hint.guess, (at, side) => {
    const { value, slope } = objective.marginal(industry, at, side);
    const next = Number.isFinite(value)
      ? committed + cost.reply(value + slope * (at - committed), slope, industry.tieAt(at, side, true)).output
      : NaN;
    const isAtEnd = side === AFTER && at >= industry.end;
    return isAtEnd ? { excess: -Infinity, next: NaN } : { excess: next - at, next };
  });
  return clamp(total - committed, 0, cost.capacity);
}
