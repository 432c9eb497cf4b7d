import { hedgedUpperBound } from '../../economics/best-output';
import { TIE } from '../../optimize/global-maximum';
import { scaled, type Interval } from '../../support/interval';
import { best, clamp, indices, sum } from '../../support/numbers';
import type { EntryConfiguration } from '../entry/configuration';
import { isExplored, type EntryInterval, type EntryMap, type ExploredInterval } from '../entry/entry-map';
import { withMove, type ProfitPoint, type Turn } from '../game';
import { bestResponse, SAME_MOVE, type BestResponse, type Gap } from './best-response';

/** Intervals explored and configurations confirmed for one move. Past this, the best that is known is taken unproved. */
const MOST_STEPS = 1500;
/** The end of an interval is known to about this share of it, and profits on two ends tie no more closely. */
const EDGE_TIE = 100 * TIE;
/** Intervals without a bound are all searched until there have been this many, and they took this much work at one point each. */
const SEARCHED_IN_FULL = { intervals: 12, work: 2 ** 17 };
/** The Lipschitz constant is then estimated as this many times the steepest chord nearby. */
const SAFETY_FACTOR = 2;

/**
 * A leader's profit jumps wherever the entrants change, so each interval of the entry map is searched as a game of its
 * own, ends included, by branch and bound. Intervals whose entrants `admits` rejects are passed over.
 */
export function bestResponseWithEntry(
  map: EntryMap,
  turn: Turn,
  admits: (entrants: EntryConfiguration) => boolean = () => true,
): BestResponse | undefined {
  return new IntervalSearch(map, turn, admits).run();
}

class IntervalSearch {
  /** What the other leaders commit. */
  private readonly others: number;
  private readonly moves: Interval;
  /** The same range, in the leaders' total. */
  private readonly totals: Interval;
  private readonly searched = new Map<EntryInterval, BestResponse | undefined>();
  private readonly upperBounds = new Map<EntryInterval, number>();
  /** The best responses whose entrants have been confirmed, the highest first. */
  private readonly confirmed: BestResponse[] = [];
  private readonly gaps: Gap[] = [];
  private steps = 0;

  constructor(
    private readonly map: EntryMap,
    private readonly turn: Turn,
    private readonly admits: (entrants: EntryConfiguration) => boolean,
  ) {
    this.others = sum(withMove(turn, 0));
    this.moves = turn.range ?? { low: 0, high: map.stage.game.largestMove(turn) };
    this.totals = scaled(this.moves, 1, this.others);
  }

  run(): BestResponse | undefined {
    for (let interval = this.next(); interval; interval = this.next()) {
      const found = this.searched.get(interval);
      if (!isExplored(interval)) this.explore(interval);
      else if (!found) this.search(interval);
      else this.confirm(interval, found);
    }
    return this.result();
  }

  /** The interval with the highest upper bound, unless that falls short of a confirmed response. */
  private next(): EntryInterval | undefined {
    const intervals = this.map.touching(this.totals);
    const isOpen = (one: EntryInterval): boolean =>
      isExplored(one) ? this.admits(one.entrants) : this.steps < MOST_STEPS;
    const proved = intervals.map((one) => (isOpen(one) ? this.upperBoundOf(one) : -Infinity));
    const enough = Math.max(SEARCHED_IN_FULL.intervals, SEARCHED_IN_FULL.work / this.map.stage.game.work);
    const bounds = this.searched.size >= enough ? this.withEstimates(intervals, proved) : proved;
    const place = best(indices(intervals.length), (k) => bounds[k]);
    const incumbent = this.confirmed.at(0)?.point;
    const floor = incumbent ? incumbent.value - EDGE_TIE * incumbent.scale : -Infinity;
    return place === undefined || bounds[place] < floor ? undefined : intervals[place];
  }

  private explore(interval: EntryInterval): void {
    this.map.explore(interval, this.totals);
    this.steps++;
  }

  private search(interval: ExploredInterval): void {
    const { map, turn } = this;
    const range = this.movesIn(map.usable(interval));
    const found = bestResponse(map.stage.gameWith(interval.entrants), { ...turn, range });
    this.gaps.push(...(found?.gaps ?? [{ move: (range.low + range.high) / 2, cause: 'outputs' as const }]));
    this.searched.set(interval, found);
    this.upperBounds.set(interval, found?.point.value ?? -Infinity);
  }

  /** If other entrants are taken at the best move, the map is redrawn there and the search goes on. */
  private confirm(interval: ExploredInterval, found: BestResponse): void {
    const verdict =
      this.steps++ < MOST_STEPS ? this.map.confirm(interval, this.others + found.point.move) : { isProved: false };
    if (!verdict) return;
    this.confirmed.push({ ...found, isEntryProved: verdict.isProved });
    this.upperBounds.set(interval, -Infinity);
  }

  /** The smallest of the best moves wins a tie. */
  private result(): BestResponse | undefined {
    const { map, confirmed } = this;
    const winner = best(confirmed, ({ point }) => -point.move);
    if (!winner) return undefined;
    const intervals = map.touching(this.totals);
    const peaks = intervals.flatMap((interval) => this.searched.get(interval) ?? []);
    const ties = confirmed
      .flatMap(({ point, ties: own }) => [point, ...own])
      .filter(({ move }) => move > winner.point.move * (1 + SAME_MOVE));
    const isBounded =
      this.steps < MOST_STEPS &&
      map.stage.ranksByPrice &&
      map.intervals.every(({ gap }) => !gap) &&
      intervals.every((interval) => isExplored(interval) || this.upperBoundOf(interval) < Infinity);
    return {
      ...winner,
      ties: ties.sort((a, b) => a.move - b.move),
      gaps: [...this.gaps, ...this.entryGaps()],
      otherPeaks: peaks.map(({ point }) => point),
      isProved: isBounded && winner.isEntryProved === true && peaks.every(({ isProved }) => isProved),
    };
  }

  private entryGaps(): Gap[] {
    return this.map.intervals.flatMap(({ gap, ...interval }) => {
      if (!gap || interval.low > this.totals.high || interval.high < this.totals.low) return [];
      const { low, high } = this.movesIn(interval);
      const cause = gap.isProved ? 'no-stable-entrants' : 'entrants';
      return { move: clamp(gap.committed - this.others, low, high), cause };
    });
  }

  /** Until an interval is searched: the most that the leader could earn at its highest price. */
  private upperBoundOf(interval: EntryInterval): number {
    const known = this.upperBounds.get(interval);
    if (known !== undefined) return known;
    const { cost, forward = 0 } = this.map.stage.game.economy.leaders[this.turn.leader];
    const [price, moves] = [interval.highestPrice(), this.movesIn(interval)];
    const bound = hedgedUpperBound(
      { low: -Infinity, high: price },
      forward,
      moves,
      cost.cost(moves.low),
      cost.marginalCostWithin(moves.low, moves.high).low,
    );
    const upperBound = Number.isNaN(bound) || price === Infinity ? Infinity : bound;
    this.upperBounds.set(interval, upperBound);
    return upperBound;
  }

  /** Puts estimates in place of the infinite bounds of unexplored intervals. */
  private withEstimates(intervals: EntryInterval[], bounds: number[]): number[] {
    const explored = intervals.filter(isExplored);
    const points = explored.map((interval) => this.searched.get(interval)?.point);
    const isRejected = explored.map(({ entrants }) => !this.admits(entrants));
    let before = 0;
    return intervals.map((interval, k) => {
      if (isExplored(interval)) before++;
      if (isExplored(interval) || bounds[k] < Infinity) return bounds[k];
      if (isRejected[before - 1] && isRejected[before]) return -Infinity;
      return lipschitzBound([-2, -1, 0, 1].map((by) => points[before + by]));
    });
  }

  private movesIn({ low, high }: Interval): Interval {
    const { others, moves } = this;
    return { low: clamp(low - others, moves.low, moves.high), high: clamp(high - others, moves.low, moves.high) };
  }
}

/** An estimated upper bound in an unexplored interval, from the best points of the two searched ones on each side. */
function lipschitzBound([farLeft, left, right, farRight]: (ProfitPoint | undefined)[]): number {
  // An unsearched neighbour has an infinite bound, so it is searched first, and this interval next.
  if (!left || !right) return Number.MAX_VALUE;
  const chordSlope = (a?: ProfitPoint, b?: ProfitPoint): number =>
    a && b && b.move > a.move ? Math.abs(b.value - a.value) / (b.move - a.move) : 0;
  const slope =
    SAFETY_FACTOR * Math.max(chordSlope(farLeft, left), chordSlope(left, right), chordSlope(right, farRight));
  return (left.value + right.value + slope * (right.move - left.move)) / 2;
}
