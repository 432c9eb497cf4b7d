import { AFTER, BEFORE } from '../../economics/curve';
import { combineActiveSets } from '../../economics/firm-cost';
import type { Producer } from '../producer';
import type { Cleared } from './clearing';
import type { Industry } from './industry';

/** The followers' equilibrium where the price would be `z` if they made nothing. */
interface PricePoint {
  z: number;
  price: number;
  /** d(price)/dz. */
  passThrough: number;
  activeSet: number;
}

interface Cell {
  low: PricePoint;
  high: PricePoint;
  /** Whether a cubic through its ends is accurate. */
  isSmooth: boolean;
  halves: [Cell, Cell] | undefined;
}

/** Of a cubic at the middle of a cell, as a share of the range of prices. It is then used on each half, which is 16 times better. */
const TOLERANCE = 2e-12;
/** A cell this narrow, as a share of that range, holds a kink and few states. Those are cleared exactly. */
const NARROWEST = 2 ** -16;

/**
 * Under linear demand with one slope, and one set of costs, every state's price is the same function of z. With curved costs
 * that is not piecewise linear, so it is tabulated as needed, always at the same places, and read by cubic Hermite interpolation.
 */
export class PriceCurve {
  private readonly root: Cell;
  private readonly range: number;

  private constructor(
    private readonly followers: readonly Producer[],
    private readonly demandSlope: number,
    lowestPrice: number,
    highestPrice: number,
  ) {
    this.range = highestPrice - lowestPrice;
    this.root = {
      low: this.pointAt(lowestPrice),
      high: this.pointAt(highestPrice),
      isSmooth: false,
      halves: undefined,
    };
  }

  /** Demand must be a falling line with one slope, and each follower have one reply. Nothing if costs differ between states. */
  static of(industries: readonly Industry[], reach: number): PriceCurve | undefined {
    const [{ followers }] = industries;
    if (industries.some((one) => one.followers !== followers)) return undefined;
    let [lowest, highest] = [Infinity, -Infinity];
    for (const industry of industries) {
      lowest = Math.min(lowest, industry.price(reach));
      highest = Math.max(highest, industry.price(0));
    }
    return new PriceCurve(followers, industries[0].terms(0, AFTER).demandSlope, lowest, highest);
  }

  /** Nothing beside a kink. */
  clear(industry: Industry, committed: number): Cleared | undefined {
    const { demandSlope } = this;
    const z = industry.price(committed);
    let cell = this.root;
    if (!(z >= cell.low.z && z <= cell.high.z)) return undefined;
    while (!cell.isSmooth) {
      if (cell.high.price - cell.low.price <= NARROWEST * this.range) return undefined;
      const [lower, upper] = (cell.halves ??= this.halved(cell));
      cell = z <= lower.high.z ? lower : upper;
    }
    const { price, passThrough, activeSet } = interpolated(cell, z);
    const total = committed + Math.max(0, z - price) / demandSlope;
    return { total, side: AFTER, price, demandSlope, curvature: 0, passThrough, activeSet };
  }

  private halved(cell: Cell): [Cell, Cell] {
    const { low, high } = cell;
    const middle = this.pointAt((low.price + high.price) / 2);
    const guess = interpolated(cell, middle.z);
    const error =
      Math.abs(guess.price - middle.price) + (Math.abs(guess.passThrough - middle.passThrough) * (high.z - low.z)) / 8;
    const isSmooth = low.activeSet === high.activeSet && error <= TOLERANCE * this.range;
    return [
      { low, high: middle, isSmooth, halves: undefined },
      { low: middle, high, isSmooth, halves: undefined },
    ];
  }

  private pointAt(price: number): PricePoint {
    const { demandSlope } = this;
    let [supplied, supplyRate, activeSet] = [0, 0, 0];
    for (const { cost, copies, conduct = 1, forward = 0 } of this.followers) {
      const reply = cost.reply(price + conduct * demandSlope * forward, conduct * demandSlope, BEFORE);
      supplied += copies * reply.output;
      supplyRate += copies * reply.responsiveness;
      activeSet = combineActiveSets(activeSet, reply.activeSet);
    }
    return { z: price + demandSlope * supplied, price, passThrough: 1 / (1 + demandSlope * supplyRate), activeSet };
  }
}

/** Hermite's cubic. */
function interpolated({ low, high }: Cell, z: number): PricePoint {
  const width = high.z - low.z;
  const t = (z - low.z) / width;
  const chord = (high.price - low.price) / width;
  const square = 3 * chord - 2 * low.passThrough - high.passThrough;
  const cube = low.passThrough + high.passThrough - 2 * chord;
  return {
    z,
    price: low.price + width * t * (low.passThrough + t * (square + t * cube)),
    passThrough: low.passThrough + t * (2 * square + 3 * t * cube),
    activeSet: low.activeSet,
  };
}
