export interface SparseRow {
  index: Int32Array;
  value: Float64Array;
}

/** First and second derivatives of several functions at one point. */
export interface Derivatives {
  rows: SparseRow[];
  /** Visits the lower triangle (i ≥ j) of Σ weights[r]·∇²function[r]. A place may come more than once. */
  forEachCurvature(weights: ArrayLike<number>, visit: (i: number, j: number, value: number, row: number) => void): void;
}

export interface Functions {
  values(x: Float64Array): Float64Array;
  derivatives(x: Float64Array): Derivatives;
  /** Rough count of operations in one evaluation, for repeatable budgets. */
  cost: number;
}

/** Minimise function 0 within bounds, where function r > 0 is `= 0` or `≤ 0`. All of it scaled to about one. */
export interface Nlp extends Functions {
  lower: Float64Array;
  upper: Float64Array;
  /** By function; entry 0 is not used. */
  isEquality: boolean[];
  /** By function: it may exceed zero by this many times the barrier parameter. */
  relaxation?: number[];
}

export interface KktPoint {
  x: Float64Array;
  /** By function, with 1 for the objective. */
  multipliers: Float64Array;
}

/** Counts operations instead of time, so that a bounded search gives the same answer on every machine. */
export class Effort {
  spent = 0;

  addIteration(functions: Functions, freeVariables: number): void {
    this.spent += 6000 + 10 * functions.cost + 40 * freeVariables ** 2 + freeVariables ** 3 / 3;
  }
}

export function rowTimes({ index, value }: SparseRow, vector: Float64Array): number {
  let total = 0;
  for (let k = 0; k < index.length; k++) total += value[k] * vector[index[k]];
  return total;
}

export function addRow(target: Float64Array, { index, value }: SparseRow, factor: number): void {
  for (let k = 0; k < index.length; k++) target[index[k]] += factor * value[k];
}

export function scaledRow({ index, value }: SparseRow, factor: number): SparseRow {
  if (factor === 1) return { index, value };
  const scaled = new Float64Array(value.length);
  for (let k = 0; k < value.length; k++) scaled[k] = value[k] * factor;
  return { index, value: scaled };
}

export function unitRow(variable: number, value = 1): SparseRow {
  return { index: Int32Array.of(variable), value: Float64Array.of(value) };
}

/** `factor·row + extra·e[variable]`. */
export function rowPlusUnit(row: SparseRow, factor: number, variable: number, extra: number): SparseRow {
  const found = row.index.indexOf(variable);
  const index = found >= 0 ? row.index : Int32Array.of(...row.index, variable);
  const value = new Float64Array(index.length);
  for (let k = 0; k < row.index.length; k++) value[k] = factor * row.value[k];
  value[found >= 0 ? found : row.index.length] += extra;
  return { index, value };
}

/** Σ weights[r]·rows[r] as a dense vector. */
export function combineRows(rows: SparseRow[], weights: ArrayLike<number>, size: number): Float64Array {
  const total = new Float64Array(size);
  for (let r = 0; r < rows.length; r++) if (weights[r] !== 0) addRow(total, rows[r], weights[r]);
  return total;
}

export function violation({ isEquality }: Nlp, values: Float64Array): number {
  let worst = 0;
  for (let r = 1; r < values.length; r++) worst = Math.max(worst, isEquality[r] ? Math.abs(values[r]) : values[r]);
  return worst;
}
