import { FULL_PRECISION, peakWithin, TIE, type Peaks } from '../../optimize/global-maximum';
import type { ProfitCurve, ProfitPoint } from '../game';

export interface GridOptions {
  /** Larger moves are left out. */
  largestMove: number;
  /** The leader's range is cut into at least this many cells wherever the optimum could be. */
  cells: number;
  /** Skip cells that cannot beat the best point so far. Off for drawing the whole curve. */
  prunes: boolean;
  followsKinks: boolean;
  /** Of a peak, as a share of its position. */
  precision?: number;
}

export interface GridPeaks extends Peaks<ProfitPoint> {
  kinks: ProfitPoint[];
}

/** Active sets that flicker with rounding would be split for ever. Past this, peaks are found from slopes alone. */
const MOST_CELLS_FOR_KINKS = 200_000;
/** Cells this narrow, as a share of their position, are one point. */
const POINT = 4 * FULL_PRECISION;
/** A cell whose chord shows a hidden turn is split into at most this many. */
const FINEST_SPLIT = 64;
/** The margin inside a cell may exceed that at its ends, where a cost is not convex. */
const MARGIN_ALLOWANCE = 1.5;

/**
 * The peaks of profit curves that have kinks, jumps and gaps, without bounds. A cell is split while it might
 * hold something better and is not yet one smooth arc; in an arc the peak is a root of the slope.
 */
export function gridSearch(curves: readonly ProfitCurve[], grid: readonly number[], options: GridOptions): GridPeaks {
  const found: GridPeaks = { highest: undefined, candidates: [], visited: [], kinks: [] };
  const cells: [ProfitPoint, ProfitPoint][] = [];
  const isInRange = ({ value, move }: ProfitPoint): boolean => value > -Infinity && move <= options.largestMove;
  const isAllowed = (point: ProfitPoint): boolean => isInRange(point) && point.curve.isEquilibrium(point);
  const rounding = (point: ProfitPoint): number => TIE * point.scale;

  function record(point: ProfitPoint, isCandidate: boolean): void {
    const { highest } = found;
    const matters = !options.prunes || !highest || point.value >= highest.value - rounding(highest);
    if (!isInRange(point) || (matters && !isAllowed(point))) return;
    found.visited.push(point);
    if (isCandidate || point.move === 0 || (point.slopeBefore >= 0 && point.slopeAfter <= 0))
      found.candidates.push(point);
    if (!highest || point.value > highest.value) found.highest = point;
  }
  function addCells(points: ProfitPoint[]): void {
    for (let k = 1; k < points.length; k++)
      if (points[k].position > points[k - 1].position) cells.push([points[k - 1], points[k]]);
  }
  function split(a: ProfitPoint, inner: ProfitPoint[], b: ProfitPoint, isBreak: boolean): void {
    for (const point of inner) record(point, isBreak);
    if (isBreak) markKinks(inner);
    addCells([a, ...inner, b]);
  }
  function markKinks(points: ProfitPoint[]): void {
    if (!options.prunes) found.kinks.push(...points.filter(isAllowed));
  }
  /** Where the price falls along a cell, profit can rise by at most the margin on the extra output. Where it jumps up, the peak lies back along the far end's slope. */
  function cannotImprove(a: ProfitPoint, b: ProfitPoint): boolean {
    const { highest } = found;
    if (!options.prunes || !highest || !isInRange(a) || !isInRange(b)) return false;
    const headroom = MARGIN_ALLOWANCE * Math.abs(b.move - a.move) * Math.max(Math.abs(a.margin), Math.abs(b.margin));
    const beforeEnd = a.curve.tracedBy === 'move' ? MARGIN_ALLOWANCE * (b.position - a.position) * -b.slopeBefore : 0;
    return Math.max(a.value, b.value) + Math.max(headroom, beforeEnd || 0) < highest.value - rounding(highest);
  }
  /** If the chord is steeper or flatter than both ends, the slope turns somewhere between them. */
  function hidesTurns(a: ProfitPoint, b: ProfitPoint): boolean {
    const [rise, width, slack] = [b.value - a.value, b.position - a.position, rounding(a) + rounding(b)];
    return (
      rise > Math.max(a.slopeAfter, b.slopeBefore) * width + slack ||
      rise < Math.min(a.slopeAfter, b.slopeBefore) * width - slack
    );
  }

  function examine(a: ProfitPoint, b: ProfitPoint, widestStep: number): void {
    const { curve } = a;
    const followsKinks = options.followsKinks && cells.length < MOST_CELLS_FOR_KINKS;
    const halve = (): void => split(a, [curve.at((a.position + b.position) / 2)], b, false);
    const step = Math.abs(b.move - a.move);
    if (cannotImprove(a, b) || Math.min(a.move, b.move) > options.largestMove || Math.max(a.move, b.move) < 0) return;
    if (b.position - a.position <= POINT * b.position) {
      for (const end of [a, b]) record(end, true);
      markKinks(
        isInRange(a) && isInRange(b) && a.activeSetAfter === b.activeSetBefore && isAllowed(a) === isAllowed(b)
          ? []
          : [a, b],
      );
      return;
    }
    const isSmoothEnough = !followsKinks && !options.prunes && isInRange(a) && isInRange(b);
    const broken = isSmoothEnough ? undefined : curve.breakWithin(a, b);
    if (broken) split(a, broken, b, true);
    else if (Number.isNaN(a.move) !== Number.isNaN(b.move)) {
      if (a.position > 0) halve();
    } else if (!(a.value > -Infinity && b.value > -Infinity)) return;
    else if (step > widestStep || curve.isEquilibrium(a) !== curve.isEquilibrium(b)) halve();
    else if (followsKinks && a.activeSetAfter !== b.activeSetBefore && a.position > 0) halve();
    else {
      const peak = peakWithin(curve, a, b, options.precision ?? FULL_PRECISION);
      if (peak) for (const point of peak) record(point, true);
      else if (step > widestStep / FINEST_SPLIT && hidesTurns(a, b)) halve();
    }
  }

  let reach = 0;
  const starts = curves.map((curve) =>
    [...grid, ...(curve.breakpoints ?? [])].sort((a, b) => a - b).flatMap((position) => curve.pointsAt(position)),
  );
  // The highest first, so that few of the others need the slow check for an equilibrium.
  const ranked = starts
    .flat()
    .filter(isInRange)
    .sort((a, b) => b.value - a.value);
  for (const point of ranked) record(point, point.position === point.curve.top);
  for (const points of starts) {
    addCells(points);
    for (const { move } of points) if (move > reach) reach = move;
  }
  const widestStep = Math.min(reach, options.largestMove) / options.cells;
  for (let next = 0; next < cells.length; next++) examine(...cells[next], widestStep);
  return found;
}
