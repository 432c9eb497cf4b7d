import { plusMultiple } from '../../linear/vectors';
import { dot, indices, maxAbs } from '../../support/numbers';
import type { FollowerSolver } from '../followers/response';
import { newtonSystemFor, type NewtonSystem } from './newton-system';
import { revenueAt, RevenueDifferentiator } from './revenue';
import type { LeaderVariables } from './variables';

/** A local maximum of the leader's profit. */
export interface LocalMaximum {
  point: Float64Array;
  /** An estimate of the point's scaled error. Infinite if Newton's method did not converge. */
  error: number;
  /** The last smoothed maximum, which is on the high side of any discontinuity, and about the least that `point` should earn. */
  lastStage?: { point: Float64Array; leastProfit: number };
  /** The profit is concave across every kink that the point lies on, which makes it strongly stationary. */
  hasOnlyConcaveKinks: boolean;
  /** The multipliers: what one more unit of load on each shared row would add, and what a unit costs at each source. */
  rowValues: Float64Array;
  sourceCosts: number[];
}

/** A local maximum with an error below this has converged. The estimate is cautious, and the true error is far smaller. */
export const STATIONARITY_TOLERANCE = 1e-5;
/** Extrapolation begins once the smoothing is `small`. Below `least`, round-off takes over. */
const SMOOTHING = { small: 1e-4, least: 5e-8, reduction: 0.2 };
/** Smoothing by τ raises a maximum by at most about this many times τ, as a share of turnover. */
const SMOOTHING_GAIN = 3;
const MOST_STEPS = 60;
const SHORTEST_STEP = 1e-7;
const ARMIJO = 1e-4;
/** Their product must stay well above machine precision, or the signs of the pivots are round-off. */
const REGULARISATION = { variables: 1e-5, balances: 1e-9 };
/** A change in profit below this share of turnover is round-off. */
const ROUNDOFF = 1e-12;
/** A variable this many times its scale is diverging. */
const DIVERGENCE = 1e7;

/** Where an ascent's smoothing begins, and when it may end. */
export interface Goal {
  smoothing: number;
  accuracy: number;
  isEnough?: (maximum: LocalMaximum) => boolean;
}

/** The barrier problem's maximum at one smoothing. */
interface Stage {
  smoothing: number;
  point: Float64Array;
  hasConverged: boolean;
}

/**
 * Local ascent of the leader's profit by implicit programming: the followers are solved and differentiated through, and
 * a primal-dual barrier method moves the leader's variables alone. One parameter τ smooths the followers' kinks, and
 * its square weighs the barriers. A large τ levels small local maxima. For small τ the maximum is a power series in τ,
 * so earlier stages predict the next, and Richardson extrapolation to τ = 0 lands on the kinks to nearly full
 * precision.
 */
export class BarrierMethod {
  private readonly system: NewtonSystem;
  private readonly differentiator: RevenueDifferentiator;
  /** Of expected revenue, in every shared row, so that paths not yet in use can be priced. */
  private readonly gradient: Float64Array;
  /** Each bound's variable, and 1 for a lower bound or −1 for an upper one. */
  private readonly bounds: { variable: number; side: number }[];
  /** The multipliers of the bounds, and those of the balances. */
  private readonly duals: Float64Array;
  private readonly multipliers: Float64Array;
  private readonly step: Float64Array;
  private hasOnlyConcaveKinks = true;
  /** What the last factorisation added to the Hessian's diagonal. */
  private inertiaShift = 0;
  /** At the point where the latest step began. */
  private smoothedProfit = -Infinity;

  constructor(
    private readonly variables: LeaderVariables,
    private readonly followers: FollowerSolver,
  ) {
    const { size, rows, limit, balanceScales, layout } = variables;
    this.differentiator = new RevenueDifferentiator(followers.conditions);
    this.system = newtonSystemFor(variables, this.differentiator, followers.states.length);
    this.gradient = new Float64Array(layout.shared);
    // A load is a sum of flows, so it needs no lower bound of its own.
    this.bounds = indices(size).flatMap((variable) => [
      ...(variable < rows.length ? [] : [{ variable, side: 1 }]),
      ...(limit[variable] < Infinity ? [{ variable, side: -1 }] : []),
    ]);
    this.duals = new Float64Array(this.bounds.length);
    this.multipliers = new Float64Array(balanceScales.length);
    this.step = new Float64Array(this.system.size);
  }

  /**
   * Ascends from a strictly feasible point until the maximum is known to the goal's accuracy, or no better is to be had.
   * Nothing if the followers have no equilibrium there, or the iterates diverge.
   */
  maximise(start: Float64Array, { smoothing: firstSmoothing, accuracy, isEnough }: Goal): LocalMaximum | undefined {
    const stages: Stage[] = [];
    let best: LocalMaximum | undefined;
    this.multipliers.fill(0);
    for (let smoothing = firstSmoothing; smoothing > SMOOTHING.least; smoothing *= SMOOTHING.reduction) {
      const point = stages.length === 0 ? start.slice() : this.predict(stages, smoothing);
      const status = this.correct(point, smoothing);
      if (status === 'failed') return best;
      stages.unshift({ smoothing, point, hasConverged: status === 'converged' });
      if (!canExtrapolate(stages, accuracy)) continue;
      const estimate = this.extrapolateToZero(stages);
      if (!best || estimate.error < best.error) best = estimate;
      if (best.error <= accuracy || isEnough?.(best) || (status === 'stalled' && best.error < Infinity)) break;
    }
    return best;
  }

  /** The next stage's start: as far towards the extrapolated point as leaves some slack at every bound. */
  private predict(stages: readonly Stage[], smoothing: number): Float64Array {
    const from = stages[0].point;
    const step = extrapolated(stages, smoothing, 3).map((value, j) => value - from[j]);
    const length = Math.min(1, (1 - SMOOTHING.reduction ** 2 / 2) * this.lengthToBoundary(from, step));
    return plusMultiple(from, step, length);
  }

  /** Newton steps on the barrier problem at one smoothing, which move the point. */
  private correct(point: Float64Array, smoothing: number): 'converged' | 'stalled' | 'failed' {
    const { variables, bounds, duals, step } = this;
    const { price, quantity } = variables.layout.scales;
    const barrier = smoothing * smoothing * price;
    bounds.forEach(
      ({ variable }, k) => (duals[k] = (barrier * variables.variableScales[variable]) / this.slack(point, k)),
    );
    let revenue = this.revenue(point, smoothing);
    if (revenue === -Infinity) return 'failed';
    const trial = point.slice();
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      this.smoothedProfit = revenue - variables.costOf(point);
      const decrement = this.findStep(point, smoothing);
      if (decrement === undefined) return 'stalled';
      const roundoff = ROUNDOFF * (Math.abs(revenue) + price * quantity);
      const length = Math.min(1, 0.99 * this.lengthToBoundary(point, step));
      const isPureNewtonStep = length === 1 && this.inertiaShift === 0;
      const hasConverged = isPureNewtonStep && decrement <= Math.max(0.1 * barrier * quantity, roundoff);
      if (hasConverged) trial.set(plusMultiple(point, step, length));
      else revenue = this.lineSearch(trial, point, { smoothing, barrier, revenue, decrement, roundoff, length });
      if (revenue === -Infinity) return 'stalled';
      this.updateDuals(point, trial, barrier);
      point.set(trial);
      if (hasConverged) return 'converged';
      if (this.isDiverging(point)) return 'failed';
    }
    return 'stalled';
  }

  /** Backtracks by quadratic interpolation until `trial` meets Armijo's condition. Gives its revenue, or −∞ if none does. */
  private lineSearch(
    trial: Float64Array,
    point: Float64Array,
    from: Record<'smoothing' | 'barrier' | 'revenue' | 'decrement' | 'roundoff' | 'length', number>,
  ): number {
    const { smoothing, barrier, decrement, roundoff } = from;
    const merit = from.revenue - this.meritCost(point, barrier);
    for (let { length } = from; ;) {
      trial.set(plusMultiple(point, this.step, length));
      const revenue = this.revenue(trial, smoothing);
      const rise = revenue - this.meritCost(trial, barrier) - merit;
      if (rise >= ARMIJO * length * decrement - roundoff) return revenue;
      if (length < SHORTEST_STEP) return -Infinity;
      length *= Math.min(0.5, Math.max(0.1, (length * decrement) / (2 * (length * decrement - rise)) || 0));
    }
  }

  /** Richardson extrapolation through the stages that converged. The error is what one term more or fewer would change. */
  private extrapolateToZero(stages: readonly Stage[]): LocalMaximum {
    const { variables, multipliers } = this;
    const { price, quantity } = variables.layout.scales;
    const firstStalled = stages.findIndex(({ hasConverged }) => !hasConverged);
    const terms = Math.min(4, firstStalled < 0 ? stages.length : firstStalled);
    const point = extrapolated(stages, 0, Math.max(1, Math.min(3, terms)));
    const other = extrapolated(stages, 0, terms === 4 ? 4 : Math.max(1, terms - 1));
    const changes = point.map((value, j) => (value - other[j]) / variables.variableScales[j]);
    const rowValues = this.gradient.slice();
    variables.rows.forEach((row, load) => (rowValues[row] = -multipliers[load]));
    const leastProfit = this.smoothedProfit - SMOOTHING_GAIN * stages[0].smoothing * price * quantity;
    return {
      point: variables.repaired(point),
      // Path flows need not be unique, so only loads and outputs count.
      error: terms < 2 ? Infinity : maxAbs(changes.subarray(0, variables.firstPath)),
      lastStage: { point: stages[0].point, leastProfit },
      hasOnlyConcaveKinks: this.hasOnlyConcaveKinks,
      rowValues,
      sourceCosts: Array.from(multipliers.subarray(variables.rows.length)),
    };
  }

  /** Expected revenue less rents, or −∞ if the followers' equilibrium is not found in some state. */
  private revenue(point: Float64Array, smoothing: number): number {
    const { followers } = this;
    let expected = 0;
    const isSolved = followers.inEachState(this.variables.loadsAt(point), smoothing, (reply, probability) => {
      expected += probability * revenueAt(followers.conditions, reply);
    });
    return isSolved ? expected : -Infinity;
  }

  /** What the merit function takes from revenue: cost, log barriers, and the balances' small residuals at their multipliers. */
  private meritCost(point: Float64Array, barrier: number): number {
    const { variables, multipliers } = this;
    const { variableScales } = variables;
    const { rows, columns, values } = variables.balances;
    let total = variables.costOf(point);
    this.bounds.forEach(({ variable }, k) => {
      total -= barrier * variableScales[variable] * Math.log(this.slack(point, k) / variableScales[variable]);
    });
    const residuals = new Float64Array(multipliers.length);
    for (let k = 0; k < values.length; k++) residuals[rows[k]] += values[k] * point[columns[k]];
    return total + dot(multipliers, residuals);
  }

  /** Fills in `step` and updates the multipliers. Gives the merit's slope along the step: the squared Newton decrement. */
  private findStep(point: Float64Array, smoothing: number): number | undefined {
    if (!this.differentiate(point, smoothing)) return undefined;
    if (!this.factorWithInertiaCorrection(this.assembleSystem(point, smoothing))) return undefined;
    const { step, multipliers } = this;
    const { size, balances } = this.variables;
    const gradient = step.slice(0, size);
    this.system.saddle.solve(step);
    multipliers.forEach((_, i) => (multipliers[i] += step[size + i]));
    balances.values.forEach((value, k) => (gradient[balances.columns[k]] -= value * step[size + balances.rows[k]]));
    return dot(gradient, step);
  }

  private differentiate(point: Float64Array, smoothing: number): boolean {
    const { gradient, system, differentiator, variables } = this;
    const { variableScales, scales } = variables.layout;
    gradient.fill(0);
    system.saddle.block.fill(0);
    this.hasOnlyConcaveKinks = true;
    return this.followers.inEachState(variables.loadsAt(point), smoothing, (reply, probability, state) => {
      differentiator.add(reply, smoothing, probability, gradient);
      system.add(state, probability);
      if (smoothing > 10 * SMOOTHING.small) return;
      // A smoothed kink has a curvature of order 1/τ, with the sign of its jump in slope.
      this.hasOnlyConcaveKinks &&= differentiator.kinkCurvatures.every(
        (curvature, j) => curvature * smoothing < 1e-3 * variableScales[j] * scales.price,
      );
    });
  }

  /** Sets up the KKT system, with its right-hand side in `step`. Gives the diagonal that costs and barriers add to it. */
  private assembleSystem(point: Float64Array, smoothing: number): Float64Array {
    const { variables, gradient, step, duals, multipliers } = this;
    const { size, rows, variableScales, cost, slope, nonlinear, balances, balanceScales } = variables;
    const { diagonal } = this.system.saddle;
    const { price } = variables.layout.scales;
    const curvature = Float64Array.from(slope);
    step.fill(0);
    for (let j = 0; j < size; j++) step[j] = (j < rows.length ? gradient[rows[j]] : 0) - cost[j] - slope[j] * point[j];
    for (const [j, segment] of nonlinear) {
      step[j] -= segment.marginal(point[j]);
      curvature[j] += segment.slope(point[j]);
    }
    this.bounds.forEach(({ variable, side }, k) => {
      step[variable] += (side * smoothing * smoothing * price * variableScales[variable]) / this.slack(point, k);
      curvature[variable] += duals[k] / this.slack(point, k);
    });
    balances.values.forEach((value, k) => {
      step[balances.columns[k]] -= value * multipliers[balances.rows[k]];
      step[size + balances.rows[k]] -= value * point[balances.columns[k]];
    });
    balanceScales.forEach((scale, i) => (diagonal[size + i] = (-REGULARISATION.balances * scale) / price));
    return curvature;
  }

  /** Where the profit is not concave, shifts the loads' diagonal until the pivots' signs show that the step ascends. */
  private factorWithInertiaCorrection(curvature: Float64Array): boolean {
    const system = this.system.saddle;
    const { size, rows, variableScales, layout } = this.variables;
    const firstShift = Math.max(1e-4, this.inertiaShift / 8);
    for (this.inertiaShift = 0; this.inertiaShift <= 1e14; this.inertiaShift = 4 * this.inertiaShift || firstShift) {
      for (let j = 0; j < size; j++) {
        const shift = REGULARISATION.variables + (j < rows.length ? this.inertiaShift : 0);
        system.diagonal[j] = curvature[j] + (shift * layout.scales.price) / variableScales[j];
      }
      this.followers.conditions.work += system.operations;
      if (system.factor()) return true;
    }
    return false;
  }

  /** Newton's update of the bounds' multipliers, safeguarded to stay within a factor of the central path. */
  private updateDuals(point: Float64Array, next: Float64Array, barrier: number): void {
    const { duals, step, variables } = this;
    this.bounds.forEach(({ variable, side }, k) => {
      const product = barrier * variables.variableScales[variable];
      const newton = (product - duals[k] * side * step[variable]) / this.slack(point, k);
      const central = product / this.slack(next, k);
      duals[k] = Math.min(1e6 * central, Math.max(newton, 0.01 * duals[k], 1e-6 * central));
    });
  }

  private isDiverging(point: Float64Array): boolean {
    return point.some((value, j) => value > DIVERGENCE * this.variables.variableScales[j]);
  }

  private slack(point: Float64Array, bound: number): number {
    const { variable, side } = this.bounds[bound];
    return side > 0 ? point[variable] : this.variables.limit[variable] - point[variable];
  }

  /** The step length at which the first bound is met. */
  private lengthToBoundary(point: Float64Array, step: ArrayLike<number>): number {
    const fastest = this.bounds.reduce(
      (most, { variable, side }, k) => Math.max(most, (-side * step[variable]) / this.slack(point, k)),
      0,
    );
    return 1 / fastest;
  }
}

function canExtrapolate(stages: readonly Stage[], accuracy: number): boolean {
  return stages.length >= 3 && stages[0].smoothing <= Math.max(SMOOTHING.small, accuracy);
}

/** Lagrange's polynomial through this many stages, at a smoothing. The latest stage comes first. */
function extrapolated(stages: readonly Stage[], smoothing: number, terms: number): Float64Array {
  const used = stages.slice(0, terms);
  const point = new Float64Array(used[0].point.length);
  for (const stage of used) {
    const weight = used.reduce(
      (all, other) =>
        other === stage ? all : (all * (smoothing - other.smoothing)) / (stage.smoothing - other.smoothing),
      1,
    );
    stage.point.forEach((value, j) => (point[j] += weight * value));
  }
  return point;
}
