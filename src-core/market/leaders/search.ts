import { closerEnd, bracketedRoot } from '../../optimize/root';
import type { Play } from '../economy';
import type { Industry } from '../followers/industry';

/** A point on the leader's profit curve. `position` is whatever the curve is traced by. */
export interface Point {
  course: Course;
  position: number;
  /** NaN where the followers have no such reply. */
  output: number;
  profit: number;
  /** d(profit)/d(position). */
  slope: number;
  /** Expected price less marginal cost, which bounds what more output can add to profit. */
  margin: number;
  regime: number;
  /** False where the followers' first-order conditions hold but one of them would rather deviate. */
  isEquilibrium: boolean;
  /** Under straight demand and convex costs: between two points, d(output)/d(position) varies by no more than this does. */
  roughness?: number;
}

/** The leader's profit along one number: total output, or its own. */
export interface Course {
  /** When all commit: the industry, with the replies that this course follows. */
  industry?: Industry;
  /** The probability of each state in its plays. */
  weights: number[];
  /** `output` overrides the leader's, at a position where it jumps or must sit exactly on a bound. */
  at(position: number, output?: number): Point;
  /** The leader's best output between those of two points at the same position. */
  bestWithin(a: Point, b: Point): number;
  play(point: Point): Play;
}

export interface SearchOptions {
  capacity: number;
  /** Skip stretches that cannot beat the best point so far. Off for drawing the whole curve. */
  prunes: boolean;
  followsKinks: boolean;
}

/** The leader's range is cut into at least this many cells wherever the optimum could be. */
const CELLS = 96;
const TIE = 1e-12;
/** Regimes that flicker with rounding would be split for ever. Past this, peaks are found from slopes alone. */
const MOST_CELLS_FOR_KINKS = 200_000;

/**
 * The global maximum of a profit curve that has kinks and several peaks. A cell is split while it
 * might hold something better and is not yet one smooth arc; in an arc the peak is a root of the slope.
 */
export class ProfitSearch {
  /** Smooth peaks, kinks and ends of the range: the places where the maximum can be. */
  readonly candidates: Point[] = [];
  readonly kinks: Point[] = [];
  readonly visited: Point[] = [];
  highest: Point | undefined;
  private readonly cells: [Point, Point][] = [];
  private widestCell = Infinity;

  constructor(private readonly options: SearchOptions) {}

  run(courses: Course[], grid: number[]): this {
    let reach = 0;
    for (const course of courses) {
      const points = grid.map((position) => this.note(course.at(position)));
      points.slice(1).forEach((point, k) => this.cells.push([points[k], point]));
      for (const { output } of points) if (output > reach) reach = output;
    }
    this.widestCell = Math.min(reach, this.options.capacity) / CELLS;
    for (let next = 0; next < this.cells.length; next++) this.examine(...this.cells[next]);
    return this;
  }

  /** The best candidate, and any other as good with a clearly different output. The smaller output wins a tie. */
  optima(): Point[] {
    const { highest } = this;
    if (!highest) return [];
    const tied = this.candidates
      .filter((point) => point.profit >= highest.profit - this.rounding(highest))
      .sort((a, b) => a.output - b.output);
    const groups: Point[][] = [];
    for (const point of tied) {
      const group = groups.at(-1);
      if (group && point.output - group[0].output <= 1e-5 * point.position) group.push(point);
      else groups.push([point]);
    }
    const highestOf = (group: Point[]): Point =>
      group.reduce((kept, point) => (point.profit > kept.profit ? point : kept));
    return groups.length > 0 ? groups.map(highestOf) : [highest];
  }

  private rounding(point: Point): number {
    return TIE * (Math.abs(point.profit) + Math.abs(point.margin * point.output || 0));
  }

  private isAllowed(point: Point): boolean {
    return (
      point.isEquilibrium && point.output >= 0 && point.output <= this.options.capacity && Number.isFinite(point.profit)
    );
  }

  private note(point: Point, isCandidate = false): Point {
    if (!this.isAllowed(point)) return point;
    this.visited.push(point);
    if (isCandidate || point.slope === 0 || point.output === 0 || point.output === this.options.capacity)
      this.candidates.push(point);
    if (!this.highest || point.profit > this.highest.profit) this.highest = point;
    return point;
  }

  private split(a: Point, middle: Point, b: Point): void {
    this.note(middle);
    this.cells.push([a, middle], [middle, b]);
  }

  private examine(a: Point, b: Point): void {
    const { course } = a;
    const { capacity } = this.options;
    const followsKinks = this.options.followsKinks && this.cells.length < MOST_CELLS_FOR_KINKS;
    const bisect = (): void => {
      this.split(a, course.at((a.position + b.position) / 2), b);
    };
    const width = b.position - a.position;
    const isPoint = width <= 1e-15 * b.position;
    if (Number.isNaN(a.output) || Number.isNaN(b.output)) {
      if (Number.isNaN(a.output) && Number.isNaN(b.output)) return;
      if (isPoint) [a, b].forEach((end) => this.note(end, true));
      else if (a.position > 0) bisect();
      return;
    }

    const bound = [0, capacity].find(
      (output) => Math.min(a.output, b.output) < output && output < Math.max(a.output, b.output),
    );
    if (bound !== undefined) {
      const start = { low: a.position, high: b.position, atLow: a.output - bound, atHigh: b.output - bound };
      const position = closerEnd(bracketedRoot((at) => course.at(at).output - bound, start));
      this.split(a, course.at(position, bound), b);
      return;
    }
    if (Math.min(a.output, b.output) < 0 || Math.max(a.output, b.output) > capacity || this.cannotImprove(a, b)) return;

    const step = Math.abs(b.output - a.output);
    if (isPoint) {
      [a, b].forEach((end) => this.note(end, true));
      if (step > 1e-9 * b.position) this.note(course.at(a.position, course.bestWithin(a, b)), true);
      if (this.isAllowed(a) || this.isAllowed(b)) this.kinks.push(this.isAllowed(a) ? a : b);
    } else if (
      step > this.widestCell ||
      a.isEquilibrium !== b.isEquilibrium ||
      (followsKinks && a.regime !== b.regime && a.position > 0)
    )
      bisect();
    else if (a.slope > 0 && b.slope < 0) {
      const start = { low: a.position, high: b.position, atLow: a.slope, atHigh: b.slope };
      this.note(course.at(closerEnd(bracketedRoot((at) => course.at(at).slope, start))), true);
    } else if (step > this.widestCell / 64 && this.hidesTurns(a, b, width)) bisect();
  }

  /** If the chord is steeper or flatter than both ends, the slope turns somewhere between them. */
  private hidesTurns(a: Point, b: Point, width: number): boolean {
    const rise = b.profit - a.profit;
    const slack = this.rounding(a) + this.rounding(b);
    return rise > Math.max(a.slope, b.slope) * width + slack || rise < Math.min(a.slope, b.slope) * width - slack;
  }

  /** The price only falls along a cell, so profit can rise by at most the margin on the extra output. */
  private cannotImprove(a: Point, b: Point): boolean {
    if (!this.options.prunes || !this.highest) return false;
    // Apart from the kinks, the slope only falls; if they are too slight to turn it, the cell has no peak.
    const wobble =
      Math.abs((a.roughness ?? NaN) - (b.roughness ?? NaN)) * Math.max(Math.abs(a.margin), Math.abs(b.margin));
    if (b.slope > wobble || a.slope < -wobble) return true;
    const headroom = 1.5 * Math.abs(b.output - a.output) * Math.max(Math.abs(a.margin), Math.abs(b.margin));
    return Math.max(a.profit, b.profit) + headroom < this.highest.profit - this.rounding(this.highest);
  }
}
