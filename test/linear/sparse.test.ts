import { describe, expect, it } from 'vitest';
import { DenseMatrix } from '../../src-core/linear/dense';
import { leastViolation } from '../../src-core/linear/least-violation';
import { ColumnSpace } from '../../src-core/linear/least-squares';
import { project } from '../../src-core/linear/projection';
import { SparseMatrix } from '../../src-core/linear/sparse';
import { combineRows, rowTimes } from '../../src-core/linear/vectors';
import { uniformStream } from '../../src-core/sampling/random';
import { dot, indices, maxAbs } from '../../src-core/support/numbers';
import { expectNear } from '../support/scenarios';
import { bySpectrum } from './spectrum';

function draws(seed, size) {
  const random = uniformStream(seed);
  const number = () => 2 * random() - 1;
  const place = () => Math.floor(size * random());
  const row = (length) => {
    const index = Int32Array.from(new Set(indices(length).map(place)));
    return { index, value: Float64Array.from(index, number) };
  };
  return { number, place, row, vector: () => new Float64Array(size).map(number) };
}

describe('a sparse matrix', () => {
  it.each(indices(12))('has the inertia and the solutions of a dense one, as its pattern changes (seed %d)', (seed) => {
    const size = 40;
    const { number, place, row, vector } = draws(seed, size);
    const variables = indices(size).filter((j) => j % 7 !== 3);
    const both = [new SparseMatrix(variables, size), new DenseMatrix(variables, size)];
    for (const count of [60, 60, 25]) {
      const entries = indices(count).map(() => [place(), place(), number()]);
      const outers = [2, 4, 15, 30].map((length) => [row(length), 3 * number()]);
      for (const matrix of both) {
        matrix.clear();
        for (const entry of entries) matrix.add(...entry);
        for (const outer of outers) matrix.addOuter(...outer);
      }
      const rightSide = vector();
      for (const shift of [0.37, 50]) {
        const [sparse, dense] = both.map((matrix) => matrix.factor(shift));
        const spectrum = bySpectrum(both[1], shift);
        expect(sparse.inertia).toEqual(spectrum.inertia);
        expect(sparse.isPositiveDefinite).toBe(dense.isPositiveDefinite);
        expectNear(
          [...sparse.solve(rightSide)],
          [...(dense.isPositiveDefinite ? dense : spectrum).solve(rightSide)],
          1e-9,
        );
      }
    }
  });

  it('takes work in proportion to its size for a full row, whose outer product would fill it', () => {
    const workFor = (size) => {
      const matrix = new SparseMatrix(indices(size), size);
      const ones = new Float64Array(size).fill(1);
      matrix.addOuter({ index: Int32Array.from(indices(size)), value: ones }, 1);
      expectNear(matrix.factor(1).solve(ones)[0], 1 / (size + 1), 1e-9);
      return matrix.operations;
    };
    expect(workFor(20_000) / workFor(2000)).toBeLessThan(13);
  });
});

describe('least violation', () => {
  it('agrees with the dense projection on whether half-spaces meet, and shows why', () => {
    const size = 12;
    const statuses = indices(60).map((seed) => {
      const { number, row } = draws(seed, size);
      const halfSpaces = indices(28).map(() => ({ normal: row(4), offset: number() - 0.1 }));
      const found = leastViolation(halfSpaces, size);
      expect(found.status).toBe(project(halfSpaces, size).status);
      const [normals, offsets] = ['normal', 'offset'].map((key) => halfSpaces.map((own) => own[key]));
      if (found.status === 'feasible')
        expect(Math.max(...normals.map((normal, k) => rowTimes(normal, found.point) + offsets[k]))).toBeLessThan(1e-9);
      else {
        expect(Math.min(...found.weights)).toBeGreaterThanOrEqual(0);
        expect(maxAbs(combineRows(normals, found.weights, size))).toBeLessThan(1e-12);
        expect(dot(found.weights, offsets)).toBeGreaterThan(0);
      }
      return found.status;
    });
    expect(new Set(statuses)).toEqual(new Set(['feasible', 'empty']));
  });
});

describe('a fit on many columns', () => {
  it.each([1, 2, 3])('meets the optimality conditions of least squares under its signs (seed %d)', (seed) => {
    const size = 400;
    const { row, vector } = draws(seed, size);
    const columns = indices(250).map(() => row(5));
    const signs = columns.map((_, k) => ['free', 'positive', 'negative', 'zero', 'positive'][k % 5]);
    const { coefficients, residual } = new ColumnSpace(columns, size).fit(vector(), signs);
    columns.forEach((column, k) => {
      if (signs[k] === 'zero') return expect(coefficients[k]).toBe(0);
      const direction = { free: 0, positive: 1, negative: -1 }[signs[k]];
      const gain = rowTimes(column, residual);
      expect(direction * coefficients[k]).toBeGreaterThanOrEqual(0);
      expect(direction !== 0 && coefficients[k] === 0 ? direction * gain : Math.abs(gain)).toBeLessThan(1e-10);
    });
  });
});
