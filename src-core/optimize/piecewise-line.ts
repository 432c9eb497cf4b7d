import { least, sort } from 'd3-array';
import { plusMultiple } from '../linear/vectors';
import { ANYTHING } from '../support/interval';
import { best, clamp, dot, indices } from '../support/numbers';
import { globalMaximum, TIE, type CellBounds, type Objective, type Probe } from './global-maximum';
import {
  changedPairs,
  isBetter,
  largestViolation,
  limitsOf,
  reachOf,
  VIOLATION,
  type Limit,
  type PiecewiseProblem,
  type PiecewiseReading,
  type Reach,
} from './pieces';
import { withinBounds } from './problem';
import { bracketedRoot } from './root';
import { lowestTip } from './sawtooth';

export interface LineOptions {
  /** The first step beyond the points given. */
  step: number;
  /** Cells down to this width are searched for valleys between kinks, of which the slopes at their ends give no sign. */
  finest?: number;
  /** If positive, jumps of about this size come from a sample, and only the curve through them matters. */
  resolution?: number;
  /** Then the lowest point of that curve will do, and need not be the tip of a tooth. */
  isRough?: boolean;
  onProgress?: () => void;
}

/** A point of the line, at `t` along it. Without a reading the functions have no value there. */
interface Point<R> extends Probe {
  t: number;
  reading: R | undefined;
  /** The direction in which its piece ends just here. */
  edge?: number;
}

const OBJECTIVE: Limit = { row: 0, sign: 1 };
/** A slope beyond this was read just on a jump, and belongs to neither side. */
const STEEPEST = 1e8;
const EFFORT = { gap: 1e-11, precision: 1e-11, mostCells: 400 };
/** Steps outwards grow by this factor, until a double no longer tells the unit from nothing. */
const OUTWARDS = { growth: 3, furthest: 1e15 };
/** The share of a cell that is worth crossing to the edge of a piece, and the step over that edge. */
const EDGE = { share: 1 / 8, past: 1e-7 };

/**
 * The lowest allowed point on the line through some readings, in scaled units. It steps outwards until they bracket their
 * best, and then runs branch and bound with bounds that are estimated from slopes. Kinks are found where tangents meet, and
 * jumps by a ratio test, both to nearly full precision.
 */
export function lowestOnLine<R extends PiecewiseReading>(
  problem: PiecewiseProblem<R>,
  given: R[],
  direction: Float64Array,
  options: LineOptions,
): R {
  return new Line(problem, given[0], direction, options).search(given);
}

class Line<R extends PiecewiseReading> implements Objective<Point<R>> {
  private readonly points: Point<R>[] = [];
  private readonly limits: Limit[];
  /** A line along a constraint keeps whatever rounding it starts with. */
  private readonly aim: number;
  /** Points that break a constraint, just across a jump from one that does not, or that breaks it the other way. */
  private readonly acrossJumps: R[] = [];
  private readonly edges = new Set<R>();
  /** Branch and bound wants positive positions. */
  private shift = 0;

  constructor(
    private readonly problem: PiecewiseProblem<R>,
    private readonly origin: R,
    private readonly direction: Float64Array,
    private readonly options: LineOptions,
  ) {
    this.limits = limitsOf(problem);
    const violation = largestViolation(problem, origin);
    this.aim = VIOLATION.aim + (violation < VIOLATION.met / 2 ? violation : 0);
  }

  search(given: R[]): R {
    const { problem, origin, direction, options } = this;
    for (const own of given)
      this.add(dot(plusMultiple(own.x, origin.x, -1), direction) / dot(direction, direction), own);
    const downhill = this.points[0].slopeAfter < 0 ? -1 : 1;
    this.stepOutwards(downhill, given.length === 1);
    this.stepOutwards(-downhill, given.length === 1 && !this.hasValley());
    const probes = sort(this.points, ({ t }) => t);
    const onEnvelope = options.resolution ? this.overTeeth(probes) : undefined;
    if (onEnvelope) return onEnvelope;
    this.shift = 1 - probes[0].t;
    for (const probe of probes) probe.position = probe.t + this.shift;
    const { highest } = globalMaximum([{ objective: this, probes }], EFFORT);
    const lowest = highest?.reading ?? this.lowest();
    const rivals = this.acrossJumps.filter(({ values }) => !highest || values[0] < lowest.values[0]);
    if (this.edges.has(lowest)) rivals.push(lowest);
    return rivals.map((own) => problem.favoured(own)).reduce((a, b) => (isBetter(problem, b, a) ? b : a), lowest);
  }

  at(position: number): Point<R> {
    return this.read(position - this.shift);
  }

  bounds(a: Point<R>, b: Point<R>): CellBounds {
    return { upperBound: -this.floorOf(a, b), slope: ANYTHING };
  }

  breakWithin(a: Point<R>, b: Point<R>): Point<R>[] | undefined {
    const crossed = this.crossedLimit(a, b);
    if (crossed) return this.rootOf(crossed, a, b);
    if (a.reading && b.reading && this.dipOf(a, b, OBJECTIVE).isContinuous) return undefined;
    const ends = [a, b].filter((end) => end.slopeAfter * (end === a ? 1 : -1) > 0 && end.value > -Infinity);
    const from = best(ends, ({ value }) => value);
    return from && this.edgeOf(from, from === a ? b : a);
  }

  private lowest(): R {
    const readings = this.points.flatMap(({ reading }) => reading ?? []);
    return readings.reduce((a, b) => (isBetter(this.problem, b, a, TIE) ? b : a));
  }

  /** Whether the first step has passed the floor of a valley, and no jump. */
  private hasValley(): boolean {
    const [a, b] = sort(this.points, ({ t }) => t);
    const isAllowed = this.points.length === 2 && a.value + b.value > -Infinity;
    return isAllowed && a.slopeAfter > 0 && b.slopeBefore < 0 && this.dipOf(a, b, OBJECTIVE).isContinuous;
  }

  /** The lowest point of a sawtooth with one valley, if the teeth are small and their tips lie on a smooth curve. */
  private overTeeth(probes: Point<R>[]): R | undefined {
    const valleys = indices(probes.length).filter((k) =>
      [k - 1, k + 1].every((i) => !(probes[i]?.value > probes[k].value)),
    );
    const [k, rival] = sort(valleys, (own) => -probes[own].value);
    const three = probes.slice(Math.max(0, k - 1), k + 2);
    const readings = three.flatMap(({ reading, value }) => (reading && value > -Infinity ? reading : []));
    if (readings.length < 3 || probes[rival]?.value > Math.min(three[0].value, three[2].value)) return undefined;
    if ([0, 1].some((i) => this.dipOf(three[i], three[i + 1], OBJECTIVE).isContinuous)) return undefined;
    return lowestTip(this.problem, readings, this.direction, this.options.isRough);
  }

  private stepOutwards(side: number, isForced: boolean): void {
    const { lower, upper } = this.problem;
    const rooms = this.direction.map((move, j) =>
      move === 0 ? Infinity : ((side * move > 0 ? upper[j] : lower[j]) - this.origin.x[j]) / (side * move),
    );
    const room = Math.min(OUTWARDS.furthest, ...rooms);
    let end = best(this.points, ({ t }) => side * t) ?? this.points[0];
    for (let { step } = this.options; side * end.t < room; step *= OUTWARDS.growth, isForced = false) {
      if (!isForced && (end.reading !== this.lowest() || this.hasValley())) return;
      end = this.read(side * Math.min(room, side * end.t + step));
    }
  }

  private read(t: number, near = least(this.points, (own) => (own.reading ? Math.abs(own.t - t) : NaN))): Point<R> {
    const { problem, origin } = this;
    this.options.onProgress?.();
    const x = withinBounds(problem, plusMultiple(origin.x, this.direction, t));
    return this.add(t, problem.read(x, near?.reading ?? origin));
  }

  private add(t: number, given: R | undefined): Point<R> {
    const isOnJump = given && !(Math.abs(dot(given.gradients()[0], this.direction)) < STEEPEST);
    const reading = isOnJump ? this.problem.favoured(given) : given;
    const isAllowed = reading && largestViolation(this.problem, reading) <= VIOLATION.met;
    const slope = reading ? -dot(reading.gradients()[0], this.direction) : NaN;
    const point = {
      ...{ t, reading, position: t + this.shift, slopeBefore: slope, slopeAfter: slope },
      value: isAllowed ? -reading.values[0] : -Infinity,
      scale: 1 + Math.abs(reading?.values[0] ?? 0),
    };
    this.points.push(point);
    return point;
  }

  /** An estimate of the least allowed value strictly inside a cell; infinite where nothing there beats both ends. */
  private floorOf(a: Point<R>, b: Point<R>): number {
    if (a.edge === 1 || b.edge === -1) return Infinity;
    if (!a.reading || !b.reading) {
      const [end, side] = a.reading ? [a, 1] : [b, -1];
      const fall = side * end.slopeAfter * (b.t - a.t);
      return fall > 0 ? -end.value - fall : Infinity;
    }
    const { lowerEnd, floor } = this.dipOf(a, b, OBJECTIVE);
    for (const limit of this.limits) {
      const own = this.dipOf(a, b, limit);
      if (own.lowerEnd > this.aim && (own.floor > this.aim || own.floor === own.lowerEnd)) return Infinity;
    }
    const isAllowed = a.value > -Infinity && b.value > -Infinity;
    return floor < lowerEnd || !isAllowed ? floor : Infinity;
  }

  /**
   * How low a function may go in a cell. Where its secant lies between its slopes it is taken to bend one way. Otherwise it
   * jumps or bends both ways, and either tangent may hold right across the cell.
   */
  private dipOf(
    a: Point<R>,
    b: Point<R>,
    { row, sign }: Limit,
  ): { lowerEnd: number; floor: number; isContinuous: boolean } {
    const [p, q] = [a.reading ?? this.origin, b.reading ?? this.origin];
    const [start, end] = [p, q].map(({ values }) => sign * values[row]);
    const slopes = [p, q].map((own) => sign * dot(own.gradients()[row], this.direction));
    const [first, last] = slopes.map((slope, k) => (Math.abs(slope) < STEEPEST ? slope : slopes[1 - k]) * (b.t - a.t));
    const [rise, lowerEnd, rounding] = [end - start, Math.min(start, end), TIE * (1 + Math.abs(start))];
    const isContinuous = Math.abs(rise - clamp(rise, Math.min(first, last), Math.max(first, last))) <= rounding;
    const mayHide = b.t - a.t > (this.options.finest ?? Infinity) && changedPairs(p, q).length > 0;
    const floor = lowerEnd - (mayHide ? Math.abs(last - first) / 4 : 0);
    if (!isContinuous) return { lowerEnd, floor: Math.min(floor, start + first, end - last), isContinuous };
    if (!(first < 0 && last > 0)) return { lowerEnd, floor, isContinuous };
    // Beside a smooth minimum the dip is below rounding, and only the slopes still tell where it is.
    const meeting = start + (first * (last - rise)) / (last - first);
    return { lowerEnd, floor: Math.min(floor, meeting, lowerEnd - rounding / 2), isContinuous };
  }

  private excess({ reading }: Point<R>, { row, sign }: Limit): number {
    return reading ? sign * reading.values[row] - this.aim : NaN;
  }

  private crossedLimit(a: Point<R>, b: Point<R>): Limit | undefined {
    const isBroken = a.value === -Infinity || b.value === -Infinity;
    return this.limits.find((limit) => isBroken && this.excess(a, limit) * this.excess(b, limit) < 0);
  }

  private rootOf(limit: Limit, a: Point<R>, b: Point<R>): Point<R>[] {
    const ends = [a, b];
    const [atLow, atHigh] = ends.map((end) => this.excess(end, limit));
    const excessAt = (position: number): number => {
      const point = this.at(position);
      const excess = point.reading ? this.excess(point, limit) : Infinity;
      ends[excess > 0 === atLow > 0 ? 0 : 1] = point;
      return excess;
    };
    bracketedRoot(excessAt, { low: a.position, high: b.position, atLow, atHigh }, EFFORT.precision);
    const beyond = ends[atLow > 0 ? 0 : 1];
    const within = ends[atLow > 0 ? 1 : 0];
    if (beyond.reading && beyond.value === -Infinity && ends[1].t - ends[0].t < EDGE.past)
      this.acrossJumps.push(
        this.reachFrom(beyond, within, atLow > 0 ? 1 : -1)?.follow(EDGE.past).reading ?? beyond.reading,
      );
    return ends;
  }

  private reachFrom({ reading }: Point<R>, to: Point<R>, side: number): Reach<R> | undefined {
    if (!reading) return undefined;
    const pairs = to.reading ? changedPairs(reading, to.reading) : [...reading.sides().keys()];
    const direction = this.direction.map((move) => side * move);
    return reachOf(this.problem, reading, direction, pairs);
  }

  /** The end of a point's piece on the way to another, and a point just past it. Nothing if halving would gain more. */
  private edgeOf(from: Point<R>, to: Point<R>): Point<R>[] | undefined {
    const [side, width] = [Math.sign(to.t - from.t), Math.abs(to.t - from.t)];
    const reach = this.reachFrom(from, to, side);
    const isAtEdge = reach && reach.distance < EDGE.past;
    if (!reach || reach.distance > width + EDGE.past || (reach.distance < EDGE.share * width && !isAtEdge))
      return undefined;
    const { reading, distance, isEdge } = reach.follow(width);
    if (distance === 0 && !isEdge) return undefined;
    const end = { ...this.add(from.t + side * distance, reading), edge: isEdge ? side : undefined };
    if (isEdge) this.edges.add(reading);
    const past = isEdge && width - distance > 2 * EDGE.past ? [this.read(end.t + side * EDGE.past, from)] : [];
    return sort([end, ...past], ({ t }) => t);
  }
}
