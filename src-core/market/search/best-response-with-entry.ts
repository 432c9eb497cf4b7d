import { saleUpperBound } from '../../economics/best-output';
import { TIE } from '../../optimize/global-maximum';
import type { Interval } from '../../support/interval';
import { best, clamp, indices, sum } from '../../support/numbers';
import type { EntryConfiguration } from '../entry/configuration';
import { isExplored, type EntryInterval, type EntryMap } from '../entry/entry-map';
import { withMove, type ProfitPoint, type Turn } from '../game';
import { bestResponse, SAME_MOVE, type BestResponse } from './best-response';

/** Stretches explored and lineups confirmed for one move. Past this, the best that is known is taken unproved. */
const MOST_STEPS = 1500;
/** An edge of a stretch is known to about this share of it, and profits on two edges tie no more closely. */
const EDGE_TIE = 100 * TIE;
/** Stretches without a bound are all searched until there have been this many, and they took this much work at one point each. */
const SEARCHED_IN_FULL = { intervals: 12, work: 2 ** 17 };
/** Between searched stretches, profit is then taken to be at most this many times as steep as the chords nearby. */
const STEEPER = 2;

/** A guess at the most that an unexplored stretch holds, from the best points of the two searched ones on each side. */
function lipschitzBound([farLeft, left, right, farRight]: (ProfitPoint | undefined)[]): number {
  // Below the infinite promise of a neighbour that has yet to be searched.
  if (!left || !right) return Number.MAX_VALUE;
  const chordSlope = (a?: ProfitPoint, b?: ProfitPoint): number =>
    a && b && b.move > a.move ? Math.abs(b.value - a.value) / (b.move - a.move) : 0;
  const slope = STEEPER * Math.max(chordSlope(farLeft, left), chordSlope(left, right), chordSlope(right, farRight));
  return (left.value + right.value + slope * (right.move - left.move)) / 2;
}

/**
 * A leader's profit jumps wherever the lineup changes, so each stretch of the map is searched as a game of its own, ends
 * included. The most promising is always taken next: explored if it is unknown, then searched, and then confirmed.
 * Stretches whose lineup `admits` rejects are passed over.
 */
export function bestResponseWithEntry(
  map: EntryMap,
  turn: Turn,
  admits: (entrants: EntryConfiguration) => boolean = () => true,
): BestResponse | undefined {
  const { stage } = map;
  const { cost } = stage.game.economy.leaders[turn.leader];
  const others = sum(withMove(turn, 0));
  const open = turn.range ?? { low: 0, high: stage.game.largestMove(turn) };
  const wanted = { low: others + open.low, high: others + open.high };
  const movesIn = ({ low, high }: Interval): Interval => ({
    low: clamp(low - others, open.low, open.high),
    high: clamp(high - others, open.low, open.high),
  });
  const searched = new Map<EntryInterval, BestResponse | undefined>();
  const known = new Map<EntryInterval, number>();
  function upperBoundOf(interval: EntryInterval): number {
    let bound = known.get(interval);
    if (bound === undefined) {
      const moves = movesIn(interval);
      const saleBound = saleUpperBound(
        interval.highestPrice(),
        moves,
        cost.cost(moves.low),
        cost.marginalCostWithin(moves.low, moves.high).low,
      );
      known.set(
        interval,
        (bound = Number.isNaN(saleBound) || interval.highestPrice() === Infinity ? Infinity : saleBound),
      );
    }
    return bound;
  }

  /** Puts guesses in place of the infinite promises of unexplored stretches. */
  function guessAmong(intervals: EntryInterval[], bounds: number[]): void {
    const explored = intervals.filter(isExplored);
    const points = explored.map((interval) => searched.get(interval)?.point);
    const isRejected = explored.map(({ entrants }) => !admits(entrants));
    let before = 0;
    intervals.forEach((interval, k) => {
      if (isExplored(interval)) before++;
      else if (bounds[k] === Infinity)
        bounds[k] =
          isRejected[before - 1] && isRejected[before]
            ? -Infinity
            : lipschitzBound([-2, -1, 0, 1].map((by) => points[before + by]));
    });
  }

  const winners: BestResponse[] = [];
  let steps = 0;
  for (;;) {
    const isSpent = steps >= MOST_STEPS;
    const touching = map.touching(wanted);
    const bounds = touching.map((one) =>
      (isExplored(one) ? admits(one.entrants) : !isSpent) ? upperBoundOf(one) : -Infinity,
    );
    if (searched.size >= Math.max(SEARCHED_IN_FULL.intervals, SEARCHED_IN_FULL.work / stage.game.work))
      guessAmong(touching, bounds);
    const place = best(indices(touching.length), (k) => bounds[k]);
    const first = winners.at(0)?.point;
    if (place === undefined || (first && bounds[place] < first.value - EDGE_TIE * first.scale)) break;
    const interval = touching[place];
    const found = searched.get(interval);
    if (!isExplored(interval)) {
      map.explore(interval, wanted);
      steps++;
    } else if (!found) {
      const own = bestResponse(stage.gameWith(interval.entrants), { ...turn, range: movesIn(map.usable(interval)) });
      searched.set(interval, own);
      known.set(interval, own?.point.value ?? -Infinity);
    } else {
      const confirmed = isSpent ? { isProved: false } : map.confirm(interval, others + found.point.move);
      steps++;
      if (!confirmed) continue;
      winners.push({ ...found, isEntryProved: confirmed.isProved });
      known.set(interval, -Infinity);
    }
  }

  const winner = best(winners, ({ point }) => -point.move);
  if (!winner) return undefined;
  const current = map.touching(wanted).flatMap((interval) => searched.get(interval) ?? []);
  const ties = winners
    .flatMap(({ point, ties: own }) => [point, ...own])
    .filter(({ move }) => move > winner.point.move * (1 + SAME_MOVE));
  const isBounded =
    steps < MOST_STEPS &&
    stage.ranksByPrice &&
    map.intervals.every(({ isGap }) => !isGap) &&
    map.touching(wanted).every((interval) => isExplored(interval) || upperBoundOf(interval) < Infinity);
  return {
    ...winner,
    ties: ties.sort((a, b) => a.move - b.move),
    otherPeaks: current.map(({ point }) => point),
    isProved: isBounded && winner.isEntryProved === true && current.every(({ isProved }) => isProved),
  };
}
