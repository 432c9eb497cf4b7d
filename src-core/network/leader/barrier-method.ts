import { SaddleSystem } from '../../linear/saddle-system';
import { dot, indices, maxAbs } from '../../support/numbers';
import type { Response } from '../followers/response';
import type { Choices } from './variables';
import { revenueAt, RevenueDifferentiator, type Derivatives } from './revenue';

/** A local maximum of the leader's profit. */
export interface Summit {
  point: Float64Array;
  /** How far the point may be from it, relative to the scales. Infinite if Newton's method did not settle. */
  error: number;
  /** Where the last stage was, on the high side of any cliff, and about the least that the peak should earn. */
  lastStage?: { point: Float64Array; least: number };
  /** Every corner of the followers' that it sits on is a ridge. */
  isOnRidges: boolean;
  /** What one more unit in each shared row would add, net of any limit there, and what one costs at each source. */
  rowValues: Float64Array;
  sourceCosts: number[];
}

/** The last two estimates of the leader's peak agree this well, relative to the scales, and the later is the better by far. */
export const SETTLED = 1e-5;
/** A peak is read off from the first width on. At the second, rounding errors take over. */
const [NARROW, NARROWEST] = [1e-4, 5e-8];
const NARROWING = 0.2;
/** Rounding adds at most about this many widths of turnover to a peak. */
const SMOOTHING_GAIN = 3;
const MOST_STEPS = 60;
const SHORTEST_STEP = 1e-7;
/** Their product must stay well above the precision, or the signs of the pivots are rounding. */
const REGULARISATION = { variables: 1e-5, balances: 1e-9 };
/** A change in profit below this share of turnover is rounding. */
const NOISE = 1e-12;
/** A quantity this many times its scale is running away. */
const RUNAWAY = 1e7;

interface Stage {
  width: number;
  point: Float64Array;
  isSettled: boolean;
}

/**
 * Follows the maximum of the leader's profit as the followers' corners, and its own barriers, sharpen from a wide rounding.
 * Wide rounding levels small peaks. Near the end the maximum moves as a power series in the width, so the stages predict
 * one another, and the last three give the point at a width of zero, on its kinks to nearly full precision.
 */
export class Climber {
  private readonly system: SaddleSystem;
  private readonly differentiator: RevenueDifferentiator;
  private readonly derivatives: Derivatives;
  /** Each bound's variable, and 1 for a lower bound or −1 for an upper one. */
  private readonly bounds: { variable: number; side: number }[];
  private readonly duals: Float64Array;
  private readonly multipliers: Float64Array;
  private readonly step: Float64Array;
  private isOnRidges = true;
  private shift = 0;
  /** The rounded profit where the latest step began. */
  private height = -Infinity;

  constructor(
    private readonly choices: Choices,
    private readonly response: Response,
  ) {
    const { size, rows, limit, balances, balanceSizes, layout } = choices;
    this.system = new SaddleSystem(size, balanceSizes.length, balances, rows.length);
    this.differentiator = new RevenueDifferentiator(response.conditions);
    this.derivatives = { rows, gradient: new Float64Array(layout.shared), hessian: new Float64Array(rows.length ** 2) };
    this.bounds = indices(size).flatMap((variable) => [
      ...(variable < rows.length ? [] : [{ variable, side: 1 }]),
      ...(limit[variable] < Infinity ? [{ variable, side: -1 }] : []),
    ]);
    this.duals = new Float64Array(this.bounds.length);
    this.multipliers = new Float64Array(balanceSizes.length);
    this.step = new Float64Array(size + balanceSizes.length);
  }

  /**
   * From a point strictly within the limits, until the peak is known to this accuracy or no better is to be had.
   * Nothing if the followers have no equilibrium there, or the profit runs away.
   */
  climb(start: Float64Array, widest: number, accuracy: number): Summit | undefined {
    const stages: Stage[] = [];
    let summit: Summit | undefined;
    this.multipliers.fill(0);
    for (let width = widest; width > NARROWEST; width *= NARROWING) {
      const point = stages.length === 0 ? start.slice() : this.inside(stages[0].point, extrapolated(stages, width));
      const isSettled = this.maximise(point, width);
      if (isSettled === undefined) return summit;
      stages.unshift({ width, point, isSettled });
      if (width > Math.max(NARROW, accuracy) || stages.length < 3) continue;
      const reached = this.summitOf(stages);
      if (!summit || reached.error < summit.error) summit = reached;
      if (summit.error <= accuracy || (!isSettled && summit.error < Infinity)) break;
    }
    return summit;
  }

  /** Its error is how much one more stage in the series changes it. */
  private summitOf(stages: readonly Stage[]): Summit {
    const { choices, multipliers } = this;
    const { price, quantity } = choices.layout.scales;
    const settled = stages.findIndex(({ isSettled }) => !isSettled);
    const terms = Math.min(4, settled < 0 ? stages.length : settled);
    const point = extrapolated(stages, 0, Math.max(1, Math.min(3, terms)));
    const other = extrapolated(stages, 0, terms === 4 ? 4 : Math.max(1, terms - 1));
    // Flows on single ways need not be unique, so only their sums count.
    const changes = point.map((value, j) => (value - other[j]) / choices.sizes[j]);
    const rowValues = this.derivatives.gradient.slice();
    choices.rows.forEach((row, part) => (rowValues[row] = -multipliers[part]));
    return {
      point: choices.tidy(point),
      error: terms < 2 ? Infinity : maxAbs(changes.subarray(0, choices.firstWay)),
      lastStage: { point: stages[0].point, least: this.height - SMOOTHING_GAIN * stages[0].width * price * quantity },
      isOnRidges: this.isOnRidges,
      rowValues,
      sourceCosts: Array.from(multipliers.subarray(choices.rows.length)),
    };
  }

  /** Primal-dual Newton steps at one width. Whether they settled, or nothing if there is no maximum to settle on. */
  private maximise(point: Float64Array, width: number): boolean | undefined {
    const { choices, bounds, duals, step } = this;
    const { price, quantity } = choices.layout.scales;
    const barrier = width * width * price;
    bounds.forEach(({ variable }, k) => (duals[k] = (barrier * choices.sizes[variable]) / this.slack(point, k)));
    let revenue = this.revenue(point, width);
    if (revenue === -Infinity) return undefined;
    const trial = point.slice();
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      this.height = revenue - choices.costOf(point);
      const gain = this.newtonStep(point, width);
      if (gain === undefined) return false;
      const noise = NOISE * (Math.abs(revenue) + price * quantity);
      const merit = revenue - this.burden(point, barrier);
      let length = Math.min(1, 0.99 * this.reach(point, step));
      const isLast = length === 1 && this.shift === 0 && gain <= Math.max(0.1 * barrier * quantity, noise);
      for (;;) {
        for (let j = 0; j < point.length; j++) trial[j] = point[j] + length * step[j];
        if (isLast) break;
        revenue = this.revenue(trial, width);
        const rise = revenue - this.burden(trial, barrier) - merit;
        if (rise >= 1e-4 * length * gain - noise) break;
        if (length < SHORTEST_STEP) return false;
        length *= Math.min(0.5, Math.max(0.1, (length * gain) / (2 * (length * gain - rise)) || 0));
      }
      this.updateDuals(point, trial, barrier);
      point.set(trial);
      if (isLast) return true;
      if (point.some((value, j) => value > RUNAWAY * choices.sizes[j])) return undefined;
    }
    return false;
  }

  private revenue(point: Float64Array, width: number): number {
    const { response } = this;
    let expected = 0;
    const isSettled = response.inEachState(this.choices.ledAt(point), width, (reply, probability) => {
      expected += probability * revenueAt(response.conditions, reply);
    });
    return isSettled ? expected : -Infinity;
  }

  /** Cost, barriers, and the little by which the balances are off, at their prices. */
  private burden(point: Float64Array, barrier: number): number {
    const { choices, multipliers } = this;
    const { rows, columns, values } = choices.balances;
    let total = choices.costOf(point);
    this.bounds.forEach(({ variable }, k) => {
      total -= barrier * choices.sizes[variable] * Math.log(this.slack(point, k) / choices.sizes[variable]);
    });
    const imbalances = new Float64Array(multipliers.length);
    for (let k = 0; k < values.length; k++) imbalances[rows[k]] += values[k] * point[columns[k]];
    return total + dot(multipliers, imbalances);
  }

  private differentiate(point: Float64Array, width: number): boolean {
    const { derivatives, differentiator, choices } = this;
    const { sizes, scales } = choices.layout;
    derivatives.gradient.fill(0);
    derivatives.hessian.fill(0);
    this.isOnRidges = true;
    return this.response.inEachState(choices.ledAt(point), width, (reply, probability) => {
      differentiator.add(reply, width, probability, derivatives);
      if (width > 10 * NARROW) return;
      const { cornerBends } = differentiator;
      this.isOnRidges &&= cornerBends.every((bend, j) => bend * width < 1e-3 * sizes[j] * scales.price);
    });
  }

  /** Fills in `step`, and gives the first-order gain along it. */
  private newtonStep(point: Float64Array, width: number): number | undefined {
    if (!this.differentiate(point, width)) return undefined;
    const { choices, system, step, duals, multipliers } = this;
    const { size, rows, sizes, cost, slope, curved, balances, balanceSizes } = choices;
    const { gradient, hessian } = this.derivatives;
    const { price } = choices.layout.scales;
    const curvature = Float64Array.from(slope);
    step.fill(0);
    for (let j = 0; j < size; j++) step[j] = (j < rows.length ? gradient[rows[j]] : 0) - cost[j] - slope[j] * point[j];
    for (const [j, tranche] of curved) {
      step[j] -= tranche.marginal(point[j]);
      curvature[j] += tranche.slope(point[j]);
    }
    this.bounds.forEach(({ variable, side }, k) => {
      step[variable] += (side * width * width * price * sizes[variable]) / this.slack(point, k);
      curvature[variable] += duals[k] / this.slack(point, k);
    });
    balances.values.forEach((value, k) => {
      step[balances.columns[k]] -= value * multipliers[balances.rows[k]];
      step[size + balances.rows[k]] -= value * point[balances.columns[k]];
    });
    for (let a = 0, at = 0; a < rows.length; a++)
      for (let b = 0; b <= a; b++)
        system.block[at++] = -(hessian[a * rows.length + b] + hessian[b * rows.length + a]) / 2;
    balanceSizes.forEach((scale, i) => (system.diagonal[size + i] = (-REGULARISATION.balances * scale) / price));

    // Where the profit is not concave, a shift on the leader's parts makes it so.
    const lastShift = this.shift;
    for (this.shift = 0; ; this.shift = this.shift === 0 ? Math.max(1e-4, lastShift / 8) : 4 * this.shift) {
      if (this.shift > 1e14) return undefined;
      for (let j = 0; j < size; j++)
        system.diagonal[j] =
          curvature[j] + ((REGULARISATION.variables + (j < rows.length ? this.shift : 0)) * price) / sizes[j];
      this.response.conditions.work += system.operations;
      if (system.factor()) break;
    }
    const ascent = step.slice(0, size);
    system.solve(step);
    multipliers.forEach((_, i) => (multipliers[i] += step[size + i]));
    balances.values.forEach((value, k) => (ascent[balances.columns[k]] -= value * step[size + balances.rows[k]]));
    return dot(ascent, step);
  }

  private updateDuals(point: Float64Array, next: Float64Array, barrier: number): void {
    const { duals, step, choices } = this;
    this.bounds.forEach(({ variable, side }, k) => {
      const product = barrier * choices.sizes[variable];
      const aimed = (product - duals[k] * side * step[variable]) / this.slack(point, k);
      const central = product / this.slack(next, k);
      duals[k] = Math.min(1e6 * central, Math.max(aimed, 0.01 * duals[k], 1e-6 * central));
    });
  }

  private slack(point: Float64Array, bound: number): number {
    const { variable, side } = this.bounds[bound];
    return side > 0 ? point[variable] : this.choices.limit[variable] - point[variable];
  }

  /** How many times a step can be taken before it meets a bound. */
  private reach(point: Float64Array, step: ArrayLike<number>): number {
    return (
      1 /
      this.bounds.reduce(
        (most, { variable, side }, k) => Math.max(most, (-side * step[variable]) / this.slack(point, k)),
        0,
      )
    );
  }

  /** As far from one point towards another as leaves some room at every bound. */
  private inside(from: Float64Array, to: Float64Array): Float64Array {
    const step = to.map((value, j) => value - from[j]);
    const length = Math.min(1, (1 - NARROWING ** 2 / 2) * this.reach(from, step));
    return from.map((value, j) => value + length * step[j]);
  }
}

/** The polynomial through the latest stages, of which the first is the narrowest. */
function extrapolated(stages: readonly Stage[], width: number, terms = 3): Float64Array {
  const used = stages.slice(0, terms);
  const point = new Float64Array(used[0].point.length);
  for (const stage of used) {
    const weight = used.reduce(
      (all, other) => (other === stage ? all : (all * (width - other.width)) / (stage.width - other.width)),
      1,
    );
    stage.point.forEach((value, j) => (point[j] += weight * value));
  }
  return point;
}
