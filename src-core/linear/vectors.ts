export interface SparseRow {
  index: Int32Array;
  value: Float64Array;
}

/** `from + factor·direction`. */
export function plusMultiple(from: Float64Array, direction: Float64Array, factor: number): Float64Array {
  const to = new Float64Array(from.length);
  for (let i = 0; i < to.length; i++) to[i] = from[i] + factor * direction[i];
  return to;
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
  const index = found >= 0 ? row.index : new Int32Array(row.index.length + 1).fill(variable);
  if (found < 0) index.set(row.index);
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

/** The same with every term at its absolute value: the size against which the sum's rounding counts. */
export function termSizes(rows: SparseRow[], weights: Float64Array, size: number): Float64Array {
  const absolute = rows.map(({ index, value }) => ({ index, value: value.map(Math.abs) }));
  return combineRows(absolute, weights.map(Math.abs), size);
}

/** The rows of the matrix that has these columns. */
export function transposed(columns: readonly SparseRow[], size: number): SparseRow[] {
  const filled = new Int32Array(size);
  for (const { index } of columns) for (const j of index) filled[j]++;
  const rows = Array.from(filled, (count) => ({ index: new Int32Array(count), value: new Float64Array(count) }));
  filled.fill(0);
  columns.forEach(({ index, value }, k) => {
    index.forEach((j, position) => {
      rows[j].index[filled[j]] = k;
      rows[j].value[filled[j]++] = value[position];
    });
  });
  return rows;
}
