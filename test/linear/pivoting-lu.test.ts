import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PivotingLu } from '../../src-core/linear/pivoting-lu';
import { permutation, uniformStream } from '../../src-core/sampling/random';
import { dot, indices } from '../../src-core/support/numbers';
import { expectNear, runs } from '../support/scenarios';

function factored(columns, order, threshold) {
  const rows = columns.map((column) => indices(column.length).filter((i) => column[i] !== 0));
  const starts = new Int32Array(columns.length + 1);
  rows.forEach(({ length }, j) => (starts[j + 1] = starts[j] + length));
  const lu = new PivotingLu({ starts, items: Int32Array.from(rows.flat()) }, Int32Array.from(order));
  return lu.factor(Float64Array.from(columns.flat().filter((entry) => entry !== 0)), threshold) ? lu : undefined;
}

it('solves sparse systems and their transposes, with zeros on the diagonal and in any order', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), fc.nat(), fc.constantFrom(1e-3, 0.1, 1), (size, seed, threshold) => {
      const random = uniformStream(seed);
      const [largeRow, order] = [seed, seed + 1].map((key) => indices(size).map(permutation(size, key)));
      const columns = largeRow.map((large) =>
        indices(size).map((i) => (i === large ? size : random() < 0.15 ? 2 * random() - 1 : 0)),
      );
      const lu = factored(columns, order, threshold);
      const x = columns.map(() => random() + 0.1);
      const right = Float64Array.from(x, (_, i) =>
        dot(
          columns.map((column) => column[i]),
          x,
        ),
      );
      const transposed = Float64Array.from(columns, (column) => dot(column, x));
      lu.solve(right);
      lu.solveTransposed(transposed);
      expectNear([...right, ...transposed], [...x, ...x], 1e-8);
    }),
    runs(100),
  );
});

it('refuses a singular matrix', () => {
  expect(
    factored(
      [
        [1, 2],
        [2, 4],
      ],
      [0, 1],
      0.1,
    ),
  ).toBeUndefined();
});
