import { TIE } from '../../optimize/global-maximum';
import type { Interval } from '../../support/interval';
import { best, clamp, indices, sum } from '../../support/numbers';
import { isExplored, type EntryMap, type Stretch } from '../entry/entry-map';
import type { Lineup } from '../entry/lineup';
import { withMove, type ProfitPoint, type Turn } from '../game';
import { saleCeiling } from '../timings/payoff-bounds';
import { bestMove, SAME_MOVE, type BestMove } from './best-move';

/** Stretches explored and lineups confirmed for one move. Past this, the best that is known is taken unproved. */
const MOST_STEPS = 1500;
/** An edge of a stretch is known to about this share of it, and profits on two edges tie no more closely. */
const EDGE_TIE = 100 * TIE;
/** Stretches without a bound are all searched until there have been this many, and they took this much work at one point each. */
const SEARCHED_IN_FULL = { stretches: 12, work: 2 ** 17 };
/** Between searched stretches, profit is then taken to be at most this many times as steep as the chords nearby. */
const STEEPER = 2;

/** A guess at the most that an unexplored stretch holds, from the best points of the two searched ones on each side. */
function guessedPromise([farLeft, left, right, farRight]: (ProfitPoint | undefined)[]): number {
  // Below the infinite promise of a neighbour that has yet to be searched.
  if (!left || !right) return Number.MAX_VALUE;
  const steepness = (a?: ProfitPoint, b?: ProfitPoint): number =>
    a && b && b.move > a.move ? Math.abs(b.value - a.value) / (b.move - a.move) : 0;
  const slope = STEEPER * Math.max(steepness(farLeft, left), steepness(left, right), steepness(right, farRight));
  return (left.value + right.value + slope * (right.move - left.move)) / 2;
}

/**
 * A leader's profit jumps wherever the lineup changes, so each stretch of the map is searched as a game of its own, ends
 * included. The most promising is always taken next: explored if it is unknown, then searched, and then confirmed.
 * Stretches whose lineup `admits` rejects are passed over.
 */
export function bestMoveWithEntry(
  map: EntryMap,
  turn: Turn,
  admits: (lineup: Lineup) => boolean = () => true,
): BestMove | undefined {
  const { stage } = map;
  const { cost } = stage.game.economy.leaders[turn.leader];
  const others = sum(withMove(turn, 0));
  const open = turn.range ?? { low: 0, high: stage.game.largestMove(turn) };
  const wanted = { low: others + open.low, high: others + open.high };
  const movesIn = ({ low, high }: Interval): Interval => ({
    low: clamp(low - others, open.low, open.high),
    high: clamp(high - others, open.low, open.high),
  });
  const searched = new Map<Stretch, BestMove | undefined>();
  const promises = new Map<Stretch, number>();
  function promiseOf(stretch: Stretch): number {
    let promise = promises.get(stretch);
    if (promise === undefined) {
      const moves = movesIn(stretch);
      const ceiling = saleCeiling(
        stretch.highestPrice(),
        moves,
        cost.cost(moves.low),
        cost.marginalCostWithin(moves.low, moves.high).low,
      );
      promises.set(
        stretch,
        (promise = Number.isNaN(ceiling) || stretch.highestPrice() === Infinity ? Infinity : ceiling),
      );
    }
    return promise;
  }

  /** Puts guesses in place of the infinite promises of unexplored stretches. */
  function guessAmong(stretches: Stretch[], promised: number[]): void {
    const explored = stretches.filter(isExplored);
    const points = explored.map((stretch) => searched.get(stretch)?.point);
    const isRejected = explored.map(({ lineup }) => !admits(lineup));
    let before = 0;
    stretches.forEach((stretch, k) => {
      if (isExplored(stretch)) before++;
      else if (promised[k] === Infinity)
        promised[k] =
          isRejected[before - 1] && isRejected[before]
            ? -Infinity
            : guessedPromise([-2, -1, 0, 1].map((by) => points[before + by]));
    });
  }

  const winners: BestMove[] = [];
  let steps = 0;
  for (;;) {
    const isSpent = steps >= MOST_STEPS;
    const touching = map.touching(wanted);
    const promised = touching.map((one) =>
      (isExplored(one) ? admits(one.lineup) : !isSpent) ? promiseOf(one) : -Infinity,
    );
    if (searched.size >= Math.max(SEARCHED_IN_FULL.stretches, SEARCHED_IN_FULL.work / stage.game.work))
      guessAmong(touching, promised);
    const place = best(indices(touching.length), (k) => promised[k]);
    const first = winners.at(0)?.point;
    if (place === undefined || (first && promised[place] < first.value - EDGE_TIE * first.scale)) break;
    const stretch = touching[place];
    const found = searched.get(stretch);
    if (!isExplored(stretch)) {
      map.explore(stretch, wanted);
      steps++;
    } else if (!found) {
      const own = bestMove(stage.gameWith(stretch.lineup), { ...turn, range: movesIn(map.usable(stretch)) });
      searched.set(stretch, own);
      promises.set(stretch, own?.point.value ?? -Infinity);
    } else {
      const confirmed = isSpent ? { isProved: false } : map.confirm(stretch, others + found.point.move);
      steps++;
      if (!confirmed) continue;
      winners.push({ ...found, isLineupProved: confirmed.isProved });
      promises.set(stretch, -Infinity);
    }
  }

  const winner = best(winners, ({ point }) => -point.move);
  if (!winner) return undefined;
  const current = map.touching(wanted).flatMap((stretch) => searched.get(stretch) ?? []);
  const ties = winners
    .flatMap(({ point, ties: own }) => [point, ...own])
    .filter(({ move }) => move > winner.point.move * (1 + SAME_MOVE));
  const isBounded =
    steps < MOST_STEPS &&
    stage.ranksByPrice &&
    map.stretches.every(({ isVoid }) => !isVoid) &&
    map.touching(wanted).every((stretch) => isExplored(stretch) || promiseOf(stretch) < Infinity);
  return {
    ...winner,
    ties: ties.sort((a, b) => a.move - b.move),
    otherPeaks: current.map(({ point }) => point),
    isProved: isBounded && winner.isLineupProved === true && current.every(({ isProved }) => isProved),
  };
}
