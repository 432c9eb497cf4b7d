import type { Side } from '../../economics/curve';
import type { FirmCost, Reply } from '../../economics/firm-cost';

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
  /** Set where the firm may have several replies to one total. */
  branch?: Branch;
  /** The part of a count that makes nothing while the rest produces. */
  standsBy?: boolean;
}
