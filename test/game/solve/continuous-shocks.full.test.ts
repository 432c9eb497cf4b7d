import { expect, it } from 'vitest';
import { solve, studyConvergence } from '../../../src-core';
import { uniform } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

it('finds Monte Carlo’s square-root law', () => {
  const seller = gameOf('player M; choose q >= 0, after w; maximize (w - q)*q', { shocks: [uniform('w', -1, 3)] });
  const [random, even] = studyConvergence(seller).curves.map(({ fit }) => fit.rate);
  expect(Math.abs(random - 0.5)).toBeLessThan(0.15);
  expect(even).toBeGreaterThan(1);
});

it.each([1, 2, 3, 4])('covers the best wholesale price for a newsvendor, on the teeth of rule %i', (seed) => {
  const rules =
    'leader S; choose w >= 0, <= 12; maximize (w - 3)*order; follower R; choose order >= 0; choose sold >= 0, after d; subject to sold <= order; subject to sold <= d; maximize 12*sold - w*order';
  const result = solve(gameOf(rules, { shocks: [uniform('d', 0, 60)], solver: { seed, samples: 128 } }), {
    details: false,
  });
  // The retailer orders 60·(1 − w/12).
  for (const [[low, high], truth] of [
    [result.intervals.w, 7.5],
    [result.intervals.order, 22.5],
    [result.objectiveInterval, 101.25],
  ]) {
    expect(low).toBeLessThan(truth);
    expect(high).toBeGreaterThan(truth);
    expect(high - low).toBeLessThan(0.15 * truth);
  }
});

it('calls a lone player unbounded where no search for a better reply runs off', () => {
  const rules =
    'player A; choose x >= 0; choose a >= 0, <= 15, after v; choose b >= 0, after u; choose c >= 0, <= 60, after shocks; subject to 3*a + b - c - x >= 3 + u - v; subject to 3*x - a - b >= 9 + u + v; minimize 1e-6*(2*x + (10 + v)*a - 2*b + 8*c)';
  const shocks = [
    { name: 'u', distribution: 'discrete', values: [5, 11, 24], probabilities: [0.147, 0.025, 0.828] },
    { name: 'v', distribution: 'discrete', values: [-2, 3], probabilities: [0.3, 0.7] },
  ];
  // A unit of x allows three of b.
  expect(solve(gameOf(rules, { shocks })).status).toBe('unbounded');
});

it('leads a follower who minds risk, state by state, where some states are very rare', () => {
  const rules =
    'let p = 100 + u - x - y; leader A; choose x >= 0, after u; maximize p*x - x^2/2; player B; choose y >= 0; let own = (p - 10)*y - y^2/2; maximize 0.5*own + 0.5*cvar(own, 0.3)';
  const probabilities = [1e-6, ...Array(14).fill((1 - 2e-6) / 14), 1e-6];
  const shocks = [{ name: 'u', distribution: 'discrete', values: [...probabilities.keys()], probabilities }];
  const { status, variables } = solve(gameOf(rules, { shocks }), { details: false });
  expect(status).toBe('solved');
  // A unit more in every state takes a third of a unit from B, however B weighs them.
  expect(variables.x).toBeCloseTo((107.5 - variables.y) / (3 - 1 / 3), 4);
});

it('gives a leader with later choices nearly its own objective on the fresh sample, over a follower who minds risk', () => {
  const rules =
    'let p = 100 + u - x - y; leader A; choose K >= 0; choose x >= 0, <= K, after u; maximize p*x - x^2/2 - 3*K; player B; choose y >= 0; let own = (p - 10)*y - y^2/2; maximize 0.5*own + 0.5*cvar(own, 0.5)';
  const scenario = gameOf(rules, { shocks: [uniform('u', 0, 20)], solver: { replications: 1 } });
  const { objective, game } = solve(scenario, { details: false });
  expect(Math.abs(objective / game.inSample.A - 1)).toBeLessThan(3e-4);
});
