import { Kernel } from '../../formula/kernel';
import { dot, spaced, sum } from '../../support/numbers';
import { crossing } from '../../optimize/root';
import type { Equilibrium } from '../equilibrium';
import { priceOf } from '../expressions';
import type { Economy } from '../economy';
import type { Curves, MarketOutcome, ProfitPoint } from '../result';
import { spreadSample } from './risk';
import type { Point } from '../leaders/search';
import { quantileOf, sortedOutcomes } from './spread';

const BINS = 96;
const MOST_REACTIONS = 6;
/** With more rows than this the kinks are too many and too slight to mark. */
const MOST_ROWS_FOR_KINKS = 24;

/** What the charts draw. Without an `equilibrium` (the penalty method) there is only demand. */
export function curvesOf(economy: Economy, outcome: MarketOutcome, seed: number, equilibrium?: Equilibrium): Curves {
  const demand = demandCurve(economy, outcome, seed, equilibrium?.extent.demandEnd ?? Infinity);
  return {
    demand,
    ...(equilibrium && economy.leader
      ? profitCurve(equilibrium, outcome)
      : { profit: [], kinks: [], peaks: [], reactions: [] }),
  };
}

function demandCurve(
  { market, states }: Economy,
  { quantity }: MarketOutcome,
  seed: number,
  end: number,
): Curves['demand'] {
  const price = priceOf(market.graph, market.demand);
  const { sample } = spreadSample(market, [price], 256, seed);
  const kernel = new Kernel([price]);
  const { demand } = states[0].industry;
  const { value, slope } = demand.at(0);
  const scale = quantity > 0 ? quantity : Math.abs(value / slope) / 3;
  if (!(scale > 0 && scale < Infinity)) return [];
  // A price that rises without limit is cut off, or it would flatten the rest of the curve.
  const ceiling = 3 * demand.at(scale).value;
  const start = Number.isFinite(value)
    ? 0
    : crossing((total) => demand.at(total).value - ceiling, 0.35 * scale, 0.9 * scale, 1e-3);
  return spaced(start, Math.min(1.6 * scale, end), 41)
    .map((total) => {
      const { values, weights } = kernel.valuesOn(sample, [total]);
      const outcomes = sortedOutcomes(values, weights);
      const mean =
        states.length === 1 ? demand.at(total).value : weights ? dot(values, weights) : sum(values) / values.length;
      return { quantity: total, price: mean, low: quantileOf(outcomes, 0.05), high: quantileOf(outcomes, 0.95) };
    })
    .filter((point) => Number.isFinite(point.price + point.low + point.high));
}

function profitCurve({ economy, point, retrace, play }: Equilibrium, outcome: MarketOutcome): Omit<Curves, 'demand'> {
  const { market, leader } = economy;
  const capacity = leader?.capacity ?? 0;
  const staysOut = leader ? -leader.leastCost(0) : 0;
  const overview = retrace({ capacity, prunes: false, followsKinks: false }).visited;
  const lastGain = overview.reduce(
    (last, { output, profit }) => (profit > staysOut ? Math.max(last, output) : last),
    point.output,
  );
  const reach = Math.min(
    capacity,
    1.15 * lastGain || outcome.quantity / 2,
    5 * Math.max(point.output, outcome.quantity),
  );
  const search = retrace({ capacity: reach, prunes: false, followsKinks: market.rows.length <= MOST_ROWS_FOR_KINKS });

  // Where the followers have several equilibria, each bin keeps the leader's favourite.
  const bins = new Map<number, Point>();
  const binOf = ({ output }: Point): number => Math.round((output / reach) * BINS);
  const miss = (near: Point): number => Math.abs((near.output / reach) * BINS - binOf(near));
  for (const visited of search.visited) {
    const kept = bins.get(binOf(visited));
    if (!kept || (kept.course === visited.course ? miss(visited) < miss(kept) : visited.profit > kept.profit))
      bins.set(binOf(visited), visited);
  }
  const isShown = (marked: Point): boolean => bins.get(binOf(marked))?.course === marked.course;
  const isInside = ({ output }: Point): boolean => output > 1e-9 * reach && output < (1 - 1e-9) * reach;
  const kinks = distinct(
    search.kinks.filter((kink) => isShown(kink) && isInside(kink)),
    reach,
  );
  const points = distinct([point, ...kinks, ...search.candidates.filter(isShown), ...bins.values()], reach);
  const peaks = points.filter(
    ({ output, profit }, k) =>
      (k === 0 || profit > points[k - 1].profit) &&
      (k < points.length - 1 ? profit > points[k + 1].profit : output === capacity),
  );

  const followers = market.followers.flatMap(({ rows }) => rows);
  const size = (row: number): number => outcome.firms[row].quantity * market.rows[row].count;
  const ranked = [...followers].sort((a, b) => size(b) - size(a));
  const named = followers.length <= MOST_REACTIONS ? followers : ranked.slice(0, MOST_REACTIONS - 1);
  const reactions = [
    ...named.map((row) => [row]),
    ...(named.length < followers.length ? [ranked.slice(named.length)] : []),
  ];
  const repliesAt = (at: Point): number[] => {
    const outputs = at === point ? play : at.course.play(at);
    return reactions.map((rows) =>
      sum(
        outputs.map((state, s) => at.course.weights[s] * sum(rows.map((row) => state[row] * market.rows[row].count))),
      ),
    );
  };
  const place = ({ output, profit }: Point): { output: number; profit: number } => ({ output, profit });
  const isNear = (other: Point): boolean => Math.abs(other.output - point.output) < (2 * reach) / BINS;
  return {
    profit: points.map((at, k): ProfitPoint => {
      const hasGap =
        k > 0 &&
        (at.output - points[k - 1].output > (4 * reach) / BINS || at.course.industry !== points[k - 1].course.industry);
      return { ...place(at), replies: repliesAt(at), ...(hasGap && { afterGap: true }) };
    }),
    kinks: kinks.map(place),
    peaks: [point, ...peaks.filter((peak) => !isNear(peak))].map(place),
    reactions,
  };
}

/** In order of output, dropping any that is as good as on top of one listed before it. */
function distinct(points: Point[], reach: number): Point[] {
  const kept = new Map<number, Point>();
  for (const point of points) {
    const key = Math.round((point.output / reach) * 1e6);
    if (!kept.has(key)) kept.set(key, point);
  }
  return [...kept.values()].sort((a, b) => a.output - b.output);
}
