import { max, sort } from 'd3-array';
import { clamp, indices, maxAbs, spaced, sum, tidied } from '../support/numbers';
import {
  isAllowed,
  isBetter,
  lineMaximum,
  SMOOTH_PRECISION,
  toleranceAt,
  violationOf,
  type Range,
  type Trial,
} from './line-maximum';

/** A function of a few numbers that is expensive, has no derivatives, and may have kinks, jumps and gaps. */
export interface GridProblem {
  ranges: (Range & { points: number })[];
  /** The first call has the whole scan. Points that come together may be read at once, and one may come again. */
  read: (points: number[][]) => Trial[];
  /** Any allowed point will do, and the least is wanted: by its first coordinate, then by its second. */
  seeksLeast: boolean;
  /** A point to try beside the scan. It is kept if no other is better. */
  start?: number[];
  onPeak?: (done: number, count: number) => void;
}

export interface GridMaximum {
  /** If no point is allowed, the one that comes nearest. */
  best: Trial;
  /** The ends of the other climbs. */
  others: Trial[];
  /** The number of peaks of the scan that might have been higher, and were not climbed. */
  unclimbed: number;
  /** With one coordinate: the last scanned position that is as good, where the top is flat. */
  flatUpTo?: number;
}

/** A search inside another is the more precise, since its error is noise to the outer one. */
export const PRECISION = { outer: 1e-8, inner: 1e-11 };
/** Values that are closer may differ only by a solver's tolerance. */
export const AS_GOOD = 1e-10;
/** By the number of coordinates. */
const MOST_PEAKS = [0, 12, 5, 3];
const FINER_POINTS = [0, 0, 10, 6];
/** An inner coordinate is taken to move at most this many cells for each cell of an outer one. */
const FIRST_REACH = 3;
/** The finer grid around the best point reaches this many cells. */
const NEAR_CELLS = 1;
const HALVINGS = 4;
/** Between points a function is taken to rise at most this many times as steeply as beside them. */
const STEEPER = 2;
/** The points along each coordinate through the best one, and how often a better one among them starts a new climb. */
const CROSSING = { points: 21, rounds: 3 };

export function positionsIn({ low, high, isWhole }: Range, points: number): number[] {
  const even = spaced(low, high, points).map((x) => (Math.abs(x) < 1e-14 * (high - low) ? 0 : tidied(x)));
  return [...new Set(isWhole ? even.map(Math.round) : even)];
}

/** The last coordinate varies fastest. */
export function gridOf<T>(axes: T[][]): T[][] {
  return axes.reduce<T[][]>((rows, axis) => rows.flatMap((row) => axis.map((item) => [...row, item])), [[]]);
}

/** Scans a grid, and climbs from each of its peaks that could be the highest. A peak between two points may be missed. */
export function gridMaximum(problem: GridProblem): GridMaximum {
  const { ranges, read, start, seeksLeast } = problem;
  const axes = ranges.map((range) => positionsIn(range, range.points));
  let scan = read(gridOf(axes));
  for (let round = 0; round < HALVINGS && axes.length === 1 && !seeksLeast; round++) {
    axes[0] = sort([...axes[0], ...promisingMidpoints(scan, ranges[0])]);
    scan = read(gridOf(axes));
  }
  const ends: Trial[] = [];
  const peaks = peaksOf(scan, axes);
  let unclimbed = 0;
  for (const [k, { peak, hope }] of peaks.entries()) {
    const highest = bestOf(ends);
    if (highest && !isBetter(hope, highest, AS_GOOD)) continue;
    // In several numbers a root or a ridge is a line of peaks, along which one climb has already gone.
    if (axes.length > 1 && ends.some((end) => cellsBetween(end, peak, ranges) <= NEAR_CELLS)) continue;
    problem.onPeak?.(k, peaks.length);
    if (ends.length === MOST_PEAKS[axes.length]) unclimbed++;
    else ends.push(climb(problem, peak, axes.length === 1 ? scan : undefined));
  }
  let best = bestOf(ends) ?? scan[0];
  const [given] = start ? read([start]) : [];
  for (let round = 0; round < CROSSING.rounds; round++) {
    const checks = axes.length > 1 ? [...linesThrough(best, ranges), ...finerGridAround(best, ranges)] : [];
    const rival = bestOf([...(start ? [given] : []), ...read(checks)]);
    if (!rival || !isBetter(rival, best, AS_GOOD)) break;
    best = climb(problem, rival);
  }
  const flat = axes.length === 1 && !seeksLeast ? flatTop(problem, scan, best) : undefined;
  const isKept = start && isAllowed(given) && !isBetter(best, given, AS_GOOD) && !seeksLeast;
  return {
    best: isKept ? given : rounded(problem, flat?.first ?? best),
    others: ends.filter((end) => end !== best),
    // Every point near a surface of roots is a peak, so their number says nothing.
    unclimbed: seeksLeast && axes.length > 1 ? 0 : unclimbed,
    flatUpTo: flat?.upTo,
  };
}

/** Scans along each coordinate, with the others held. */
export function linesThrough({ at }: Trial, ranges: Range[]): number[][] {
  return ranges.flatMap((range, axis) => positionsIn(range, CROSSING.points).map((x) => at.with(axis, x)));
}

/** Over the scan's cells next to a point, where a jump may hide another peak. */
function finerGridAround({ at }: Trial, ranges: GridProblem['ranges']): number[][] {
  const axes = ranges.map(({ low, high, points, isWhole }, axis) => {
    const cell = (NEAR_CELLS * (high - low)) / (points - 1);
    const near = { low: Math.max(low, at[axis] - cell), high: Math.min(high, at[axis] + cell), isWhole };
    return positionsIn(near, FINER_POINTS[ranges.length]).filter((x) => x >= low && x <= high);
  });
  return gridOf(axes);
}

function cellsBetween(a: Trial, b: Trial, ranges: GridProblem['ranges']): number {
  return maxAbs(ranges.map(({ low, high, points }, k) => ((a.at[k] - b.at[k]) * (points - 1)) / (high - low)));
}

function bestOf(trials: Trial[]): Trial | undefined {
  return trials.length > 0 ? trials.reduce((best, trial) => (isBetter(trial, best) ? trial : best)) : undefined;
}

/** A jump can hide a tooth in a cell whose ends are no peaks. It matters if the slope beside the cell leads above the best point. */
function promisingMidpoints(scan: Trial[], { isWhole }: Range): number[] {
  const best = bestOf(scan);
  const extended = (from: number, through: number, to: number): number => {
    const [a, b, c] = [from, through, to].map((k): Trial | undefined => scan[k]);
    if (!a || !b || !c || !isAllowed(b) || a.value === -Infinity) return -Infinity;
    return b.value + ((b.value - a.value) * (c.at[0] - b.at[0])) / (b.at[0] - a.at[0]);
  };
  return indices(scan.length - 1).flatMap((k) => {
    const [a, b] = [scan[k], scan[k + 1]];
    const hope = Math.max(extended(k - 1, k, k + 1), extended(k + 2, k + 1, k));
    if (!best || a === best || b === best || !(hope > best.value + AS_GOOD)) return [];
    const middle = (a.at[0] + b.at[0]) / 2;
    return !isWhole ? middle : b.at[0] - a.at[0] > 1 ? Math.round(middle) : [];
  });
}

/** The points that no neighbour beats, and those beside a root of the equation, each with the most that is hoped for near it. */
function peaksOf(scan: Trial[], axes: number[][]): { peak: Trial; hope: Trial }[] {
  const places = gridOf(axes.map(({ length }) => indices(length)));
  const moves = gridOf(axes.map(() => [-1, 0, 1]));
  const at = (place: number[]): Trial[] =>
    place.every((k, axis) => k >= 0 && k < axes[axis].length)
      ? [scan[place.reduce((flat, k, axis) => flat * axes[axis].length + k, 0)]]
      : [];
  const peaks = places.flatMap((place, flat) => {
    const peak = scan[flat];
    const around = moves.flatMap((move) => at(place.map((k, axis) => k + move[axis])));
    const crosses = around.some(({ miss }) => miss * peak.miss < 0 && Math.abs(peak.miss) <= Math.abs(miss));
    if (peak.value === -Infinity || (!crosses && around.some((other) => isBetter(other, peak)))) return [];
    const reach = (of: (trial: Trial) => number): number =>
      sum(
        place.map((k, axis) => {
          const beside = [k - 1, k + 1].flatMap((other) => at(place.with(axis, other)));
          const isLevel = (step: number): boolean =>
            at(place.with(axis, k + step)).some((other) => Math.abs(of(other) - of(peak)) <= AS_GOOD);
          // The edge of a step promises nothing, however far it drops.
          if ([-1, 1].some((side) => isLevel(side) && isLevel(2 * side))) return 0;
          const distance = (other: Trial): number => Math.abs(other.at[axis] - peak.at[axis]);
          const valued = beside.filter(({ value }) => value > -Infinity);
          const slope = max(valued, (other) => Math.abs(of(other) - of(peak)) / distance(other)) ?? Infinity;
          return beside.length > 0 ? STEEPER * slope * (max(beside, distance) ?? 0) : 0;
        }),
      );
    const excess = isAllowed(peak) ? 0 : violationOf(peak) - reach(violationOf);
    return { peak, hope: { ...peak, value: peak.value + reach(({ value }) => value), excess, miss: 0 }, crosses };
  });
  const isLikely = ({ peak, crosses }: (typeof peaks)[number]): boolean =>
    isAllowed(peak) || (crosses && peak.excess <= 0);
  return sort(
    peaks,
    (one) => Number(!isLikely(one)),
    (one) => (isLikely(one) ? -one.peak.value : violationOf(one.peak)),
  );
}

/**
 * Nests one line search in another, so that a ridge, a limit or the edge of a jump is followed in any direction. Each
 * inner search starts from where earlier ones ended. `scan` has the points known on a single line.
 */
function climb({ ranges, read, seeksLeast }: GridProblem, from: Trial, scan?: Trial[], outer = PRECISION.outer): Trial {
  // Whole numbers go outside, since the best over them has a tooth for each.
  const order = sort(indices(ranges.length), (axis) => Number(seeksLeast || !ranges[axis].isWhole));
  const cells = ranges.map(({ low, high, points }) => (high - low) / Math.max(1, points - 1));
  function along(depth: number, start: number[], share: number): Trial {
    if (depth === order.length) return read([start])[0];
    const axis = order[depth];
    const ends: Trial[] = [];
    const readAt = (x: number): Trial => {
      const guess = ends.length > 0 ? predicted(ends, axis, x, cells) : { at: start, share };
      const at = guess.at.map((y, k) => clamp(ranges[k].isWhole ? Math.round(y) : y, ranges[k].low, ranges[k].high));
      const end = along(depth + 1, at.with(axis, x), guess.share);
      if (end.value === -Infinity) return end;
      ends.push(end);
      return seeksLeast ? { ...end, value: -x / cells[axis] } : end;
    };
    const precision = depth === 0 ? outer : PRECISION.inner;
    const line = { ...ranges[axis], axis, read: readAt, step: share * cells[axis], precision };
    const known = scan?.map(({ at }) => readAt(at[axis])) ?? [readAt(start[axis])];
    const end = lineMaximum(line, known[scan?.indexOf(from) ?? 0], known);
    if (end.value > -Infinity) return end;
    // The start has moved into a gap, from which no slope leads out.
    const scanned = positionsIn(line, line.points).map(readAt);
    return lineMaximum(line, bestOf(scanned) ?? end, scanned);
  }
  const end = along(0, from.at, 1);
  return { ...end, value: read([end.at])[0].value };
}

/**
 * Where the inner searches should end at another position, by the secant through the two nearest ends, and how many cells
 * their first step spans. It must reach past any jump that has moved, since no slope leads back across one.
 */
function predicted(ends: Trial[], axis: number, x: number, cells: number[]): { at: number[]; share: number } {
  const [{ at: near }, second] = sort(ends, ({ at }) => Math.abs(at[axis] - x)) as [Trial, Trial?];
  const moved = Math.abs(x - near[axis]) / cells[axis];
  if (!second || second.at[axis] === near[axis]) return { at: near, share: FIRST_REACH * moved };
  const part = (x - near[axis]) / (second.at[axis] - near[axis]);
  const shifts = near.map((y, k) => clamp((part * (second.at[k] - y)) / cells[k], -FIRST_REACH, FIRST_REACH));
  return { at: near.map((y, k) => y + shifts[k] * cells[k]), share: Math.max(maxAbs(shifts), 1e-3) };
}

/** Where neighbouring points of the scan are as good as the best: the least position that is. */
function flatTop(problem: GridProblem, scan: Trial[], best: Trial): { first: Trial; upTo: number } | undefined {
  const isTop = (trial: Trial): boolean => isAllowed(trial) && !isBetter(best, trial, AS_GOOD);
  const first = scan.findIndex((trial, k) => k + 1 < scan.length && isTop(trial) && isTop(scan[k + 1]));
  if (first < 0) return undefined;
  const after = scan.findIndex((trial, k) => k > first && !isTop(trial));
  const asLimit = (trial: Trial): Trial => ({
    ...trial,
    excess: Math.max(trial.excess, best.value - AS_GOOD / 2 - trial.value),
  });
  const read = (points: number[][]): Trial[] => problem.read(points).map(asLimit);
  const { at } = climb({ ...problem, read, seeksLeast: true }, scan[first], scan, SMOOTH_PRECISION);
  return { first: problem.read([at])[0], upTo: scan[(after < 0 ? scan.length : after) - 1].at[0] };
}

/** With the fewest digits that do as well, so that a tax of 30 is not 29.9999997. */
function rounded({ ranges, read, seeksLeast }: GridProblem, best: Trial): Trial {
  for (const precision of [10 * SMOOTH_PRECISION, 10 * PRECISION.outer]) {
    const at = best.at.map((x, axis) => {
      const { low, high, isWhole } = ranges[axis];
      const tolerance = isWhole ? 0 : toleranceAt(ranges[axis], x, precision);
      const shorter = [0, ...indices(12).map((digits) => Number(x.toPrecision(digits + 1)))];
      return shorter.find((short) => Math.abs(short - x) <= tolerance && short >= low && short <= high) ?? x;
    });
    const [trial] = read([at]);
    if (isAllowed(trial) && (seeksLeast || !isBetter(best, trial, AS_GOOD / 100))) return trial;
  }
  return best;
}
