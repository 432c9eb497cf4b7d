import type { Segment } from '../../economics/firm-cost';
import { CompensatedSum } from '../../support/numbers';
import { countUpTo, sortOrder } from '../../support/sorted';
import type { Producer } from '../producer';

/** A range of z over which the price and the supply are linear. */
export interface Piece {
  /** How many knots lie before it. */
  index: number;
  /** Equal where the same segments are in use. Unlike `index`, it is blind to whether rounding merges two knots. */
  activeSet: number;
  start: number;
  end: number;
  /** A z at which `price` and `supply` hold. */
  origin: number;
  price: number;
  supply: number;
  /** dr/dz. It is zero while price takers with a flat cost fill up. */
  passThrough: number;
  /** dS/dz. */
  supplySlope: number;
  /** Between two pieces, the upward jumps of `passThrough` add up to no more than the rise in this. */
  rises: number;
}

export interface Prices {
  readonly demandSlope: number;
  readonly knotCount: number;
  pieceAt(z: number): Piece;
}

export function priceOn({ price, passThrough, origin }: Piece, z: number): number {
  return price + passThrough * (z - origin);
}

export function supplyOn({ supply, supplySlope, origin }: Piece, z: number): number {
  return supply + supplySlope * (z - origin);
}

/**
 * Under linear demand with net slope b, the price r solves r + b·S(r) = z, where S is the followers' supply and z the
 * price if they made nothing. With piecewise linear marginal costs, r and S are piecewise linear in z, tabulated here.
 */
export class PriceTable implements Prices {
  /** Piece j starts at `knots[j]`; the first, where nobody supplies, starts at −∞. */
  readonly knots = [-Infinity];
  readonly prices = [0];
  readonly supplies = [0];
  /** dS/dr, which is infinite on a step. */
  readonly supplyRates = [0];
  readonly rises = [0];
  readonly activeSets = [0];

  /** Nothing unless every follower has a piecewise linear marginal cost. */
  static of(followers: readonly Producer[], demandSlope: number): PriceTable | undefined {
    const segments = followers.map(({ cost }) => cost.segments());
    return segments.every((own) => own !== undefined) ? new PriceTable(followers, segments, demandSlope) : undefined;
  }

  private constructor(
    followers: readonly Producer[],
    segments: readonly Segment[][],
    readonly demandSlope: number,
  ) {
    // At each level of the price, supply changes its rate or takes a step.
    const [levels, changes, steps]: number[][] = [[], [], []];
    const addEvent = (level: number, change: number, step: number): void => {
      levels.push(level);
      changes.push(change);
      steps.push(step);
    };
    segments.forEach((own, k) => {
      const { copies, conduct = 1, forward = 0 } = followers[k];
      if (copies === 0) return;
      for (const { start, width, marginalCost, slope } of own) {
        const level = marginalCost + conduct * demandSlope * (start - forward);
        const rise = slope + conduct * demandSlope;
        const top = level + rise * width;
        if (rise === 0 || top === level) addEvent(level, 0, copies * width);
        else {
          addEvent(level, copies / rise, 0);
          if (width < Infinity) addEvent(top, -copies / rise, 0);
        }
      }
    });
    const supplyRate = new CompensatedSum();
    const order = sortOrder(levels);
    for (let next = 0, open = 0; next < order.length;) {
      const price = levels[order[next]];
      let step = 0;
      for (; levels[order[next]] === price; next++) {
        supplyRate.add(changes[order[next]]);
        open += Math.sign(changes[order[next]]);
        step += steps[order[next]];
      }
      const last = this.knots.length - 1;
      const supply = last === 0 ? 0 : this.supplies[last] + this.supplyRates[last] * (price - this.prices[last]);
      if (step > 0) this.addKnot(price, supply, Infinity, 2 * next - 1);
      if (step === Infinity) break;
      this.addKnot(price, supply + step, open > 0 ? supplyRate.value : 0, 2 * next);
    }
  }

  get knotCount(): number {
    return this.knots.length;
  }

  pieceAt(z: number): Piece {
    const { knots, demandSlope } = this;
    const index = countUpTo(knots, z, 1) - 1;
    const rate = this.supplyRates[index];
    return {
      index,
      activeSet: this.activeSets[index],
      start: knots[index],
      end: index + 1 < knots.length ? knots[index + 1] : Infinity,
      origin: index > 0 ? knots[index] : 0,
      price: this.prices[index],
      supply: this.supplies[index],
      passThrough: passThroughAt(rate, demandSlope),
      supplySlope: supplySlopeAt(rate, demandSlope),
      rises: this.rises[index],
    };
  }

  private addKnot(price: number, supply: number, supplyRate: number, activeSet: number): void {
    const { demandSlope, supplyRates } = this;
    const last = supplyRates.length - 1;
    const jump = passThroughAt(supplyRate, demandSlope) - passThroughAt(supplyRates[last], demandSlope);
    this.knots.push(price + demandSlope * supply);
    this.prices.push(price);
    this.supplies.push(supply);
    this.rises.push(this.rises[last] + Math.max(0, jump));
    this.activeSets.push(activeSet);
    supplyRates.push(supplyRate);
  }
}

/**
 * Two groups of followers together, read from their own tables without merging them. A year of hours with a wind farm
 * then needs one large table for the rest, and a small one for each hour.
 */
export class JoinedPrices implements Prices {
  readonly demandSlope: number;
  readonly knotCount: number;

  constructor(
    private readonly large: PriceTable,
    private readonly small: PriceTable,
  ) {
    this.demandSlope = large.demandSlope;
    this.knotCount = large.knotCount + small.knotCount - 1;
  }

  pieceAt(z: number): Piece {
    const { large, small, demandSlope } = this;
    let [own, beyond, start, end] = [0, small.knotCount, -Infinity, Infinity];
    while (beyond - own > 1) {
      const middle = (own + beyond) >> 1;
      const knot =
        small.knots[middle] +
        demandSlope * supplyAt(large, this.pieceBelow(small.prices[middle]), small.prices[middle]);
      if (knot <= z) [own, start] = [middle, knot];
      else [beyond, end] = [middle, knot];
    }
    let other = small.supplyRates[own] === Infinity ? this.pieceBelow(small.prices[own]) : 0;
    let price = small.prices[own];
    for (let after = small.supplyRates[own] === Infinity ? other + 1 : large.knotCount; after - other > 1;) {
      const middle = (other + after) >> 1;
      const knot = large.knots[middle] + demandSlope * supplyAt(small, own, large.prices[middle]);
      if (knot > z) [after, end] = [middle, Math.min(end, knot)];
      else {
        other = middle;
        if (knot >= start) [start, price] = [knot, large.prices[middle]];
      }
    }
    const rate = large.supplyRates[other] + small.supplyRates[own];
    return {
      index: own + other,
      activeSet: large.activeSets[other] + small.activeSets[own],
      start,
      end,
      origin: start > -Infinity ? start : 0,
      price,
      supply: supplyAt(large, other, price) + supplyAt(small, own, price),
      passThrough: passThroughAt(rate, demandSlope),
      supplySlope: supplySlopeAt(rate, demandSlope),
      // More supply beside it only makes a table's jump smaller.
      rises: large.rises[other] + small.rises[own],
    };
  }

  /** The piece of the large table that reaches this price from below. */
  private pieceBelow(price: number): number {
    const { prices } = this.large;
    let piece = countUpTo(prices, price, 1) - 1;
    while (piece > 0 && prices[piece] === price) piece--;
    return piece;
  }
}

function supplyAt({ prices, supplies, supplyRates }: PriceTable, piece: number, price: number): number {
  return price === prices[piece] ? supplies[piece] : supplies[piece] + supplyRates[piece] * (price - prices[piece]);
}

function passThroughAt(supplyRate: number, demandSlope: number): number {
  return 1 / (1 + demandSlope * supplyRate);
}

function supplySlopeAt(supplyRate: number, demandSlope: number): number {
  return supplyRate < Infinity ? supplyRate * passThroughAt(supplyRate, demandSlope) : 1 / demandSlope;
}
