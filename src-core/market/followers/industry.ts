import { AFTER, BEFORE, kinkAt, kinksBetween, pieceAt, type CurveBounds, type Side } from '../../economics/curve';
import type { DemandCurve } from '../../economics/demand-curve';
import { combineActiveSets, type Reply } from '../../economics/firm-cost';
import { netPrice, type Tax } from '../../economics/tax';
import { InputError } from '../../support/errors';
import { minus, plus, scaled, times, type Interval } from '../../support/interval';
import { brief } from '../../support/numbers';
import type { Producer, Terms } from './producer';

/** What the followers would make if total output were as given. */
export interface Supply extends Terms {
  supplied: number;
  /** d(supplied)/d(total). */
  suppliedSlope: number;
  activeSet: number;
}

export interface TermsBounds {
  price: Interval;
  demandSlope: Interval;
  curvature: Interval;
}

export interface SupplyBounds extends TermsBounds {
  supplied: Interval;
  suppliedSlope: Interval;
}

/** An expectation over many states has more kinks than this, each too slight to be worth a visit of its own. */
export const MOST_LISTED_KINKS = 128;
/** Where a demand formula ends, it is taken to drop straight down. Finite, so that zero times it is zero. */
const VERTICAL = 1e200;
/** A rise in price above this share of it, for a doubling of output, is no rounding. */
const RISING = 1e-9;

/** Demand and the followers in one state of the world. Followers interact only through total output. */
export class Industry {
  /** The totals at which the slope of demand jumps, its end among them. */
  readonly kinks: readonly number[];

  /** `favoursOutput` says whether a firm that is indifferent, with demand and its cost flat at the price, makes its most. */
  constructor(
    readonly demand: DemandCurve,
    readonly tax: Tax,
    readonly followers: readonly Producer[],
    readonly favoursOutput: boolean,
  ) {
    const { price, end } = demand;
    this.kinks = end ? [...kinksBetween(price.kinks, 0, end.at), end.at] : price.kinks;
  }

  get end(): number {
    return this.demand.end?.at ?? Infinity;
  }

  withFollowers(followers: readonly Producer[]): Industry {
    return new Industry(this.demand, this.tax, followers, this.favoursOutput);
  }

  isKink(total: number): boolean {
    return kinkAt(this.kinks, total) !== undefined;
  }

  /** The end of its range that an indifferent firm takes. Where demand stays flat for ever there is no most. */
  tieAt(total: number, side: Side, favoursOutput = this.favoursOutput): Side {
    return favoursOutput && pieceAt(this.kinks, total, side) < this.kinks.length ? AFTER : BEFORE;
  }

  price(total: number): number {
    return this.terms(total, AFTER).price;
  }

  terms(total: number, side: Side): Terms {
    const { demand, tax } = this;
    const { end } = demand;
    const isAtEnd = end !== undefined && kinkAt(this.kinks, total) === end.at;
    if (end && total > end.at && !isAtEnd) return { total, side, price: NaN, demandSlope: NaN, curvature: NaN };
    const { value, slope, curvature } = demand.price.at(isAtEnd ? end.at : total, isAtEnd ? BEFORE : side);
    if (slope > 0 && slope * total > RISING * Math.abs(value)) {
      throw InputError.at(
        ['demand'],
        `The price rises with total output around Q = ${brief(total, 4)}. Demand must slope down.`,
      );
    }
    const kept = 1 - tax.adValorem;
    const demandSlope = isAtEnd && side === AFTER ? VERTICAL : Math.min(VERTICAL, Math.max(0, -slope * kept));
    return { total, side, price: netPrice(value, tax), demandSlope, curvature: curvature * kept };
  }

  /** Bounds strictly between two totals. */
  termsWithin(low: number, high: number): TermsBounds {
    const { value, slope, curvature }: CurveBounds = this.demand.price.within(
      Math.min(low, this.end),
      Math.min(high, this.end),
    );
    const kept = 1 - this.tax.adValorem;
    const reachesEnd = high > this.end;
    return {
      price: scaled(value, kept, -this.tax.perUnit),
      demandSlope: {
        low: Math.max(0, -slope.high * kept),
        high: reachesEnd ? VERTICAL : Math.min(VERTICAL, Math.max(0, -slope.low * kept)),
      },
      curvature: { low: reachesEnd ? -Infinity : curvature.low * kept, high: curvature.high * kept },
    };
  }

  supplyAt(total: number, side: Side): Supply {
    const terms = this.terms(total, side);
    const { price, demandSlope, curvature } = terms;
    let supplied = Number.isFinite(price) ? 0 : NaN;
    const tie = this.tieAt(total, side);
    let suppliedSlope = 0;
    let activeSet = pieceAt(this.kinks, total, side);
    for (let k = 0; k < this.followers.length && !Number.isNaN(supplied); k++) {
      const follower = this.followers[k];
      const reply = replyOf(follower, terms, tie);
      supplied += follower.copies * reply.output;
      if (reply.responsiveness !== 0 && reply.output < Infinity)
        suppliedSlope +=
          follower.copies * reply.responsiveness * ((reply.output > 0 ? curvature * reply.output : 0) - demandSlope);
      activeSet = combineActiveSets(activeSet, reply.activeSet);
    }
    return { total, side, price, demandSlope, curvature, supplied, suppliedSlope, activeSet };
  }

  /** For followers that have one reply to each total. A reply rises with the price and falls with the slope of demand. */
  supplyWithin(low: number, high: number): SupplyBounds | undefined {
    const terms = this.termsWithin(low, high);
    const { price, demandSlope, curvature } = terms;
    if (!Number.isFinite(price.low + price.high + demandSlope.low + demandSlope.high)) return undefined;
    let supplied = { low: 0, high: 0 };
    let suppliedSlope = { low: 0, high: 0 };
    for (const { cost, copies } of this.followers) {
      const { output, responsiveness } = cost.replyBounds(price, demandSlope);
      supplied = plus(supplied, scaled(output, copies));
      suppliedSlope = plus(
        suppliedSlope,
        times(scaled(responsiveness, copies), minus(times(curvature, output), demandSlope)),
      );
    }
    return { price, demandSlope, curvature, supplied, suppliedSlope };
  }
}

/** `side` picks the end of the firm's range, where it is indifferent. */
export function replyOf({ cost, branch }: Producer, terms: Terms, side: Side): Reply {
  return branch ? branch(terms) : cost.reply(terms.price, terms.demandSlope, side);
}
