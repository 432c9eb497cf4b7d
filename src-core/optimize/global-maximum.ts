import FlatQueue from 'flatqueue';
import type { Interval } from '../support/interval';
import { clamp } from '../support/numbers';
import { bracketedRoot } from './root';
import { midpoint } from './scan';

/** A function of one number, read at a point. */
export interface Probe {
  position: number;
  /** −∞ where the point is not allowed. */
  value: number;
  slopeBefore: number;
  slopeAfter: number;
  /** The size of the terms that make up the value, against which its differences count as small. */
  scale: number;
}

export interface CellBounds {
  /** No value in the cell is higher. */
  upperBound: number;
  /** Holds every slope in the cell; unbounded if the function may jump there. */
  slope: Interval;
}

/** A cell is the range between two probes. */
export interface Objective<P extends Probe> {
  at(position: number): P;
  bounds(a: P, b: P): CellBounds;
  /** The probes at a known kink or jump in the cell, from its lower side to its upper. */
  breakWithin(a: P, b: P): P[] | undefined;
  /** Where bounds are only estimates, and never close the gap: whether the cell is one smooth arc, which needs no halving. */
  isResolved?(a: P, b: P): boolean;
  /** An expensive constraint, so it is tested only at probes that could be the highest. */
  isFeasible?(probe: P): boolean;
}

/** A function, and a few probes of it in rising order that span its range. */
export interface Start<P extends Probe> {
  objective: Objective<P>;
  probes: P[];
}

export interface Peaks<P> {
  highest: P | undefined;
  /** Peaks, breaks and the ends of the range: the places where a maximum can be. */
  candidates: P[];
  /** Every allowed probe. */
  visited: P[];
}

export interface Maximum<P> extends Peaks<P> {
  /** The probes at each known break, and the ends of each cell that became too narrow to split. */
  breaks: P[][];
  /** Whether bounds show that nothing is higher by more than the gap. */
  isProved: boolean;
}

export interface Effort {
  /** As a share of the highest probe's scale. */
  gap: number;
  /** Peaks are located to this share of their position. */
  precision: number;
  mostCells: number;
  /** A wider gap that still counts as a proof once the cells are spent. */
  acceptedGap?: number;
}

export const FULL_PRECISION = 4e-16;
/** Values this close, as a share of their scale, differ only by rounding. */
export const TIE = 1e-12;
/** Bounds fail at a pole, so the cell that starts at zero is not split below this share of the first one. */
const NEAREST_TO_ZERO = 2 ** -32;

interface Cell<P extends Probe> {
  objective: Objective<P>;
  a: P;
  b: P;
  upperBound: number;
}

/** The highest point of one or more functions of one number, by interval branch and bound. */
export function globalMaximum<P extends Probe>(starts: Start<P>[], effort: Effort): Maximum<P> {
  return new BranchAndBound(starts, effort).run();
}

class BranchAndBound<P extends Probe> {
  private readonly found: Maximum<P> = { highest: undefined, candidates: [], visited: [], breaks: [], isProved: true };
  /** Cells without an upper bound come first, the widest before the rest, so that the search is then a grid. */
  private readonly unbounded = new FlatQueue<Cell<P>>();
  private readonly bounded = new FlatQueue<Cell<P>>();
  private readonly floor: number;

  constructor(
    starts: Start<P>[],
    private readonly effort: Effort,
  ) {
    this.floor = NEAREST_TO_ZERO * (starts[0].probes.find(({ position }) => position > 0)?.position ?? 0);
    for (const { objective, probes } of starts) {
      // The highest first, so that few of the others need the test of feasibility.
      const ranked = objective.isFeasible ? [...probes].sort((a, b) => b.value - a.value || 0) : probes;
      for (const probe of ranked) this.record(objective, probe, probe === probes[0] || probe === probes.at(-1));
    }
    for (const { objective, probes } of starts) this.addCells(objective, probes);
  }

  run(): Maximum<P> {
    const { found, effort } = this;
    for (let examined = 0; ; examined++) {
      const cell = this.unbounded.pop() ?? this.bounded.pop();
      if (!cell || !this.mayExceedHighest(cell, -TIE)) return found;
      if (examined === effort.mostCells)
        return { ...found, isProved: !this.mayExceedHighest(cell, effort.acceptedGap ?? effort.gap) };
      this.branch(cell);
    }
  }

  /** Splits a cell at a break, or else at a peak, or else in the middle. */
  private branch(cell: Cell<P>): void {
    const { objective, a, b } = cell;
    const broken = objective.breakWithin(a, b);
    if (broken) this.found.breaks.push(broken);
    const special = broken ?? peakWithin(objective, a, b, this.effort.precision);
    if (!special && !this.needsHalving(cell)) return;
    const inner = special ?? [objective.at(a.position > 0 ? midpoint(a.position, b.position) : b.position / 8)];
    for (const probe of inner) this.record(objective, probe, special !== undefined);
    this.addCells(objective, [a, ...inner, b]);
  }

  private needsHalving(cell: Cell<P>): boolean {
    const { objective, a, b } = cell;
    const isOpen = this.mayExceedHighest(cell, this.effort.gap) || this.risesFromHighest(cell);
    return isOpen && b.position > this.floor && !objective.isResolved?.(a, b);
  }

  /** However wide the gap that is allowed, the answer should be a local maximum. */
  private risesFromHighest({ a, b }: Cell<P>): boolean {
    const { highest } = this.found;
    const slope = highest === a ? a.slopeAfter : highest === b ? -b.slopeBefore : 0;
    return slope * (b.position - a.position) > TIE * a.scale;
  }

  private mayExceedHighest({ upperBound }: Cell<P>, share: number): boolean {
    const { highest } = this.found;
    return !highest || upperBound > highest.value + share * highest.scale;
  }

  private record(objective: Objective<P>, probe: P, isCandidate: boolean): void {
    const { found } = this;
    const { highest } = found;
    const couldBeHighest = !highest || probe.value >= highest.value - TIE * highest.scale;
    if (!(probe.value > -Infinity) || (couldBeHighest && objective.isFeasible?.(probe) === false)) return;
    found.visited.push(probe);
    if (isCandidate || (probe.slopeBefore >= 0 && probe.slopeAfter <= 0)) found.candidates.push(probe);
    if (!highest || probe.value > highest.value) found.highest = probe;
  }

  /** A cell in which the function is monotone has its maximum at an end, which is known already. */
  private addCells(objective: Objective<P>, probes: P[]): void {
    for (let k = 1; k < probes.length; k++) {
      const [a, b] = [probes[k - 1], probes[k]];
      const width = b.position - a.position;
      // Without the floor, a bracket that starts at zero would never count as narrow.
      if (width <= 4 * this.effort.precision * Math.max(b.position, this.floor)) {
        if (width > 0) this.addBreak(a, b);
        continue;
      }
      const { upperBound: direct, slope } = objective.bounds(a, b);
      if (slope.low >= 0 || slope.high <= 0 || direct === -Infinity) continue;
      const cell = { objective, a, b, upperBound: tightest(direct, a, b, slope) };
      if (cell.upperBound === Infinity) this.unbounded.push(cell, -width);
      else this.bounded.push(cell, -cell.upperBound);
    }
  }

  private addBreak(...ends: P[]): void {
    this.found.breaks.push(ends);
    this.found.candidates.push(...ends.filter(({ value }) => value > -Infinity));
  }
}

/** Where the slope turns from rising to falling in the cell: both ends of its final bracket, as it may be a kink. */
export function peakWithin<P extends Probe>(
  objective: Pick<Objective<P>, 'at'>,
  a: P,
  b: P,
  precision: number,
): P[] | undefined {
  if (!(a.slopeAfter > 0 && b.slopeBefore < 0)) return undefined;
  let [rising, falling] = [a, b];
  const slopeAt = (position: number): number => {
    const probe = objective.at(position);
    const slope = probe.slopeBefore >= 0 && probe.slopeAfter <= 0 ? 0 : probe.slopeAfter;
    if (slope >= 0) rising = probe;
    if (!(slope > 0)) falling = probe;
    return slope;
  };
  bracketedRoot(
    slopeAt,
    { low: a.position, high: b.position, atLow: a.slopeAfter, atHigh: b.slopeBefore },
    precision,
    () => tangentsMeet(rising, falling),
  );
  return rising === falling ? [rising] : [rising, falling];
}

/**
 * The tangents on the two sides of a kink meet at it, up to the square of their distance. A guess keeps clear of the
 * ends by the rounding in the values, so that it can fall on the far side of a kink that is at one of them.
 */
function tangentsMeet(a: Probe, b: Probe): number | undefined {
  const [width, fall] = [b.position - a.position, a.slopeAfter - b.slopeBefore];
  const offset = (b.value - a.value - b.slopeBefore * width) / fall;
  const clearance = Math.max((FULL_PRECISION * a.scale) / fall, -offset, offset - width);
  return clearance < width / 2 ? a.position + clamp(offset, clearance, width - clearance) : undefined;
}

/** The function lies below the steepest line from each end, which near a peak is far tighter than a direct bound. */
function tightest(upperBound: number, a: Probe, b: Probe, { low, high }: Interval): number {
  const width = b.position - a.position;
  const [fromA, fromB] = [a.value + high * width, b.value - low * width];
  const meeting = a.value + (high * (fromB - a.value)) / (high - low);
  let least = Number.isNaN(upperBound) ? Infinity : upperBound;
  if (Number.isFinite(a.value + b.value)) for (const bound of [fromA, fromB, meeting]) if (bound < least) least = bound;
  return least;
}
