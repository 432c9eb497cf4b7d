import { FULL_PRECISION, globalMaximum, peakWithin, TIE, type Effort, type Peaks } from '../../optimize/global-maximum';
import type { Interval } from '../../support/interval';
import { best, clamp, spaced } from '../../support/numbers';
import type { Game, ProfitCurve, ProfitPoint, Turn } from '../game';
import { gridUpTo, NOTHING_PAYS } from '../search-bounds';
import { gridSearch } from './grid-search';

/** One leader's best move over its whole range, and how the search came by it. */
export interface BestResponse {
  point: ProfitPoint;
  /** The game that the point belongs to, and the moves that are open in it. */
  game: Game;
  range: Interval;
  /** Other moves that earn as much, in rising order. */
  ties: ProfitPoint[];
  curves: ProfitCurve[];
  /** Every allowed point that was read. */
  visited: ProfitPoint[];
  /** Whether bounds show that no move is better; otherwise only a grid was read. */
  isProved: boolean;
  /** Where followers may stay out: the best points with other firms in, as far as they were sought. */
  otherPeaks?: ProfitPoint[];
  /** Likewise: whether no stable set of them has a larger total at this move. */
  isEntryProved?: boolean;
}

/** Points that take more steps than this are read sparingly. */
const HEAVY_WORK = 2 ** 11;
const LIGHT: Effort = { gap: 1e-10, precision: FULL_PRECISION, mostCells: 4000 };
/** Over thousands of states the curve has as many slight kinks, and a smaller gap would mean visiting them. */
const HEAVY: Effort = { gap: 1e-6, precision: 1e-11, mostCells: 200 };
const FIRST_CELLS = 4;
const GRID = { steps: 32, stepsWithBranches: 128, cells: 96, coarse: 16, coarsePrecision: 4e-10 };
/** Moves that differ by less than this share of their position are one optimum. */
export const SAME_MOVE = 1e-5;

/** By branch and bound where the curve has bounds, and on a grid where it has none or they are too loose. */
export function bestResponse(game: Game, turn: Turn): BestResponse | undefined {
  const curves = game.profitCurves(turn);
  if (curves.length === 0) return undefined;
  const range = turn.range ?? { low: 0, high: game.usefulMove?.(turn) ?? curves[0].top };
  const search = { game, range, curves };
  const bounded = curves.length === 1 && curves[0].hasBounds ? byBounds(search) : undefined;
  if (bounded?.isProved) return chosen(bounded, search, true);
  const onGrid = byGrid(search, turn.leader);
  const both = [onGrid, ...(bounded ? [bounded] : [])];
  return chosen(
    {
      highest: best(
        both.flatMap(({ highest }) => highest ?? []),
        ({ value }) => value,
      ),
      candidates: both.flatMap(({ candidates }) => candidates),
      visited: both.flatMap(({ visited }) => visited),
    },
    search,
    false,
  );
}

type Search = Pick<BestResponse, 'game' | 'range' | 'curves'>;

function isHeavy({ tracedBy, work }: ProfitCurve, { economy }: Game): boolean {
  return tracedBy === 'move' && work > HEAVY_WORK && economy.states.length > 1;
}

function byBounds({
  game,
  curves: [curve],
  range: { low, high },
}: Search): ReturnType<typeof globalMaximum<ProfitPoint>> {
  const start = spaced(low, high, FIRST_CELLS + 1).flatMap((position) => curve.pointsAt(position));
  return globalMaximum(curve, start, isHeavy(curve, game) ? HEAVY : LIGHT);
}

function byGrid({ game: { economy, move }, range: { low, high }, curves }: Search, leader: number): Peaks<ProfitPoint> {
  // Many states smooth the curve, and where each is a Cournot game of its own they are dear.
  const isCoarse = move !== 'output' && !economy.strategy.resolution.followsKinks;
  const steps = curves.length > 1 ? GRID.stepsWithBranches : isCoarse ? GRID.coarse : GRID.steps;
  const grid = gridUpTo(high, steps, economy.bounds.isOpen && high >= economy.bounds.top);
  return gridSearch(
    curves,
    [
      low,
      ...grid.filter((position) => position > Math.max(low, isCoarse && !economy.bounds.isOpen ? high / steps / 4 : 0)),
    ],
    {
      largestMove: move === 'output' ? economy.leaders[leader].cost.capacity : high,
      cells: isCoarse ? GRID.coarse - 1 : GRID.cells,
      prunes: true,
      precision: isCoarse ? GRID.coarsePrecision : FULL_PRECISION,
      followsKinks: economy.strategy.resolution.followsKinks,
    },
  );
}

/** The smallest of the best moves wins a tie. A point beside a peak can be higher by rounding, so candidates come first. */
function chosen(
  { highest, candidates, visited }: Peaks<ProfitPoint>,
  { game, range, curves }: Search,
  isProved: boolean,
): BestResponse | undefined {
  if (!highest) return undefined;
  const tied = candidates
    .filter((point) => point.value >= highest.value - TIE * highest.scale && point.curve.isEquilibrium(point))
    .sort((a, b) => a.move - b.move);
  const groups: ProfitPoint[][] = [];
  for (const point of tied) {
    const group = groups.at(-1);
    if (group && point.move - group[0].move <= Math.max(SAME_MOVE * point.position, NOTHING_PAYS)) group.push(point);
    else groups.push([point]);
  }
  const [point = highest, ...ties] = groups.map((group) => best(group, ({ value }) => value) ?? group[0]);
  return { game, range, curves, point, ties, visited, isProved };
}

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
    climb(curve, Math.min(position, curve.top), isReplication ? REPLICATION_PRECISION : HEAVY.precision),
  );
  const point = best(visited, ({ value }) => value);
  return point
    ? { point, game, range: { low: 0, high: curve.top }, ties: [], curves, visited, isProved: false }
    : bestResponse(game, turn);
}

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
