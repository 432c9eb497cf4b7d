import { greatest, least, sort } from 'd3-array';
import { clamp } from '../support/numbers';
import { bracketedRoot, closerEnd } from './root';

/** What is known at one point of a function without derivatives. All of it is scaled to about one. */
export interface Trial {
  at: number[];
  /** −∞ where the function has none. */
  value: number;
  /** Of the inequality nearest to failing: above zero where it fails, and infinite where there is no value. */
  excess: number;
  /** The signed error in an equation, and exactly zero where that holds. */
  miss: number;
}

export interface Range {
  low: number;
  high: number;
  isWhole: boolean;
}

/** One coordinate of the points, and the best that can be had at each position along it. */
export interface Line extends Range {
  axis: number;
  read: (position: number) => Trial;
  /** The first step away from a lone point. */
  step: number;
  /** To which kinks, jumps and the edges of what is allowed are located. */
  precision: number;
}

/** Values that are closer differ only by rounding. */
const TIE = 1e-14;
/** A smooth peak is flat, so values fix its place only to about the square root of their own precision. */
export const SMOOTH_PRECISION = 1e-6;
/** An equation that changes sign by less than this does so continuously, but for the noise of a solver. */
const NOISE = 1e-6;
/** An excess this near to zero may be held there by the other coordinates, and then says nothing of the distance to a limit. */
const BINDING = 1e-9;
/** There is a kink or a jump where the second difference is this many times that beside it. */
const BREAK_RATIO = 8;
/** A share of the bracket by which a probe is sent past a kink. */
const OVERSHOOT = 1 / 8;
const MOST_STEPS = 150;

export function violationOf({ excess, miss }: Trial): number {
  return miss === 0 ? excess : Math.max(excess, Math.abs(miss));
}

export function isAllowed(trial: Trial): boolean {
  return violationOf(trial) <= 0;
}

/** Allowed points rank by value, and above all others, which rank by their violation. */
export function isBetter(a: Trial, b: Trial, tie = TIE): boolean {
  return isAllowed(b) ? isAllowed(a) && a.value > b.value + tie : violationOf(a) < violationOf(b);
}

/** The distance that counts as none. It is relative to the position, since a range may be far wider than the answer. */
export function toleranceAt({ low, high, isWhole }: Range, position: number, precision: number): number {
  const distance = precision * Math.min(high - low, Math.abs(position) + (high - low) / 1000);
  return isWhole ? 1 : Math.max(distance, 8 * Number.EPSILON * Math.abs(position));
}

/**
 * The local maximum next to `start`, from values alone. As in Brent's method, interpolation is safeguarded by bisection,
 * but second differences choose the model: a parabola, two lines that meet at a kink, or a jump.
 */
export function lineMaximum(line: Line, start: Trial, known: readonly Trial[] = [start]): Trial {
  return new LineSearch(line, start, known).run();
}

type Side = -1 | 1;
const SIDES: Side[] = [-1, 1];

/** A probe on one side of the best point, at a share of the way to its neighbour, and at least `tolerance` from both. */
interface Step {
  side: Side;
  share: number;
  tolerance: number;
}

class LineSearch {
  private points: Trial[];
  private latest: Trial | undefined;
  private readonly widths = new Map(SIDES.map((side) => [side, [] as number[]]));

  constructor(
    private readonly line: Line,
    private best: Trial,
    known: readonly Trial[],
  ) {
    this.points = [...known];
  }

  run(): Trial {
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      this.solveEquation();
      const better = SIDES.map((side) => this.beside(side)).find((one) => one && isBetter(one, this.best));
      if (better) this.best = better;
      else {
        const position = this.bracketing() ?? this.safeguarded(this.towardsLimit() ?? this.towardsPeak());
        if (position === undefined) break;
        this.latest = this.probe(position);
      }
    }
    return this.best;
  }

  private x(trial: Trial | undefined): number {
    return trial?.at[this.line.axis] ?? NaN;
  }

  private beside(places: number): Trial | undefined {
    return this.points[this.points.indexOf(this.best) + places];
  }

  private probe(position: number): Trial {
    const x = this.line.isWhole ? Math.round(position) : position;
    const known = this.points.find((one) => this.x(one) === x);
    if (known) return known;
    const trial = this.line.read(x);
    this.points = sort([...this.points, trial], (one) => this.x(one));
    return trial;
  }

  private tolerance(precision: number): number {
    return toleranceAt(this.line, this.x(this.best), precision);
  }

  private width(side: Side): number {
    return Math.abs(this.x(this.beside(side)) - this.x(this.best));
  }

  private isOpen(side: Side, tolerance: number): boolean {
    return this.width(side) > 1.5 * tolerance;
  }

  /** What is being climbed: the value, or until a point is allowed, the fall in violation. NaN where that has no meaning. */
  private height(trial: Trial | undefined): number {
    if (!trial || trial.value === -Infinity) return NaN;
    return isAllowed(this.best) ? (isAllowed(trial) ? trial.value : NaN) : -violationOf(trial);
  }

  private slope(from: number, to: number): number {
    const [a, b] = [this.beside(from), this.beside(to)];
    return (this.height(b) - this.height(a)) / (this.x(b) - this.x(a));
  }

  /** The second divided difference around a point. */
  private bend(middle: number): number {
    const span = this.x(this.beside(middle + 1)) - this.x(this.beside(middle - 1));
    return (this.slope(middle, middle + 1) - this.slope(middle - 1, middle)) / span;
  }

  /** Moves to the root of the equation, if that changes sign next to the best point. */
  private solveEquation(): void {
    const side = SIDES.find((one) => (this.beside(one)?.miss ?? 0) * this.best.miss < 0);
    const other = side && this.beside(side);
    if (!other || this.line.isWhole) return;
    const [a, b] = sort([this.best, other], (one) => this.x(one));
    const start = { low: this.x(a), high: this.x(b), atLow: a.miss, atHigh: b.miss };
    // A point with no value ends the search, which goes on from the edges of that gap.
    const root = this.probe(closerEnd(bracketedRoot((x) => this.probe(x).miss, start, 1e-12)));
    if (root.value === -Infinity) return;
    this.best = Math.abs(root.miss) <= NOISE ? { ...root, miss: 0 } : root;
    this.points[this.points.indexOf(root)] = this.best;
  }

  /** Steps outwards, ever further, until the best point has a neighbour or the end of the range on each side. */
  private bracketing(): number | undefined {
    const { low, high, step, isWhole } = this.line;
    const x = this.x(this.best);
    const side = SIDES.find((one) => !this.beside(one) && x !== (one < 0 ? low : high));
    if (!side) return undefined;
    const length = this.points.length > 2 ? 3 * this.width(side < 0 ? 1 : -1) : 0;
    return clamp(x + side * Math.max(length, step, isWhole ? 1 : 0), low, high);
  }

  /** Where a neighbour is not allowed or has no value, the secant method on the violation seeks the edge between. */
  private towardsLimit(): Step | undefined {
    const tolerance = this.tolerance(this.line.precision);
    if (Number.isNaN(this.height(this.best))) return undefined;
    const side = SIDES.find((one) => this.isOpen(one, tolerance) && Number.isNaN(this.height(this.beside(one))));
    if (!side) return undefined;
    const { miss = 0, value } = this.beside(side) ?? {};
    if (value === -Infinity) return { side, share: 0.5, tolerance };
    // The root of an equation is usually a lone point.
    if (miss !== 0 && Number.isNaN(this.height(this.beside(-side)))) return { side, share: 0, tolerance };
    const telling = [-side, 0, side, 2 * side]
      .flatMap((places) => this.beside(places) ?? [])
      .filter((one) => one.value > -Infinity && (!isAllowed(one) || (miss === 0 && one.excess < -BINDING)));
    const [a, b] = sort(telling, (one) => Math.abs(violationOf(one)));
    if (telling.length < 2) return { side, share: 0.5, tolerance };
    const root = this.x(a) - (violationOf(a) * (this.x(b) - this.x(a))) / (violationOf(b) - violationOf(a));
    return this.stepTo(root - this.x(this.best), side, tolerance);
  }

  private towardsPeak(): Step | undefined {
    const [smooth, sharp] = [SMOOTH_PRECISION, this.line.precision].map((precision) => this.tolerance(precision));
    const bend = Math.abs(this.bend(0));
    const broken = SIDES.filter((side) => BREAK_RATIO * Math.abs(this.bend(-side)) < bend);
    if (broken.length > 0) {
      // A kink very near the best point leaves both sides straight.
      const side = greatest(broken, (one) => this.width(one)) ?? 1;
      const [near, far] = [this.slope(-side, 0), this.slope(side, 2 * side)];
      const meeting = (this.slope(0, side) - far) / (near - far);
      const share = Math.abs(meeting) < 1 && (meeting > -OVERSHOOT || broken.length > 1) ? Math.abs(meeting) : 0.5;
      // As in false position, the far line is biased until a probe lands on its side.
      const hasMoved = this.latest === this.best;
      if (this.isOpen(side, sharp)) return { side, share: Math.max(share, hasMoved ? OVERSHOOT : 0), tolerance: sharp };
    } else if (bend > 0) {
      const spans = [0, -1, 1].filter((middle) => this.bend(middle) < 0);
      const middle = least(spans, (k) => this.x(this.beside(k + 1)) - this.x(this.beside(k - 1))) ?? 0;
      const centre = (this.x(this.beside(middle)) + this.x(this.beside(middle + 1))) / 2;
      const vertex = centre - this.slope(middle, middle + 1) / (2 * this.bend(middle)) - this.x(this.best);
      const side = vertex < 0 ? -1 : 1;
      if (this.isOpen(side, smooth)) return this.stepTo(vertex, side, smooth);
    }
    // The best point looks like the peak, which a short step each way confirms.
    const side = SIDES.find((one) => this.isOpen(one, smooth) && !Number.isNaN(this.slope(0, one)));
    return side && { side, share: 0, tolerance: smooth };
  }

  /** A model that points well outside the bracket does not fit, as at a jump. */
  private stepTo(offset: number, side: Side, tolerance: number): Step {
    const share = (side * offset) / this.width(side);
    return { side, share: share > -0.01 && share < 1.01 ? share : 0.5, tolerance };
  }

  private safeguarded(step: Step | undefined): number | undefined {
    if (!step) return undefined;
    const { side, share, tolerance } = step;
    const [width, earlier = []] = [this.width(side), this.widths.get(side)];
    const isStalled = width > (earlier.at(-3) ?? Infinity) / 2;
    earlier.push(width);
    const margin = Math.min(tolerance, width / 2);
    return this.x(this.best) + side * clamp((isStalled ? 0.5 : share) * width, margin, width - margin);
  }
}
