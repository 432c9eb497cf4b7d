import { allFinite, clamp, dot, indices, maxAbs, sum } from '../support/numbers';
import { correctInertia } from '../linear/factorisation';
import { matrixOver } from '../linear/storage';
import { rowTimes, type SparseRow } from '../linear/vectors';
import { largestCurvatures, slopeSizes, type Bounds, type Derivatives, type Functions } from './problem';

/** Functions of variables that have bounds. Function 0 is the objective. */
export type Bounded = Functions & Bounds;

export interface Sizes {
  variables: Float64Array;
  /** The functions' scales at the start. */
  functions?: Float64Array;
}

/** One observation for the fit: `log(size) + power·log(scale of variable)` should match its group's mean. */
interface Magnitude {
  variable: number;
  power: number;
  size: number;
  weight: number;
}

/** A start or a bound says less about a variable's size than a coefficient does. */
const ANCHOR_WEIGHT = 0.3;
/** A constant term below this share of the linear part is what rounding left of none. */
const NEGLIGIBLE_CONSTANT = 1e-9;
/** Rounds of reweighting, the misfit in logarithms that halves a weight, and a ridge that leaves unanchored scales at one. */
const FIT = { rounds: 3, outlier: 2, ridge: 1e-7 };
/** Curvature sets a function's scale only where it is this many times the slope. */
const CURVATURE_DISCOUNT = 10;
/** A function's scale may grow to this many times its first on the strength of its slope alone. */
const SCALE_GROWTH = 100;
/** A constraint whose value is this many times its slope is on a plateau, and is measured by that value. */
const PLATEAU = 1e6;
/** The share of a variable's scale that counts as just inside its bound. */
const JUST_INSIDE = 1e-10;
/** Beyond this factor from one, a scale could overflow what it multiplies. */
const WIDEST_SCALE = 1e280;

/**
 * Each variable's natural size, such that the terms of each function come out alike (Curtis and Reid's
 * least squares in logarithms, with constants, starts and bounds as anchors). A change of units
 * changes the sizes in step, so nothing downstream depends on units.
 */
export function naturalSizes(problem: Bounded, x: Float64Array): Sizes {
  const { lower, upper } = problem;
  const values = problem.values(x);
  const derivatives = problem.derivatives(x);
  const magnitude = (variable: number, power: number, size: number, weight = 1): Magnitude => ({
    variable,
    power,
    size: Math.log(Math.abs(size)),
    weight,
  });
  const isUsable = ({ size }: Magnitude): boolean => Number.isFinite(size);

  const curvatures = derivatives.rows.map(() => new Map<number, number>());
  derivatives.forEachHessianEntry(
    curvatures.map(() => 1),
    (i, j, value, r) => i === j && curvatures[r].set(j, value),
  );
  const groups = derivatives.rows.map((row, r) => {
    // A slope that nearly vanishes at the start says nothing of size, so its own change out to there stands in.
    const magnitudes = Array.from(row.index, (j, k) =>
      magnitude(j, 1, Math.max(Math.abs(row.value[k]), Math.abs((curvatures[r].get(j) ?? 0) * x[j]))),
    );
    curvatures[r].forEach((curvature, j) => magnitudes.push(magnitude(j, 2, curvature)));
    const linearPart = rowTimes(row, x);
    const constant = values[r] - linearPart;
    if (r > 0 && Math.abs(constant) > NEGLIGIBLE_CONSTANT * Math.abs(linearPart))
      magnitudes.push(magnitude(0, 0, constant));
    return magnitudes;
  });

  const anchors = indices(x.length).flatMap((j) =>
    [x[j], lower[j], upper[j]].map((size) => [magnitude(j, 1, 1, ANCHOR_WEIGHT), magnitude(0, 0, size, ANCHOR_WEIGHT)]),
  );
  const logs = fitLogScales(
    [...groups, ...anchors].map((group) => group.filter(isUsable)).filter((group) => group.length > 1),
    x.length,
  );
  const variables = logs.map((log, j) =>
    Math.min(Math.exp(log), Math.max(Math.abs(lower[j]), Math.abs(upper[j])) || 1),
  );
  return { variables, functions: new Scaled(problem, { variables }, x).functionScales };
}

/** Reweighted, so that a stray tiny coefficient or huge bound counts for little. */
function fitLogScales(groups: Magnitude[][], size: number): Float64Array {
  let logs: Float64Array = new Float64Array(size);
  let weights = groups.map((group) => group.map((magnitude) => magnitude.weight));
  const meanOf = (g: number, valueOf: (magnitude: Magnitude) => number): number =>
    dot(groups[g].map(valueOf), weights[g]) / sum(weights[g]);
  const matrix = matrixOver(indices(size), size);
  for (let round = 0; round < FIT.rounds; round++) {
    matrix.clear();
    const rightSide = new Float64Array(size);
    groups.forEach((group, g) => {
      const mean = meanOf(g, (magnitude) => magnitude.size);
      const loadings = new Map<number, number>();
      group.forEach(({ variable, power, size: log }, k) => {
        const loading = weights[g][k] * power;
        matrix.add(variable, variable, loading * power);
        rightSide[variable] += loading * (mean - log);
        loadings.set(variable, (loadings.get(variable) ?? 0) + loading);
      });
      matrix.addOuter(
        { index: new Int32Array([...loadings.keys()]), value: new Float64Array([...loadings.values()]) },
        -1 / sum(weights[g]),
      );
    });
    logs = correctInertia(matrix, FIT.ridge)?.solve(rightSide) ?? logs;
    const fitted = (magnitude: Magnitude): number => magnitude.size + magnitude.power * logs[magnitude.variable];
    weights = groups.map((group, g) => {
      const mean = meanOf(g, fitted);
      return group.map((magnitude) => magnitude.weight / (1 + ((fitted(magnitude) - mean) / FIT.outlier) ** 2));
    });
  }
  return logs;
}

/** A problem in units that make its variables and its functions' slopes about one near a point. */
export class Scaled implements Bounded {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cost: number;
  /** Powers of two, so that scaling rounds nothing and a bound stays exactly a bound. */
  readonly variableScales: Float64Array;
  readonly functionScales: Float64Array;

  constructor(
    private readonly problem: Bounded,
    sizes: Sizes,
    near: Float64Array,
  ) {
    const scales = (this.variableScales = sizes.variables.map((size, j) =>
      powerOfTwo(Math.max(size, Math.abs(near[j]))),
    ));
    this.lower = this.toScaled(problem.lower);
    this.upper = this.toScaled(problem.upper);
    this.cost = problem.cost;
    const values = problem.values(near);
    const derivatives = this.finiteDerivatives(near);
    const slopes = derivatives.rows.map(({ index, value }) =>
      maxAbs(value.map((slope, k) => slope * scales[index[k]])),
    );
    const curvatures = largestCurvatures(derivatives, (value, i, j) => Math.abs(value) * scales[i] * scales[j]);
    const scaleOf = ({ index, value }: SparseRow, r: number): number => {
      // Curvature sets the scale where the slope happens to vanish.
      const local = Math.max(slopes[r], curvatures[r] / CURVATURE_DISCOUNT);
      // Near a pole the slope explodes, and any violation would look small beside it. So a scale
      // grows past its first value only as far as the function's terms at this point really do.
      const terms = maxAbs(value.map((slope, k) => slope * near[index[k]]));
      const scale = Math.min(local, Math.max(terms, SCALE_GROWTH * (sizes.functions?.[r] ?? Infinity)));
      return powerOfTwo(r > 0 && scale < Math.abs(values[r]) / PLATEAU ? Math.abs(values[r]) : scale);
    };
    this.functionScales = new Float64Array(derivatives.rows.map(scaleOf));
  }

  /** Each constraint in units of its slope alone, so that its value is the distance to its root however flat it is. */
  static byDistance(problem: Bounded, sizes: Sizes, near: Float64Array): Scaled {
    const scaled = new Scaled(problem, sizes, near);
    const x = scaled.toScaled(near);
    const values = scaled.values(x);
    const derivatives = scaled.derivatives(x);
    slopeSizes(scaled, derivatives).forEach((slope, r) => {
      // Without any slope, no value is near to zero but zero itself.
      if (r > 0 && derivatives.rows[r].index.length > 0)
        scaled.functionScales[r] *= Math.min(1, powerOfTwo(slope || Math.abs(values[r])));
    });
    return scaled;
  }

  toScaled(x: Float64Array): Float64Array {
    return x.map((value, j) => value / this.variableScales[j]);
  }

  toOriginal(x: Float64Array): Float64Array {
    const original = new Float64Array(x.length);
    for (let j = 0; j < x.length; j++) original[j] = x[j] * this.variableScales[j];
    return original;
  }

  /** Multipliers by function, from the problem's own units and back. */
  toScaledWeights(weights: Float64Array): Float64Array {
    return weights.map((weight, r) => (weight * this.functionScales[r]) / this.functionScales[0]);
  }

  toOriginalWeights(weights: Float64Array): Float64Array {
    return weights.map((weight, r) => (weight * this.functionScales[0]) / this.functionScales[r]);
  }

  values(x: Float64Array): Float64Array {
    const values = this.problem.values(this.toOriginal(x));
    for (let r = 0; r < values.length; r++) values[r] /= this.functionScales[r];
    return values;
  }

  derivatives(x: Float64Array): Derivatives {
    const { variableScales: scales, functionScales } = this;
    const original = this.finiteDerivatives(this.toOriginal(x));
    original.rows.forEach(({ index, value }, r) => {
      for (let k = 0; k < index.length; k++) value[k] *= scales[index[k]] / functionScales[r];
    });
    return {
      rows: original.rows,
      forEachHessianEntry(weights, visit) {
        const scaledWeights = functionScales.map((scale, r) => weights[r] / scale);
        original.forEachHessianEntry(scaledWeights, (i, j, value, r) => visit(i, j, value * scales[i] * scales[j], r));
      },
    };
  }

  /** A root has no finite slope on its bound, so there the slope just inside stands for it. */
  private finiteDerivatives(x: Float64Array): Derivatives {
    const derivatives = this.problem.derivatives(x);
    if (derivatives.rows.every((row) => allFinite(row.value))) return derivatives;
    const { lower, upper } = this.problem;
    const inside = x.map((value, j) => {
      const gap = Math.min(JUST_INSIDE * this.variableScales[j], (upper[j] - lower[j]) / 2);
      return clamp(value, lower[j] + gap, upper[j] - gap);
    });
    return { ...derivatives, rows: this.problem.derivatives(inside).rows };
  }
}

function powerOfTwo(size: number): number {
  return size > 1 / WIDEST_SCALE && size < WIDEST_SCALE ? 2 ** Math.round(Math.log2(size)) : 1;
}
