import { dot, indices, maxAbs, sum } from '../support/numbers';
import { plusMultiple } from './vectors';

/** A vector as a combination of the columns so far, plus a remainder that is orthogonal to them all. */
export interface Decomposition {
  coefficients: Float64Array;
  remainder: Float64Array;
  /** False if the remainder is only what rounding leaves of the combination. */
  isIndependent: boolean;
  /** The same combination on the orthonormal basis. */
  coordinates: Float64Array;
}

/** What a short sum of products can be wrong by, as a share of its terms. */
export const SUM_ROUNDING = 16 * Number.EPSILON;

/**
 * A thin QR factorisation of columns of about unit length, which may come and go. Unlike a Gram matrix, which squares
 * the angle between two columns, it tells them apart down to the last few digits.
 */
export class OrthogonalBasis {
  private readonly q: Float64Array[] = [];
  /** By columns. */
  private readonly r: number[][] = [];

  constructor(private readonly dimension: number) {}

  decompose(vector: Float64Array): Decomposition {
    const remainder = vector.slice();
    const coordinates = new Float64Array(this.q.length);
    // Gram–Schmidt loses orthogonality on nearly dependent columns, and a second pass restores it.
    for (let pass = 0; pass < 2; pass++) {
      this.q.forEach((unit, k) => {
        const part = dot(unit, remainder);
        coordinates[k] += part;
        for (let j = 0; j < remainder.length; j++) remainder[j] -= part * unit[j];
      });
    }
    const coefficients = this.backSubstitute(coordinates);
    const rounding = SUM_ROUNDING * (maxAbs(vector) + sum(coefficients.map(Math.abs)));
    return { coefficients, remainder, coordinates, isIndependent: maxAbs(remainder) > rounding };
  }

  append({ remainder, coordinates }: Decomposition): void {
    const length = Math.sqrt(dot(remainder, remainder));
    this.q.push(remainder.map((value) => value / length));
    this.r.push([...coordinates, length]);
  }

  /** Givens rotations make the later columns triangular again. */
  remove(position: number): void {
    const { q, r } = this;
    r.splice(position, 1);
    for (let k = position; k < r.length; k++) {
      const length = Math.hypot(r[k][k], r[k][k + 1]);
      const [cos, sin] = [r[k][k] / length, r[k][k + 1] / length];
      const rotated = (a: number, b: number): [number, number] => [cos * a + sin * b, cos * b - sin * a];
      for (const column of r.slice(k)) [column[k], column[k + 1]] = rotated(column[k], column[k + 1]);
      for (let j = 0; j < this.dimension; j++) [q[k][j], q[k + 1][j]] = rotated(q[k][j], q[k + 1][j]);
      r[k].pop();
    }
    q.pop();
  }

  /** The shortest vector that has the given inner product with each column. */
  withProducts(products: ArrayLike<number>): Float64Array {
    const coordinates: number[] = [];
    this.r.forEach((column, k) => coordinates.push((products[k] - dot(coordinates, column)) / column[k]));
    return this.q.reduce(
      (total, unit, k) => plusMultiple(total, unit, coordinates[k]),
      new Float64Array(this.dimension),
    );
  }

  /** An orthonormal basis of the directions that are orthogonal to every column. */
  nullSpace(): Float64Array[] {
    const whole = new OrthogonalBasis(this.dimension);
    whole.q.push(...this.q);
    whole.r.push(...this.r);
    // The axis that lies least in the span so far leaves the longest remainder, and so the most accurate one.
    const spanned = new Float64Array(this.dimension);
    const cover = (unit: Float64Array): void => unit.forEach((value, j) => (spanned[j] += value * value));
    this.q.forEach(cover);
    while (whole.q.length < this.dimension) {
      const axis = spanned.indexOf(Math.min(...spanned));
      whole.append(whole.decompose(spanned.map((_, j) => (j === axis ? 1 : 0))));
      cover(whole.q[whole.q.length - 1]);
    }
    return whole.q.slice(this.q.length);
  }

  private backSubstitute(coordinates: Float64Array): Float64Array {
    const coefficients = coordinates.slice();
    for (const k of indices(coefficients.length).reverse()) {
      coefficients[k] /= this.r[k][k];
      for (let i = 0; i < k; i++) coefficients[i] -= this.r[k][i] * coefficients[k];
    }
    return coefficients;
  }
}
