import { allFinite, clamp, indices, maxAbs, sum } from '../support/numbers';
import { rowTimes, type Derivatives, type Functions, type SparseRow } from './problem';
import { Symmetric } from '../linear/symmetric';

/** Functions of variables that have bounds. Function 0 is the objective. */
export interface Bounded extends Functions {
  lower: Float64Array;
  upper: Float64Array;
}

export interface Sizes {
  variables: Float64Array;
  /** The functions' scales at the start. */
  functions?: Float64Array;
}

/** One sign of how large things are: `log(size) + power·log(scale of variable)` should match its group's level. */
interface Clue {
  variable: number;
  power: number;
  size: number;
  weight: number;
}

/**
 * Each variable's natural size, such that the terms of each function come out alike (Curtis and Reid's
 * least squares in logarithms, with constants, starts and bounds as anchors). A change of units
 * changes the sizes in step, so nothing downstream depends on units.
 */
export function naturalSizes(problem: Bounded, x: Float64Array): Sizes {
  const { lower, upper } = problem;
  const values = problem.values(x);
  const derivatives = problem.derivatives(x);
  const clue = (variable: number, power: number, size: number, weight = 1): Clue => ({
    variable,
    power,
    size: Math.log(Math.abs(size)),
    weight,
  });
  const isUsable = ({ size }: Clue): boolean => Number.isFinite(size);

  const bends = derivatives.rows.map(() => new Map<number, number>());
  derivatives.forEachCurvature(
    bends.map(() => 1),
    (i, j, value, r) => i === j && bends[r].set(j, value),
  );
  const groups = derivatives.rows.map((row, r) => {
    // A slope that nearly vanishes at the start says nothing of size, so its own change out to there stands in.
    const clues = Array.from(row.index, (j, k) =>
      clue(j, 1, Math.max(Math.abs(row.value[k]), Math.abs((bends[r].get(j) ?? 0) * x[j]))),
    );
    bends[r].forEach((bend, j) => clues.push(clue(j, 2, bend)));
    const linearPart = rowTimes(row, x);
    const constant = values[r] - linearPart;
    if (r > 0 && Math.abs(constant) > 1e-9 * Math.abs(linearPart)) clues.push(clue(0, 0, constant));
    return clues;
  });

  const anchors = indices(x.length).flatMap((j) =>
    [x[j], lower[j], upper[j]].map((size) => [clue(j, 1, 1, 0.3), clue(0, 0, size, 0.3)]),
  );
  const logs = balance(
    [...groups, ...anchors].map((group) => group.filter(isUsable)).filter((group) => group.length > 1),
    x.length,
  );
  const variables = logs.map((log, j) =>
    Math.min(Math.exp(log), Math.max(Math.abs(lower[j]), Math.abs(upper[j])) || 1),
  );
  return { variables, functions: new Scaled(problem, { variables }, x).functionScales };
}

/** Reweighted, so that a stray tiny coefficient or huge bound counts for little. */
function balance(groups: Clue[][], size: number): Float64Array {
  let logs: Float64Array = new Float64Array(size);
  let weights = groups.map((group) => group.map((clue) => clue.weight));
  const level = (clues: number[], by: number[]): number => sum(clues.map((value, k) => value * by[k])) / sum(by);
  for (let round = 0; round < 3; round++) {
    const matrix = new Symmetric(indices(size), size);
    const rightSide = new Float64Array(size);
    groups.forEach((group, g) => {
      const mean = level(
        group.map((clue) => clue.size),
        weights[g],
      );
      const pulls = new Map<number, number>();
      group.forEach(({ variable, power, size: log }, k) => {
        const pull = weights[g][k] * power;
        matrix.add(variable, variable, pull * power);
        rightSide[variable] += pull * (mean - log);
        pulls.set(variable, (pulls.get(variable) ?? 0) + pull);
      });
      matrix.addOuter(
        { index: new Int32Array([...pulls.keys()]), value: new Float64Array([...pulls.values()]) },
        -1 / sum(weights[g]),
      );
    });
    const solved = (logs = matrix.factorShifted(1e-7)?.solve(rightSide) ?? logs);
    weights = groups.map((group, g) => {
      const fitted = group.map((clue) => clue.size + clue.power * solved[clue.variable]);
      const mean = level(fitted, weights[g]);
      return group.map((clue, k) => clue.weight / (1 + ((fitted[k] - mean) / 2) ** 2));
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
    const derivatives = this.finiteDerivatives(near);
    const slopes = derivatives.rows.map(({ index, value }) =>
      maxAbs(value.map((slope, k) => slope * scales[index[k]])),
    );
    const bends = slopes.map(() => 0);
    derivatives.forEachCurvature(
      slopes.map(() => 1),
      (i, j, value, r) => (bends[r] = Math.max(bends[r], Math.abs(value) * scales[i] * scales[j])),
    );
    const scaleOf = ({ index, value }: SparseRow, r: number): number => {
      // Curvature sets the scale where the slope happens to vanish.
      const local = Math.max(slopes[r], bends[r] / 10);
      // Near a pole the slope explodes, and any violation would look small beside it. So a scale
      // grows past its first value only as far as the function's terms at this point really do.
      const terms = maxAbs(value.map((slope, k) => slope * near[index[k]]));
      return powerOfTwo(Math.min(local, Math.max(terms, 100 * (sizes.functions?.[r] ?? Infinity))));
    };
    this.functionScales = new Float64Array(derivatives.rows.map(scaleOf));
  }

  toScaled(x: Float64Array): Float64Array {
    return x.map((value, j) => value / this.variableScales[j]);
  }

  toOriginal(x: Float64Array): Float64Array {
    const original = new Float64Array(x.length);
    for (let j = 0; j < x.length; j++) original[j] = x[j] * this.variableScales[j];
    return original;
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
      forEachCurvature(weights, visit) {
        const scaledWeights = functionScales.map((scale, r) => weights[r] / scale);
        original.forEachCurvature(scaledWeights, (i, j, value, r) => {
          visit(i, j, value * scales[i] * scales[j], r);
        });
      },
    };
  }

  /** A root has no finite slope on its bound, so there the slope just inside stands for it. */
  private finiteDerivatives(x: Float64Array): Derivatives {
    const derivatives = this.problem.derivatives(x);
    if (derivatives.rows.every((row) => allFinite(row.value))) return derivatives;
    const { lower, upper } = this.problem;
    const inside = x.map((value, j) => {
      const gap = Math.min(1e-10 * this.variableScales[j], (upper[j] - lower[j]) / 2);
      return clamp(value, lower[j] + gap, upper[j] - gap);
    });
    return { ...derivatives, rows: this.problem.derivatives(inside).rows };
  }
}

function powerOfTwo(size: number): number {
  return size > 1e-280 && size < 1e280 ? 2 ** Math.round(Math.log2(size)) : 1;
}
