import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { expectNear, outputs, program, runs, solved } from '../support/scenarios';

const XY = { x: {}, y: {} };
const subjectTo = (variables, objective, ...constraints) => program(variables, objective, {}, { constraints });

describe('a global optimum', () => {
  const box = { min: -1, max: 2, start: -1 };

  it.each([
    ['1e6*(x - y)^2 - (x + y)^2', -16],
    ['1e10*(x - y)^2 - (x + y)^2', -16],
    ['1e15*x^2 - y^2', -4],
  ])('is not claimed for %s, which is barely concave', (objective, least) => {
    expect(solved(program({ x: box, y: box }, objective))).toMatchObject({ optimum: 'local', objective: least });
  });

  it('is claimed for a stiff problem that is convex', () => {
    const result = solved(program({ x: box, y: box }, '1e10*(x - y)^2 + (x + y - 1)^2'));
    expect(result.optimum).toBe('global');
    expectNear(outputs(result), [0.5, 0.5], 1e-5);
  });

  it('does not pass over a branch whose gain is small beside a stiff term', () => {
    // With y = 0 the least is 1.21, at x = 1; with x = 0 it is 1, at y = 1.1.
    const variables = { x: { start: 1 }, u: { start: 1 }, y: {} };
    const result = solved(program(variables, '1e10*(x - u)^2 + (u - 1)^2 + (y - 1.1)^2', { y: 'x' }));
    expect(result.optimum).toBe('global');
    expectNear(result.objective, 1, 1e-6);
  });

  it('is not claimed where rounding hides a term', () => {
    expect(solve(program({ x: box, y: box }, '1e18*(x - y)^2 - (x + y)^2'))).toMatchObject({
      status: 'approximate',
      optimum: 'local',
      warnings: expect.arrayContaining([expect.stringContaining('rounding nearly hides')]),
    });
  });
});

describe('infeasibility', () => {
  const positive = { x: { min: 0 }, y: { min: 0 } };
  const wedge = (opening) => ['x - y >= 1', `(1 + ${opening})*y >= x`];

  it.each([1e-5, 1e-7, 1e-9, 1e-11])('is not claimed for a wedge that opens by %d', (opening) => {
    const y = 1 / (1 + opening - 1);
    expectNear(outputs(solve(subjectTo(positive, 'x + y', ...wedge(opening)))), [y + 1, y], 1e-3);
    const paired = program({ ...positive, z: {} }, 'x^2 + z', { z: 'z + x - 5' }, { constraints: wedge(opening) });
    expectNear(outputs(solve(paired)), [y + 1, y, 0], 1e-3);
  });

  it.each([
    ['a wedge that closes', subjectTo(positive, 'x', ...wedge(-1e-9))],
    ['a wedge that a bound cuts off', subjectTo({ x: {}, y: { max: 9e6 } }, 'x', ...wedge(1e-7))],
    ['lines that are parallel but for rounding', subjectTo(XY, 'x', '0.1*x + 0.2*y >= 1', '0.3*x + 0.6*y <= 2')],
    ['discs apart', subjectTo(XY, 'x', 'x^2 + y^2 <= 1', '(x - 3)^2 + (y - 1)^2 <= 1')],
    ['a product that is convex along an equality', subjectTo(XY, 'x', 'x*y <= -1', 'x = 2*y')],
    ['the linear part of a nonlinear problem', subjectTo(XY, 'x', 'sin(x*y) >= 0', 'x + y >= 2', 'x + y <= 1')],
    ['the penalty method', { ...subjectTo(XY, 'x', 'x + y >= 2', 'x + y <= 1'), solver: { method: 'penalty' } }],
  ])('is proved for %s', (_, scenario) => expect(solve(scenario).status).toBe('infeasible'));

  it.each(['exact', 'penalty'])('is not claimed by the %s method for a set that it only failed to find', (method) => {
    const needle = subjectTo({ x: {} }, 'x^2', 'exp(-(x - 12345)^2) >= 0.5');
    expect(solve({ ...needle, solver: { method } }).status).toBe('limit');
  });

  it('is proved for random inequalities whose weighted sum is a contradiction', () => {
    const number = fc.integer({ min: -99, max: 99 });
    const rows = fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), number, number, number, number), {
      minLength: 1,
      maxLength: 5,
    });
    fc.assert(
      fc.property(rows, (given) => {
        const total = (k) => given.reduce((sum, row) => sum + row[0] * row[k], 0);
        const all = [...given, [1, -total(1), -total(2), -total(3), -total(4) - 1]];
        const constraints = all.map(([, a, b, c, d]) => `${a / 10}*x + ${b * 1000}*y + ${c / 7}*z <= ${d}`);
        expect(solve(subjectTo({ ...XY, z: {} }, 'x^2 + y', ...constraints)).status).toBe('infeasible');
      }),
      runs(60),
    );
  });
});
