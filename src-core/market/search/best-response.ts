import { globalMaximum, TIE, type Maximum } from '../../optimize/global-maximum';
import { boundary } from '../../optimize/scan';
import type { Interval } from '../../support/interval';
import { best, spaced } from '../../support/numbers';
import type { Game, ProfitCurve, ProfitPoint, Turn } from '../game';
import { mayJump } from '../producer';
import { FULL_EFFORT, HEAVY_EFFORT, HEAVY_EXACT_EFFORT, HEAVY_WORK } from '../resolution';
import { gridUpTo, NOTHING_PAYS } from '../search-bounds';
import { maximumWithoutBounds } from './estimated-bounds';

/** A move that a search left out: no equilibrium in outputs or stable set of entrants was found after it, or no such set exists. */
export interface Gap {
  move: number;
  cause: 'outputs' | 'entrants' | 'no-stable-entrants';
}

/** One leader's best response over its whole range, and how the search came by it. */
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
  gaps: Gap[];
  /** Whether bounds show that no move is better; otherwise only a grid was read. */
  isProved: boolean;
  /** Where followers may stay out: the best points with other firms in, as far as they were sought. */
  otherPeaks?: ProfitPoint[];
  /** Likewise: whether no other entry equilibrium has a larger total at this move. */
  isEntryProved?: boolean;
}

const FIRST_CELLS = 4;
/** Without bounds: the first grid's steps, more of them where there are several curves, and the fewest cells near the optimum. */
const GRID = { steps: 32, stepsWithBranches: 128, cells: 96 };
/** Moves that differ by less than this share of their position are one optimum. */
export const SAME_MOVE = 1e-5;
/** Moves that differ by this share are not ripples of one peak. */
const FAR_MOVE = 0.02;
/** A slope that would add less than this share of turnover over so far a move is rounding. */
const LEVEL = 1e-11;
/** Moves within this share of the total differ in profit by its square near a peak, far less than a sample's error. */
const SLIGHT_JUMP = 1e-3;

/** Finer than a chart can show. */
const SKETCH = { gap: 1e-4, precision: 1e-5 };

type Search = Pick<BestResponse, 'game' | 'range' | 'curves'>;

/** By branch and bound: with the curve's own bounds, and with estimates where it has none or they are too loose. */
export function bestResponse(game: Game, turn: Turn): BestResponse | undefined {
  const curves = game.profitCurves(turn);
  if (curves.length === 0) return undefined;
  const range = turn.range ?? { low: 0, high: game.usefulMove?.(turn) ?? curves[0].top };
  const search = { game, range, curves };
  const bounded = curves.length === 1 && curves[0].hasBounds ? withBounds(search, turn) : undefined;
  if (bounded?.isProved) return chosen(bounded, search);
  const estimated = withoutBounds(search, turn);
  // Given a range of moves, a game traces its curve by the move, which reads those too.
  if (skipsMoves(estimated, search))
    return bestResponse(game, { ...turn, range: { low: 0, high: game.largestMove(turn) } });
  return chosen(bounded ? merged(estimated, bounded) : estimated, search);
}

/** Whether a curve traced by the total has passed over a range of moves, where a cautious follower's reply jumps. */
function skipsMoves({ breaks }: Maximum<ProfitPoint>, { game, curves: [curve] }: Search): boolean {
  return (
    curve.tracedBy === 'total' &&
    game.economy.industries[0].followers.some(mayJump) &&
    breaks.some(([a, b = a]) => a.position < b.position && Math.abs(b.move - a.move) > SLIGHT_JUMP * b.position)
  );
}

function merged(one: Maximum<ProfitPoint>, other: Maximum<ProfitPoint>): Maximum<ProfitPoint> {
  const isHigher = (other.highest?.value ?? -Infinity) > (one.highest?.value ?? -Infinity);
  return {
    ...one,
    highest: isHigher ? other.highest : one.highest,
    candidates: [...one.candidates, ...other.candidates],
    visited: [...one.visited, ...other.visited],
  };
}

export function isHeavy({ tracedBy, work }: ProfitCurve, { economy }: Game): boolean {
  return tracedBy === 'move' && work > HEAVY_WORK && economy.states.length > 1;
}

function withBounds({ game, curves: [curve], range: { low, high } }: Search, { isSketch }: Turn): Maximum<ProfitPoint> {
  const probes = spaced(low, high, FIRST_CELLS + 1).flatMap((position) => curve.pointsAt(position));
  const { leaders, strategy } = game.economy;
  const heavyEffort = leaders.length > 1 && !strategy.isSampled ? HEAVY_EXACT_EFFORT : HEAVY_EFFORT;
  const effort = isHeavy(curve, game) ? heavyEffort : FULL_EFFORT;
  return globalMaximum([{ objective: curve, probes }], isSketch ? { ...effort, ...SKETCH } : effort);
}

function withoutBounds(
  { game: { economy, move }, range: { low, high }, curves }: Search,
  { leader, isSketch }: Turn,
): Maximum<ProfitPoint> {
  const { bounds, strategy, leaders } = economy;
  const { followsKinks, coarseStage } = strategy.resolution;
  const coarse = move === 'output' && !isSketch ? undefined : coarseStage;
  const steps = coarse?.steps ?? (curves.length > 1 ? GRID.stepsWithBranches : GRID.steps);
  // The smallest steps serve only to come close to a pole.
  const smallest = Math.max(low, coarse && !bounds.isOpen ? high / steps / 4 : 0);
  const grid = gridUpTo(high, steps, bounds.isOpen && high >= bounds.top).filter((position) => position > smallest);
  return maximumWithoutBounds(curves, [low, ...grid], {
    largestMove: move === 'output' ? leaders[leader].cost.capacity : high,
    cells: coarse ? steps - 1 : GRID.cells,
    prunes: true,
    precision: isSketch ? SKETCH.precision : coarse?.precision,
    followsKinks,
  });
}

/** The smallest of the best moves wins a tie. A point beside a peak can be higher by rounding, so candidates come first. */
function chosen(
  { highest, candidates, visited, isProved }: Maximum<ProfitPoint>,
  { game, range, curves }: Search,
): BestResponse | undefined {
  if (!highest) return undefined;
  const tied = candidates.filter((point) => isTied(point, highest)).sort((a, b) => a.move - b.move);
  const groups: ProfitPoint[][] = [];
  for (const point of tied) {
    const group = groups.at(-1);
    if (group && point.move - group[0].move <= Math.max(SAME_MOVE * point.position, NOTHING_PAYS)) group.push(point);
    else groups.push([point]);
  }
  const [point = highest, ...ties] = groups.map((group) => best(group, ({ value }) => value) ?? group[0]);
  const gaps = curves.flatMap((curve) => curve.gaps ?? []).map((move): Gap => ({ move, cause: 'outputs' }));
  return { game, range, curves, point, ties, visited, gaps, isProved };
}

function isTied(point: ProfitPoint, highest: ProfitPoint): boolean {
  return point.value >= highest.value - TIE * highest.scale && point.curve.isEquilibrium(point);
}

/**
 * Branch and bound may stop anywhere on a plateau, and the ripples of many states may tie by chance. This keeps the ties
 * that are far apart, and finds where a plateau begins, so that the smallest best move is taken.
 */
export function withPlateau(found: BestResponse): BestResponse {
  const { point, range } = found;
  const { curve, position, scale } = point;
  const step = FAR_MOVE * (position || range.high / 4);
  const isLevel = (other: ProfitPoint): boolean => isTied(other, point) && other.slopeAfter * step <= LEVEL * scale;
  const isLevelAt = (other: number): boolean => isLevel(curve.at(other));
  const [before, after] = [Math.max(range.low, position - step), Math.min(range.high, position + step)];
  const farTies = found.ties.filter((tie) => tie.position >= after);
  if (position - before > SAME_MOVE * position && isLevelAt(before)) {
    const start = isLevelAt(range.low) ? range.low : boundary(isLevelAt, before, range.low)[0];
    return { ...found, point: curve.at(start), ties: [point, ...farTies] };
  }
  const hasRoom = farTies.length === 0 && after - position > SAME_MOVE * position;
  return { ...found, ties: hasRoom ? [curve.at(after)].filter(isLevel) : farTies };
}
