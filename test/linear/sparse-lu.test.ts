import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, it } from 'vitest';
import { LANES, SparseLu } from '../../src-core/linear/sparse-lu';
import { QuadraticProgram, QuadraticSolver } from '../../src-core/optimize/quadratic-program';
import { expectNear, runs } from '../support/scenarios';

const SIZE = 12;
const [index, entry] = [fc.nat(SIZE - 1), fc.integer({ min: -9, max: 9 })];

it('solves as a dense factorisation does, either way round and for several vectors', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(index, index, entry), { maxLength: 60, size: 'max' }), index, (entries, border) => {
      const lu = new SparseLu(
        SIZE,
        entries.map(([i]) => i),
        entries.map(([, j]) => j),
        border,
      );
      const dense = Matrix.eye(SIZE, SIZE, 300);
      lu.values.fill(300, 0, SIZE);
      for (const [i, j, value] of entries) {
        dense.set(i, j, dense.get(i, j) + value);
        lu.values[lu.slotOf(i, j)] += value;
      }
      const matrix = lu.values.slice();
      lu.factor();
      const sides = Matrix.from1DArray(
        SIZE,
        LANES,
        Array.from({ length: SIZE * LANES }, (_, k) => Math.sin(k)),
      );
      const products = new Float64Array(SIZE * LANES);
      lu.multiplyLanes(matrix, Float64Array.from(sides.to1DArray()), products);
      expectNear([...products], dense.mmul(sides).to1DArray());
      for (const isTransposed of [false, true]) {
        const wanted = solve(isTransposed ? dense.transpose() : dense, sides);
        const [one, all] = [Float64Array.from(sides.getColumn(0)), Float64Array.from(sides.to1DArray())];
        lu[isTransposed ? 'solveTransposed' : 'solve'](one);
        lu.solveLanes(all, isTransposed);
        expectNear([...one, ...all], [...wanted.getColumn(0), ...wanted.to1DArray()]);
      }
    }),
    runs(50),
  );
});

it('minimises a quadratic program, with a bound from below', () => {
  // The nearest point to (3, 1, −2) with x + y + z = 2, x ≤ 1.5 and z ≥ 0.
  const program = new QuadraticProgram();
  const row = program.row(2);
  for (const variable of [program.variable(-3, 1, 1.5), program.free(-1, 1), program.variable(2, 1)])
    program.matrix.add(row, variable, 1);
  const { point, least } = new QuadraticSolver(program).solve({ cost: program.cost, accuracy: 1e-11 });
  expectNear([...point, least], [1.5, 0.5, 0, -3.75], 1e-9);
  expect(least).toBeLessThanOrEqual(-3.75);
});
