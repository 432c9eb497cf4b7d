import { Matrix, solve } from 'ml-matrix';
import { expect, it } from 'vitest';
import { analysePattern } from '../../src-core/linear/sparse-analysis';
import { SparseLdl } from '../../src-core/linear/sparse-ldl';
import { indices, maxAbs } from '../../src-core/support/numbers';
import { uniformStream } from '../../src-core/sampling/random';

function factorOf(size, entries, regularisation) {
  const column = (k) => entries.map((entry) => entry[k]);
  const ldl = new SparseLdl(analysePattern(size, column(0), column(1)));
  return { ldl, pivots: ldl.factor(Float64Array.from(column(2)), regularisation) };
}

function solved(ldl, rightSide) {
  const vector = Float64Array.from(rightSide);
  ldl.solveInPlace(vector);
  return vector;
}

/** Diagonally dominant, so its inertia is that of its diagonal. Entries repeat, and lie on either side. */
function randomEntries(random, size, count, signs) {
  const pick = () => Math.floor(random() * size);
  return [
    ...indices(size).map((i) => [i, i, signs[i]]),
    ...indices(count).flatMap(() => {
      const [i, j, value] = [pick(), pick(), 2 * random() - 1];
      return i === j ? [] : [[i, j, value], ...[i, j].map((k) => [k, k, signs[k] * Math.abs(value)])];
    }),
  ];
}

it('agrees with a dense solve, from diagonal matrices to full ones, and again with new values', () => {
  const random = uniformStream(1);
  for (let trial = 0; trial < 120; trial++) {
    const size = 1 + Math.floor(random() ** 2 * 130);
    const signs = indices(size).map(() => (random() < 0.6 ? 1 : -1));
    const entries = randomEntries(random, size, Math.floor(random() ** 3 * 20 * size), signs);
    const dense = Matrix.zeros(size, size);
    for (const [i, j, value] of entries) dense.set(i, j, dense.get(i, j) + value).set(j, i, dense.get(i, j));
    const rightSide = indices(size).map(random);
    const expected = solve(dense, Matrix.columnVector(rightSide)).to1DArray();

    const { ldl, pivots } = factorOf(size, entries);
    const positive = signs.filter((sign) => sign > 0).length;
    expect(pivots).toEqual({ positive, negative: size - positive, zero: 0 });
    expect(maxAbs(solved(ldl, rightSide).map((value, i) => value - expected[i]))).toBeLessThan(1e-12);
    expect(ldl.factor(Float64Array.from(entries, (entry) => -2 * entry[2])).negative).toBe(positive);
    expect(maxAbs(solved(ldl, rightSide).map((value, i) => -2 * value - expected[i]))).toBeLessThan(1e-12);
  }
});

it('counts a zero pivot, or replaces it and one of the wrong sign', () => {
  const entries = [
    [0, 0, 2],
    [1, 1, 0],
    [2, 2, 3],
  ];
  expect(factorOf(3, entries).pivots).toEqual({ positive: 2, negative: 0, zero: 1 });
  const { ldl, pivots } = factorOf(3, entries, { signs: [1, 1, -1], least: 1e-12, replacement: 0.5 });
  expect(pivots).toEqual({ positive: 2, negative: 1, zero: 0 });
  expect([...solved(ldl, [1, 1, 1])]).toEqual([0.5, 2, -2]);
});

it('takes an empty matrix', () => {
  expect(factorOf(0, []).pivots).toEqual({ positive: 0, negative: 0, zero: 0 });
});

it('has no fill on a chain of 30,000 rows whose first row meets them all', () => {
  const size = 30_000;
  const entries = indices(size).flatMap((i) =>
    i === 0 ? [[0, 0, -1]] : [[i, i, 4], [i, 0, 1], ...(i > 1 ? [[i, i - 1, -1]] : [])],
  );
  const { ldl, pivots } = factorOf(size, entries);
  expect(ldl.analysis.nonzeros).toBe(entries.length);
  expect(pivots.negative).toBe(1);
  const rowSums = new Float64Array(size);
  for (const [i, j, value] of entries) for (const k of new Set([i, j])) rowSums[k] += value;
  expect(maxAbs(solved(ldl, rowSums).map((value) => value - 1))).toBeLessThan(1e-9);
});

it('orders a square grid with under a quarter of the fill of its band', () => {
  const side = 100;
  const edges = indices(side * side).flatMap((i) => [
    ...(i % side > 0 ? [[i, i - 1, 1]] : []),
    ...(i >= side ? [[i, i - side, 1]] : []),
  ]);
  expect(factorOf(side * side, edges).ldl.analysis.nonzeros).toBeLessThan(side ** 3 / 4);
});
