import type { Interval } from '../support/interval';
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
}

export interface Peaks<P> {
  highest: P | undefined;
  /** Peaks, breaks and the ends of the range: the places where a maximum can be. */
  candidates: P[];
  /** Every allowed probe. */
  visited: P[];
}

export interface Maximum<P> extends Peaks<P> {
  /** Whether bounds show that nothing is higher by more than the gap. */
  isProved: boolean;
}

export interface Effort {
  /** As a share of the highest probe's scale. */
  gap: number;
  /** Peaks are located to this share of their position. */
  precision: number;
  mostCells: number;
}

export const FULL_PRECISION = 4e-16;
/** Values this close, as a share of their scale, differ only by rounding. */
export const TIE = 1e-12;
/** Bounds fail at a pole, so the cell that starts at zero is not split below this share of the first one. */
const NEAREST_TO_ZERO = 2 ** -32;

interface Cell<P> {
  a: P;
  b: P;
  upperBound: number;
}

/**
 * The maximum of a function of one number, by branch and bound from a few probes in rising order.
 * Where bounds say nothing the widest cell is split first, so the search is then a grid.
 */
export function globalMaximum<P extends Probe>(objective: Objective<P>, start: P[], effort: Effort): Maximum<P> {
  const visited: P[] = [];
  const candidates: P[] = [];
  let highest: P | undefined;
  /** The most promising is last. */
  const open: Cell<P>[] = [];
  const floor = NEAREST_TO_ZERO * (start.find(({ position }) => position > 0)?.position ?? 0);

  function record(probe: P, isCandidate: boolean): void {
    if (!(probe.value > -Infinity)) return;
    visited.push(probe);
    if (isCandidate || (probe.slopeBefore >= 0 && probe.slopeAfter <= 0)) candidates.push(probe);
    if (!highest || probe.value > highest.value) highest = probe;
  }
  function addCells(probes: P[]): void {
    for (let k = 1; k < probes.length; k++) {
      const [a, b] = [probes[k - 1], probes[k]];
      if (b.position - a.position <= 4 * effort.precision * b.position) continue;
      const { upperBound, slope } = objective.bounds(a, b);
      const isMonotone = slope.low >= 0 || slope.high <= 0;
      if (isMonotone || upperBound === -Infinity) continue;
      const cell = { a, b, upperBound: tightest(upperBound, a, b, slope) };
      open.splice(open.findLastIndex((other) => isSearchedBefore(cell, other)) + 1, 0, cell);
    }
  }
  const exceedsHighest = ({ upperBound }: Cell<P>, share: number): boolean =>
    !highest || upperBound > highest.value + share * highest.scale;

  start.forEach((probe, k) => {
    record(probe, k === 0 || k === start.length - 1);
  });
  addCells(start);
  for (let examined = 0; ; examined++) {
    const cell = open.pop();
    const isFinished = !cell || !exceedsHighest(cell, -TIE);
    if (isFinished || examined === effort.mostCells)
      return { highest, candidates, visited, isProved: isFinished || !exceedsHighest(cell, effort.gap) };
    const { a, b } = cell;
    const found = objective.breakWithin(a, b) ?? peakWithin(objective, a, b, effort.precision);
    const needsHalving = !found && exceedsHighest(cell, effort.gap) && b.position > floor;
    const inner = needsHalving
      ? [objective.at(a.position > 0 ? midpoint(a.position, b.position) : b.position / 8)]
      : found;
    if (!inner) continue;
    for (const probe of inner) record(probe, found !== undefined);
    addCells([a, ...inner, b]);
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
  bracketedRoot(slopeAt, { low: a.position, high: b.position, atLow: a.slopeAfter, atHigh: b.slopeBefore }, precision);
  return rising === falling ? [rising] : [rising, falling];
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

function isSearchedBefore<P extends Probe>(one: Cell<P>, other: Cell<P>): boolean {
  if (one.upperBound !== other.upperBound) return one.upperBound > other.upperBound;
  return one.b.position - one.a.position > other.b.position - other.a.position;
}
