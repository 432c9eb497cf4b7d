import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { indices } from '../../src-core/support/numbers';
import { expectNear, outputs, program, solved } from '../support/scenarios';

const named = (count, bounds = {}) => Object.fromEntries(indices(count).map((k) => [`x${k}`, bounds]));
const sumOver = (count, term) => indices(count).map(term).join(' + ');

describe('a program of thousands of variables', () => {
  it("gives Stackelberg's outputs, with the followers that are too dear shut out", () => {
    const [cheap, all] = [2000, 3000];
    const pairs = Object.fromEntries(indices(all).map((k) => [`x${k}`, `${k < cheap ? 10 : 30} - (100 - Q) + x${k}`]));
    const result = solved(
      program({ ...named(all), lead: { min: 0 }, Q: {} }, '-(90 - Q)*lead', pairs, {
        constraints: [`Q = lead + ${sumOver(all, (k) => `x${k}`)}`],
        solver: { effort: 0 },
      }),
    );
    const { lead, x0, x2999 } = result.variables;
    expectNear([lead, x0, x2999], [45, 45 / (cheap + 1), 0], 1e-8);
    expect(result.certificate).toMatchObject({ stationarity: 'strong', licq: true, secondOrder: true });
  });

  it('proves the shape of a loaded string', () => {
    const count = 2500;
    const stretch = sumOver(count - 1, (k) => `(x${k + 1} - x${k})^2/2`);
    const result = solved(
      program(named(count), `x0^2/2 + x${count - 1}^2/2 + ${stretch} - 0.001*(${sumOver(count, (k) => `x${k}`)})`),
    );
    expect(result.optimum).toBe('global');
    expectNear(
      outputs(result),
      indices(count).map((k) => 0.0005 * (k + 1) * (count - k)),
      1e-8,
    );
  });

  it('takes the square of a long sum, and keeps its own variable for it out of the answer', () => {
    const count = 5000;
    const result = solved(
      program(named(count), `(${sumOver(count, (k) => `x${k}`)} - 1)^2 + ${sumOver(count, (k) => `x${k}^2`)}`),
    );
    expectNear(outputs(result), new Array(count).fill(1 / (count + 1)), 1e-8);
    expect(result.certificate.multipliers.beta).toEqual({});
  });

  it('leaves a saddle that only one direction in a thousand shows', () => {
    const objective = `${sumOver(1000, (k) => `x${k}^2`)} + (u^2 - 1)^2`;
    const { variables } = solved(
      program({ ...named(1000), u: {} }, objective, {}, { constraints: ['x0 = x1'], solver: { effort: 0 } }),
    );
    expectNear(Math.abs(variables.u), 1);
  });

  it('proves that a long chain of inequalities has no solution, and solves it once it has', () => {
    const steps = indices(999).map((k) => `x${k + 1} >= x${k} + 1`);
    const upTo = (max) => program(named(1000, { min: 0, max }), 'x999', {}, { constraints: steps });
    expect(solve(upTo(990)).status).toBe('infeasible');
    expectNear(solved(upTo(1010)).objective, 999);
  });
});
