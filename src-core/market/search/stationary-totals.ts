import { pairs } from 'd3-array';
import { AFTER, BEFORE, type Side } from '../../economics/curve';
import { bracketedRoot } from '../../optimize/root';
import { midpoint } from '../../optimize/scan';
import { between, product, type Interval } from '../../support/interval';
import { clamp, sum } from '../../support/numbers';
import type { PriceReading, ResidualPrice } from '../clearing/clearing';
import type { Game } from '../game';
import type { Producer } from '../producer';
import { gridUpTo, type SearchBounds } from '../search-bounds';

/** A total of the leaders' outputs, and the range in which each leader's own must lie for it to be an equilibrium. */
export interface StationaryPoint {
  committed: number;
  ranges: Interval[];
}

/** A missing one makes nothing. */
type Leaders = readonly (Producer | undefined)[];

export interface StationaryPoints {
  points: StationaryPoint[];
  /** Whether bounds leave no other solution. */
  isComplete: boolean;
}

interface Scan {
  within: Interval;
  /** Even steps of the first grid. */
  steps: number;
  /** Whether the price has bounds on its slope, by which cells are ruled out or halved. */
  usesBounds: boolean;
}

/** Cells this narrow, as a share of their position, are one point. */
const POINT = 1e-12;
/** Bounds leave a cell or two open beside each solution, so this serves dozens. */
const MOST_CELLS = 4000;
const STEPS_WITH_BOUNDS = 4;

/** What a leader would make if the price had this slope in its output. */
export function replyTo(leader: Producer | undefined, price: number, priceSlope: number, side: Side): number {
  if (!leader) return 0;
  const { cost, forward = 0 } = leader;
  const fall = Math.max(0, -priceSlope);
  // Under a sheer fall it makes just what it has sold.
  return fall === Infinity && forward > 0
    ? Math.min(forward, cost.capacity)
    : cost.reply(price + product(forward, fall), fall, side).output;
}

/** Of leaders who know how the followers will reply. None are found unless the game is aggregative. */
export function stationaryTotalsIn(game: Game, leaders: Leaders, within: Interval): StationaryPoints {
  const residual = game.isAggregative ? game.residualPrice?.() : undefined;
  if (!residual) return { points: [], isComplete: false };
  const { bounds, strategy } = game.economy;
  const { followsKinks, gridSteps } = strategy.resolution;
  const usesBounds =
    game.hasBounds && followsKinks && !bounds.isOpen && leaders.every((leader) => leader?.cost.isConvex ?? true);
  const steps = usesBounds ? STEPS_WITH_BOUNDS : gridSteps.stationary;
  return stationaryTotals(residual, leaders, bounds, { within, steps, usesBounds });
}

/**
 * Leaders matter to one another only through their total, so their first-order conditions are one equation in it: the
 * outputs that each would choose there must add up to it. On a kink of the price each has a range.
 */
export function stationaryTotals(
  residual: ResidualPrice,
  leaders: Leaders,
  bounds: SearchBounds,
  scan: Scan,
): StationaryPoints {
  const { within, usesBounds } = scan;
  const condition = new AggregateCondition(residual, leaders);
  const cells: [PriceReading, PriceReading][] = [];
  function addCells(ends: (PriceReading | undefined)[]): void {
    for (const [a, b] of pairs(ends)) if (a && b) cells.push([a, b]);
  }
  const readings = firstReadings(residual, bounds, scan);
  for (const reading of readings) condition.addIfSolution(reading);
  addCells(readings);

  let isComplete = usesBounds && readings.every(Boolean);
  for (let next = 0; next < cells.length; next++) {
    const [a, b] = cells[next];
    if (usesBounds && condition.isRuledOut(a, b)) continue;
    const isPoint = b.committed - a.committed <= POINT * Math.max(b.committed, POINT * within.high);
    const isContinuum = condition.isSolution(a) && condition.isSolution(b);
    if (!usesBounds || isPoint || isContinuum || next > MOST_CELLS) {
      isComplete &&= isPoint;
      condition.addCrossing(a, b);
      continue;
    }
    const middle = residual.kinkWithin?.(a, b) ?? residual.at(midpoint(a.committed, b.committed));
    condition.addIfSolution(middle);
    isComplete &&= middle !== undefined;
    addCells([a, middle, b]);
  }
  return { points: condition.solutions(), isComplete };
}

function firstReadings(
  residual: ResidualPrice,
  bounds: SearchBounds,
  { within, steps }: Scan,
): (PriceReading | undefined)[] {
  const lowest = residual.at(within.low);
  // The smallest steps serve only to come close to a pole.
  const smallest = lowest && !bounds.isOpen ? Math.max(within.low, within.high / steps / 2) : within.low;
  const grid = gridUpTo(within.high, steps, bounds.isOpen && within.high >= bounds.top);
  return [lowest, ...grid.filter((committed) => committed > smallest).map((committed) => residual.at(committed))];
}

/** The equation in the leaders' total, and its solutions so far. */
class AggregateCondition {
  private readonly found: (StationaryPoint & { price: number })[] = [];
  /** A sole leader whose marginal cost falls has no one reply to a price, so the sign of its marginal profit stands in. */
  private readonly nonconvex: Producer | undefined;

  constructor(
    private readonly residual: ResidualPrice,
    private readonly leaders: Leaders,
  ) {
    const present = leaders.filter((leader) => leader !== undefined);
    this.nonconvex = present.length === 1 && !present[0].cost.isConvex ? present[0] : undefined;
  }

  isSolution(reading: PriceReading): boolean {
    return this.excess(reading, AFTER) <= 0 && this.excess(reading, BEFORE) >= 0;
  }

  /** Replies rise with the price and move one way with its steepness, so the cell's corners bound them. */
  isRuledOut(a: PriceReading, b: PriceReading): boolean {
    // At the very edge of a kink a reading and a bound can take different sides, so a change of sign has the last word.
    if (this.excess(a, AFTER) * this.excess(b, BEFORE) < 0) return false;
    const slope = this.residual.slopeWithin(a, b);
    if (!Number.isFinite(slope.low)) return false;
    const [least, most] = ([BEFORE, AFTER] as const).map((side) => {
      const [steep, flat] = [slope.low, slope.high].map((one) =>
        this.replies((side === BEFORE ? b : a).price, one, side),
      );
      return sum(steep.map((reply, k) => (side === BEFORE ? Math.min : Math.max)(reply, flat[k])));
    });
    return least > b.committed || most < a.committed;
  }

  addIfSolution(reading: PriceReading | undefined): void {
    if (reading && this.isSolution(reading)) this.add(reading, reading);
  }

  addCrossing(a: PriceReading, b: PriceReading): void {
    const { residual } = this;
    const [atLow, atHigh] = [this.excess(a, AFTER), this.excess(b, BEFORE)];
    if (!(atLow * atHigh < 0)) return;
    const excessAt = (committed: number): number => {
      const reading = residual.at(committed);
      return reading ? this.excess(reading, AFTER) : NaN;
    };
    const { low, high } = bracketedRoot(excessAt, { low: a.committed, high: b.committed, atLow, atHigh });
    const first = low === a.committed ? { ...a, slopeBefore: a.slopeAfter } : residual.at(low);
    const last = high === b.committed ? { ...b, slopeAfter: b.slopeBefore } : residual.at(high);
    if (first && last) this.add(first, last);
  }

  /** Where the price is level at a leader's cost, every total over a range is a solution, and its two ends stand for it. */
  solutions(): StationaryPoint[] {
    return this.found.filter(({ committed, price }) => {
      const alike = this.found.filter((other) => other.price === price);
      return !(
        alike.some((other) => other.committed < committed) && alike.some((other) => other.committed > committed)
      );
    });
  }

  private add(a: PriceReading, b: PriceReading): void {
    const [lows, highs] = this.nonconvex
      ? [a, b].map(({ committed }) => this.leaders.map((leader) => (leader ? committed : 0)))
      : [this.replies(b.price, b.slopeAfter, BEFORE), this.replies(a.price, a.slopeBefore, AFTER)];
    const ranges = lows.map((low, k) => between(low, highs[k]));
    const committed = clamp(sum(ranges.map(({ low }) => low)), a.committed, b.committed);
    this.found.push({ committed, ranges, price: a.price });
  }

  /** How much more than the total the leaders would make: at least, on the side of more output, and at most on the other. */
  private excess({ committed, price, slopeBefore, slopeAfter }: PriceReading, side: Side): number {
    const { nonconvex } = this;
    const slope = side === AFTER ? slopeAfter : slopeBefore;
    if (!nonconvex) return sum(this.replies(price, slope, side === AFTER ? BEFORE : AFTER)) - committed;
    const canMakeLess = committed > 0 || side === AFTER;
    const { cost, forward = 0 } = nonconvex;
    return canMakeLess ? price + product(committed - forward, slope) - cost.marginalCost(committed, side) : 0;
  }

  private replies(price: number, slope: number, side: Side): number[] {
    return this.leaders.map((leader) => replyTo(leader, price, slope, side));
  }
}

/** On the better side of a jump a leader must not want to move further into the interval; the jump may hold it from the other side. */
export function onJump(
  game: Game,
  leaders: Leaders,
  committed: number,
  end: 'start' | 'end',
): StationaryPoint | undefined {
  const reading = game.residualPrice?.().at(committed);
  if (!reading) return undefined;
  const { price, slopeBefore, slopeAfter } = reading;
  const ranges = leaders.map((leader): Interval =>
    end === 'start'
      ? { low: replyTo(leader, price, slopeAfter, BEFORE), high: leader?.cost.capacity ?? 0 }
      : { low: 0, high: replyTo(leader, price, slopeBefore, AFTER) },
  );
  const isPossible = sum(ranges.map(({ low }) => low)) <= committed && sum(ranges.map(({ high }) => high)) >= committed;
  return isPossible ? { committed, ranges } : undefined;
}
