import { clamp } from '../../support/numbers';
import { fadedRows } from './faded';
import { NewtonMatrix } from './newton-matrix';
import type { Scales } from './scales';
import { rowMagnitudes, type System } from './system';

/** A point within the bounds, and how well it meets its conditions. */
export interface Iterate {
  x: Float64Array;
  values: Float64Array;
  slopes: Float64Array;
  /** By variable: the miss of its pair, as a share of the terms in its function. */
  misses: Float64Array;
  /** By variable: what its function's value is measured against. */
  terms: Float64Array;
  /** Of the misses. */
  total: number;
  /** The largest miss, or infinity where a function is undefined. */
  residual: number;
}

export const TOLERANCE = 1e-10;
/** Newton's method goes on below the tolerance while that pays, down to here. */
const ROUNDING = { usual: 1e-15, overStates: 1e-13 };
/** A variable or a row at zero is measured against this share of its usual size. */
const FLOOR = 1e-3;
/**
 * Beside a pole, or far out, terms explode and any miss would look small. Past `usual` times their size they count by `share`
 * only, and past `most` only as far as the row's own variable has grown too.
 */
const EXPLOSION = { usual: 1e3, share: 1e-4, most: 1e6 };
/**
 * Where the functions have no value on a bound, as for an idle firm with output k^0.3·l^0.7, the variables stop this share
 * of their sizes short of it, in the proportions in which they came.
 */
const BESIDE = 1e-20;
/** As in Levenberg and Marquardt's method it falls with the residual, which keeps the convergence quadratic. */
const PROXIMAL = { share: 1e-2, least: 1e-12, most: 1e-6 };
/** Steps in all, and steps in a row that bring no new lowest residual: a change of active set often raises it first. */
const STEPS = { most: 30, fruitless: 3 };

/** 1 on the lower bound, −1 on the upper, and otherwise 0. */
export function boundSide({ lower, upper }: System, { variables }: Scales, x: Float64Array, j: number): number {
  return x[j] - lower[j] <= BESIDE * variables[j] ? 1 : upper[j] - x[j] <= BESIDE * variables[j] ? -1 : 0;
}

export function iterateAt(system: System, scales: Scales, x: Float64Array): Iterate {
  const { lower, upper, isHeld, unknowns } = system;
  const values = system.values(x);
  const slopes = system.slopes(x);
  const actual = rowMagnitudes(system, slopes, x);
  const usual = rowMagnitudes(system, slopes, scales.variables, isHeld);
  const terms = new Float64Array(system.size);
  for (let i = 0; i < terms.length; i++) {
    const local = actual[i] + FLOOR * Math.min(usual[i] || Infinity, scales.rows[i]);
    const most = EXPLOSION.most * scales.rows[i] * Math.max(1, Math.abs(x[i]) / scales.variables[i]);
    terms[i] = Math.min(local, most, Math.max(EXPLOSION.usual * scales.rows[i], EXPLOSION.share * local));
  }
  const misses = new Float64Array(system.size);
  let [residual, total] = [0, 0];
  for (let k = 0; k < unknowns.length; k++) {
    const j = unknowns[k];
    const side = boundSide(system, scales, x, j);
    const isResting = side !== 0 && side * values[j] >= 0;
    const gap =
      (values[j] > 0 ? x[j] - lower[j] : upper[j] - x[j]) / Math.max(Math.abs(x[j]), FLOOR * scales.variables[j]);
    misses[j] = isResting ? 0 : Math.min(Math.abs(values[j]) / terms[j], Math.max(gap, 2 * TOLERANCE));
    residual = Math.max(residual, misses[j]);
    total += misses[j];
  }
  const faded = residual <= TOLERANCE ? fadedRows(system, scales, { x, values, slopes }, actual) : [];
  for (const j of faded) residual = misses[j] = 1;
  return { x, values, slopes, misses, terms, total, residual: Number.isNaN(residual) ? Infinity : residual };
}

/**
 * The semismooth Newton method on the natural residual, x − clamp(x − F): each step puts the variables that it expects on
 * a bound there, and solves the others' equations. It gives the best point that it met.
 */
export function newtonOnActiveSets(
  system: System,
  scales: Scales,
  start: Float64Array,
  firstBounds?: Float64Array,
): Iterate {
  let current = iterateAt(system, scales, start.slice());
  let [best, leastTotal] = [current, current.total];
  const isOverStates = system.probabilities !== undefined;
  for (let steps = 0, fruitless = 0; steps < STEPS.most && fruitless < STEPS.fruitless; steps++) {
    if (best.residual <= ROUNDING[isOverStates ? 'overStates' : 'usual'] || current.residual === Infinity) break;
    const next = newtonStep(system, scales, current, steps === 0 ? firstBounds : undefined);
    if (!next) break;
    const from = current.x;
    current = iterateAt(system, scales, next);
    if (current.residual === Infinity) current = iterateAt(system, scales, shortOfBounds(system, scales, from, next));
    const share = best.residual <= TOLERANCE ? 0.1 : 0.9;
    // The largest miss stays large until the last of many states has its active set.
    const isProgress = current.residual < share * best.residual || (isOverStates && current.total < share * leastTotal);
    leastTotal = Math.min(leastTotal, current.total);
    const isBetter =
      isOverStates && Math.min(current.residual, best.residual) > TOLERANCE
        ? current.total < best.total
        : current.residual < best.residual;
    if (isBetter) best = current;
    if (!isProgress && best.residual <= TOLERANCE) break;
    fruitless = isProgress ? 0 : fruitless + 1;
  }
  return best;
}

function shortOfBounds(system: System, scales: Scales, from: Float64Array, to: Float64Array): Float64Array {
  return to.map((value, j) => {
    if (value !== system.lower[j] && value !== system.upper[j]) return value;
    return boundSide(system, scales, from, j) === 0 ? value + BESIDE * (from[j] - value) : from[j];
  });
}

/** `bounds` has, by variable, the bound that it is put on, or NaN. */
function newtonStep(system: System, scales: Scales, at: Iterate, bounds?: Float64Array): Float64Array | undefined {
  const { size, lower, upper, unknowns } = system;
  const { x, values } = at;
  const matrix = new NewtonMatrix(system, scales, x, at.slopes);
  const [targets, diagonal, right] = [0, 1, 2].map(() => new Float64Array(size));
  for (let j = 0; j < size; j++) {
    const side = boundSide(system, scales, x, j);
    const moved = side * values[j] > 0 ? -side * Infinity : x[j] - (values[j] * matrix.columns[j]) / matrix.rows[j];
    targets[j] = bounds ? bounds[j] : moved <= lower[j] ? lower[j] : moved >= upper[j] ? upper[j] : NaN;
    const isPrescribed = Number.isFinite(targets[j]);
    diagonal[j] = isPrescribed ? Infinity : 0;
    right[j] = isPrescribed ? targets[j] - x[j] : -values[j];
  }
  const proximalWeight = clamp(PROXIMAL.share * at.residual, PROXIMAL.least, PROXIMAL.most);
  if (!matrix.factor(diagonal, proximalWeight)) return undefined;
  const [step, next] = [matrix.unbiased(matrix.solve(right), proximalWeight), x.slice()];
  for (let k = 0; k < unknowns.length; k++) {
    const j = unknowns[k];
    next[j] = diagonal[j] > 0 ? targets[j] : clamp(x[j] + step[j], lower[j], upper[j]);
  }
  return next;
}
