import { allFinite, clamp, indices } from '../support/numbers';
import { addRow, combineRows, rowTimes, type Derivatives, type Nlp } from './problem';
import type { Solve, Symmetric } from '../linear/symmetric';

/**
 * The barrier problem behind the interior-point method. Every constraint is elastic,
 * `c(x) = excess − slack` with both parts positive, and breaking it costs `price` per unit. So the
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

/** A weak pull towards the start, in units of μ, stops the barrier pushing along flat directions for ever. */
const PULL = 0.1;
/** Caps a constraint's stiffness in the Newton matrix, whose rounding would otherwise drown the Hessian. */
const GIVE = 1e-9;

export class Barrier {
  readonly free: number[];
  readonly multipliers: Float64Array;
  private readonly anchor: Float64Array;
  private readonly lowerDuals: Float64Array;
  private readonly upperDuals: Float64Array;
  private readonly excessDuals: Float64Array;
  private readonly slackDuals: Float64Array;
  private readonly count: number;

  constructor(
    private readonly nlp: Nlp,
    public point: Primal,
    public mu: number,
    public price: number,
  ) {
    const { x, values } = point;
    this.free = indices(x.length).filter((j) => nlp.lower[j] < nlp.upper[j]);
    this.count = values.length;
    this.anchor = x;
    this.lowerDuals = x.map((value, j) => mu / (value - nlp.lower[j]));
    this.upperDuals = x.map((value, j) => mu / (nlp.upper[j] - value));
    this.multipliers = new Float64Array(this.count);
    this.excessDuals = new Float64Array(this.count);
    this.slackDuals = new Float64Array(this.count);
    this.multipliers[0] = 1;
    for (let r = 1; r < this.count; r++) {
      point.excess[r] = mu / price;
      point.slack[r] = nlp.isEquality[r] ? mu / price : Math.max(-this.constraint(point, r), Math.min(0.1, mu));
      this.setMultiplier(r, nlp.isEquality[r] ? 0 : Math.min(mu / point.slack[r], price / 2));
    }
  }

  /** How far the elastic equations are from holding. */
  mismatch(point: Primal): number {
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
      barrier += PULL * Math.sqrt(1 + (x[j] - this.anchor[j]) ** 2);
    }
    for (let r = 1; r < this.count; r++) {
      cost += this.price * excess[r] + this.slackPrice(r) * slack[r];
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
        (this.price - this.mu / excess[r]) * step.excess[r] + (this.slackPrice(r) - this.mu / slack[r]) * step.slack[r];
    }
    return slope;
  }

  /** The distance from the optimality conditions of the barrier problem. */
  error({ rows }: Derivatives): number {
    const { lower, upper } = this.nlp;
    const { point, mu } = this;
    const gradient = combineRows(rows, this.multipliers, point.x.length);
    let [dual, primal, weight] = [0, 0, 0];
    for (const j of this.free) {
      dual = Math.max(dual, Math.abs(gradient[j] + this.pullSlope(j) - this.lowerDuals[j] + this.upperDuals[j]));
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
    return Math.max(primal, dual / Math.max(1, weight / 10));
  }

  /** Whether some constraint is being broken because its price is too low. */
  get isStretched(): boolean {
    for (let r = 1; r < this.count; r++) if (Math.abs(this.multipliers[r]) > 0.99 * this.price) return true;
    return false;
  }

  raisePrice(factor: number): void {
    this.price *= factor;
    for (let r = 1; r < this.count; r++) this.setMultiplier(r, this.multipliers[r]);
  }

  /** The Newton matrix in x alone: the elastic parts and the multipliers are eliminated. */
  assemble(matrix: Symmetric, derivatives: Derivatives): void {
    const { lower, upper } = this.nlp;
    const { x } = this.point;
    matrix.clear();
    matrix.addCurvature(derivatives, this.multipliers);
    for (const j of this.free) {
      const pull = (PULL * this.mu) / Math.sqrt(1 + (x[j] - this.anchor[j]) ** 2);
      matrix.add(j, j, pull + this.lowerDuals[j] / (x[j] - lower[j]) + this.upperDuals[j] / (upper[j] - x[j]));
    }
    for (let r = 1; r < this.count; r++) matrix.addOuter(derivatives.rows[r], this.stiffness(r));
  }

  /** `correction` is added to the constraints' values, to allow for their curvature. */
  newtonStep({ rows }: Derivatives, solve: Solve, correction?: Float64Array): Step {
    const { point, mu, count } = this;
    const gaps = new Float64Array(count);
    const downhill = new Float64Array(point.x.length);
    addRow(downhill, rows[0], -1);
    for (const j of this.free) downhill[j] -= this.barrierSlope(j);
    for (let r = 1; r < count; r++) {
      gaps[r] = this.constraint(point, r) + (correction?.[r] ?? 0) - mu / this.excessDuals[r] + mu / this.slackDuals[r];
      addRow(downhill, rows[r], -this.multipliers[r] - this.stiffness(r) * gaps[r]);
    }
    const step = {
      x: solve(downhill),
      excess: new Float64Array(count),
      slack: new Float64Array(count),
      multipliers: gaps,
    };
    for (let r = 1; r < count; r++) {
      const change = (step.multipliers[r] = this.stiffness(r) * (rowTimes(rows[r], step.x) + gaps[r]));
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
        Math.abs(step.x[j]) / (10 + 10 * Math.abs(x[j])),
      );
    }
    for (let r = 1; r < this.count; r++)
      overshoot = Math.max(overshoot, -step.excess[r] / excess[r], -step.slack[r] / slack[r]);
    return Math.min(1, this.reach / overshoot);
  }

  /** Nothing where a function is undefined. */
  trial(step: Step, length: number): Primal | undefined {
    const x = moved(this.point.x, step.x, length);
    const values = this.nlp.values(x);
    if (!allFinite(values)) return undefined;
    const point = {
      x,
      values,
      excess: moved(this.point.excess, step.excess, length),
      slack: moved(this.point.slack, step.slack, length),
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
    const length = Math.min(1, this.reach / overshoot);
    const nearPath = (dual: number, gap: number): number => clamp(dual, mu / gap / 1e10, (mu / gap) * 1e10);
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
      const level = mu / (this.price + this.slackPrice(r));
      const half = Math.abs(value) / 2;
      const smaller = level + (level * level) / (Math.hypot(half, level) + half);
      point.excess[r] = smaller + Math.max(value, 0);
      point.slack[r] = smaller + Math.max(-value, 0);
      this.excessDuals[r] = mu / point.excess[r];
      this.slackDuals[r] = mu / point.slack[r];
      this.multipliers[r] = this.slackDuals[r] - this.slackPrice(r);
    }
  }

  private get reach(): number {
    return Math.max(0.99, 1 - Math.max(this.mu, 1e-6));
  }

  private constraint({ values }: Primal, r: number): number {
    return this.nlp.relaxation ? values[r] - this.nlp.relaxation[r] * this.mu : values[r];
  }

  private slackPrice(r: number): number {
    return this.nlp.isEquality[r] ? this.price : 0;
  }

  private setMultiplier(r: number, value: number): void {
    this.multipliers[r] = value;
    this.excessDuals[r] = this.price - value;
    this.slackDuals[r] = this.slackPrice(r) + value;
  }

  private stiffness(r: number): number {
    return 1 / (this.point.excess[r] / this.excessDuals[r] + this.point.slack[r] / this.slackDuals[r] + GIVE);
  }

  private pullSlope(j: number): number {
    const distance = this.point.x[j] - this.anchor[j];
    return (PULL * this.mu * distance) / Math.sqrt(1 + distance * distance);
  }

  private barrierSlope(j: number): number {
    const value = this.point.x[j];
    return this.mu / (this.nlp.upper[j] - value) - this.mu / (value - this.nlp.lower[j]) + this.pullSlope(j);
  }
}

export function moved(from: Float64Array, direction: Float64Array, length: number): Float64Array {
  const to = new Float64Array(from.length);
  for (let i = 0; i < to.length; i++) to[i] = from[i] + length * direction[i];
  return to;
}
