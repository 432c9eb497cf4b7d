/**
 * Factors a symmetric matrix in place into L·Lᵀ, on its lower triangle in rows of `size`. False if it
 * is not positive definite.
 *
 * The solver's one piece of linear algebra that is not ml-matrix's: this is its innermost loop, and
 * it must stop at the first bad pivot, skip each row's leading zeros and allocate nothing.
 */
export function factorInPlace(matrix: Float64Array, size: number, firstColumns: Int32Array): boolean {
  for (let i = 0; i < size; i++) {
    const row = i * size;
    let first = 0;
    while (first < i && matrix[row + first] === 0) first++;
    firstColumns[i] = first;

    let j = first;
    // Four entries at a time share their reads of this row.
    for (; j + 3 < i; j += 4) {
      const a = j * size;
      const b = a + size;
      const c = b + size;
      const d = c + size;
      let w = matrix[row + j];
      let x = matrix[row + j + 1];
      let y = matrix[row + j + 2];
      let z = matrix[row + j + 3];
      for (
        let k = Math.max(
          first,
          Math.min(firstColumns[j], firstColumns[j + 1], firstColumns[j + 2], firstColumns[j + 3]),
        );
        k < j;
        k++
      ) {
        const own = matrix[row + k];
        w -= own * matrix[a + k];
        x -= own * matrix[b + k];
        y -= own * matrix[c + k];
        z -= own * matrix[d + k];
      }
      matrix[row + j] = w /= matrix[a + j];
      matrix[row + j + 1] = x = (x - w * matrix[b + j]) / matrix[b + j + 1];
      matrix[row + j + 2] = y = (y - w * matrix[c + j] - x * matrix[c + j + 1]) / matrix[c + j + 2];
      matrix[row + j + 3] = (z - w * matrix[d + j] - x * matrix[d + j + 1] - y * matrix[d + j + 2]) / matrix[d + j + 3];
    }
    for (; j <= i; j++) {
      let rest = matrix[row + j];
      for (let k = first; k < j; k++) rest -= matrix[row + k] * matrix[j * size + k];
      if (j === i && !(rest > 0 && rest < Infinity)) return false;
      matrix[row + j] = j < i ? rest / matrix[j * size + j] : Math.sqrt(rest);
    }
  }
  return true;
}

/** Solves L·Lᵀ·x = b in place, with the output of `factorInPlace`. */
export function solveInPlace(factor: Float64Array, size: number, firstColumns: Int32Array, vector: Float64Array): void {
  for (let i = 0; i < size; i++) {
    let rest = vector[i];
    for (let j = firstColumns[i]; j < i; j++) rest -= factor[i * size + j] * vector[j];
    vector[i] = rest / factor[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    const value = (vector[i] /= factor[i * size + i]);
    for (let j = firstColumns[i]; j < i; j++) vector[j] -= factor[i * size + j] * value;
  }
}
