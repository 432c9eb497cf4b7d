import { AFTER, BEFORE } from '../../economics/curve';
import { FEASIBILITY_TOLERANCE } from '../../smpec/certificate';
import { perceivedSlope, type Producer, type Terms } from '../producer';
import type { Profile } from '../profile';
import type { Industry } from './industry';

/** How well the followers' first-order conditions hold, over all states. */
export interface Conditions {
  /** The largest gain from a little more or less output, relative to the terms in it. */
  residual: number;
  /** How often a follower is on a bound or a step of its cost, and only just. */
  biactivePairs: number;
}

/** One-sided slopes are read this far to each side, so that a kink shows both of its own. */
export const ASIDE = 1e-9;

/** Compares marginal revenue with marginal cost on both sides of each output. It does not use the firms' replies. */
export function conditionsOf(industries: readonly Industry[], { outputs, totals }: Profile): Conditions {
  let residual = 0;
  let biactivePairs = 0;
  for (let state = 0; state < industries.length; state++) {
    const before = industries[state].terms(totals[state] * (1 - ASIDE), BEFORE);
    const after = industries[state].terms(Math.min(totals[state] * (1 + ASIDE), industries[state].end), AFTER);
    const { followers } = industries[state];
    for (let k = 0; k < followers.length; k++) {
      const { cost } = followers[k];
      const output = outputs[state][k];
      const less = marginalRevenueOf(followers[k], output, totals[state], before);
      const more = marginalRevenueOf(followers[k], output, totals[state], after);
      const last = cost.marginalCost(output * (1 - ASIDE), BEFORE);
      const next = cost.marginalCost(output * (1 + ASIDE), AFTER);
      const size = Math.abs(after.price) + Math.abs(before.price - less) + (last < Infinity ? Math.abs(last) : 0) || 1;
      const fromMore = (more - next) / size;
      const fromLess = output > 0 ? (last - less) / size : -Infinity;
      residual = Math.max(residual, fromMore, fromLess);
      const hasStep = output === 0 || next - last > 10 * FEASIBILITY_TOLERANCE * size;
      if (hasStep && Math.max(fromMore, fromLess) >= -FEASIBILITY_TOLERANCE) biactivePairs++;
    }
  }
  return { residual: Number.isNaN(residual) ? Infinity : residual, biactivePairs };
}

/** What a unit on the side of these terms brings a firm, before its cost. */
function marginalRevenueOf(
  { conduct = 1, forward = 0, objective }: Producer,
  output: number,
  total: number,
  { side, price, demandSlope }: Terms,
): number {
  if (!objective) return price - perceivedSlope(demandSlope, conduct) * (output - forward);
  return objective.at(output * (1 + side * ASIDE) || ASIDE * total, total + side * ASIDE * conduct * output, side)
    .marginalRevenue;
}
