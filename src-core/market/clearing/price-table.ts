import { CompensatedSum } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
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

/** A table's row for a piece: where it starts, the price and the supply there, dS/dr (infinite on a step), and its `rises` and `activeSet`. */
const [KNOT, PRICE, SUPPLY, RATE, RISES, ACTIVE_SET, FIELDS] = [0, 1, 2, 3, 4, 5, 6];

/**
 * Under linear demand with net slope b, the price r solves r + b·S(r) = z, where S is the followers' supply and z the
 * price if they made nothing. With piecewise linear marginal costs, r and S are piecewise linear in z, tabulated here.
 */
export class PriceTable implements Prices {
  /** Packed, since a year with a wind farm reads a table for each hour. In the first piece nobody supplies. */
  readonly rows: readonly number[];
  readonly knotCount: number;

  /** Nothing unless every follower has a piecewise linear marginal cost. */
  static of(followers: readonly Producer[], demandSlope: number): PriceTable | undefined {
    const events = eventsOf(followers, demandSlope);
    return events && new PriceTable(events, demandSlope);
  }

  private constructor(
    { levels, changes, steps }: Events,
    readonly demandSlope: number,
  ) {
    const rows = [-Infinity, 0, 0, 0, 0, 0];
    function addKnot(price: number, supply: number, rate: number, activeSet: number): void {
      const last = rows.length - FIELDS;
      const jump = passThroughAt(rate, demandSlope) - passThroughAt(rows[last + RATE], demandSlope);
      rows.push(price + demandSlope * supply, price, supply, rate, rows[last + RISES] + Math.max(0, jump), activeSet);
    }
    const supplyRate = new CompensatedSum();
    const order = sortOrder(levels);
    for (let next = 0, open = 0; next < order.length;) {
      const price = levels[order[next]];
      let step = 0;
      for (; next < order.length && levels[order[next]] === price; next++) {
        supplyRate.add(changes[order[next]]);
        open += Math.sign(changes[order[next]]);
        step += steps[order[next]];
      }
      const supply = rows.length === FIELDS ? 0 : supplyAt(rows, rows.length - FIELDS, price);
      if (step > 0) addKnot(price, supply, Infinity, 2 * next - 1);
      if (step === Infinity) break;
      addKnot(price, supply + step, open > 0 ? supplyRate.value : 0, 2 * next);
    }
    // A copy has no spare room.
    this.rows = rows.slice();
    this.knotCount = rows.length / FIELDS;
  }

  pieceAt(z: number): Piece {
    const { rows, demandSlope } = this;
    const index = this.lastUpTo(KNOT, z);
    const row = FIELDS * index;
    const rate = rows[row + RATE];
    return {
      index,
      activeSet: rows[row + ACTIVE_SET],
      start: rows[row + KNOT],
      end: index + 1 < this.knotCount ? rows[row + FIELDS + KNOT] : Infinity,
      origin: index > 0 ? rows[row + KNOT] : 0,
      price: rows[row + PRICE],
      supply: rows[row + SUPPLY],
      passThrough: passThroughAt(rate, demandSlope),
      supplySlope: supplySlopeAt(rate, demandSlope),
      rises: rows[row + RISES],
    };
  }

  /** The piece that reaches this price from below. */
  pieceBelow(price: number): number {
    let piece = this.lastUpTo(PRICE, price);
    while (piece > 0 && this.rows[FIELDS * piece + PRICE] === price) piece--;
    return piece;
  }

  private lastUpTo(field: number, limit: number): number {
    const { rows } = this;
    let low = 0;
    for (let high = this.knotCount; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (rows[FIELDS * middle + field] <= limit) low = middle;
      else high = middle;
    }
    return low;
  }
}

/** At each level of the price, supply changes its rate or takes a step. */
type Events = Record<'levels' | 'changes' | 'steps', number[]>;

function eventsOf(followers: readonly Producer[], demandSlope: number): Events | undefined {
  const events: Events = { levels: [], changes: [], steps: [] };
  function add(level: number, change: number, step: number): void {
    events.levels.push(level);
    events.changes.push(change);
    events.steps.push(step);
  }
  for (const { cost, copies, conduct = 1, forward = 0 } of followers) {
    const segments = cost.segments();
    if (!segments) return undefined;
    if (copies === 0) continue;
    for (const { start, width, marginalCost, slope } of segments) {
      const level = marginalCost + conduct * demandSlope * (start - forward);
      const rise = slope + conduct * demandSlope;
      const top = level + rise * width;
      if (rise === 0 || top === level) add(level, 0, copies * width);
      else {
        add(level, copies / rise, 0);
        if (width < Infinity) add(top, -copies / rise, 0);
      }
    }
  }
  return events;
}

/**
 * Two groups of followers together, read from their own tables without merging them. A year of hours with a wind farm
 * then needs one large table for the rest, and a small one for each hour.
 */
export class JoinedPrices implements Prices {
  readonly demandSlope: number;
  readonly knotCount: number;
  private readonly smallRows: readonly number[];

  constructor(
    private readonly large: PriceTable,
    small: PriceTable,
  ) {
    this.demandSlope = large.demandSlope;
    this.knotCount = large.knotCount + small.knotCount - 1;
    this.smallRows = small.rows;
  }

  pieceAt(z: number): Piece {
    const { large, smallRows, demandSlope } = this;
    const { rows } = large;
    let own = 0;
    let start = -Infinity;
    let end = Infinity;
    for (let beyond = smallRows.length / FIELDS; beyond - own > 1;) {
      const middle = (own + beyond) >> 1;
      const level = smallRows[FIELDS * middle + PRICE];
      const knot =
        smallRows[FIELDS * middle + KNOT] + demandSlope * supplyAt(rows, FIELDS * large.pieceBelow(level), level);
      if (knot <= z) {
        own = middle;
        start = knot;
      } else {
        beyond = middle;
        end = knot;
      }
    }
    const ownRow = FIELDS * own;
    const isOnStep = smallRows[ownRow + RATE] === Infinity;
    let price = smallRows[ownRow + PRICE];
    let other = isOnStep ? large.pieceBelow(price) : 0;
    for (let after = isOnStep ? other + 1 : large.knotCount; after - other > 1;) {
      const middle = (other + after) >> 1;
      const level = rows[FIELDS * middle + PRICE];
      const knot = rows[FIELDS * middle + KNOT] + demandSlope * supplyAt(smallRows, ownRow, level);
      if (knot > z) {
        after = middle;
        if (knot < end) end = knot;
      } else {
        other = middle;
        if (knot < start) continue;
        start = knot;
        price = level;
      }
    }
    const row = FIELDS * other;
    const rate = rows[row + RATE] + smallRows[ownRow + RATE];
    return {
      index: own + other,
      activeSet: rows[row + ACTIVE_SET] + smallRows[ownRow + ACTIVE_SET],
      start,
      end,
      origin: start > -Infinity ? start : 0,
      price,
      supply: supplyAt(rows, row, price) + supplyAt(smallRows, ownRow, price),
      passThrough: passThroughAt(rate, demandSlope),
      supplySlope: supplySlopeAt(rate, demandSlope),
      // More supply beside it only makes a table's jump smaller.
      rises: rows[row + RISES] + smallRows[ownRow + RISES],
    };
  }
}

function supplyAt(rows: readonly number[], row: number, price: number): number {
  const rise = price - rows[row + PRICE];
  return rise === 0 ? rows[row + SUPPLY] : rows[row + SUPPLY] + rows[row + RATE] * rise;
}

function passThroughAt(supplyRate: number, demandSlope: number): number {
  return 1 / (1 + demandSlope * supplyRate);
}

function supplySlopeAt(supplyRate: number, demandSlope: number): number {
  return supplyRate < Infinity ? supplyRate * passThroughAt(supplyRate, demandSlope) : 1 / demandSlope;
}
