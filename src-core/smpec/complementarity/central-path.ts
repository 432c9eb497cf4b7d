import { allFinite, clamp } from '../../support/numbers';
import { NewtonMatrix } from './newton-matrix';
import { productUnits, type Scales } from './scales';
import type { System } from './system';

/** F(x) + weights·(x − centre): with weights large enough, a problem that is strongly monotone. */
export interface ProximalTerm {
  centre: Float64Array;
  weights: Float64Array;
}

interface Direction {
  x: Float64Array;
  duals: Float64Array;
}

/** A step stops this far short of a bound, at least. */
const TO_BOUNDARY = 0.995;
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
 * A primal-dual interior-point method with Mehrotra's predictor and corrector. Each finite bound has a gap g and a dual
 * w, with F = Σ ±w and g·w = μ in scaled units. The functions are only ever evaluated strictly within the bounds.
 */
export class CentralPath {
  x: Float64Array;
  /** The mean of the scaled products g·w, and the root mean square of the scaled F − Σ ±w. */
  mu: number;
  infeasibility: number;
  private values: Float64Array;
  private recent: number[] = [];
  /** By bound: its variable, 1 if lower and −1 if upper, and the unit of its product. */
  private readonly variables: Int32Array;
  private readonly signs: Int8Array;
  private readonly units: Float64Array;
  private gaps: Float64Array;
  private duals: Float64Array;
  /** What the variables and their functions were last measured in. */
  private local: Scales;
  private readonly infeasibilityPerMu: number;

  constructor(
    private readonly system: System,
    private readonly scales: Scales,
    start: Float64Array,
    mu: number,
    private readonly proximal?: ProximalTerm,
  ) {
    const { lower, upper, unknowns } = system;
    const [below, above] = [unknowns.filter((j) => lower[j] > -Infinity), unknowns.filter((j) => upper[j] < Infinity)];
    const variables = (this.variables = new Int32Array(below.length + above.length));
    variables.set(below);
    variables.set(above, below.length);
    this.signs = new Int8Array(variables.length).fill(1).fill(-1, below.length);
    this.local = scales;
    this.x = start.slice();
    this.values = this.valuesAt(this.x);
    const units = productUnits(system, scales, system.slopes(this.x));
    this.units = Float64Array.from(variables, (j) => units[j]);
    this.gaps = Float64Array.from(variables, (j, k) => (k < below.length ? start[j] - lower[j] : upper[j] - start[j]));
    this.duals = this.gaps.map((gap, k) => (mu * this.units[k]) / gap);
    this.mu = variables.length > 0 ? mu : 0;
    this.infeasibility = this.infeasibilityOf(this.values, this.duals);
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
    const { system, variables, gaps, duals, units, signs, mu } = this;
    const matrix = new NewtonMatrix(system, this.scales, this.x, system.slopes(this.x));
    this.local = {
      variables: matrix.columns,
      rows: matrix.rows.map((size, i) => Math.max(size, Math.abs(this.values[i]))),
    };
    this.infeasibility = this.infeasibilityOf(this.values, duals);
    this.recent = [...this.recent, this.infeasibility].slice(-MEMORY);
    const diagonal = this.proximal?.weights.slice() ?? new Float64Array(system.size);
    for (let k = 0; k < variables.length; k++) diagonal[variables[k]] += duals[k] / gaps[k];
    if (!matrix.factor(diagonal, PROXIMAL_WEIGHT)) return false;

    const predictor = this.direction(matrix, new Float64Array(units.length));
    if (variables.length === 0) return this.search(predictor);
    const reached = this.muAfter(predictor, Math.min(1, this.longestStep(predictor)));
    // If μ ran ahead of the infeasibility, the point would jam against its bounds.
    const least = this.infeasibility / this.infeasibilityPerMu / NEIGHBOURHOOD ** 2;
    const target = Math.min(mu, Math.max(mu * (reached / mu) ** 3, least));
    const corrected = this.direction(
      matrix,
      units.map((unit, k) => target * unit - signs[k] * predictor.x[variables[k]] * predictor.duals[k]),
    );
    if (this.search(corrected, SHORT_STEP)) return true;
    const centring = Math.max(target, mu / 2);
    return this.search(
      this.direction(
        matrix,
        units.map((unit) => centring * unit),
      ),
    );
  }

  /** Newton's step towards g·w = `products`. */
  private direction(matrix: NewtonMatrix, products: Float64Array): Direction {
    const { variables, signs, gaps, duals } = this;
    const right = this.values.map((value) => -value);
    for (let k = 0; k < variables.length; k++) right[variables[k]] += (signs[k] * products[k]) / gaps[k];
    const x = matrix.solve(right);
    return { x, duals: duals.map((dual, k) => (products[k] - dual * signs[k] * x[variables[k]]) / gaps[k] - dual) };
  }

  private longestStep(direction: Direction): number {
    const { variables, signs, gaps, duals } = this;
    let fastest = 0;
    for (let k = 0; k < variables.length; k++)
      fastest = Math.max(fastest, (-signs[k] * direction.x[variables[k]]) / gaps[k], -direction.duals[k] / duals[k]);
    return 1 / fastest;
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
    const { system, variables, signs } = this;
    if (!allFinite(direction.x)) return false;
    for (let length = Math.min(1, TO_BOUNDARY * this.longestStep(direction)); length >= shortest; length /= 2) {
      const x = this.x.slice();
      for (const j of system.unknowns) x[j] = clamp(x[j] + length * direction.x[j], system.lower[j], system.upper[j]);
      const values = this.valuesAt(x);
      const duals = this.duals.map((dual, k) => dual + length * direction.duals[k]);
      const [infeasibility, mu] = [this.infeasibilityOf(values, duals), this.muAfter(direction, length)];
      const isFalling = infeasibility <= (1 - ARMIJO * length) * Math.max(...this.recent);
      const isNearPath = mu < this.mu && infeasibility <= NEIGHBOURHOOD * this.infeasibilityPerMu * mu;
      if (!isFalling && !isNearPath) continue;
      this.gaps = this.gaps.map((gap, k) => gap + length * signs[k] * direction.x[variables[k]]);
      [this.x, this.values, this.duals, this.infeasibility, this.mu] = [x, values, duals, infeasibility, mu];
      return true;
    }
    return false;
  }

  private valuesAt(x: Float64Array): Float64Array {
    const { proximal, system } = this;
    const values = system.values(x);
    if (proximal) for (const j of system.unknowns) values[j] += proximal.weights[j] * (x[j] - proximal.centre[j]);
    return values;
  }

  private infeasibilityOf(values: Float64Array, duals: Float64Array): number {
    const { variables, signs, local, system } = this;
    const rest = values.slice();
    for (let k = 0; k < variables.length; k++) rest[variables[k]] -= signs[k] * duals[k];
    let total = 0;
    for (const j of system.unknowns) total += (rest[j] / local.rows[j]) ** 2;
    return Math.sqrt(total / system.unknowns.length);
  }
}
