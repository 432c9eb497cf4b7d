import { allFinite, clamp, picked } from '../../support/numbers';
import { NewtonMatrix } from './newton-matrix';
import { productUnits, type Scales } from './scales';
import type { System } from './system';

export interface Direction {
  x: Float64Array;
  duals: Float64Array;
  /** The length of step that takes a gap or a dual to zero. */
  longest: number;
}

/** Where a step leads. */
export interface Trial {
  x: Float64Array;
  values: Float64Array;
  gaps: Float64Array;
  duals: Float64Array;
  mu: number;
}

/** A step stops this far short of a bound, at least. */
const TO_BOUNDARY = 0.995;
/** After a short step among many states: one that is left nearer its bound would block the next step too. */
const TO_BOUNDARY_IN_STATES = 0.9;
const ARMIJO = 1e-4;
/** A step need only improve on the worst of this many points before it (Grippo, Lampariello and Lucidi 1986). */
const MEMORY = 5;
const MOST_HALVINGS = 30;
/** A step may raise the infeasibility to this many times what it was at the start, in proportion to μ. */
const NEIGHBOURHOOD = 10;
/** Mehrotra's correction is dropped where it leaves a step shorter than this. */
const SHORT_STEP = 0.1;
const PROXIMAL_WEIGHT = 1e-8;
/**
 * Among many states a few block every step. Gondzio's (1996) correctors aim further, and bring the products there back
 * within `band` of the target. They are tried while the step is below `enough`.
 */
const CORRECTORS = { most: 3, enough: 0.7, further: 0.2, band: 10 };

/**
 * A primal-dual interior-point method with Mehrotra's predictor and corrector. Each finite bound has a gap g and a dual
 * w, with F = Σ ±w and g·w = μ in scaled units. The functions are only ever evaluated strictly within the bounds.
 */
export class CentralPath {
  x: Float64Array;
  /** The mean of the scaled products g·w, and the root mean square of the scaled F − Σ ±w. */
  mu: number;
  infeasibility: number;
  protected values: Float64Array;
  private recent: number[] = [];
  /** By bound: its variable, 1 if lower and −1 if upper, and the unit of its product. */
  private readonly variables: Int32Array;
  private readonly signs: Int8Array;
  private readonly units: Float64Array;
  private gaps: Float64Array;
  protected duals: Float64Array;
  /** What the variables and their functions were last measured in. */
  private local: Scales;
  private readonly infeasibilityPerMu: number;

  constructor(
    protected readonly system: System,
    private readonly scales: Scales,
    start: Float64Array,
    mu: number,
  ) {
    const { lower, upper, unknowns } = system;
    const [below, above] = [unknowns.filter((j) => lower[j] > -Infinity), unknowns.filter((j) => upper[j] < Infinity)];
    const variables = (this.variables = new Int32Array(below.length + above.length));
    variables.set(below);
    variables.set(above, below.length);
    this.signs = new Int8Array(variables.length).fill(1).fill(-1, below.length);
    this.local = scales;
    this.x = start.slice();
    this.values = system.values(this.x);
    const units = productUnits(system, scales, system.slopes(this.x));
    this.units = picked(units, variables);
    this.gaps = picked(start, variables).map((value, k) =>
      k < below.length ? value - lower[variables[k]] : upper[variables[k]] - value,
    );
    this.duals = this.gaps.map((gap, k) => (mu * this.units[k]) / gap);
    this.mu = variables.length > 0 ? mu : 0;
    this.infeasibility = this.infeasibilityOf(this.values, this.duals).mean;
    this.infeasibilityPerMu = Math.max(1, this.infeasibility / mu);
  }

  get error(): number {
    return Math.max(this.mu, this.infeasibility);
  }

  /** By variable: the bound that it is heading for, or NaN. */
  expectedBounds(local = this.local): Float64Array {
    const { system, signs, gaps, duals } = this;
    const bounds = new Float64Array(system.size).fill(NaN);
    this.variables.forEach((j, k) => {
      if (gaps[k] / local.variables[j] < duals[k] / local.rows[j])
        bounds[j] = signs[k] > 0 ? system.lower[j] : system.upper[j];
    });
    return bounds;
  }

  /** Whether it found a step to take. */
  advance(): boolean {
    const { variables, signs, mu } = this;
    const { matrix, diagonal } = this.linearised();
    this.recent = [...this.recent, this.infeasibility].slice(-MEMORY);
    if (!matrix.factor(diagonal, PROXIMAL_WEIGHT)) return false;

    const predictor = this.direction(matrix, this.productsAt(0));
    if (variables.length === 0) return this.search(predictor);
    const reached = this.muAfter(predictor, Math.min(1, predictor.longest));
    // If μ ran ahead of the infeasibility, the point would jam against its bounds.
    const least = this.infeasibility / this.infeasibilityPerMu / NEIGHBOURHOOD ** 2;
    const target = Math.min(mu, Math.max(mu * (reached / mu) ** 3, least));
    const products = this.productsAt(target);
    for (let k = 0; k < products.length; k++) products[k] -= signs[k] * predictor.x[variables[k]] * predictor.duals[k];
    if (this.search(this.corrected(matrix, products, target), SHORT_STEP)) return true;
    const centring = Math.max(target, mu / 2);
    return this.search(this.corrected(matrix, this.productsAt(centring), centring));
  }

  /** Newton's matrix at the present point, in whose scales the infeasibility is then measured. */
  protected linearised(): { matrix: NewtonMatrix; diagonal: Float64Array; largestMiss: number } {
    const { system, variables, gaps, duals, values } = this;
    const matrix = new NewtonMatrix(system, this.scales, this.x, system.slopes(this.x));
    const [rows, diagonal] = [new Float64Array(system.size), new Float64Array(system.size)];
    for (let i = 0; i < rows.length; i++) rows[i] = Math.max(matrix.rows[i], Math.abs(values[i]));
    for (let k = 0; k < variables.length; k++) diagonal[variables[k]] += duals[k] / gaps[k];
    this.local = { variables: matrix.columns, rows };
    const { mean, largest } = this.infeasibilityOf(values, duals);
    this.infeasibility = mean;
    return { matrix, diagonal, largestMiss: largest };
  }

  protected productsAt(mu: number): Float64Array {
    const products = this.units.slice();
    for (let k = 0; k < products.length; k++) products[k] *= mu;
    return products;
  }

  /** Newton's step towards g·w = `products`. */
  protected direction(matrix: NewtonMatrix, products: Float64Array): Direction {
    const { variables, signs, gaps, duals, values } = this;
    const [right, changes] = [new Float64Array(values.length), new Float64Array(duals.length)];
    for (let i = 0; i < right.length; i++) right[i] = -values[i];
    for (let k = 0; k < variables.length; k++) right[variables[k]] += (signs[k] * products[k]) / gaps[k];
    const x = matrix.solve(right, this.system.probabilities !== undefined);
    let fastest = 0;
    for (let k = 0; k < variables.length; k++) {
      changes[k] = (products[k] - duals[k] * signs[k] * x[variables[k]]) / gaps[k] - duals[k];
      const closing = -signs[k] * x[variables[k]];
      if (closing > fastest * gaps[k]) fastest = closing / gaps[k];
      if (-changes[k] > fastest * duals[k]) fastest = -changes[k] / duals[k];
    }
    return { x, duals: changes, longest: allFinite(x) ? 1 / fastest : 0 };
  }

  protected trial(direction: Direction, length: number): Trial {
    const { system, variables, signs } = this;
    const { lower, upper, unknowns } = system;
    const [x, gaps, duals] = [this.x.slice(), this.gaps.slice(), this.duals.slice()];
    for (let k = 0; k < unknowns.length; k++) {
      const j = unknowns[k];
      x[j] = clamp(x[j] + length * direction.x[j], lower[j], upper[j]);
    }
    for (let k = 0; k < variables.length; k++) {
      gaps[k] += length * signs[k] * direction.x[variables[k]];
      duals[k] += length * direction.duals[k];
    }
    return { x, values: system.values(x), gaps, duals, mu: this.muAfter(direction, length) };
  }

  protected moveTo({ x, values, gaps, duals, mu }: Trial, infeasibility: number): void {
    [this.x, this.values, this.gaps, this.duals, this.mu, this.infeasibility] = [
      x,
      values,
      gaps,
      duals,
      mu,
      infeasibility,
    ];
  }

  /** The root mean square and the largest of the scaled F − Σ ±w. */
  protected infeasibilityOf(values: Float64Array, duals: Float64Array): { mean: number; largest: number } {
    const { variables, signs } = this;
    const [{ rows }, { unknowns }, rest] = [this.local, this.system, values.slice()];
    for (let k = 0; k < variables.length; k++) rest[variables[k]] -= signs[k] * duals[k];
    let [total, largest] = [0, 0];
    for (let k = 0; k < unknowns.length; k++) {
      const miss = Math.abs(rest[unknowns[k]] / rows[unknowns[k]]);
      total += miss * miss;
      largest = Math.max(largest, miss);
    }
    return { mean: Math.sqrt(total / unknowns.length), largest };
  }

  private corrected(matrix: NewtonMatrix, products: Float64Array, target: number): Direction {
    const { system, variables, signs, gaps, duals, units } = this;
    let found = this.direction(matrix, products);
    for (let round = 0; system.probabilities && round < CORRECTORS.most && found.longest < CORRECTORS.enough; round++) {
      const aim = 1.5 * found.longest + CORRECTORS.further;
      for (let k = 0; k < products.length; k++) {
        const product = (gaps[k] + aim * signs[k] * found.x[variables[k]]) * (duals[k] + aim * found.duals[k]);
        const [low, high] = [(target * units[k]) / CORRECTORS.band, target * units[k] * CORRECTORS.band];
        products[k] += Math.max(clamp(product, low, high) - product, -high);
      }
      const next = this.direction(matrix, products);
      if (!(next.longest > found.longest)) break;
      found = next;
    }
    return found;
  }

  private muAfter(direction: Direction, length: number): number {
    const { variables, signs, gaps, duals, units } = this;
    let total = 0;
    for (let k = 0; k < variables.length; k++) {
      const gap = gaps[k] + length * signs[k] * direction.x[variables[k]];
      total += (gap * (duals[k] + length * direction.duals[k])) / units[k];
    }
    return total / Math.max(1, variables.length);
  }

  private search(direction: Direction, shortest = 2 ** -MOST_HALVINGS): boolean {
    const share = this.system.probabilities
      ? clamp(direction.longest, TO_BOUNDARY_IN_STATES, TO_BOUNDARY)
      : TO_BOUNDARY;
    for (let length = Math.min(1, share * direction.longest); length >= shortest; length /= 2) {
      const trial = this.trial(direction, length);
      const infeasibility = this.infeasibilityOf(trial.values, trial.duals).mean;
      const isFalling = infeasibility <= (1 - ARMIJO * length) * Math.max(...this.recent);
      const isNearPath = trial.mu < this.mu && infeasibility <= NEIGHBOURHOOD * this.infeasibilityPerMu * trial.mu;
      if (!isFalling && !isNearPath) continue;
      this.moveTo(trial, infeasibility);
      return true;
    }
    return false;
  }
}
