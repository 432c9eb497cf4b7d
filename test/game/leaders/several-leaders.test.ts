import { expect, it } from 'vitest';
import { solve } from '../../../src-core/solve';
import { expectNear, solved, uniform } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

const COURNOT = `let margin = 60 + w - sum(x[i] for i in 1..3) - sum(y[j] for j in 1..2);
  leader L[i in 1..3]; choose x[i] >= 0; subject to room[i]: x[i] <= if(i = 1, most, 100); maximize margin*x[i];
  follower F[j in 1..2]; choose y[j] >= 0; maximize margin*y[j]`;

it('finds Sherali’s equilibrium of three leaders and two followers, and proves each best response', () => {
  const { variables, game } = solved(gameOf(COURNOT, { parameters: { most: 100, w: 0 } }));
  expectNear(Object.values(variables), [15, 15, 15, 5, 5], 1e-9);
  expect(game.players.slice(0, 3)).toMatchObject(Array(3).fill({ gain: 0, bestResponse: 'bounds' }));
  expect(game.otherEquilibria).toBeUndefined();
});

it('gives a leader’s shadow price with its rivals held', () => {
  const { variables, game } = solved(gameOf(COURNOT, { parameters: { most: 6, w: 0 } }));
  expectNear([variables['x[2]'], game.shadowPrices['room[1]'], game.shadowPrices['room[2]']], [18, 4, 0], 1e-9);
});

it('measures the sampling error by following the equilibrium', () => {
  const solver = { sampler: 'monte-carlo', samples: 1200 };
  const answer = solved(gameOf(COURNOT, { parameters: { most: 100 }, shocks: [uniform('w', -6, 6)], solver }));
  // Each leader makes a quarter of the mean intercept, whose standard error is 0.1.
  expect(answer.standardErrors['x[1]']).toBeGreaterThan(0.01);
  expect(answer.standardErrors['x[1]']).toBeLessThan(0.05);
  expectNear(answer.variables['x[1]'], 15, 0.01);
});

it('reaches an equilibrium that best responses spiral away from', () => {
  const { variables } = solved(
    gameOf(`leader A; choose x >= -10, <= 10; minimize (x - 3*y - 1)^2;
      leader B; choose y >= -10, <= 10; minimize (y + 3*x - 2)^2`),
  );
  expectNear([variables.x, variables.y], [0.7, -0.1], 1e-9);
});

it('hands back the other equilibrium of a coordination game', () => {
  const { variables, game } = solved(
    gameOf('leader L[i in 1..2]; choose x[i] >= 0, <= 1; maximize x[i]*(2*x[3 - i] - 0.8) - x[i]^2/10'),
  );
  expect([variables, ...game.otherEquilibria].map((point) => point['x[1]'])).toEqual([0, 1]);
});

it('leaves a local equilibrium from which a leader gains by a jump', () => {
  const { variables } = solved(
    gameOf(`leader A; choose x >= -1, <= 2, start -1; maximize x^2 - x*y/10;
      leader B; choose y; minimize (y - x)^2`),
  );
  expectNear([variables.x, variables.y], [2, 2]);
});

it('does not rest where both leaders sit on kinks and one gains from afar', () => {
  const { variables } = solved(
    gameOf(`leader A; choose u >= -1, <= 1; maximize u^2 - 1.2*abs(u - v) - 1.5*u^3 - 0.4*u^2*v;
      leader B; choose v >= -1, <= 1; maximize 0.9*min(v, u^2) + 0.4*v^4 - 1.6*max(0, v + u - 0.5)`),
  );
  expectNear([variables.u, variables.v], [-1, 1]);
});

it('prices under logit demand without straying to where nobody buys', () => {
  const { variables } = solved(
    gameOf(`let D = 1 + exp(3 - p) + sum(exp(3 - own[k]) for k in 1..2); leader L[k in 1..2]; choose own[k] >= 0;
      maximize (own[k] - 1)*exp(3 - own[k])/D; follower F; choose p >= 0; maximize (p - 1)*exp(3 - p)/D`),
  );
  const { p, 'own[1]': first, 'own[2]': second } = variables;
  const share = Math.exp(3 - p) / (1 + Math.exp(3 - p) + 2 * Math.exp(3 - first));
  expectNear([second, p], [first, 1 + 1 / (1 - share)], 1e-8);
  expect(first).toBeGreaterThan(p);
  expect(first).toBeLessThan(p + 0.2);
});

it.each([
  [
    'hide and seek',
    'leader A; choose x >= -1, <= 1; maximize (x - y)^2; leader B; choose y >= -1, <= 1; minimize (x - y)^2',
  ],
  [
    'Pang and Fukushima’s example',
    `leader A; choose a >= 0, <= 1; minimize a/2 + y; leader B; choose b >= 0, <= 1; maximize b/2 + y;
      follower F; choose y >= 0; minimize y*(a + b - 1) + y^2/2`,
  ],
])('shows who would gain in %s, which has no equilibrium', (_, rules) => {
  const answer = solve(gameOf(rules));
  expect(answer.status).toBe('approximate');
  expect(Math.max(...answer.game.players.map(({ gain }) => gain))).toBeGreaterThan(0.01);
});

it('claims nothing of the game where one leader has no best choice', () => {
  const result = solve(
    gameOf('leader A; choose x >= 0; maximize x*(1 + y); leader B; choose y >= 0, <= 1; maximize y'),
  );
  expect(result).toMatchObject({ status: 'limit', message: expect.stringContaining('"A" has no best choice') });
});
