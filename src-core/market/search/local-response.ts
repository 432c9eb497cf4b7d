import { peakWithin } from '../../optimize/global-maximum';
import { best, clamp, sum } from '../../support/numbers';
import type { Game, ProfitCurve, ProfitPoint, Turn } from '../game';
import { HEAVY_EFFORT } from '../resolution';
import { bestResponse, isHeavy, type BestResponse } from './best-response';
import type { LeaderEquilibrium } from './equilibrium-check';
import type { ContinuationGame, FirstStage } from './first-stage';
import { byNewton } from './leaders-newton';
import { shareOut } from './share-out';
import { stationaryTotalsIn } from './stationary-totals';

/** Peaks within this share of the leader's turnover could change places on another sample. */
const CLOSE_PEAKS = 0.03;
/** Peaks closer than this share of their position are ripples of one. */
const SAME_PEAK = 0.05;
/** On another sample, the leaders' output is sought within this share of what it was. */
export const NEARBY = 0.1;
/** A climb's first step, as a share of the move: about what separates two samples' optima. */
const FIRST_STEP = 5e-4;
/** A replication's optimum is needed only to well within the sampling error that it measures. */
const REPLICATION_PRECISION = 1e-7;

/** The optimum, and every other peak that is nearly as high. */
export function closePeaks({ point, visited, otherPeaks = [] }: BestResponse, distinctBy = SAME_PEAK): ProfitPoint[] {
  const points = visited.filter(({ curve }) => curve === point.curve).sort((a, b) => a.position - b.position);
  const peaks = points
    .filter((other, k) =>
      [points[Math.max(0, k - 1)], points.at(k + 1) ?? other].every(({ value }) => value <= other.value),
    )
    .concat(otherPeaks)
    .filter((other) => point.value - other.value < (CLOSE_PEAKS * Math.max(point.scale, other.scale)) / 2)
    .sort((a, b) => b.value - a.value);
  return peaks.reduce(
    (kept, peak) =>
      kept.every(({ position }) => Math.abs(position - peak.position) > distinctBy * position) ? [...kept, peak] : kept,
    [point],
  );
}

/** On another sample of the same market: climbs from each peak of `near` that could be the highest. It proves nothing. */
export function bestResponseNear(game: Game, turn: Turn, near: BestResponse): BestResponse | undefined {
  const curves = game.profitCurves(turn);
  const [curve] = curves;
  const isExpensive = (one: ProfitCurve): boolean => one.clearsEveryState || isHeavy(one, game);
  if (curves.length !== 1 || curve.tracedBy !== 'move' || !isExpensive(near.point.curve))
    return bestResponse(game, turn);
  // A guide on fewer states leads to the answer itself, and any other to a replication.
  const isReplication = near.point.curve.work >= curve.work;
  const visited = closePeaks(near).flatMap(({ position }) =>
    climb(curve, Math.min(position, curve.top), isReplication ? REPLICATION_PRECISION : HEAVY_EFFORT.precision),
  );
  const point = best(visited, ({ value }) => value);
  return point
    ? { point, game, range: { low: 0, high: curve.top }, ties: [], curves, visited, gaps: near.gaps, isProved: false }
    : bestResponse(game, turn);
}

/** Steps uphill, ever farther, until the slope changes sign, and then finds its root. */
function climb(curve: ProfitCurve, start: number, precision: number): ProfitPoint[] {
  let here = curve.at(start);
  const direction = here.slopeAfter > 0 ? 1 : here.slopeBefore < 0 ? -1 : 0;
  for (let step = direction * FIRST_STEP * (start || curve.top / 100); step !== 0; step *= 3) {
    const position = clamp(here.position + step, 0, curve.top);
    if (position === here.position) break;
    const ahead = curve.at(position);
    const next = (step > 0 ? curve.breakWithin(here, ahead) : curve.breakWithin(ahead, here))?.[0] ?? ahead;
    const peak = step > 0 ? peakWithin(curve, here, next, precision) : peakWithin(curve, next, here, precision);
    if (peak) return peak;
    if (next.value === -Infinity) break;
    here = next;
    if (here.slopeBefore >= 0 && here.slopeAfter <= 0) break;
  }
  return [here];
}

/** On another sample of a market that has been searched in full: the solution closest to its answer, unchecked. */
export function equilibriumNear(firstStage: FirstStage, near: LeaderEquilibrium): LeaderEquilibrium | undefined {
  const before = sum(near.moves);
  const continuation = near.isOneOfManySplits ? undefined : firstStage.continuationAt(before, near.isOut);
  if (!continuation) return undefined;
  const { game } = continuation;
  const isAggregative = game.isAggregative && game.economy.leaders.every(({ cost }) => cost.isConvex);
  const moves = isAggregative ? closestSolution(continuation, near) : byNewton(game, near.moves);
  if (!moves || sum(moves) < continuation.low || sum(moves) > continuation.high) return undefined;
  // Where a profit is nearly level, Newton's method can end on a stationary point far away.
  if (Math.abs(sum(moves) - before) > NEARBY * before) return undefined;
  const bestResponses = near.bestResponses.map((found, leader) => ({
    ...found,
    game,
    point: game.profitCurves({ leader, moves })[0].at(moves[leader]),
  }));
  return { ...near, moves, continuation, bestResponses };
}

function closestSolution({ game, low, high }: ContinuationGame, near: LeaderEquilibrium): number[] | undefined {
  const before = sum(near.moves);
  const { leaders } = game.economy;
  const within = { low: Math.max(low, (1 - NEARBY) * before), high: Math.min(high, (1 + NEARBY) * before) };
  const { points } = stationaryTotalsIn(
    game,
    leaders.map((leader, k) => (near.isOut[k] ? undefined : leader)),
    within,
  );
  const stationary = best(points, ({ committed }) => -Math.abs(committed - before));
  const price = stationary && game.residualPrice?.().at(stationary.committed)?.price;
  return stationary && price !== undefined ? shareOut(stationary, leaders, price) : undefined;
}
