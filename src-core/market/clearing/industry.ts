import {
  AFTER,
  BEFORE,
  kinkAt,
  kinksBetween,
  middleKink,
  pieceAt,
  type CurveBounds,
  type Side,
} from '../../economics/curve';
import type { DemandCurve } from '../../economics/demand-curve';
import { combineActiveSets } from '../../economics/firm-cost';
import { netPrice, type Tax } from '../../economics/tax';
import { InputError } from '../../support/errors';
import { minus, plus, scaled, times, type Interval } from '../../support/interval';
import { weaklyMemoised } from '../../support/memo';
import { brief } from '../../support/numbers';
import { outputSlopeOf, perceivedSlope, replyOf, VERTICAL, type Producer, type Terms } from '../producer';
import { stepsOf, type Steps } from './steps';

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
/** A rise in price above this share of it, for a doubling of output, is no rounding. */
const RISING = 1e-9;

const ownBreaksOf = weaklyMemoised((followers: readonly Producer[]) =>
  followers.map(({ objective }) => objective?.breaks).filter((breaks) => breaks !== undefined),
);

/** Demand and the followers in one state of the world. Followers interact only through total output. */
export class Industry {
  /** The totals at which the slope of demand jumps, its end among them. */
  readonly kinks: readonly number[];
  private ownBreaks: ReturnType<typeof ownBreaksOf> | undefined = undefined;

  /** `favoursOutput` says whether a firm that is indifferent, with demand and its cost flat at the price, makes its most. */
  constructor(
    readonly demand: DemandCurve,
    readonly tax: Tax,
    readonly followers: readonly Producer[],
    readonly favoursOutput: boolean,
    private readonly steps: Steps | null = stepsOf(followers),
  ) {
    const { price, end } = demand;
    this.kinks = end ? [...kinksBetween(price.kinks, 0, end.at), end.at] : price.kinks;
  }

  get end(): number {
    return this.demand.end?.at ?? Infinity;
  }

  /** They must have the same price takers, and no new objective. */
  withFollowers(followers: readonly Producer[]): Industry {
    const industry = new Industry(this.demand, this.tax, followers, this.favoursOutput, this.steps);
    this.ownBreaks ??= ownBreaksOf(this.followers);
    if (this.ownBreaks.length === 0) industry.ownBreaks = this.ownBreaks;
    return industry;
  }

  isKink(total: number): boolean {
    return kinkAt(this.kinks, total) !== undefined;
  }

  /**
   * A break is a total at which supply jumps: a kink of demand or of a firm's risk-adjusted price, or a step where the
   * price meets a price taker's flat cost.
   */
  isBreak(total: number): boolean {
    return this.breakAt(total) !== undefined;
  }

  /** The exact total of the break that this one is on. */
  breakAt(total: number): number | undefined {
    let found = kinkAt(this.kinks, total) ?? this.steps?.totalAt(this, total);
    for (const breaks of (this.ownBreaks ??= ownBreaksOf(this.followers))) found ??= breaks.breakAt(total);
    return found;
  }

  /** One that lies between two totals and on neither, chosen so that many are dealt with by halves. */
  breakWithin(low: number, high: number): number | undefined {
    let found = middleKink(this.kinks, low, high) ?? this.steps?.totalWithin(this, low, high);
    for (const breaks of (this.ownBreaks ??= ownBreaksOf(this.followers))) found ??= breaks.breakWithin(low, high);
    return found;
  }

  /** In rising order; none if there are too many to be worth a visit each. */
  listedBreaks(top: number): number[] {
    const kinks = this.kinks.filter((kink) => kink <= top);
    const steps = (this.steps?.totalsUpTo(this, top) ?? []).filter((total) => !this.isKink(total));
    return [...(kinks.length > MOST_LISTED_KINKS ? [] : kinks), ...steps].sort((a, b) => a - b);
  }

  /** The price that firms receive, where the total is on a step: exactly the cost that it meets. */
  stepPrice(total: number): number | undefined {
    return this.steps?.levelAt(this, total);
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
    const price = this.steps?.levelNear(value, slope * total, tax) ?? netPrice(value, tax);
    return { total, side, price, demandSlope, curvature: curvature * kept };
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
      suppliedSlope += follower.copies * outputSlopeOf(follower, reply, terms);
      activeSet = combineActiveSets(activeSet, reply.activeSet);
    }
    return { total, side, price, demandSlope, curvature, supplied, suppliedSlope, activeSet };
  }

  /**
   * For followers that have one reply to each total. A reply rises with the price and falls with the slope of demand.
   * A step at either end counts only if the range is `closed`.
   */
  supplyWithin(low: number, high: number, ends: 'open' | 'closed' = 'open'): SupplyBounds | undefined {
    const terms = this.termsWithin(low, high);
    const { price, demandSlope, curvature } = terms;
    if (!Number.isFinite(price.low + price.high + demandSlope.low + demandSlope.high)) return undefined;
    let supplied = { low: 0, high: 0 };
    let suppliedSlope = { low: 0, high: 0 };
    const taken = this.steps?.pricesWithin(this, { low, high }, price, ends) ?? price;
    for (const { cost, copies, conduct = 1, forward = 0 } of this.followers) {
      const slope =
        conduct === 1
          ? demandSlope
          : { low: perceivedSlope(demandSlope.low, conduct), high: perceivedSlope(demandSlope.high, conduct) };
      const { output, responsiveness } = cost.replyBounds(
        conduct === 0 ? taken : forward > 0 ? plus(price, scaled(slope, forward)) : price,
        slope,
      );
      supplied = plus(supplied, scaled(output, copies));
      suppliedSlope = plus(
        suppliedSlope,
        times(
          scaled(responsiveness, copies),
          minus(times(curvature, scaled(output, conduct, -conduct * forward)), demandSlope),
        ),
      );
    }
    return { price, demandSlope, curvature, supplied, suppliedSlope };
  }
}
