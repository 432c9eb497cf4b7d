import { FULL_PRECISION, globalMaximum, type Objective, type Probe } from '../optimize/global-maximum';
import { between, minus, product, type Interval } from '../support/interval';
import { best, clamp, spaced } from '../support/numbers';
import { AFTER, BEFORE, middleKink, NO_KINKS } from './curve';
import { turnover, type FirmCost } from './firm-cost';

/** What a decision maker gets for its output, before costs: its revenue, or for a planner what the output is worth. */
export interface Benefit {
  readonly kinks: readonly number[];
  readonly hasBounds: boolean;
  /** Set where it is a sum over so many states that it has countless slight kinks, and each reading is slow. */
  readonly isRough?: boolean;
  at(output: number): { value: number; slopeBefore: number; slopeAfter: number };
  slopeWithin(low: number, high: number): Interval;
}

export interface BestOutput {
  output: number;
  /** Benefit less cost. */
  value: number;
  isProved: boolean;
}

/** Well inside the gain that counts as a deviation. */
const FINE = { gap: 1e-11, precision: FULL_PRECISION };
const ROUGH = { gap: 1e-8, precision: 1e-10 };
/** With bounds a search takes a few dozen cells, unless they are very loose. Without, this is its grid. */
const MOST_CELLS = { bounded: 600, unbounded: 96 };
const FIRST_CELLS = 2;
/** As a share of the range. */
const ALMOST_NOTHING = 2 ** -40;

/** The output from `low` to `high` at which benefit less cost is highest, whatever their shapes. */
export function bestOutput(benefit: Benefit, cost: FirmCost, { low, high }: Interval): BestOutput {
  const { gap, precision } = benefit.isRough ? ROUGH : FINE;
  const objective: Objective<Probe> = {
    at(output) {
      const { value, slopeBefore, slopeAfter } = benefit.at(output);
      const spent = cost.cost(output);
      return {
        position: output,
        value: Number.isNaN(value - spent) ? -Infinity : value - spent,
        slopeBefore: slopeBefore - cost.marginalCost(output, BEFORE),
        slopeAfter: slopeAfter - cost.marginalCost(output, AFTER),
        scale: turnover(value, spent, cost),
      };
    },
    bounds: (a, b) => ({
      upperBound: Infinity,
      slope: minus(benefit.slopeWithin(a.position, b.position), cost.marginalCostWithin(a.position, b.position)),
    }),
    breakWithin(a, b) {
      const kink = middleKink(benefit.kinks, a.position, b.position) ?? middleKink(cost.kinks, a.position, b.position);
      return kink === undefined ? undefined : [objective.at(kink)];
    },
  };
  const start = spaced(low, high, FIRST_CELLS + 1).map((output) => objective.at(output));
  // Where the price has a pole, selling almost nothing may earn far more than selling nothing.
  if (low === 0 && high > 0 && !Number.isFinite(benefit.at(0).slopeAfter))
    start.splice(1, 0, objective.at(ALMOST_NOTHING * high));
  const { highest, candidates, isProved } = globalMaximum([{ objective, probes: start }], {
    gap,
    precision,
    mostCells: benefit.hasBounds ? MOST_CELLS.bounded : MOST_CELLS.unbounded,
  });
  // A probe beside a peak can be higher by rounding, and is less exact.
  const peak = best(candidates, ({ value }) => value);
  const chosen = peak && highest && peak.value >= highest.value - gap * highest.scale ? peak : highest;
  return { output: chosen?.position ?? low, value: chosen?.value ?? -Infinity, isProved };
}

/** No output in the range earns more at this price. `spent` is the cost of the least of them. */
export function saleUpperBound(
  price: number,
  { low, high }: Interval,
  spent: number,
  leastMarginalCost: number,
): number {
  return product(low, price) - spent + product(Math.max(0, price - leastMarginalCost), high - low);
}

/** The same for a firm that has sold some already, and so minds the price only on the rest, which may be below zero. */
export function hedgedUpperBound(
  price: Interval,
  sold: number,
  ...sale: [outputs: Interval, spent: number, leastMarginalCost: number]
): number {
  const atHigh = saleUpperBound(price.high, ...sale) - product(sold, price.high);
  if (sale[0].low >= sold) return Number.isNaN(atHigh) && sold > 0 ? Infinity : atHigh;
  const bound = Math.max(atHigh, saleUpperBound(price.low, ...sale) - sold * price.low);
  return Number.isNaN(bound) ? Infinity : bound;
}

/** The best output in a range for a firm that cannot move the price; the smallest among equals. */
export function bestSale(price: number, cost: FirmCost, range: Interval): number {
  if (cost.isConvex) return clamp(cost.reply(price, 0, BEFORE).output, range.low, range.high);
  const revenue: Benefit = {
    kinks: NO_KINKS,
    hasBounds: true,
    at: (output) => ({ value: price * output, slopeBefore: price, slopeAfter: price }),
    slopeWithin: () => between(price, price),
  };
  return bestOutput(revenue, cost, range).output;
}
