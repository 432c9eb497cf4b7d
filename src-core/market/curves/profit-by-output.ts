import { group, pairs, sort } from 'd3-array';
import type { Equilibrium } from '../equilibrium';
import { summaryAt, type ProfitPoint } from '../game';
import type { Curves, MarketOutcome } from '../result';
import { reactionsOf, repliesIn } from './replies';
import { checkedThroughout, outputReachOf, trace } from './trace';

/** Points closer than this share of the chart's width are one. */
const SAME_PLACE = 1e-6;

/** The leader's profit curve, its kinks and peaks, and the followers' reactions along it. */
export function profitByOutput(given: Equilibrium, outcome: MarketOutcome): Omit<Curves, 'demand'> {
  const equilibrium = checkedThroughout(given);
  const { economy, bestResponses } = equilibrium;
  const [{ point: optimum }] = bestResponses;
  const isOut = economy.leaders[0].copies === 0;
  const binCount = economy.strategy.resolution.chartSteps.output;
  const reach = outputReachOf(equilibrium, outcome);
  const traced = trace(equilibrium, reach, binCount);
  const isPassedOver = passedOverAmong(traced.visited, (2 * reach) / binCount);
  const passedOver = traced.visited.filter(isPassedOver);

  // Where the followers have several equilibria, each bin keeps the leader's favourite.
  const bins = new Map<number, ProfitPoint>();
  const binOf = ({ move }: ProfitPoint): number => Math.round((move / reach) * binCount);
  const miss = (near: ProfitPoint): number => Math.abs((near.move / reach) * binCount - binOf(near));
  for (const visited of traced.visited.filter((point) => !isPassedOver(point))) {
    const kept = bins.get(binOf(visited));
    if (!kept || (kept.curve === visited.curve ? miss(visited) < miss(kept) : visited.value > kept.value))
      bins.set(binOf(visited), visited);
  }
  const isShown = (marked: ProfitPoint): boolean =>
    bins.get(binOf(marked))?.curve === marked.curve && !isPassedOver(marked);
  const isInside = ({ move }: ProfitPoint): boolean => move > SAME_PLACE * reach && move < (1 - SAME_PLACE) * reach;
  const kinks = distinct(
    traced.kinks.filter((kink) => isShown(kink) && isInside(kink)),
    reach,
  );
  const points = distinct([optimum, ...kinks, ...traced.candidates.filter(isShown), ...bins.values()], reach);
  const { capacity } = economy.leaders[0].cost;
  const peaks = points.filter(
    ({ move, value }, k) =>
      (k === 0 || value > points[k - 1].value) &&
      (k < points.length - 1 ? value > points[k + 1].value : move === capacity),
  );

  const reactions = reactionsOf(equilibrium, outcome);
  const place = ({ move, value }: ProfitPoint): { output: number; profit: number } => ({ output: move, profit: value });
  const isNear = ({ move }: ProfitPoint): boolean => Math.abs(move - optimum.move) < (2 * reach) / binCount;
  const areApart = (a: ProfitPoint, b: ProfitPoint): boolean =>
    b.move - a.move > (4 * reach) / binCount ||
    a.curve !== b.curve ||
    passedOver.some(({ curve, position }) => curve === a.curve && position > a.position && position < b.position);
  return {
    profit: points.flatMap((at, k): Curves['profit'] => {
      const hasGap = k > 0 && areApart(points[k - 1], at);
      const there = at === optimum && !isOut ? equilibrium.summary : summaryAt(bestResponses[0].game.economy, at);
      return there
        ? [{ ...place(at), replies: repliesIn(there, reactions), ...(hasGap && { afterGap: true as const }) }]
        : [];
    }),
    kinks: kinks.map(place),
    peaks: [optimum, ...peaks.filter((peak) => !isNear(peak))].map(place),
    reactions,
  };
}

/**
 * Beyond a convex kink of demand a curve traced by the total comes back over the same moves. The leader gets the
 * smaller total, so a point is passed over if two neighbours at smaller totals, up to `widest` apart, span its move.
 */
function passedOverAmong(visited: ProfitPoint[], widest: number): (point: ProfitPoint) => boolean {
  const spans = [...group(visited, ({ curve }) => curve)].flatMap(([curve, own]) =>
    curve.tracedBy === 'total'
      ? pairs(sort(own, ({ position }) => position)).filter(
          ([a, b]) => b.position > a.position && b.move > a.move && b.move - a.move <= widest,
        )
      : [],
  );
  return ({ curve, move, position }) =>
    spans.some(([a, b]) => a.curve === curve && b.position < position && a.move <= move && move < b.move);
}

/** In order of output, dropping any that is as good as on top of one listed before it. */
function distinct(points: ProfitPoint[], reach: number): ProfitPoint[] {
  const kept = new Map<number, ProfitPoint>();
  for (const point of points) {
    const key = Math.round(point.move / reach / SAME_PLACE);
    if (!kept.has(key)) kept.set(key, point);
  }
  return [...kept.values()].sort((a, b) => a.move - b.move);
}
