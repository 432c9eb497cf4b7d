import { allFinite, clamp, indices } from '../support/numbers';
import type { Solve, SymmetricMatrix } from '../linear/factorisation';
import { addRow, combineRows, plusMultiple, rowTimes } from '../linear/vectors';
import type { Derivatives, Nlp } from './problem';

/**
 * The barrier problem behind the interior-point method. Every constraint is elastic,
 * `c(x) = excess − slack` with both parts positive, and breaking it costs an ℓ₁ penalty. So the
 * problem always has an interior and bounded multipliers, which an MPEC's own constraints lack.
 */
export interface Primal {
  x: Float64Array;
  values: Float64Array;
  excess: Float64Array;
  slack: Float64Array;
}

export interface Step {
  x: Float64Array;
  excess: Float64Array;
  slack: Float64Array;
  multipliers: Float64Array;
}

/** In units of μ. A proximal term about the start stops the barrier pushing along flat directions for ever. */
const PROXIMAL_WEIGHT = 0.1;
/** Caps a constraint's weight in the Newton matrix, whose rounding would otherwise drown the Hessian. */
const DUAL_REGULARISATION = 1e-9;
/** An inequality starts at least this far inside, or μ if that is less. */
const FIRST_SLACK = 0.1;
/** A multiplier above this share of the ℓ₁ penalty is held down by it. */
const AT_PENALTY = 0.99;
/** The dual error counts relative to the mean multiplier once that exceeds this (Ipopt's s_max). */
const LARGE_MULTIPLIER = 10;
/** One step moves a variable by at most this many times its size, as far as a Newton model can be trusted. */
const LONGEST_MOVE = 10;
/** A bound's dual stays within this factor of its value on the central path (Ipopt's κ_Σ). */
const DUAL_DRIFT = 1e10;
/** The share of the way to a bound that a step leaves is μ, within these limits. */
const BOUNDARY_MARGIN = { least: 1e-6, most: 0.01 };

export class Barrier {
  point: Primal;
  readonly free: number[];
  readonly multipliers: Float64Array;
  private readonly proximalCentre: Float64Array;
  private readonly lowerDuals: Float64Array;
  private readonly upperDuals: Float64Array;
  private readonly excessDuals: Float64Array;
  private readonly slackDuals: Float64Array;
  private readonly count: number;

  constructor(
    private readonly nlp: Nlp,
    { x, values }: Pick<Primal, 'x' | 'values'>,
    public mu: number,
    public penalty: number,
  ) {
    const point = (this.point = { x, values, excess: values.map(() => 0), slack: values.map(() => 0) });
    this.free = indices(x.length).filter((j) => nlp.lower[j] < nlp.upper[j]);
    this.count = values.length;
    this.proximalCentre = x;
    this.lowerDuals = x.map((value, j) => mu / (value - nlp.lower[j]));
    this.upperDuals = x.map((value, j) => mu / (nlp.upper[j] - value));
    this.multipliers = new Float64Array(this.count);
    this.excessDuals = new Float64Array(this.count);
    this.slackDuals = new Float64Array(this.count);
    this.multipliers[0] = 1;
    for (let r = 1; r < this.count; r++) {
      point.excess[r] = mu / penalty;
      point.slack[r] = nlp.isEquality[r]
        ? mu / penalty
        : Math.max(-this.constraint(point, r), Math.min(FIRST_SLACK, mu));
      this.setMultiplier(r, nlp.isEquality[r] ? 0 : Math.min(mu / point.slack[r], penalty / 2));
    }
  }

  /** How far the elastic equations are from holding. */
  primalResidual(point: Primal): number {
    let total = 0;
    for (let r = 1; r < this.count; r++)
      total += Math.abs(this.constraint(point, r) - point.excess[r] + point.slack[r]);
    return total;
  }

  merit({ x, values, excess, slack }: Primal): number {
    const { lower, upper } = this.nlp;
    let cost = values[0];
    let barrier = 0;
    for (const j of this.free) {
      if (lower[j] > -Infinity) barrier -= Math.log(x[j] - lower[j]);
      if (upper[j] < Infinity) barrier -= Math.log(upper[j] - x[j]);
      barrier += PROXIMAL_WEIGHT * Math.sqrt(1 + (x[j] - this.proximalCentre[j]) ** 2);
    }
    for (let r = 1; r < this.count; r++) {
      cost += this.penalty * excess[r] + this.slackPenalty(r) * slack[r];
      barrier -= Math.log(excess[r] * slack[r]);
    }
    return cost + this.mu * barrier;
  }

  meritSlope({ rows }: Derivatives, step: Step): number {
    const { excess, slack } = this.point;
    let slope = rowTimes(rows[0], step.x);
    for (const j of this.free) slope += this.barrierSlope(j) * step.x[j];
    for (let r = 1; r < this.count; r++) {
      slope +=
        (this.penalty - this.mu / excess[r]) * step.excess[r] +
        (this.slackPenalty(r) - this.mu / slack[r]) * step.slack[r];
    }
    return slope;
  }

  /** The distance from the optimality conditions of the barrier problem. */
  optimalityError({ rows }: Derivatives): number {
    const { lower, upper } = this.nlp;
    const { point, mu } = this;
    const gradient = combineRows(rows, this.multipliers, point.x.length);
    let [dual, primal, weight] = [0, 0, 0];
    for (const j of this.free) {
      dual = Math.max(dual, Math.abs(gradient[j] + this.proximalSlope(j) - this.lowerDuals[j] + this.upperDuals[j]));
      if (lower[j] > -Infinity) primal = Math.max(primal, Math.abs(this.lowerDuals[j] * (point.x[j] - lower[j]) - mu));
      if (upper[j] < Infinity) primal = Math.max(primal, Math.abs(this.upperDuals[j] * (upper[j] - point.x[j]) - mu));
    }
    for (let r = 1; r < this.count; r++) {
      weight += Math.abs(this.multipliers[r]) / this.count;
      primal = Math.max(
        primal,
        Math.abs(this.constraint(point, r) - point.excess[r] + point.slack[r]),
        Math.abs(point.excess[r] * this.excessDuals[r] - mu),
        Math.abs(point.slack[r] * this.slackDuals[r] - mu),
      );
    }
    return Math.max(primal, dual / Math.max(1, weight / LARGE_MULTIPLIER));
  }

  /** Whether some constraint is being broken because the ℓ₁ penalty is too low. */
  get isPenaltyBinding(): boolean {
    for (let r = 1; r < this.count; r++) if (Math.abs(this.multipliers[r]) > AT_PENALTY * this.penalty) return true;
    return false;
  }

  raisePenalty(factor: number): void {
    this.penalty *= factor;
    for (let r = 1; r < this.count; r++) this.setMultiplier(r, this.multipliers[r]);
  }

  /** The Newton matrix in x alone: the elastic parts and the multipliers are eliminated. */
  assemble(matrix: SymmetricMatrix, derivatives: Derivatives): void {
    const { lower, upper } = this.nlp;
    const { x } = this.point;
    matrix.clear();
    derivatives.forEachHessianEntry(this.multipliers, matrix.add);
    for (const j of this.free) {
      const proximal = (PROXIMAL_WEIGHT * this.mu) / Math.sqrt(1 + (x[j] - this.proximalCentre[j]) ** 2);
      matrix.add(j, j, proximal + this.lowerDuals[j] / (x[j] - lower[j]) + this.upperDuals[j] / (upper[j] - x[j]));
    }
    for (let r = 1; r < this.count; r++) matrix.addOuter(derivatives.rows[r], this.constraintWeight(r));
  }

  /** `correction` is added to the constraints' values, to allow for their curvature. */
  newtonStep({ rows }: Derivatives, solve: Solve, correction?: Float64Array): Step {
    const { point, mu, count } = this;
    const gaps = new Float64Array(count);
    const rightSide = new Float64Array(point.x.length);
    addRow(rightSide, rows[0], -1);
    for (const j of this.free) rightSide[j] -= this.barrierSlope(j);
    for (let r = 1; r < count; r++) {
      gaps[r] = this.constraint(point, r) + (correction?.[r] ?? 0) - mu / this.excessDuals[r] + mu / this.slackDuals[r];
      addRow(rightSide, rows[r], -this.multipliers[r] - this.constraintWeight(r) * gaps[r]);
    }
    const step = {
      x: solve(rightSide),
      excess: new Float64Array(count),
      slack: new Float64Array(count),
      multipliers: gaps,
    };
    for (let r = 1; r < count; r++) {
      const change = (step.multipliers[r] = this.constraintWeight(r) * (rowTimes(rows[r], step.x) + gaps[r]));
      step.excess[r] = (mu + point.excess[r] * change) / this.excessDuals[r] - point.excess[r];
      step.slack[r] = (mu - point.slack[r] * change) / this.slackDuals[r] - point.slack[r];
    }
    return step;
  }

  /** The longest step, up to one, that stays inside and does not leap out of scale. */
  longestStep(step: Step): number {
    const { lower, upper } = this.nlp;
    const { x, excess, slack } = this.point;
    let overshoot = 0;
    for (const j of this.free) {
      overshoot = Math.max(
        overshoot,
        step.x[j] / (upper[j] - x[j]),
        step.x[j] / (lower[j] - x[j]),
        Math.abs(step.x[j]) / (LONGEST_MOVE + LONGEST_MOVE * Math.abs(x[j])),
      );
    }
    for (let r = 1; r < this.count; r++)
      overshoot = Math.max(overshoot, -step.excess[r] / excess[r], -step.slack[r] / slack[r]);
    return Math.min(1, this.fractionToBoundary / overshoot);
  }

  /** Nothing where a function is undefined. */
  trial(step: Step, length: number): Primal | undefined {
    const x = plusMultiple(this.point.x, step.x, length);
    const values = this.nlp.values(x);
    if (!allFinite(values)) return undefined;
    const point = {
      x,
      values,
      excess: plusMultiple(this.point.excess, step.excess, length),
      slack: plusMultiple(this.point.slack, step.slack, length),
    };
    for (let r = 1; r < this.count; r++) {
      // Slack is free, so an inequality takes all that it has.
      if (!this.nlp.isEquality[r])
        point.slack[r] = Math.max(point.slack[r], point.excess[r] - this.constraint(point, r));
    }
    return point;
  }

  accept(next: Primal, step: Step): void {
    const { lower, upper } = this.nlp;
    const { mu, lowerDuals, upperDuals, excessDuals, slackDuals } = this;
    const { x } = this.point;
    const lowerStep = new Float64Array(x.length);
    const upperStep = new Float64Array(x.length);
    let overshoot = 0;
    for (const j of this.free) {
      lowerStep[j] = (mu - lowerDuals[j] * step.x[j]) / (x[j] - lower[j]) - lowerDuals[j];
      upperStep[j] = (mu + upperDuals[j] * step.x[j]) / (upper[j] - x[j]) - upperDuals[j];
      overshoot = Math.max(overshoot, -lowerStep[j] / lowerDuals[j] || 0, -upperStep[j] / upperDuals[j] || 0);
    }
    for (let r = 1; r < this.count; r++) {
      overshoot = Math.max(overshoot, step.multipliers[r] / excessDuals[r], -step.multipliers[r] / slackDuals[r]);
    }
    const length = Math.min(1, this.fractionToBoundary / overshoot);
    const nearPath = (dual: number, gap: number): number => clamp(dual, mu / gap / DUAL_DRIFT, (mu / gap) * DUAL_DRIFT);
    for (const j of this.free) {
      lowerDuals[j] = nearPath(lowerDuals[j] + length * lowerStep[j], next.x[j] - lower[j]);
      upperDuals[j] = nearPath(upperDuals[j] + length * upperStep[j], upper[j] - next.x[j]);
    }
    for (let r = 1; r < this.count; r++) {
      const change = length * step.multipliers[r];
      this.multipliers[r] += change;
      excessDuals[r] -= change;
      slackDuals[r] += change;
    }
    this.point = next;
  }

  /** Makes the elastic equations hold by choosing the cheapest excess and slack, which is always possible. */
  restore(): void {
    const { point, mu } = this;
    for (let r = 1; r < this.count; r++) {
      const value = this.constraint(point, r);
      const shared = mu / (this.penalty + this.slackPenalty(r));
      const half = Math.abs(value) / 2;
      const smaller = shared + (shared * shared) / (Math.hypot(half, shared) + half);
      point.excess[r] = smaller + Math.max(value, 0);
      point.slack[r] = smaller + Math.max(-value, 0);
      this.excessDuals[r] = mu / point.excess[r];
      this.slackDuals[r] = mu / point.slack[r];
      this.multipliers[r] = this.slackDuals[r] - this.slackPenalty(r);
    }
  }

  private get fractionToBoundary(): number {
    return 1 - clamp(this.mu, BOUNDARY_MARGIN.least, BOUNDARY_MARGIN.most);
  }

  private constraint({ values }: Primal, r: number): number {
    return this.nlp.relaxation ? values[r] - this.nlp.relaxation[r] * this.mu : values[r];
  }

  private slackPenalty(r: number): number {
    return this.nlp.isEquality[r] ? this.penalty : 0;
  }

  private setMultiplier(r: number, value: number): void {
    this.multipliers[r] = value;
    this.excessDuals[r] = this.penalty - value;
    this.slackDuals[r] = this.slackPenalty(r) + value;
  }

  private constraintWeight(r: number): number {
    return (
      1 / (this.point.excess[r] / this.excessDuals[r] + this.point.slack[r] / this.slackDuals[r] + DUAL_REGULARISATION)
    );
  }

  private proximalSlope(j: number): number {
    const distance = this.point.x[j] - this.proximalCentre[j];
    return (PROXIMAL_WEIGHT * this.mu * distance) / Math.sqrt(1 + distance * distance);
  }

  private barrierSlope(j: number): number {
    const value = this.point.x[j];
    return this.mu / (this.nlp.upper[j] - value) - this.mu / (value - this.nlp.lower[j]) + this.proximalSlope(j);
  }
}
