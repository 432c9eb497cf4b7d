import { AFTER, BEFORE, type Side } from '../economics/curve';
import type { FirmCost, Reply } from '../economics/firm-cost';
import { product } from '../support/interval';

/** Demand at a total output, net of tax. */
export interface Terms {
  total: number;
  /** Of a kink, if the total is on one. */
  side: Side;
  price: number;
  /** How fast the price falls. */
  demandSlope: number;
  curvature: number;
}

/** One solution of a first-order condition that has several. Its output is NaN where it does not exist. */
export type Branch = (terms: Terms) => Reply;

export const ABSENT: Reply = { output: NaN, responsiveness: 0, activeSet: -1 };

/** The objective of a firm that chooses one output for all states, where that is not revenue less a cost. */
export interface OutputObjective {
  /** `marginalRevenue` is what one more unit adds before its expected cost, if it raises the total by `passThrough`. */
  at(output: number, total: number, side: Side, passThrough?: number): { value: number; marginalRevenue: number };
  /** The output that meets the firm's first-order condition at this total. */
  reply(total: number, side: Side, tie: Side): Reply;
  /** The totals at which that reply is a range, where they can be found. */
  readonly breaks?: {
    breakAt(total: number): number | undefined;
    breakWithin(low: number, high: number): number | undefined;
  };
  /** Whether it may jump at other totals. */
  readonly hasJumps: boolean;
}

/** How a firm that moves before the shocks weighs its profits in the states after them, where not by their probabilities. */
export interface StateWeighting {
  /** Whether more profit in a state is never worse. */
  readonly isMonotone: boolean;
  /** Whether the cost shocks' slopes at two outputs bound those between them. */
  readonly hasBounds: boolean;
  appraise(profits: Float64Array): { value: number; weights: Float64Array };
  /** By state, how far the cost of an output and its slope are from their expectations; nothing if they are certain. */
  costShocks(output: number): { values: Float64Array; slopes: Float64Array } | undefined;
}

/** A firm in numbers, or several identical ones that act alike. */
export interface Producer {
  name: string;
  cost: FirmCost;
  copies: number;
  /** Absent for Cournot's 1. */
  conduct?: number;
  /** What it has sold already or forward, on which a lower price costs it nothing. */
  forward?: number;
  weighting?: StateWeighting;
  objective?: OutputObjective;
  /** Set where the firm may have several replies to one total. */
  branch?: Branch;
  /** The net price at which its branch is a range of outputs. */
  stepAt?: number;
  /** The part of a count that makes nothing while the rest produces. */
  standsBy?: boolean;
}

/** Whether its objective is expected revenue less `cost`, so that it heeds only the expected price. */
export function maximisesExpectedProfit({ weighting, objective }: Producer): boolean {
  return !weighting && !objective;
}

/** Whether what it has sold changes its output. A price taker's does not. */
export function heedsContracts({ forward, conduct }: Producer): boolean {
  return !!forward && conduct !== 0;
}

/** Whether its reply to the total may jump where no break says so. */
export function mayJump({ objective, branch }: Producer): boolean {
  return !branch && objective?.hasJumps === true;
}

/** Where a demand formula ends, it is taken to drop straight down. Finite, so that zero times it is zero. */
export const VERTICAL = 1e200;

/** How fast a firm takes the price to fall with its own output. Nobody overlooks the end of demand. */
export function perceivedSlope(demandSlope: number, conduct = 1): number {
  return demandSlope < VERTICAL ? conduct * demandSlope : VERTICAL;
}

/** `tie` picks the end of the firm's range, where it is indifferent on flat demand. */
export function replyOf({ cost, branch, conduct, forward, objective }: Producer, terms: Terms, tie: Side): Reply {
  if (branch) return branch(terms);
  const { price, demandSlope, side } = terms;
  if (objective && demandSlope < VERTICAL) return objective.reply(terms.total, side, tie);
  if (forward && conduct !== 0 && demandSlope < VERTICAL) {
    const slope = perceivedSlope(demandSlope, conduct);
    return cost.reply(price + slope * forward, slope, tie);
  }
  if (conduct === undefined) return cost.reply(price, demandSlope, tie);
  // On a step, a price taker makes its most just before that total, where the price is higher.
  return cost.reply(
    price,
    perceivedSlope(demandSlope, conduct),
    demandSlope === 0 ? tie : side === AFTER ? BEFORE : AFTER,
  );
}

/** d(output)/d(total) of one firm's reply. */
export function outputSlopeOf(
  { conduct = 1, forward = 0 }: Producer,
  { output, responsiveness, outputSlope }: Reply,
  { demandSlope, curvature }: Terms,
): number {
  if (responsiveness === 0 || output === Infinity) return outputSlope ?? 0;
  return responsiveness * (product(curvature, conduct * (output - forward)) - demandSlope);
}
