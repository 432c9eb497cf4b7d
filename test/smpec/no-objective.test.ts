import { expect, it } from 'vitest';
import { formatScenario, parseScenario, reportOf, solve, sweep } from '../../src-core/index';
import { BEFORE_SHOCKS, expectNear, problemsOf, program, solved, uniform } from '../support/scenarios';

const equilibrium = (variables, pairs, extra = {}) => program(variables, '', pairs, { objective: undefined, ...extra });
const supplyAndDemand = equilibrium(
  { p: {}, q: {} },
  { p: 'q - (a + w - p)', q: '10 + q - p' },
  { parameters: { a: 50 }, shocks: [uniform('w', 0, 8)] },
);
const NO_OBJECTIVE = { objective: null, optimum: 'equilibrium' };

it('solves the conditions alone, from a saved file', () => {
  const answer = solved(parseScenario(formatScenario(supplyAndDemand)));
  expect(answer).toMatchObject({ ...NO_OBJECTIVE, variables: { p: 32, q: 22 }, warnings: [BEFORE_SHOCKS] });
  expect(answer).not.toHaveProperty('game');
});

it('does so by the penalty method', () => {
  const answer = solve({ ...supplyAndDemand, solver: { method: 'penalty' } });
  expect(answer).toMatchObject({ ...NO_OBJECTIVE, status: 'approximate' });
  expect(answer).not.toHaveProperty('objectiveStandardError');
  expectNear(answer.variables.p, 32, 1e-4);
});

it('solves a system of equations, and says when too few are given', () => {
  const answer = solved(equilibrium({ x: {}, y: {} }, {}, { constraints: ['x + y = 3', 'x - y = 1'] }));
  expect(answer).toMatchObject({ ...NO_OBJECTIVE, variables: { x: 2, y: 1 }, warnings: [] });
  const { variables, warnings } = solved(equilibrium({ x: { min: 1 }, y: {} }, { y: 'y - x' }));
  expectNear(variables.y, variables.x);
  expect(warnings).toEqual([expect.stringContaining('none is paired with x')]);
});

it('tells of other solutions, of none, and of nothing to solve', () => {
  expect(solved(equilibrium({ x: {} }, { x: '1 - x' })).warnings[0]).toContain('not the only one');
  expect(solve(equilibrium({ x: {} }, { x: '-1 - x' })).status).toBe('no-equilibrium');
  expect(problemsOf(() => solve(equilibrium({ x: {} }, {})))[0].message).toContain('nothing to solve');
});

it('reports and sweeps its variables, and shows no objective', () => {
  const report = reportOf(supplyAndDemand, solve(supplyAndDemand));
  expect(report.headline).toBe('An equilibrium was found, at p = 32, q = 22.');
  expect(report.keyFigures.map(({ key }) => key)).not.toContain('objective');
  const { points } = sweep(supplyAndDemand, { vary: [{ input: 'a', from: 50, to: 70, points: 2 }] });
  expect(points.map(({ result }) => result.variables.p)).toEqual([32, 42]);
});
