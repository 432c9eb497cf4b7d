import { AFTER, BEFORE, type Side } from '../../economics/curve';
import type { FirmCost, Reply } from '../../economics/firm-cost';
import type { RiskAttitude } from '../../economics/risk-attitude';
import { product } from '../../support/interval';
import type { RiskAverseObjective } from '../risk/risk-averse-objective';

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

/** A firm in numbers, or several identical ones that act alike. */
export interface Producer {
  name: string;
  cost: FirmCost;
  copies: number;
  /** Absent for Cournot's 1. */
  conduct?: number;
  /** What it has sold forward, on which a lower price costs it nothing. */
  forward?: number;
  /** Set where it minds risk and the economy has states: it bears on what the firm chooses before them. */
  attitude?: RiskAttitude;
  /** Set where it minds risk and chooses one output, unless a premium in `cost` says all. */
  objective?: RiskAverseObjective;
  /** Set where the firm may have several replies to one total. */
  branch?: Branch;
  /** The part of a count that makes nothing while the rest produces. */
  standsBy?: boolean;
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
  if (objective) return objective.reply(terms.total, side);
  if (forward && demandSlope < VERTICAL) return cost.reply(price + demandSlope * forward, demandSlope, tie);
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
