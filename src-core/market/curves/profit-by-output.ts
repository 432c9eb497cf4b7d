import { group, pairs, sort } from 'd3-array';
import { producing } from '../../outcome/outcome';
import { clamp, spaced, sum } from '../../support/numbers';
import type { EconomyView } from '../economy';
import { checkedFirstStage, type Equilibrium } from '../equilibrium';
import { paysToPool, pooled } from '../figures/ledger';
import { summaryAt, type ProfitPoint, type Summary } from '../game';
import { statesByProducer, type Profile } from '../profile';
import type { Curves, MarketOutcome } from '../result';
import { gridUpTo } from '../search-bounds';
import { bestResponse, SAME_MOVE } from '../search/best-response';
import { maximumWithoutBounds } from '../search/estimated-bounds';

/** Where each point is slow, the search's own points are filled out with only as many steps as fit in this much work. */
const MOST_WORK = 2 ** 17;
const FEWEST_STEPS = 10;
const OVERVIEW_STEPS = 16;
const MOST_REACTIONS = 6;
/** Owners of several plants are few, and are all drawn while each can have a colour of its own. */
const MOST_OWNERS = 8;
/** With more plants or states than this the kinks are too many and too slight to mark. */
const MOST_FOR_KINKS = 24;
/** The curve is drawn a little beyond the last move that pays, but not far beyond the market. */
export const REACH = { beyondLastGain: 1.15, timesTotal: 5 };
/** Points closer than this share of the chart's width are one. */
const SAME_PLACE = 1e-6;

/** The leader's profit curve, its kinks and peaks, and the followers' reactions along it. */
export function profitChartData(given: Equilibrium, outcome: MarketOutcome): Omit<Curves, 'demand'> {
  const equilibrium = checkedThroughout(given);
  const { economy, bestResponses } = equilibrium;
  const [{ point: optimum }] = bestResponses;
  const isOut = economy.leaders[0].copies === 0;
  const binCount = economy.strategy.resolution.chartSteps.output;
  const reach = reachOf(equilibrium, outcome);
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

/** The optimum may be an equilibrium although other solutions of the followers' conditions are none, and must not be drawn. */
function checkedThroughout(equilibrium: Equilibrium): Equilibrium {
  const { game } = checkedFirstStage(equilibrium);
  const found = game === equilibrium.firstStage.game ? undefined : bestResponse(game, { leader: 0, moves: [0] });
  const { move } = equilibrium.bestResponses[0].point;
  return found && Math.abs(found.point.move - move) <= SAME_MOVE * move
    ? { ...equilibrium, bestResponses: [found] }
    : equilibrium;
}

function reachOf({ economy, bestResponses }: Equilibrium, { quantity }: MarketOutcome): number {
  const [{ point, curves, visited }] = bestResponses;
  const { cost } = economy.leaders[0];
  const [{ top, tracedBy, work }] = curves;
  const widest = Math.min(cost.capacity, REACH.timesTotal * Math.max(point.move, quantity));
  const positions = spaced(
    0,
    Math.min(top, tracedBy === 'move' ? widest : widest + quantity),
    (tracedBy === 'total' ? 4 * OVERVIEW_STEPS : clamp(Math.floor(MOST_WORK / 4 / work), 4, OVERVIEW_STEPS)) + 1,
  );
  const overview = [
    ...visited,
    ...curves.flatMap((curve) => positions.flatMap((position) => curve.pointsAt(position))),
  ];
  const lastGain = overview.reduce(
    (last, { move, value }) => (value > -cost.fixed ? Math.max(last, move) : last),
    point.move,
  );
  return Math.min(widest, tracedBy === 'move' ? top : Infinity, REACH.beyondLastGain * lastGain || quantity / 2);
}

type Traced = Record<'visited' | 'candidates' | 'kinks', ProfitPoint[]>;

function trace({ economy, bestResponses }: Equilibrium, reach: number, bins: number): Traced {
  const [{ curves, visited }] = bestResponses;
  const [{ top, tracedBy }] = curves;
  const { states, market, bounds } = economy;
  if (!(reach > 0)) return { candidates: [], visited: [], kinks: [] };
  if (!economy.strategy.resolution.followsKinks) {
    const steps = clamp(Math.floor(MOST_WORK / curves[0].work), FEWEST_STEPS, bins);
    const points = spaced(0, reach, steps + 1).map((move) => curves[0].at(move));
    return {
      candidates: [],
      visited: [...points, ...visited.filter(({ move }) => move <= reach)].filter(({ value }) => value > -Infinity),
      kinks: [],
    };
  }
  const grid =
    tracedBy === 'move'
      ? spaced(0, reach, bins + 1)
      : gridUpTo(top, curves.length > 1 ? 4 * OVERVIEW_STEPS : OVERVIEW_STEPS, bounds.isOpen);
  // A little coarser than the bins, so that rounding does not split every cell of an even grid.
  const found = maximumWithoutBounds(curves, grid, {
    largestMove: reach,
    cells: bins - 1,
    prunes: false,
    followsKinks: Math.max(market.plants.length, states.length) <= MOST_FOR_KINKS,
  });
  const isShown = (point: ProfitPoint): boolean =>
    point.value > -Infinity && point.move <= reach && point.curve.isEquilibrium(point);
  // The two ends of a smooth peak's last bracket are as close as those of a kink.
  const isSmooth = ([a, b = a]: ProfitPoint[]): boolean =>
    a.position < b.position && a.activeSetAfter === b.activeSetBefore && isShown(a) && isShown(b);
  return {
    visited: found.visited.filter(isShown),
    candidates: found.candidates.filter(isShown),
    kinks: found.breaks.flatMap((sides) => (isSmooth(sides) ? [] : sides.filter(isShown))),
  };
}

/** The expected output of each series of plants. */
export function repliesIn({ view, profile }: Summary, reactions: number[][]): number[] {
  const made = expectedOutputs(view, profile);
  return reactions.map((own) => sum(own.map((plant) => made[plant])));
}

/** Of all copies of each follower's plant together. */
function expectedOutputs({ market, probabilities }: EconomyView, profile: Profile): Float64Array {
  const made = new Float64Array(market.plants.length);
  for (const {
    producer: { cost, copies },
    place,
    states,
  } of statesByProducer(profile)) {
    const enter = (probability: number, output: number): void => {
      cost.dispatch(output).forEach((part, unit) => (made[cost.plants[unit].index] += probability * copies * part));
    };
    if (!paysToPool(cost, states))
      for (const state of states) enter(probabilities[state], profile.outputs[state][place]);
    else
      for (const { probability, origin, output } of pooled(cost, states, place, profile, probabilities, profile.totals))
        enter(probability, origin + output / probability);
  }
  return made;
}

/** A few plants one by one. Of more, those of each follower together, and the smallest followers as one series. */
export function reactionsOf({ economy }: Equilibrium, { firms }: MarketOutcome): number[][] {
  const followers = economy.whole.market.followers.map(({ plants }) => [...plants]);
  const plants = followers.flat();
  if (plants.length <= MOST_REACTIONS) return plants.map((plant) => [plant]);
  const size = (own: number[]): number => sum(own.map((plant) => firms[plant].quantity * producing(firms[plant])));
  const ranked = followers.sort((a, b) => size(b) - size(a));
  if (ranked.length <= (ranked.length < plants.length ? MOST_OWNERS : MOST_REACTIONS)) return ranked;
  return [...ranked.slice(0, MOST_REACTIONS - 1), ranked.slice(MOST_REACTIONS - 1).flat()];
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
