import {
  FULL_PRECISION,
  globalMaximum,
  TIE,
  type CellBounds,
  type Maximum,
  type Objective,
} from '../../optimize/global-maximum';
import { ANYTHING, between } from '../../support/interval';
import type { ProfitCurve, ProfitPoint } from '../game';

export interface GridOptions {
  /** Larger moves are left out. */
  largestMove: number;
  /** The leader's range is cut into at least this many cells wherever the optimum could be. */
  cells: number;
  /** Whether cells that cannot beat the best point so far are skipped. Off for drawing the whole curve. */
  prunes: boolean;
  followsKinks: boolean;
  /** Of a peak, as a share of its position. */
  precision?: number;
}

/** Active sets that flicker with rounding would be split for ever. Past this many, peaks are found from slopes alone. */
const MOST_KINK_SPLITS = 200_000;
/** A cell whose chord shows a hidden turn is split into at most this many. */
const FINEST_SPLIT = 64;
/** Beyond that it is split only if the chord is off by this share of turnover, which takes a discontinuity. */
const JUMP = 1e-4;
/** The Lipschitz constant is this many times the largest slope known at a cell's ends, since a cost need not be convex. */
const SAFETY_FACTOR = 1.5;

/** Branch and bound from a grid, on profit curves that have kinks, jumps and gaps but no proved bounds. It proves nothing. */
export function maximumWithoutBounds(
  curves: readonly ProfitCurve[],
  grid: readonly number[],
  options: GridOptions,
): Maximum<ProfitPoint> {
  const probes = curves.map((curve) =>
    [...grid, ...(curve.breakpoints ?? [])].sort((a, b) => a - b).flatMap((position) => curve.pointsAt(position)),
  );
  const farthest = probes.flat().reduce((most, { move }) => (move > most ? move : most), 0);
  const widestStep = Math.min(farthest, options.largestMove) / options.cells;
  const starts = curves.map((curve, k) => ({
    objective: new EstimatedBounds(curve, options, widestStep),
    probes: probes[k],
  }));
  const effort = { gap: -TIE, precision: options.precision ?? FULL_PRECISION, mostCells: Infinity };
  return { ...globalMaximum(starts, effort), isProved: false };
}

/** A profit curve with an estimated Lipschitz constant in place of bounds on its slope. */
class EstimatedBounds implements Objective<ProfitPoint> {
  private kinkSplits = 0;

  constructor(
    private readonly curve: ProfitCurve,
    private readonly options: GridOptions,
    private readonly widestStep: number,
  ) {}

  at(position: number): ProfitPoint {
    return this.curve.at(position);
  }

  isFeasible(point: ProfitPoint): boolean {
    return this.isInRange(point) && this.curve.isEquilibrium(point);
  }

  bounds(a: ProfitPoint, b: ProfitPoint): CellBounds {
    return { upperBound: this.upperBound(a, b), slope: ANYTHING };
  }

  breakWithin(a: ProfitPoint, b: ProfitPoint): ProfitPoint[] | undefined {
    const { prunes, followsKinks } = this.options;
    const isSmoothEnough = !prunes && !followsKinks && this.isInRange(a) && this.isInRange(b);
    return isSmoothEnough ? undefined : this.curve.breakWithin(a, b);
  }

  isResolved(a: ProfitPoint, b: ProfitPoint): boolean {
    const { curve, widestStep } = this;
    const holdsEdge = Number.isNaN(a.move) !== Number.isNaN(b.move);
    if (holdsEdge) return a.position === 0;
    if (a.value === -Infinity || b.value === -Infinity) return true;
    const step = Math.abs(b.move - a.move);
    if (step > widestStep || curve.isEquilibrium(a) !== curve.isEquilibrium(b) || this.holdsKink(a, b)) return false;
    return chordError(a, b) <= (step > widestStep / FINEST_SPLIT ? TIE : JUMP) * (a.scale + b.scale);
  }

  /**
   * Where the price falls along a cell, profit rises by at most the margin on the extra output. Where it jumps up,
   * the peak lies back along the far end's slope.
   */
  private upperBound(a: ProfitPoint, b: ProfitPoint): number {
    const { curve, options } = this;
    if (Math.min(a.move, b.move) > options.largestMove || Math.max(a.move, b.move) < 0) return -Infinity;
    if (Number.isNaN(a.move) && Number.isNaN(b.move) && !curve.breakWithin(a, b)) return -Infinity;
    if (!options.prunes || !this.isInRange(a) || !this.isInRange(b)) return Infinity;
    const byMargin = Math.abs(b.move - a.move) * Math.max(Math.abs(a.margin), Math.abs(b.margin));
    const fromFarEnd = curve.tracedBy === 'move' ? (b.position - a.position) * -b.slopeBefore : 0;
    return Math.max(a.value, b.value) + SAFETY_FACTOR * Math.max(byMargin, fromFarEnd || 0);
  }

  private holdsKink(a: ProfitPoint, b: ProfitPoint): boolean {
    const changesActiveSet = a.position > 0 && a.activeSetAfter !== b.activeSetBefore;
    return this.options.followsKinks && changesActiveSet && this.kinkSplits++ < MOST_KINK_SPLITS;
  }

  private isInRange({ value, move }: ProfitPoint): boolean {
    return value > -Infinity && move <= this.options.largestMove;
  }
}

/** By how much the rise across a cell lies outside what the slopes at its ends allow. Above zero, the slope turns inside it. */
function chordError(a: ProfitPoint, b: ProfitPoint): number {
  const [rise, width] = [b.value - a.value, b.position - a.position];
  const { low, high } = between(a.slopeAfter, b.slopeBefore);
  // A level stretch is marked by the least slope below zero, which would count as an error for a firm with no turnover.
  if (rise === 0 && high <= 0 && low >= -Number.MIN_VALUE) return 0;
  return Math.max(rise - high * width, low * width - rise) || 0;
}
