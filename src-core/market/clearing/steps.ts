import { AFTER, BEFORE, ON_KINK, type Side } from '../../economics/curve';
import type { DemandCurve } from '../../economics/demand-curve';
import { netPrice, type Tax } from '../../economics/tax';
import { rootAtAnyScale } from '../../optimize/scan';
import type { Interval } from '../../support/interval';
import { weaklyMemoised } from '../../support/memo';
import { countUpTo } from '../../support/sorted';
import type { Producer } from '../producer';

interface Demand {
  demand: DemandCurve;
  tax: Tax;
}

/** The rounding in a price, as a share of it. */
const SAME_PRICE = 1e-14;
/** A price this far from a level, as a share of it, no longer ties with it. */
const CLEAR_OF_LEVEL = 4 * SAME_PRICE;

/** Null unless some price taker has a flat cost. States with the same costs share one. */
export const stepsOf = weaklyMemoised((followers: readonly Producer[]): Steps | null => {
  const levels = followers
    .filter(({ conduct, objective, stepAt }) => stepAt !== undefined || (conduct === 0 && !objective))
    .flatMap(({ cost, stepAt }) => stepAt ?? cost.flatLevels());
  return levels.length > 0 ? new Steps([...new Set(levels)].sort((a, b) => a - b)) : null;
});

/**
 * The net prices at which price takers' supply steps up. The total at which demand meets one differs from state to
 * state, and hundreds of plants over a year of hours have too many to list, so each is found when it is asked for.
 */
export class Steps {
  constructor(private readonly levels: readonly number[]) {}

  /** The level that a price meets but for rounding. `fall` is the total times the slope of demand. */
  levelNear(price: number, fall: number, tax: Tax): number | undefined {
    const { levels } = this;
    const received = netPrice(price, tax);
    const above = Math.min(countUpTo(levels, received), levels.length - 1);
    const level =
      above > 0 && received - levels[above - 1] < levels[above] - received ? levels[above - 1] : levels[above];
    const rounding = ON_KINK * Math.abs(fall * (1 - tax.adValorem) || 0) + SAME_PRICE * Math.abs(price);
    return Math.abs(received - level) <= rounding && rounding < Infinity ? level : undefined;
  }

  levelAt({ demand, tax }: Demand, total: number): number | undefined {
    const { value, slope } = demand.price.at(total);
    return this.levelNear(value, slope * total, tax);
  }

  /** Where demand is flat at a level, supply does not jump along it. */
  totalAt({ demand, tax }: Demand, total: number): number | undefined {
    const { value, slope } = demand.price.at(total);
    const level = slope < 0 ? this.levelNear(value, slope * total, tax) : undefined;
    if (level === undefined) return undefined;
    return Math.max(0, total - (netPrice(value, tax) - level) / (slope * (1 - tax.adValorem)));
  }

  totalWithin(market: Demand, low: number, high: number): number | undefined {
    const { first, end } = this.levelsBetween(market, low, high);
    return first < end ? this.totalFor(market, this.levels[(first + end) >> 1], low, high) : undefined;
  }

  totalsUpTo(market: Demand, top: number): number[] {
    const { first, end } = this.levelsBetween(market, 0, top);
    return this.levels.slice(first, end).flatMap((level) => this.totalFor(market, level, 0, top) ?? []);
  }

  /** Narrows bounds on the price between two totals, so that a step at an end is either in them or clear of them. */
  pricesWithin(market: Demand, totals: Interval, prices: Interval, ends: 'open' | 'closed'): Interval {
    const beside = (total: number, side: Side): number | undefined => {
      const level = this.levelAt(market, total);
      const gap = ends === 'closed' ? 0 : CLEAR_OF_LEVEL * Math.abs(level ?? 0) || 4 * Number.MIN_VALUE;
      return level === undefined ? undefined : level + side * gap;
    };
    const [low, high] = [beside(totals.high, AFTER) ?? prices.low, beside(totals.low, BEFORE) ?? prices.high];
    return low <= high ? { low, high } : prices;
  }

  /** The indexes of those that the price passes, and meets at neither end. */
  private levelsBetween(market: Demand, low: number, high: number): { first: number; end: number } {
    const { demand, tax } = market;
    const priceAt = (total: number): number =>
      this.levelAt(market, total) ?? netPrice(demand.price.at(total).value, tax);
    const [lowest, highest] = [priceAt(Math.min(high, demand.end?.at ?? Infinity)), priceAt(low)];
    if (!(lowest < highest)) return { first: 0, end: 0 };
    const end = countUpTo(this.levels, highest);
    return { first: countUpTo(this.levels, lowest), end: this.levels[end - 1] === highest ? end - 1 : end };
  }

  /** Nothing where the price passes the level between two neighbouring numbers, as it may beside a pole. */
  private totalFor(market: Demand, level: number, low: number, high: number): number | undefined {
    const { demand, tax } = market;
    const { line, price, end } = demand;
    const excess = (total: number): number => netPrice(price.at(total).value, tax) - level;
    const last = Math.min(high, end?.at ?? Infinity);
    const total = line
      ? (netPrice(line.intercept, tax) - level) / (line.slope * (1 - tax.adValorem))
      : rootAtAnyScale(excess, low, last, excess(low), excess(last));
    return total > low && total < high && this.levelAt(market, total) === level ? total : undefined;
  }
}
