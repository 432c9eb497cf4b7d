import { withinBounds } from '../../optimize/problem';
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
  /** The largest miss, or infinity where a function is undefined. */
  residual: number;
}

export const TOLERANCE = 1e-10;
/** Newton's method goes on below the tolerance while that pays, down to here. */
const ROUNDING = 1e-15;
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
  const { lower, upper, isHeld } = system;
  const values = system.values(x);
  const slopes = system.slopes(x);
  const actual = rowMagnitudes(system, slopes, (j) => Math.abs(x[j]));
  const usual = rowMagnitudes(system, slopes, (j) => (isHeld[j] ? 0 : scales.variables[j]));
  const terms = actual.map((size, i) => {
    const local = size + FLOOR * Math.min(usual[i] || Infinity, scales.rows[i]);
    const most = EXPLOSION.most * scales.rows[i] * Math.max(1, Math.abs(x[i]) / scales.variables[i]);
    return Math.min(local, most, Math.max(EXPLOSION.usual * scales.rows[i], EXPLOSION.share * local));
  });
  const misses = new Float64Array(system.size);
  let residual = 0;
  for (const j of system.unknowns) {
    const side = boundSide(system, scales, x, j);
    const isResting = side !== 0 && side * values[j] >= 0;
    const gap =
      (values[j] > 0 ? x[j] - lower[j] : upper[j] - x[j]) / Math.max(Math.abs(x[j]), FLOOR * scales.variables[j]);
    misses[j] = isResting ? 0 : Math.min(Math.abs(values[j]) / terms[j], Math.max(gap, 2 * TOLERANCE));
    residual = Math.max(residual, misses[j]);
  }
  const faded = residual <= TOLERANCE ? fadedRows(system, scales, { x, values, slopes }, actual) : [];
  for (const j of faded) residual = misses[j] = 1;
  return { x, values, slopes, misses, terms, residual: Number.isNaN(residual) ? Infinity : residual };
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
  let best = current;
  for (let steps = 0, fruitless = 0; steps < STEPS.most && fruitless < STEPS.fruitless; steps++) {
    if (best.residual <= ROUNDING || current.residual === Infinity) break;
    const next = newtonStep(system, scales, current, steps === 0 ? firstBounds : undefined);
    if (!next) break;
    const from = current.x;
    current = iterateAt(system, scales, next);
    if (current.residual === Infinity) current = iterateAt(system, scales, shortOfBounds(system, scales, from, next));
    const isProgress = current.residual < (best.residual <= TOLERANCE ? 0.1 : 0.9) * best.residual;
    if (current.residual < best.residual) best = current;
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
  const { lower, upper } = system;
  const { x, values } = at;
  const matrix = new NewtonMatrix(system, scales, x, at.slopes);
  const targets =
    bounds ??
    x.map((value, j) => {
      const side = boundSide(system, scales, x, j);
      if (side * values[j] > 0) return side > 0 ? lower[j] : upper[j];
      const moved = value - (values[j] * matrix.columns[j]) / matrix.rows[j];
      return moved <= lower[j] ? lower[j] : moved >= upper[j] ? upper[j] : NaN;
    });
  const diagonal = targets.map((target) => (Number.isFinite(target) ? Infinity : 0));
  if (!matrix.factor(diagonal, clamp(PROXIMAL.share * at.residual, PROXIMAL.least, PROXIMAL.most))) return undefined;
  const step = matrix.solve(values.map((value, j) => (diagonal[j] > 0 ? targets[j] - x[j] : -value)));
  const next = x.slice();
  for (const j of system.unknowns) next[j] = diagonal[j] > 0 ? targets[j] : x[j] + step[j];
  return withinBounds(system, next);
}
