import { AFTER, BEFORE, type Side } from '../../economics/curve';
import type { FirmCost } from '../../economics/firm-cost';
import { bracketedRoot } from '../../optimize/root';
import { midpoint } from '../../optimize/scan';
import { between, type Interval } from '../../support/interval';
import { sum } from '../../support/numbers';
import type { PriceReading } from '../clearing/clearing';
import type { Game } from '../game';
import { gridUpTo } from '../search-bounds';

/** A total of the leaders' outputs, and the range in which each leader's own must lie for it to be an equilibrium. */
export interface StationaryPoint {
  committed: number;
  ranges: Interval[];
}

/** Cells this narrow, as a share of their position, are one point. */
const POINT = 1e-12;
/** Bounds leave a cell or two open beside each solution, so this serves dozens. */
const MOST_CELLS = 4000;
/** Even steps where bounds are missing, or where many states' slight kinks would make them slow. */
const STEPS = { withBounds: 4, grid: 96, manyStates: 8 };

/** What a leader would make if the price fell this fast with its output. A missing cost stands for one that makes nothing. */
export function replyTo(cost: FirmCost | undefined, price: number, priceSlope: number, side: Side): number {
  return cost ? cost.reply(price, Math.max(0, -priceSlope), side).output : 0;
}

/**
 * Leaders matter to one another only through their total, so their first-order conditions are one equation in it: the
 * outputs that each would choose there must add up to it. On a kink of the price each has a range.
 * `isComplete` says that bounds leave no other solution.
 */
export function stationaryTotals(
  game: Game,
  costs: readonly (FirmCost | undefined)[],
  within: Interval,
): { points: StationaryPoint[]; isComplete: boolean } {
  const residual = game.residualPrice?.();
  if (!residual) return { points: [], isComplete: false };
  const { strategy, bounds } = game.economy;
  const replies = (price: number, slope: number, side: Side): number[] =>
    costs.map((cost) => replyTo(cost, price, slope, side));
  const fewest = ({ price, slopeAfter }: PriceReading): number[] => replies(price, slopeAfter, BEFORE);
  const most = ({ price, slopeBefore }: PriceReading): number[] => replies(price, slopeBefore, AFTER);
  const excessAfter = (reading: PriceReading): number => sum(fewest(reading)) - reading.committed;
  const excessBefore = (reading: PriceReading): number => sum(most(reading)) - reading.committed;
  const isSolution = (reading: PriceReading): boolean => excessAfter(reading) <= 0 && excessBefore(reading) >= 0;

  const points: StationaryPoint[] = [];
  const prices = new Map<number, number>();
  const propose = (a: PriceReading, b: PriceReading): void => {
    const [lows, highs] = [fewest(b), most(a)];
    const ranges = lows.map((low, k) => between(low, highs[k]));
    const lowest = sum(ranges.map(({ low }) => low));
    const committed = Math.min(b.committed, Math.max(a.committed, lowest));
    points.push({ committed, ranges });
    prices.set(committed, a.price);
  };
  const proposeCrossing = (a: PriceReading, b: PriceReading): void => {
    const [atLow, atHigh] = [excessAfter(a), excessBefore(b)];
    if (!(atLow * atHigh < 0)) return;
    const excess = (committed: number): number => {
      const reading = residual.at(committed);
      return reading ? excessAfter(reading) : NaN;
    };
    const { low, high } = bracketedRoot(excess, { low: a.committed, high: b.committed, atLow, atHigh });
    const [first, last] = [
      low === a.committed ? { ...a, slopeBefore: a.slopeAfter } : residual.at(low),
      high === b.committed ? { ...b, slopeAfter: b.slopeBefore } : residual.at(high),
    ];
    if (first && last) propose(first, last);
  };
  const isRuledOut = (a: PriceReading, b: PriceReading): boolean => {
    // At the very edge of a kink a reading and a bound can take different sides, so a change of sign has the last word.
    if (excessAfter(a) * excessBefore(b) < 0) return false;
    const slope = residual.slopeWithin(a, b);
    if (!Number.isFinite(slope.low)) return false;
    return (
      sum(replies(b.price, slope.low, BEFORE)) > b.committed || sum(replies(a.price, slope.high, AFTER)) < a.committed
    );
  };

  const hasManyStates = !strategy.resolution.followsKinks;
  const usesBounds =
    game.hasBounds && !hasManyStates && !bounds.isOpen && costs.every((cost) => cost?.isConvex ?? true);
  const steps = STEPS[usesBounds ? 'withBounds' : hasManyStates ? 'manyStates' : 'grid'];
  const grid = gridUpTo(within.high, steps, bounds.isOpen && within.high >= bounds.top);
  const lowest = residual.at(within.low);
  // The smallest steps serve only to come close to a pole.
  const inner = grid.filter(
    (committed) => committed > (lowest && !bounds.isOpen ? Math.max(within.low, within.high / steps / 2) : within.low),
  );
  const readings = [lowest, ...inner.map((committed) => residual.at(committed))];
  const cells: [PriceReading, PriceReading][] = [];
  function addCells(ends: (PriceReading | undefined)[]): void {
    ends.slice(1).forEach((b, k) => {
      const a = ends[k];
      if (a && b) cells.push([a, b]);
    });
  }
  for (const reading of readings) if (reading && isSolution(reading)) propose(reading, reading);
  addCells(readings);

  let isComplete = usesBounds && readings.every(Boolean);
  const narrowest = (b: PriceReading): number => POINT * Math.max(b.committed, POINT * within.high);
  for (let next = 0; next < cells.length; next++) {
    const [a, b] = cells[next];
    if (usesBounds && isRuledOut(a, b)) continue;
    const isPoint = b.committed - a.committed <= narrowest(b);
    const isContinuum = isSolution(a) && isSolution(b);
    if (!usesBounds || isPoint || isContinuum || next > MOST_CELLS) {
      isComplete &&= isPoint;
      proposeCrossing(a, b);
      continue;
    }
    const middle = residual.kinkWithin(a, b) ?? residual.at(midpoint(a.committed, b.committed));
    if (middle && isSolution(middle)) propose(middle, middle);
    isComplete &&= middle !== undefined;
    addCells([a, middle, b]);
  }
  // Where the price is level at a leader's cost, every total over a range is a solution, and its two ends stand for it.
  const isInside = ({ committed }: StationaryPoint): boolean => {
    const price = prices.get(committed);
    const alike = [...prices].flatMap(([other, own]) => (own === price ? [other] : []));
    return alike.some((other) => other < committed) && alike.some((other) => other > committed);
  };
  return { points: points.filter((stationary) => !isInside(stationary)), isComplete };
}
