import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Graph } from '../../src-core/formula/graph';
import { lower } from '../../src-core/formula/lower';
import { parseFormula } from '../../src-core/formula/parse';
import { uniformStream } from '../../src-core/sampling/random';
import { storedSample } from '../../src-core/sampling/sample';
import { compileComplementarity } from '../../src-core/smpec/complementarity/solver';
import { dot, indices, sum } from '../../src-core/support/numbers';
import { expectNear, runs } from '../support/scenarios';

const CERTAIN = storedSample([], Float64Array.of(1));

/** Each variable is `[lower, upper, formula]`, and is held if it has no formula. */
function solverOf(rows, outputs = []) {
  const graph = new Graph(32);
  const names = Object.keys(rows);
  const expr = (text) => lower(graph, parseFormula(text), ({ name }) => graph.variable(names.indexOf(name)));
  const variables = names.map((name) => ({ name, lower: rows[name][0], upper: rows[name][1], start: 0 }));
  const pairs = names.flatMap((name, variable) => (rows[name][2] ? { variable, expr: expr(rows[name][2]) } : []));
  return compileComplementarity(
    { graph, uncertainty: { distributions: [], correlations: [] }, variables, pairs },
    outputs.map(expr),
  )(CERTAIN);
}
const solutionOf = (rows) => solverOf(rows).solve(Object.keys(rows).map(() => 0));
const free = (formula) => [-Infinity, Infinity, formula];
const positive = (formula) => [0, Infinity, formula];

/** A monotone linear problem around a chosen solution. With a rank below its size, it is singular. */
function planted(seed, size, rank, spread) {
  const random = uniformStream(seed);
  const square = (columns) => indices(size).map(() => indices(columns).map(() => random() - 0.5));
  const [root, skew] = [square(rank), square(size)];
  const matrix = root.map((a, i) =>
    root.map((b, j) => dot(a, b) + (rank < size ? 0 : (i === j ? 0.01 : 0) + skew[i][j] - skew[j][i])),
  );
  // Free, inside one bound, inside two, on the lower, on the upper, and on the lower with a function of zero.
  const kinds = indices(size).map(() => Math.floor(6 * random()));
  const x = kinds.map((kind) => [-1, 0.7, 0.3, 0, 2, 0][kind]);
  const values = kinds.map((kind) => [0, 0, 0, 1, -1, 0][kind] * random());
  const [units, rowUnits] = [0, 1].map(() => kinds.map(() => 10 ** (spread * (2 * random() - 1))));
  const rows = kinds.map((kind, i) => {
    const terms = matrix[i].map((entry, j) => `(${entry / units[j]})*x${j}`);
    const formula = `${rowUnits[i]}*(${terms.join('+')} + (${values[i] - dot(matrix[i], x)}))`;
    return [`x${i}`, [kind === 0 ? -Infinity : 0, kind === 2 || kind === 4 ? 2 * units[i] : Infinity, formula]];
  });
  const solution = solutionOf(Object.fromEntries(rows));
  return { matrix, x, kinds, solution, found: [...solution.x].map((value, j) => value / units[j]) };
}

describe('random monotone problems, in units up to 1e12 apart', () => {
  const sizes = fc.integer({ min: 2, max: 14 });
  it('give back their one solution, exactly on its bounds', () => {
    fc.assert(
      fc.property(fc.nat(), sizes, fc.constantFrom(0, 6), (seed, size, spread) => {
        const { x, kinds, solution, found } = planted(seed, size, size, spread);
        expect(solution.isSolved).toBe(true);
        expectNear([1, ...found], [1, ...x], 1e-9);
        expect(found.filter((_, j) => kinds[j] === 3 || kinds[j] === 4)).toEqual(
          x.filter((_, j) => kinds[j] === 3 || kinds[j] === 4),
        );
      }),
      runs(100),
    );
  });

  it('give one of many solutions where the matrix is singular', () => {
    fc.assert(
      fc.property(fc.nat(), sizes, fc.constantFrom(0, 6), (seed, size, spread) => {
        const { matrix, x, solution, found } = planted(seed, size, size >> 1, spread);
        expect(solution.isSolved).toBe(true);
        // All solutions of a symmetric monotone problem have the same M·x.
        expectNear([1, ...matrix.map((row) => dot(row, found))], [1, ...matrix.map((row) => dot(row, x))], 1e-8);
      }),
      runs(100),
    );
  });
});

it('solves Kojima and Shindo’s problem', () => {
  const { x } = solutionOf({
    a: positive('3*a^2 + 2*a*b + 2*b^2 + c + 3*d - 6'),
    b: positive('2*a^2 + a + b^2 + 10*c + 2*d - 2'),
    c: positive('3*a^2 + a*b + 2*b^2 + 2*c + 9*d - 9'),
    d: positive('a^2 + 3*b^2 + 2*c + 3*d - 3'),
  });
  expectNear([...x], x[2] > 0 ? [1, 0, 3, 0] : [Math.sqrt(6) / 2, 0, 0, 0.5]);
});

it.each([
  ['Billups’s local minimum of the residual', positive('(x - 1)^2 - 1.01'), 1 + Math.sqrt(1.01)],
  ['a cycle of Newton’s method', free('x^3 - 2*x + 2'), -1.7692923542386314],
  ['a pole at the start', positive('1 - 1e6/sqrt(x)'), 1e12],
  ['a bound beside a pole', [1e-9, Infinity, '1 - 1000/sqrt(x)'], 1e6],
  ['a logarithm without a bound', free('log(x) + 20'), Math.exp(-20)],
  ['a start at which an exponential underflows', positive('(1e5*x - 3)*exp(-1e5*x)'), 3e-5],
])('gets past %s', (_, row, expected) => {
  const { x, isSolved } = solutionOf({ x: row });
  expect(isSolved).toBe(true);
  expectNear(x[0], expected);
});

it.each([
  ['underflow', { x: free('exp(x)') }],
  ['terms that cancel far out', { x: [1, Infinity, '(x - 1)/x^2 - 1/x'] }],
  ['a miss that is small beside huge terms', { x: free('x - y - 1'), y: free('x - y') }],
  ['a pole', { x: [0, 1, '1/(x - 1)'] }],
])('takes no root from %s', (_, rows) => {
  const { isSolved, x } = solutionOf(rows);
  expect(isSolved, `at ${x.join()}`).toBe(false);
});

it('differentiates through the solution, with a shared total and a firm on each bound', () => {
  const firms = indices(40);
  const total = `(${firms.map((i) => `q${i}`).join('+')})`;
  const rows = firms.map((i) => [
    `q${i}`,
    [0, i === 0 ? 0.5 : Infinity, `${total} + q${i} + tax + ${i === 1 ? 500 : 10} - a`],
  ]);
  const solver = solverOf({ tax: free(), a: free(), ...Object.fromEntries(rows) }, [`tax*${total}`, 'q2^2']);
  const solution = solver.solve([20, 100, ...firms.map(() => 0)]);
  const each = (100 - 20 - 10 - 0.5) / 39;
  expectNear(sum(solution.x.slice(2)), 0.5 + 38 * each);
  expect([solution.isRegular(), solution.biactive()]).toEqual([true, []]);
  const inA = (20 * 38) / 39 + (3 * 2 * each) / 39;
  expectNear([...solver.gradient(solution, [1, 3]).slice(0, 2)], [0.5 + 38 * each - inA, inA]);
});

it('tells a solution that is not isolated, and a pair with both sides at zero', () => {
  expect(solutionOf({ x: positive('x + y - 1'), y: positive('x + y - 1') }).isRegular()).toBe(false);
  expect(solutionOf({ x: positive('x + y - 1'), y: free('y - 1') }).biactive()).toEqual([0]);
});
