import { allFinite, clamp, maxAbs } from '../support/numbers';
import { correctInertia, type Solve, type SymmetricMatrix } from '../linear/factorisation';
import { matrixOver } from '../linear/storage';
import { Barrier, type Primal } from './barrier';
import { Filter } from './filter';
import { violation, type Derivatives, type Effort, type KktPoint, type Nlp } from './problem';

export interface PathOptions {
  firstBarrier: number;
  lastBarrier: number;
  iterations: number;
}

export interface PathEnd extends KktPoint {
  /** `infeasible` is a local verdict: no nearby point breaks the constraints less. */
  stop: 'converged' | 'infeasible' | 'diverged' | 'stalled' | 'undefined';
  objective: number;
  violation: number;
}

/** It starts above the multipliers of a well-scaled problem, and ends where rounding would drown the objective. */
const L1_PENALTY = { first: 1e3, factor: 100, highest: 1e7 };
/** A barrier problem counts as solved at an error of this many times μ (Ipopt's κ_ε). */
const BARRIER_TOLERANCE = 10;
/** A violation above `floor + perBarrier·μ` is more than the barrier itself would leave. */
const REAL_VIOLATION = { floor: 1e-7, perBarrier: 100 };
/** At the highest penalty rounding can keep the path from settling, but a violation this large is not rounding. */
const GROSS_VIOLATION = 0.01;
/** The filter rejects outright a residual of this many times the first. */
const RESIDUAL_GROWTH = 100;
/** A variable this large, where all should be about one, is diverging. */
const OUT_OF_SCALE = 1e10;
/** So many steps in a row of less than this length mean that the elastic parts block the way. */
const JAMMED = { length: 1e-2, steps: 5 };
/** Inertia correction: the first shift, the least, and the size below which the next matrix may well need none. */
const SHIFT = { first: 1e-5, least: 1e-12, slight: 1e-6 };
/** How far a start is pushed inside its bounds: at most, and at least if the functions are undefined further in. */
const BOUND_PUSH = { most: 0.1, least: 1e-12 };

/** Follows the central path of a smooth program with Newton steps on exact second derivatives. */
export function followPath(nlp: Nlp, start: Float64Array, options: PathOptions, effort: Effort): PathEnd {
  const first = interiorStart(nlp, start, options.firstBarrier);
  if (!first) {
    const multipliers = new Float64Array(nlp.isEquality.length);
    return { stop: 'undefined', x: start, multipliers, objective: NaN, violation: NaN };
  }

  return new CentralPath(nlp, first, options).follow(effort);
}

class CentralPath {
  private readonly barrier: Barrier;
  private readonly filter: Filter;
  private readonly matrix: SymmetricMatrix;
  private lastShift = 0;
  private shortSteps = 0;
  private failedSteps = 0;

  constructor(
    private readonly nlp: Nlp,
    first: Pick<Primal, 'x' | 'values'>,
    private readonly options: PathOptions,
  ) {
    const barrier = (this.barrier = new Barrier(nlp, first, options.firstBarrier, L1_PENALTY.first));
    this.filter = new Filter(barrier, RESIDUAL_GROWTH * Math.max(1, barrier.primalResidual(barrier.point)));
    this.matrix = matrixOver(barrier.free, first.x.length);
  }

  follow(effort: Effort): PathEnd {
    const { nlp } = this;
    for (let iteration = 0; iteration < this.options.iterations; iteration++) {
      const derivatives = nlp.derivatives(this.barrier.point.x);
      const stop = this.updateParameters(derivatives) ?? this.takeNewtonStep(derivatives);
      effort.addIteration(nlp, this.matrix.operations);
      if (stop) return this.end(stop);
    }
    return this.end(this.isGrosslyInfeasible ? 'infeasible' : 'stalled');
  }

  private get isGrosslyInfeasible(): boolean {
    const { barrier } = this;
    return barrier.penalty === L1_PENALTY.highest && barrier.isPenaltyBinding && this.violation > GROSS_VIOLATION;
  }

  /** While the barrier problem is solved, raises the penalty or lowers μ. Gives the reason if the path ends here. */
  private updateParameters(derivatives: Derivatives): PathEnd['stop'] | undefined {
    const { barrier } = this;
    const { lastBarrier } = this.options;
    // Two failures running mean that rounding allows no better point for this barrier parameter.
    while (barrier.optimalityError(derivatives) <= BARRIER_TOLERANCE * barrier.mu || this.failedSteps > 1) {
      this.failedSteps = 0;
      this.filter.clear();
      if (barrier.isPenaltyBinding) {
        if (barrier.penalty < L1_PENALTY.highest) {
          barrier.raisePenalty(L1_PENALTY.factor);
          break;
        }
        if (this.violation > REAL_VIOLATION.floor + REAL_VIOLATION.perBarrier * barrier.mu) return 'infeasible';
      }
      if (barrier.mu <= lastBarrier) return 'converged';
      barrier.mu = Math.max(lastBarrier, this.nextBarrier());
    }
    return undefined;
  }

  /** Gives the reason if the path ends here. */
  private takeNewtonStep(derivatives: Derivatives): PathEnd['stop'] | undefined {
    this.barrier.assemble(this.matrix, derivatives);
    const solve = this.factorConvexified();
    if (!solve) return 'stalled';
    const length = this.filter.advance(derivatives, solve);
    if (maxAbs(this.barrier.point.x) > OUT_OF_SCALE) return 'diverged';

    this.failedSteps = length === 0 ? this.failedSteps + 1 : 0;
    this.shortSteps = length < JAMMED.length ? this.shortSteps + 1 : 0;
    if (length === 0 || this.shortSteps === JAMMED.steps) {
      this.barrier.restore();
      this.filter.clear();
    }
    return undefined;
  }

  private end(stop: PathEnd['stop']): PathEnd {
    const { point, multipliers } = this.barrier;
    return { stop, x: point.x, multipliers, objective: point.values[0], violation: this.violation };
  }

  private get violation(): number {
    return violation(this.nlp, this.barrier.point.values);
  }

  /** Superlinear as a rule, but gentle where μ also tightens a relaxation and so moves the feasible set. */
  private nextBarrier(): number {
    const { mu } = this.barrier;
    return this.nlp.relaxation ? mu / 5 : Math.min(mu / 10, mu ** 1.5);
  }

  /** Shifts the Newton matrix just enough to make it positive definite, starting near the last shift. */
  private factorConvexified(): Solve | undefined {
    const { matrix, lastShift } = this;
    // A matrix that needed a real shift a moment ago will need one again, and a failed attempt costs as much as a good one.
    const plain = lastShift < SHIFT.slight ? matrix.factor() : undefined;
    if (plain?.isPositiveDefinite) return plain.solve;
    const shifted = correctInertia(matrix, lastShift === 0 ? SHIFT.first : Math.max(SHIFT.least, lastShift / 4));
    this.lastShift = shifted?.shift ?? 0;
    return shifted?.solve;
  }
}

function interiorStart(nlp: Nlp, start: Float64Array, barrier: number): Pick<Primal, 'x' | 'values'> | undefined {
  const { lower, upper } = nlp;
  for (let push = Math.min(BOUND_PUSH.most, Math.sqrt(barrier) / 3); push > BOUND_PUSH.least; push /= 100) {
    const x = start.map((value, j) => {
      const gap = push * Math.min(1, upper[j] - lower[j]);
      return clamp(value, lower[j] + gap, upper[j] - gap);
    });
    const values = nlp.values(x);
    if (allFinite(values)) return { x, values };
  }
  return undefined;
}
