import { SaddleSystem, Triplets } from '../linear/saddle-system';

/**
 * Minimise Σ (cost·x + curvature·x²/2) plus any products of two variables, subject to A·x = targets, with each x free
 * or between 0 and its limit. The objective must be convex, and everything of size about 1.
 */
export class QuadraticProgram {
  readonly cost: number[] = [];
  readonly curvature: number[] = [];
  /** NaN for a free variable. */
  readonly limit: number[] = [];
  readonly matrix = new Triplets();
  readonly products = new Triplets();
  readonly targets: number[] = [];

  variable(cost = 0, curvature = 0, limit = Infinity): number {
    this.curvature.push(curvature);
    this.limit.push(limit);
    return this.cost.push(cost) - 1;
  }

  free(cost = 0, curvature = 0): number {
    return this.variable(cost, curvature, NaN);
  }

  row(target = 0): number {
    return this.targets.push(target) - 1;
  }
}

export interface QuadraticSolution {
  point: Float64Array;
  /** From the dual side: no feasible point does better. */
  least: number;
}

/** The coefficients, by variable and by entry of the program's products. */
export type Objective = Record<'cost' | 'curvature' | 'products', ArrayLike<number>>;

/** Any coefficients given take the place of the program's own. */
export interface QuadraticGoal extends Partial<Objective> {
  /** Of the residuals, and of the gap relative to the objective. */
  accuracy: number;
  /** The work stops once `least` has reached this. */
  cutoff?: number;
}

const MOST_STEPS = 80;
const REGULARISATION = 1e-9;
/** Where rounding stops progress short of the accuracy asked for, this many times it will do. */
const LENIENCY = 1e3;

/** Mehrotra's predictor and corrector, on one analysis of the pattern for any number of objectives. */
export class QuadraticSolver {
  /** Arithmetic done so far, roughly. */
  work = 0;
  private readonly system: SaddleSystem;
  private readonly signs: Int8Array;
  /** Each bound's variable, and 1 for a lower bound or −1 for an upper one. */
  private readonly bounded: Int32Array;
  private readonly sides: Int8Array;

  constructor(private readonly program: QuadraticProgram) {
    const { limit, targets, matrix, products } = program;
    this.system = new SaddleSystem(limit.length, targets.length, matrix, {
      rows: products.rows,
      columns: products.columns,
      pairs: 0,
    });
    this.signs = new Int8Array(limit.length + targets.length).fill(1).fill(-1, limit.length);
    const [lower, upper] = [
      [...limit.keys()].filter((j) => limit[j] >= 0),
      [...limit.keys()].filter((j) => limit[j] < Infinity),
    ];
    this.bounded = Int32Array.from([...lower, ...upper]);
    this.sides = new Int8Array(this.bounded.length).fill(1).fill(-1, lower.length);
  }

  get operationsPerStep(): number {
    return this.system.operations + 60 * this.signs.length;
  }

  /** Nothing if the method did not converge. */
  solve(goal: QuadraticGoal): QuadraticSolution | undefined {
    const { bounded, sides, program } = this;
    const { limit } = program;
    const { accuracy, cutoff = Infinity } = goal;
    const { cost = program.cost, curvature = program.curvature, products = program.products.values } = goal;
    this.system.block.set(products);
    const iterate = new Float64Array(this.signs.length);
    limit.forEach((most, j) => (iterate[j] = most >= 0 ? Math.min(1, most / 2) : 0));
    const slacks = Float64Array.from(bounded, (j, k) => (sides[k] > 0 ? iterate[j] : limit[j] - iterate[j]));
    const duals = Float64Array.from(bounded, (j, k) => Math.max(1, sides[k] * cost[j]));
    const state: Iterate = {
      iterate,
      slacks,
      duals,
      residual: iterate.slice(),
      step: iterate.slice(),
      dualStep: duals.slice(),
      aims: duals.slice(),
    };

    let fallback: QuadraticSolution | undefined;
    let leastError = LENIENCY * accuracy;
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const { least, gap, primal, dual } = this.measure(state, { cost, curvature, products });
      const error = Math.max(primal, dual, gap / (1 + Math.abs(least)));
      if (Number.isNaN(error)) break;
      if (error < leastError) [leastError, fallback] = [error, { point: iterate.slice(0, limit.length), least }];
      else if (fallback && error > 10 * leastError) break;
      if (error <= accuracy) break;
      if (least >= cutoff && dual <= accuracy) return { point: iterate, least };
      this.advance(state, curvature, gap / Math.max(1, bounded.length), error < 1e-4);
    }
    return fallback;
  }

  /** Fills in the residuals without the bounds' multipliers, and gives the Lagrangian's value with their sizes. */
  private measure({ iterate, slacks, duals, residual, step }: Iterate, objective: Objective): Measures {
    const { cost, curvature, products } = objective;
    const { targets, matrix, products: factors } = this.program;
    const count = curvature.length;
    let [least, gap, primal, dual] = [0, 0, 0, 0];
    for (let j = 0; j < count; j++) {
      residual[j] = cost[j] + curvature[j] * iterate[j];
      least += iterate[j] * (cost[j] + (curvature[j] * iterate[j]) / 2);
    }
    for (let k = 0; k < products.length; k++) {
      const first = factors.rows[k];
      const second = factors.columns[k];
      residual[first] += products[k] * iterate[second];
      residual[second] += products[k] * iterate[first];
      least += products[k] * iterate[first] * iterate[second];
    }
    for (let i = 0; i < targets.length; i++) residual[count + i] = -targets[i];
    const { rows, columns, values } = matrix;
    for (let k = 0; k < values.length; k++) {
      residual[columns[k]] += values[k] * iterate[count + rows[k]];
      residual[count + rows[k]] += values[k] * iterate[columns[k]];
    }
    step.set(residual);
    for (let k = 0; k < slacks.length; k++) {
      gap += slacks[k] * duals[k];
      step[this.bounded[k]] -= this.sides[k] * duals[k];
    }
    for (let j = 0; j < count; j++) {
      dual = Math.max(dual, Math.abs(step[j]) / (1 + Math.abs(cost[j])));
      least -= Math.abs(step[j] * iterate[j]);
    }
    for (let i = count; i < residual.length; i++) {
      primal = Math.max(primal, Math.abs(residual[i]));
      least += iterate[i] * residual[i];
    }
    return { least: least - gap, gap, primal, dual };
  }

  private advance(state: Iterate, curvature: ArrayLike<number>, meanGap: number, isRefined: boolean): void {
    const { system, bounded, sides } = this;
    const { iterate, slacks, duals, step, dualStep, aims } = state;
    for (let j = 0; j < curvature.length; j++) system.diagonal[j] = curvature[j] + REGULARISATION;
    system.diagonal.fill(-REGULARISATION, curvature.length);
    for (let k = 0; k < bounded.length; k++) system.diagonal[bounded[k]] += duals[k] / slacks[k];
    system.factorConvex(this.signs);
    this.work += this.operationsPerStep;

    aims.fill(0);
    const reach = Math.min(1, this.direction(state, false));
    let reachedGap = 0;
    for (let k = 0; k < bounded.length; k++)
      reachedGap += (slacks[k] + reach * sides[k] * step[bounded[k]]) * (duals[k] + reach * dualStep[k]);
    const centre = meanGap * Math.min(1, (reachedGap / (meanGap * bounded.length)) ** 3 + 1e-6);
    // After a short step the second-order term says little, and can throw the next one far off.
    const trust = reach < 0.1 ? 0 : 1;
    for (let k = 0; k < bounded.length; k++) aims[k] = centre - trust * sides[k] * step[bounded[k]] * dualStep[k];

    const length = Math.min(1, 0.995 * this.direction(state, isRefined));
    for (let k = 0; k < iterate.length; k++) iterate[k] += length * step[k];
    for (let k = 0; k < bounded.length; k++) {
      slacks[k] += length * sides[k] * step[bounded[k]];
      duals[k] += length * dualStep[k];
    }
  }

  /** Newton's step towards `slack·dual = aim` at each bound. Gives how far it can go. */
  private direction({ slacks, duals, residual, step, dualStep, aims }: Iterate, isRefined: boolean): number {
    const { bounded, sides } = this;
    for (let k = 0; k < step.length; k++) step[k] = -residual[k];
    for (let k = 0; k < bounded.length; k++) step[bounded[k]] += (sides[k] * aims[k]) / slacks[k];
    this.system.solve(step, isRefined);
    let steepest = 0;
    for (let k = 0; k < bounded.length; k++) {
      const change = sides[k] * step[bounded[k]];
      dualStep[k] = (aims[k] - duals[k] * change) / slacks[k] - duals[k];
      steepest = Math.max(steepest, -change / slacks[k], -dualStep[k] / duals[k]);
    }
    return 1 / steepest;
  }
}

interface Iterate {
  /** The variables and then the equalities' multipliers, as in `residual` and `step`. */
  iterate: Float64Array;
  residual: Float64Array;
  step: Float64Array;
  /** By bound. */
  slacks: Float64Array;
  duals: Float64Array;
  dualStep: Float64Array;
  aims: Float64Array;
}

type Measures = Record<'least' | 'gap' | 'primal' | 'dual', number>;
