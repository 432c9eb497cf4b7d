import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import {
  expectNear,
  normal,
  outputs,
  paperProgram,
  problemsOf,
  program,
  runs,
  solved,
  uniform,
} from '../support/scenarios';

const XY = { x: {}, y: {} };

describe('the exact method', () => {
  it("solves the paper's program, with a full certificate", () => {
    const result = solved(paperProgram({}));
    expect(result).toMatchObject({
      objective: 1516.875,
      optimum: 'global',
      variables: { x: 1450, y1: 662.5, y2: 562.5, y3: 462.5 },
    });
    expect(result.certificate).toMatchObject({
      stationarity: 'strong',
      licq: true,
      strictComplementarity: true,
      secondOrder: true,
    });
    // By (2.2), M̄δ = 0.003·x for each follower, and a row of M̄ adds up to 0.012.
    expectNear(Object.values(result.certificate.multipliers.delta), [362.5, 362.5, 362.5]);
  });

  it('leaves a C-stationary point that has a descent branch', () => {
    const result = solved(program(XY, '(x - 1)^2 + (y - 1)^2', { y: 'x' }, { solver: { effort: 0 } }));
    expectNear(result.objective, 1);
  });

  it.each([
    [-2, 1],
    [2, 2],
    [7, 3],
  ])('meets a mixed condition when pushed to %d', (push, y) => {
    expect(
      solved(program({ x: { min: push, max: push }, y: { min: 1, max: 3 } }, 'y', { y: 'y - x' })).variables.y,
    ).toBe(y);
  });

  it('gives the multipliers of g and h', () => {
    const { variables, certificate } = solved(
      program(XY, 'x + 3*y', {}, { constraints: ['x^2 + y^2 <= 2', 'x = y', 'x >= -9'] }),
    );
    expectNear(Object.values(variables), [-1, -1]);
    expectNear(
      [certificate.multipliers.alpha[0], certificate.multipliers.beta[1], certificate.multipliers.alpha[2]],
      [1, 1, 0],
    );
    expect(certificate.active.constraints).toEqual([0, 1]);
  });

  it.each([1e-8, 1e8])('gives the same answer in units of %d', (unit) => {
    const [x, y] = [`(x/${unit})`, `(y*${unit})`];
    const result = solved(program(XY, `${unit}*((${x} - 3)^2 + (${y} - 4)^2)`, { y: `(2*${y} - ${x})/${unit}` }));
    expectNear([result.variables.x / unit, result.variables.y * unit, result.objective / unit], [4, 2, 5]);
  });

  it.each([
    ['outside its bounds', program({ x: { min: 2, max: 5, start: 99 } }, '(x - 1)^2'), 2],
    ['where a formula is undefined', program({ x: { start: -3 } }, 'x - log(x)'), 1],
    ['on a pole', program({ x: { min: 0 } }, 'x + 4/x'), 2],
    ['on a saddle', program({ x: { min: -1, max: 2 } }, '-x^2'), 2],
  ])('recovers from a start %s', (_, scenario, x) => expectNear(solved(scenario).variables.x, x));

  it('finds an optimum on a kink exactly', () => {
    expectNear(outputs(solved(program(XY, 'abs(x - 1) + max(y, 1 - y) + (x - 2*y)^2'))), [1, 0.5]);
  });

  it('solves the newsvendor: over a few states and over a continuum', () => {
    const newsvendor = (shock) => program({ x: { min: 0 } }, 'x - 4*min(x, w)', {}, { shocks: [shock] });
    expectNear(
      solved(newsvendor({ name: 'w', distribution: 'empirical', values: [10, 20, 30, 40, 50] })).variables.x,
      40,
    );
    const result = solved(newsvendor(uniform('w', 0, 100)));
    expectNear([result.variables.x, result.objective], [75, -112.5], 1e-4);
  });

  it('passes over a large sample for what does not split', () => {
    // E[exp(x·z)] = exp(x²/2), so the slope x·exp(x²/2) must equal the constant below at x = 1/2.
    const scenario = program(
      { x: {} },
      `exp(x*z) - ${0.5 * Math.exp(0.125)}*x`,
      {},
      { shocks: [normal('z')], solver: { sampler: 'sobol', samples: 2 ** 16 } },
    );
    expectNear(solved(scenario).variables.x, 0.5, 2e-4);
  });

  it('calls an optimum local when the problem is not convex', () => {
    expect(solved(program({ x: { start: 1.2 } }, '(x^2 - 1)^2 + 0.3*x'))).toMatchObject({
      optimum: 'local',
      variables: { x: expect.closeTo(-1.0356, 3) },
    });
  });

  it.each([
    ['infeasible', program(XY, 'x^2', { y: 'x' }, { constraints: ['x <= -1'] })],
    ['infeasible', program(XY, 'x', { y: 'x' }, { constraints: ['y >= 1', 'x >= 1e-4'] })],
    ['infeasible', program(XY, 'x', {}, { constraints: ['x^2 + y^2 = -1'] })],
    ['unbounded', program(XY, '-x - y', { y: 'y - x' })],
    ['unbounded', program({ x: { min: 1 } }, '-log(x)')],
    ['unbounded', program({ x: { min: 0, max: 1, start: 0.5 } }, 'log(x)')],
  ])('reports %s (case %#)', (status, scenario) => expect(solve(scenario).status).toBe(status));

  it.each([
    ['is not attained', program({ x: { min: 1 } }, '1/x')],
    ['is approached as x grows', program({ x: {} }, 'exp(-x)')],
    ['has no multipliers', program({ x: { start: 1 } }, 'x', {}, { constraints: ['x^2 <= 0'] })],
  ])('does not call an optimum that %s solved', (_, scenario) => {
    expect(solve(scenario)).toMatchObject({ status: 'approximate', objective: expect.closeTo(0, 3) });
  });

  it('is not fooled by a pole, where every violation is small beside the slope', () => {
    const scenario = program({ x: { min: 0, max: 100, start: 50 }, y: {} }, '10*x - 1000*x/(x + y)', {
      y: '10 - 1000/(x + y) + 1000*y/(x + y)^2',
    });
    expectNear(outputs(solved(scenario)), [25, 25], 1e-9);
  });

  it('names a formula that is nowhere defined', () => {
    expect(problemsOf(() => solve(program(XY, 'x', { y: 'log(-1 - x^2)' })))[0].path).toEqual([
      'equilibrium',
      0,
      'formula',
    ]);
  });
});

/** The least of ½|z − target|² over every choice of active y = 0 or F = 0 that is feasible: all branches and their faces. */
function byEnumeration(target, rows) {
  const pairs = rows.length;
  const firstY = target.length - pairs;
  let least = Infinity;
  for (let code = 0; code < 3 ** pairs; code++) {
    const active = rows.flatMap((row, i) => {
      const unit = [...target.map((_, j) => (j === firstY + i ? 1 : 0)), 0];
      return [[unit], [row], [unit, row]][Math.floor(code / 3 ** i) % 3];
    });
    const valueOf = (row, z) => z.reduce((total, value, j) => total + row[j] * value, row.at(-1));
    const step = new SingularValueDecomposition(new Matrix(active.map((row) => row.slice(0, -1))), {
      autoTranspose: true,
    })
      .inverse()
      .mmul(Matrix.columnVector(active.map((row) => valueOf(row, target))));
    const z = target.map((value, j) => value - step.get(j, 0));
    const isFeasible =
      active.every((row) => Math.abs(valueOf(row, z)) < 1e-9) &&
      rows.every((row, i) => z[firstY + i] > -1e-9 && valueOf(row, z) > -1e-9);
    if (isFeasible) least = Math.min(least, step.norm() ** 2 / 2);
  }
  return least;
}

it('matches enumeration of all branches on small random problems', () => {
  const numbers = (length) => fc.array(fc.integer({ min: -3, max: 3 }), { minLength: length, maxLength: length });
  const problems = fc
    .tuple(fc.integer({ min: 1, max: 2 }), fc.integer({ min: 1, max: 4 }))
    .chain(([free, pairs]) =>
      fc.tuple(numbers(free + pairs), fc.array(numbers(free + pairs + 1), { minLength: pairs, maxLength: pairs })),
    );
  fc.assert(
    fc.property(problems, ([target, rows]) => {
      const names = target.map((_, j) => `z${j}`);
      const conditions = rows.map((row, i) => [
        names[target.length - rows.length + i],
        [...names.map((name, j) => `${row[j]}*${name}`), row.at(-1)].join(' + '),
      ]);
      const objective = names.map((name, j) => `(${name} - ${target[j]})^2/2`).join(' + ');
      const result = solve(
        program(Object.fromEntries(names.map((name) => [name, {}])), objective, Object.fromEntries(conditions)),
      );
      const least = byEnumeration(target, rows);
      if (least === Infinity) {
        expect(result.status).toBe('infeasible');
        return;
      }
      expect(result).toMatchObject({ status: 'solved', objective: expect.closeTo(least, 7) });
    }),
    // The example has infeasible branches on which the path stalls.
    {
      ...runs(200),
      examples: [
        [
          [
            [2, 3, 3, 1, 0],
            [
              [-3, 2, -2, 1, -2, 0],
              [1, -1, -1, 1, -2, -3],
              [0, 1, 3, -1, -1, -2],
              [-2, -3, -1, -2, 0, 0],
            ],
          ],
        ],
      ],
    },
  );
});
