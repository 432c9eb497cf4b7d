import { NoAnswer } from '../support/errors';
import { best, brief, indices, spaced } from '../support/numbers';
import { closerEnd, bracketedRoot } from '../optimize/root';
import { quoted } from '../support/suggest';
import { courseByOutput, courseByTotal } from './leaders/courses';
import { bestDeviation, isEquilibrium, type Deviation } from './followers/deviation';
import type { Economy, Play } from './economy';
import { extentOf, type Extent } from './leaders/search-bounds';
import type { Market } from './model';
import { hasOneReply, replyCombinations, requireConvexPlants } from './followers/nonconvex';
import { ProfitSearch, type Course, type Point, type SearchOptions } from './leaders/search';

export interface Equilibrium {
  economy: Economy;
  point: Point;
  play: Play;
  extent: Extent;
  search: ProfitSearch;
  /** Searches the same courses again, for drawing. */
  retrace: (options: SearchOptions) => ProfitSearch;
  /** The follower who comes closest to gaining from another output. */
  deviation: Deviation | undefined;
  /** Whether the first-order conditions alone describe the followers. */
  isRegular: boolean;
  warnings: string[];
}

/** Each state's kinks are followed up to this many states; beyond, they blur into one smooth curve. */
const MOST_DISTINCT_STATES = 200;
const MOST_CHECKED_STATES = 512;

export function totalOf({ rows }: Market, outputs: Float64Array): number {
  let total = 0;
  for (let row = 0; row < outputs.length; row++) total += outputs[row] * rows[row].count;
  return total;
}

/** Even steps up to the top, and ever smaller ones down to where an unbounded price would round costs away. */
function gridUpTo(top: number, steps: number, isOpen: boolean): number[] {
  const tiny = isOpen ? indices(230).map((k) => 2 ** (k - 230)) : indices(9).map((k) => 2 ** -((9 - k) ** 1.5));
  return [0, ...tiny.map((share) => (share * top) / steps), ...spaced(top / steps, top, steps)];
}

/** The equilibrium when everyone commits before the shocks. A draft, which only guides another solve, is not checked for deviations. */
export function committedEquilibrium(economy: Economy, isDraft = false): Equilibrium {
  const { market, leader } = economy;
  const { industry } = economy.states[0];
  const extent = extentOf(market, industry);
  if (leader) requireConvexPlants(leader, extent.top);
  const isRegular = industry.followers.every((firm) => hasOneReply(industry, firm, extent.top));
  const grid = gridUpTo(extent.top, isRegular ? 32 : 128, extent.isOpen);
  const industries = isRegular ? [industry] : replyCombinations(industry, extent.top, grid);

  function attempt(guard?: Extent): Equilibrium | undefined {
    const retrace = (options: SearchOptions): ProfitSearch =>
      new ProfitSearch(options).run(
        industries.map((one) => courseByTotal(one, leader, guard)),
        grid,
      );
    const search = retrace({ capacity: leader?.capacity ?? 0, prunes: true, followsKinks: true });
    if (!search.highest) return undefined;
    const optima = leader ? search.optima() : distinctTotals(search.candidates);
    const [point] = optima;
    requireBounded(economy, search, point, grid, extent);
    const play = point.course.play(point);
    const deviation = isDraft ? undefined : bestDeviation(industry, play[0], totalOf(market, play[0]), extent);
    const isWhole = Math.abs(totalOf(market, play[0]) - point.position) <= 1e-9 * point.position;
    const warnings = [
      ...tieWarning(optima, leader !== undefined),
      ...(leader && !guard ? foldWarning(search) : []),
      ...demandWarning(extent),
    ];
    if (!isWhole && !guard) return undefined;
    return { economy, point, play, extent, search, retrace, deviation, isRegular: isRegular && !guard, warnings };
  }

  // Every equilibrium meets the first-order conditions, so their best point is the answer if it passes
  // the check. Only if it fails is the slower search needed that checks every point.
  const first = isRegular ? attempt() : undefined;
  if (first && isEquilibrium(first.deviation)) return first;
  const guarded = attempt(extent);
  if (!guarded)
    throw extent.isOpen ? unboundedOutput(economy) : noEquilibrium(first?.deviation ?? attempt()?.deviation);
  if (leader)
    guarded.warnings.push(
      "Some follower's profit is not concave, so the followers may have several equilibria or none, depending on the leader's output. The leader is given its best among those that exist.",
    );
  if (industries.some(({ choices }) => [...(choices?.keys() ?? [])].some((firm) => firm.copies > 1))) {
    guarded.warnings.push(
      'Identical firms are assumed to act alike. With economies of scale there may also be equilibria in which only some of them produce.',
    );
  }
  return guarded;
}

/** The equilibrium when followers observe the shocks. With a `guide` on a smaller sample, only its peaks are refined. */
export function observedEquilibrium(economy: Economy, guide?: Equilibrium): Equilibrium {
  const { market, leader, states } = economy;
  const course = courseByOutput(economy);
  const extent = guide?.extent ?? widestExtent(economy);
  const capacity = leader?.capacity ?? 0;
  const grid = leader ? gridUpTo(Math.min(extent.top, capacity), 24, extent.isOpen && capacity === Infinity) : [0];
  const followsKinks = states.length <= MOST_DISTINCT_STATES;
  const retrace =
    guide?.retrace ??
    ((options): ProfitSearch =>
      new ProfitSearch({ ...options, followsKinks: options.followsKinks && followsKinks }).run([course], grid));
  const search = guide?.search ?? retrace({ capacity, prunes: true, followsKinks: true });
  const optima = search.optima();
  if (optima.length === 0) throw noEquilibrium(undefined);
  if (!guide) requireBounded(economy, search, optima[0], grid, extent);
  const point = guide ? refine(course, search, capacity) : optima[0];

  const play = course.play(point);
  const stride = Math.ceil(states.length / MOST_CHECKED_STATES);
  const deviations = states.flatMap(({ industry }, s) =>
    s % stride === 0 ? (bestDeviation(industry, play[s], totalOf(market, play[s]), extent) ?? []) : [],
  );
  const deviation = best(deviations, ({ relativeGain }) => relativeGain);
  if (!isEquilibrium(deviation)) throw noEquilibrium(deviation);
  return {
    economy,
    point,
    play,
    extent,
    search,
    retrace,
    deviation,
    isRegular: true,
    warnings: [...(followsKinks ? tieWarning(optima, true) : []), ...demandWarning(extent)],
  };
}

function widestExtent({ market, states, leader }: Economy): Extent {
  const stride = Math.ceil(states.length / MOST_CHECKED_STATES);
  const surveyed = states
    .filter((_, s) => s % stride === 0 || s === states.length - 1)
    .map(({ industry }) => ({ industry, extent: extentOf(market, industry) }));
  const top = Math.max(...surveyed.map(({ extent }) => extent.top));
  if (leader) requireConvexPlants(leader, top);
  const irregular = surveyed
    .flatMap(({ industry }) => industry.followers.find((firm) => !hasOneReply(industry, firm, top)) ?? [])
    .at(0);
  if (irregular) {
    throw new NoAnswer(
      'limit',
      `Marginal cost falls for ${quoted(irregular.name)}, so it may have several replies in each state. Such costs can be solved only when all firms commit before the shocks.`,
    );
  }
  return {
    top,
    isOpen: surveyed.some(({ extent }) => extent.isOpen),
    demandEnd: Math.min(...surveyed.map(({ extent }) => extent.demandEnd)),
    risesBeyond: surveyed.some(({ extent }) => extent.risesBeyond),
  };
}

/** Climbs from each peak of the small sample's curve that could be the highest on the large one. */
function refine(course: Course, small: ProfitSearch, capacity: number): Point {
  const [top] = small.optima();
  const close = 0.02 * Math.abs(top.margin * top.output || 0);
  const rivals = small.candidates
    .filter((point) => point.profit >= top.profit - close)
    .sort((a, b) => b.profit - a.profit);
  const starts = rivals.filter((point, k) =>
    rivals.slice(0, k).every((other) => Math.abs(other.output - point.output) > 0.05 * other.output),
  );
  const scale = Math.max(...small.visited.map(({ output }) => output));
  const climbed = starts.map(({ output }) => {
    let here = course.at(output);
    for (
      let step = Math.sign(here.slope) * 0.005 * (output || scale / 100);
      step !== 0 && Number.isFinite(step);
      step *= 3
    ) {
      const next = course.at(Math.min(capacity, Math.max(0, here.output + step)));
      if (next.output === here.output) break;
      if (next.slope * step <= 0) {
        const [low, high] = step > 0 ? [here, next] : [next, here];
        return course.at(
          closerEnd(
            bracketedRoot(
              (at) => course.at(at).slope,
              { low: low.output, high: high.output, atLow: low.slope, atHigh: high.slope },
              1e-10,
            ),
          ),
        );
      }
      here = next;
    }
    return here;
  });
  return best(climbed, ({ profit }) => profit) ?? course.at(top.output);
}

/** Largest total first. Equal totals still differ if other firms produce them. */
function distinctTotals(points: Point[]): Point[] {
  const sorted = [...points].sort((a, b) => b.position - a.position);
  const [first] = sorted;
  const [outputs] = first.course.play(first);
  const differs = (point: Point): boolean =>
    point.course.play(point)[0].some((output, row) => Math.abs(output - outputs[row]) > 1e-7 * first.position);
  return [first, ...sorted.slice(1).filter(differs)];
}

function requireBounded(economy: Economy, search: ProfitSearch, point: Point, grid: number[], extent: Extent): void {
  const { leader, states } = economy;
  if (!leader) return;
  const revenue = Math.abs(point.output * states[0].industry.price(point.position));
  const variableProfit = point.profit + leader.leastCost(0);
  // Far out, a margin that only tends to zero rounds to zero, and the last rounding error looks like a peak.
  const isRounding =
    point.position > grid[grid.length - 1] / 1e3 &&
    point.output > 0 &&
    Math.abs(variableProfit) < 1e-11 * revenue &&
    variableProfit > 0;
  const levelsOff =
    extent.isOpen &&
    search.visited.some(
      ({ position, profit }) =>
        position >= grid[grid.length - 1] / 2 && profit >= point.profit - 1e-9 * Math.abs(point.profit),
    );
  if (leader.capacity === Infinity && (levelsOff || isRounding)) throw unboundedOutput(economy);
  const risesTowardsZero = search.visited.some(
    ({ position, profit, output }) =>
      position === grid[1] && output > 0 && profit >= point.profit - 1e-9 * Math.abs(point.profit),
  );
  if (risesTowardsZero && !states.every(({ industry }) => Number.isFinite(industry.price(0))) && variableProfit > 0) {
    throw new NoAnswer(
      'unbounded',
      `${quoted(leader.name)} always earns more by selling less at a higher price, because demand is inelastic however high the price goes. There is no best output. Use an elasticity above 1, a demand curve that meets the price axis, or more rivals.`,
    );
  }
}

function unboundedOutput({ leader }: Economy): NoAnswer {
  const who = leader ? `The profit of ${quoted(leader.name)} keeps rising` : 'Firms keep gaining';
  return new NoAnswer(
    'unbounded',
    `${who} with output, because the price never falls to marginal cost. There is no best output. Give the firms capacities, or check demand and costs.`,
  );
}

function noEquilibrium(deviation: Deviation | undefined): NoAnswer {
  if (deviation && !isEquilibrium(deviation)) {
    const { firm, from, to, gain } = deviation;
    return new NoAnswer(
      'no-equilibrium',
      `No outputs were found at which every follower is content. Where marginal revenue meets marginal cost, ${quoted(firm)} would still gain ${brief(gain, 4)} by making ${brief(to, 4)} instead of ${brief(from, 4)}. Economies of scale or a sharply bent demand curve cause this; check the costs and demand.`,
    );
  }
  return new NoAnswer(
    'no-equilibrium',
    'There is no total output at which every firm is content with its share. Demand that is too inelastic for so few firms causes this (each always gains by selling less), and so do strong economies of scale. Check the elasticity and the costs.',
  );
}

function tieWarning(optima: Point[], hasLeader: boolean): string[] {
  if (optima.length < 2) return [];
  if (!hasLeader)
    return [
      `This market has several equilibria. The one with the largest total output is shown; another has a total of ${brief(optima[1].position)}.`,
    ];
  return [
    `The leader earns the same at an output of ${brief(optima[optima.length - 1].output)}. The smallest of its best outputs is shown.`,
  ];
}

/** If the leader's output ever falls as the total rises, one output goes with several totals. */
function foldWarning({ visited }: ProfitSearch): string[] {
  const points = [...visited].sort((a, b) => a.position - b.position);
  const folds = points.some(
    (point, k) =>
      k > 0 && point.position > points[k - 1].position && point.output < points[k - 1].output - 1e-7 * point.position,
  );
  return folds
    ? [
        "For some of the leader's outputs the followers have several equilibria. The leader is given the one that suits it best.",
      ]
    : [];
}

function demandWarning({ risesBeyond, demandEnd }: Extent): string[] {
  return risesBeyond
    ? [`The demand formula turns upwards at Q = ${brief(demandEnd, 4)}. Larger totals were left out.`]
    : [];
}
