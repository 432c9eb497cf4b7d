import { expect, it } from 'vitest';
import { DenseMatrix } from '../../src-core/linear/dense';
import { correctInertia } from '../../src-core/linear/factorisation';
import { expectNear } from '../support/scenarios';
import { bySpectrum } from './spectrum';

/** Over variables 0 and 2 of three. */
function matrixOf(a, b, c) {
  const matrix = new DenseMatrix([0, 2], 3);
  matrix.add(0, 0, a);
  matrix.add(2, 0, b);
  matrix.add(2, 2, c);
  return matrix;
}

it.each([
  ['definite', [2, 1, 2], { positive: 2, negative: 0, zero: 0 }, [1, 0, 1]],
  ['indefinite', [0, 1, 0], { positive: 1, negative: 1, zero: 0 }, [3, 0, 3]],
  ['singular', [-1, -1, -1], { positive: 0, negative: 1, zero: 1 }, [-1.5, 0, -1.5]],
])('holds a %s matrix, and factors it if it is definite', (kind, entries, inertia, solution) => {
  const matrix = matrixOf(...entries);
  const [factorisation, spectrum] = [matrix.factor(), bySpectrum(matrix)];
  expect(factorisation.isPositiveDefinite).toBe(kind === 'definite');
  expect(spectrum.inertia).toEqual(inertia);
  expectNear([...(kind === 'definite' ? factorisation : spectrum).solve(Float64Array.of(3, 99, 3))], solution);
});

it('shifts a matrix until it is positive definite', () => {
  const { shift, solve } = correctInertia(matrixOf(0, 5, 0), 1);
  expect(shift).toBe(10);
  expectNear([...solve(Float64Array.of(15, 0, 15))], [1, 0, 1]);
});
