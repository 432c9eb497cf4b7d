import { AFTER, BEFORE, type Side } from '../../economics/curve';
import type { Interval } from '../../support/interval';
import { clamp, tidied } from '../../support/numbers';
import { countUpTo } from '../../support/sorted';
import type { Cleared, Clearing, ClearingProblem, PriceReading, Recorder, ResidualPrice } from './clearing';
import { priceOn, supplyOn, type Piece, type Prices } from './price-table';
import type { PricesIn } from './price-tables';
import { momentsOf, stateGroupsOf, type Moments, type StateGroup } from './state-groups';

/** What a committed output does to the price, in expectation, on one side of that output. */
export interface Expectation {
  price: number;
  priceSlope: number;
  /** Between two outputs, the upward jumps of `priceSlope` add up to the fall in this. */
  convexity: number;
  /** Falls by one at each kink of each state. */
  kinksAhead: number;
}

export interface PiecewiseReading extends PriceReading {
  before: Expectation;
  after: Expectation;
  /** Whether the two were read on their own sides, as on a kink. */
  isTwoSided: boolean;
}

/** With more kinks than this in a cell, halving it is quicker than finding one of them. */
const MOST_KINKS_TO_FIND = 8;
/** Knots in all tables: about 400 MB. Beyond, each state is cleared by Newton steps. */
const MOST_KNOTS = 2 ** 23;
/** A state this close to a knot, as a share of the prices involved, is on it. */
const ON_KNOT = 1e-13;

type Group = StateGroup & { table: Prices };

/** States that lie on one piece of a table. */
export interface Run extends Moments {
  /** One of them. */
  like: number;
  totalAt: (intercept: number) => number;
}

/** The price that the leaders face once the followers have replied, in closed form. */
export class ResidualDemand implements Clearing, ResidualPrice<PiecewiseReading> {
  readonly needsPolish = false;

  private constructor(private readonly groups: Group[]) {}

  /** Nothing unless demand is a falling line, and every follower has one reply and a piecewise linear marginal cost. */
  static of({ industries, probabilities }: ClearingProblem, pricesIn: PricesIn): ResidualDemand | undefined {
    const alike = stateGroupsOf(industries, probabilities);
    if (!alike) return undefined;
    const groups: Group[] = [];
    for (const { demandSlope, states, intercepts, probabilities: sums, moments, secondMoments } of alike) {
      const table = pricesIn(states[0], demandSlope);
      // Where the slopes differ, no part of a table is shared.
      if (!table || (demandSlope !== alike[0].demandSlope && table.knotCount * alike.length > MOST_KNOTS))
        return undefined;
      groups.push({ demandSlope, states, intercepts, probabilities: sums, moments, secondMoments, table });
    }
    return new ResidualDemand(groups);
  }

  /** Roughly the steps in one expectation. */
  get work(): number {
    return this.groups.reduce((steps, { table, states }) => steps + Math.min(table.knotCount, states.length), 0);
  }

  at(committed: number, isTwoSided = false): PiecewiseReading {
    const after = this.expect(committed, isTwoSided ? AFTER : 0);
    const before = isTwoSided ? this.expect(committed, BEFORE) : after;
    return {
      committed,
      price: after.price,
      slopeBefore: before.priceSlope,
      slopeAfter: after.priceSlope,
      before,
      after,
      isTwoSided,
    };
  }

  /** Apart from its upward jumps the slope only falls, so their sum bounds it from the cell's ends. */
  slopeWithin({ after: start }: PiecewiseReading, { before: end }: PiecewiseReading): Interval {
    const jumps = Math.max(0, start.convexity - end.convexity);
    return { low: end.priceSlope - jumps, high: Math.min(0, start.priceSlope + jumps) };
  }

  kinkWithin(a: PiecewiseReading, b: PiecewiseReading): PiecewiseReading | undefined {
    const kinks = a.after.kinksAhead - b.before.kinksAhead;
    if (kinks <= 0 || kinks > MOST_KINKS_TO_FIND) return undefined;
    const kink = this.kinkBetween(a.committed, a.isTwoSided ? AFTER : 0, b.committed, b.isTwoSided ? BEFORE : 0);
    if (kink === undefined) return undefined;
    const reading = this.at(clamp(tidied(kink), a.committed, b.committed), true);
    // A kink that rounding puts on neither side of the reading would be found again and again.
    return reading.before.kinksAhead > reading.after.kinksAhead ? reading : undefined;
  }

  /** Without a side, a state that is exactly on a kink may count on either. */
  expect(committed: number, side: Side | 0 = 0): Expectation {
    let [price, priceSlope, convexity, kinksAhead] = [0, 0, 0, 0];
    for (const { table, intercepts, probabilities, moments } of this.groups) {
      const drop = table.demandSlope * committed;
      const shift = drop + side * tolerance(intercepts, drop);
      for (let first = 0; first < intercepts.length;) {
        const piece = table.pieceAt(intercepts[first] - shift);
        const end = countUpTo(intercepts, piece.end + shift, first + 1);
        const probability = probabilities[end] - probabilities[first];
        const { passThrough } = piece;
        const beyondFirst =
          end - first === 1 ? 0 : moments[end] - moments[first] - probability * (intercepts[first] - intercepts[0]);
        price += probability * priceOn(piece, intercepts[first] - drop) + passThrough * beyondFirst;
        priceSlope -= probability * table.demandSlope * passThrough;
        convexity += probability * table.demandSlope * piece.rises;
        kinksAhead += piece.index * (end - first);
        first = end;
      }
    }
    return { price, priceSlope, convexity, kinksAhead };
  }

  /** Some output from `low` to `high` at which a state has a kink, where the two count on the sides given. */
  private kinkBetween(low: number, lowSide: Side | 0, high: number, highSide: Side | 0): number | undefined {
    for (const { table, intercepts } of this.groups) {
      const shiftAt = (committed: number, side: Side | 0): number => {
        const drop = table.demandSlope * committed;
        return drop + side * tolerance(intercepts, drop);
      };
      const [least, most] = [shiftAt(low, lowSide), shiftAt(high, highSide)];
      for (const intercept of intercepts) {
        const { start } = table.pieceAt(intercept - least);
        if (start > intercept - most) return (intercept - start) / table.demandSlope;
      }
    }
    return undefined;
  }

  clear(committed: number, record: Recorder): boolean {
    const cleared = blankReading();
    return this.groups.every((group) => clearGroup(group, group.table, committed, record, cleared));
  }

  runs(committed: number): Run[] {
    return this.groups.flatMap((group) => {
      const { table, states, intercepts } = group;
      const drop = table.demandSlope * committed;
      const totalAt = (intercept: number): number => committed + supplyAt(table, intercept - drop);
      const runs: Run[] = [];
      for (let first = 0, end: number; first < states.length; first = end) {
        end = countUpTo(intercepts, table.pieceAt(intercepts[first] - drop).end + drop, first + 1);
        runs.push({ ...momentsOf(group, first, end), like: states[first], totalAt });
      }
      return runs;
    });
  }
}

function supplyAt(table: Prices, z: number): number {
  return supplyOn(table.pieceAt(z), z);
}

function tolerance(intercepts: number[], drop: number): number {
  return ON_KNOT * (Math.abs(intercepts[0]) + Math.abs(intercepts[intercepts.length - 1]) + drop);
}

/** For tables that are read only once, and so are made one at a time and never kept. */
export function tableClearing({ industries, probabilities }: ClearingProblem, pricesIn: PricesIn): Clearing {
  const groups = stateGroupsOf(industries, probabilities);
  return {
    needsPolish: false,
    clear(committed, record) {
      const cleared = blankReading();
      return (
        groups?.every((group) => {
          const table = pricesIn(group.states[0], group.demandSlope);
          return table !== undefined && clearGroup(group, table, committed, record, cleared);
        }) ?? false
      );
    },
  };
}

function clearGroup(
  { states, intercepts, demandSlope }: StateGroup,
  table: Prices,
  committed: number,
  record: Recorder,
  cleared: Cleared,
): boolean {
  let piece: Piece | undefined;
  cleared.demandSlope = demandSlope;
  for (let k = 0; k < states.length; k++) {
    const z = intercepts[k] - demandSlope * committed;
    if (!piece || z >= piece.end) piece = table.pieceAt(z);
    cleared.total = committed + supplyOn(piece, z);
    cleared.price = priceOn(piece, z);
    cleared.passThrough = piece.passThrough;
    cleared.activeSet = piece.activeSet;
    cleared.convexity = demandSlope * piece.rises;
    if (!record(states[k], cleared)) return false;
  }
  return true;
}

function blankReading(): Cleared {
  return {
    total: NaN,
    side: AFTER,
    price: NaN,
    demandSlope: NaN,
    curvature: 0,
    passThrough: NaN,
    activeSet: 0,
    convexity: NaN,
  };
}
