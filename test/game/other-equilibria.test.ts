import { expect, it } from 'vitest';
import { expectNear, solved } from '../support/scenarios';
import { gameOf } from './referee/textbook';

const allOf = ({ variables, game }, name) =>
  [variables, ...(game.otherEquilibria ?? [])].map((point) => point[name]).sort((a, b) => a - b);

it.each([1, 1e6, 1e-6])('finds the three equilibria of a stag hunt in units of %s', (unit) => {
  const answer = solved(
    gameOf(`player H[i in 1..2]; choose stag[i] >= 0, <= ${unit}; maximize stag[i]*(4*stag[3 - i] - ${3 * unit})`),
  );
  expectNear(allOf(answer, 'stag[1]'), [0, 0.75 * unit, unit]);
  expect(answer.warnings).toEqual([expect.stringContaining('2 others were found')]);
});

it('finds both ends of a network effect among many players', () => {
  const rules =
    'let share = sum(x[i] for i in 1..80)/80; player P[i in 1..80]; choose x[i] >= 0, <= 1; maximize x[i]*(share - 0.4) - x[i]^2/20';
  expect(allOf(solved(gameOf(rules)), 'x[1]')).toEqual(expect.arrayContaining([0, 1]));
});

it('finds either firm as the one that drives the other out', () => {
  const answer = solved(gameOf('player F[i in 1..2]; choose q[i] >= 0; maximize (12 - q[i] - 4*q[3 - i])*q[i]'));
  expectNear(allOf(answer, 'q[1]'), [0, 2, 6]);
});

it('finds a higher effort in a game where the least effort counts', () => {
  const answer = solved(
    gameOf('player P[i in 1..3]; choose e[i] >= 1, <= 7; maximize 2*min(e[j] for j in 1..3) - e[i]'),
  );
  expect(answer.warnings).toEqual([expect.stringMatching(/continuum|not the only one/)]);
});

it('warns that two leaders who just keep a follower out may split their output otherwise', () => {
  const { game, warnings } = solved(
    gameOf(`let price = 100 - x[1] - x[2] - y; leader L[i in 1..2]; choose x[i] >= 0; maximize (price - 10)*x[i];
      follower F; choose y >= 0; maximize (price - 34)*y`),
  );
  expectNear(game.figures.price, 34);
  expect(warnings).toEqual([expect.stringMatching(/not the only one|often equilibria too/)]);
});

it('lists no solution of the conditions that a player would leave', () => {
  const answer = solved(gameOf('player P; choose y >= -2, <= 2; maximize y/10 - (y^2 - 1)^2'));
  expect([answer.game.otherEquilibria, answer.warnings]).toEqual([undefined, []]);
});

it.each([
  [
    'tied costs',
    'let Q = q[1] + q[2]; player M; choose q[i in 1..2] >= 0; maximize (10 - Q)*Q',
    'differ in q. Nothing else',
  ],
  [
    'a wish to match',
    'let mean = (x[1] + x[2])/2; player P[i in 1..2]; choose x[i] >= 0, <= 1; minimize (x[i] - x[3 - i])^2',
    'x and mean',
  ],
  [
    'a price at a step of supply',
    'let price = shadow(load); player O; choose g[i in 1..2] >= 0, <= 5; subject to load: g[1] + g[2] = 5; minimize 10*g[1] + 30*g[2]',
    'differ in price',
  ],
  [
    'a good of which there is none',
    'player C; choose x >= 0; maximize (5 - p)*x - x^2; equilibrium p >= 0: -x',
    'differ in p',
  ],
])('gives one note for the continuum that comes from %s', (_, rules, words) => {
  const { warnings, game } = solved(gameOf(rules));
  expect(game.otherEquilibria).toBeUndefined();
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`continuum.*${words}`))]);
});

it.each([
  ['a flat optimum', 'player P; choose y start 1; minimize (y - 2)^4'],
  [
    'a firm on the verge of entry',
    'player F[i in 1..2]; choose q[i] >= 0; maximize (12 - q[1] - q[2] - 6*(i - 1))*q[i]',
  ],
  ['a constraint stated twice', 'player P; choose y; subject to y <= 1; subject to 2*y <= 2; maximize y'],
])('says nothing of others at %s', (_, rules) => {
  expect(solved(gameOf(rules)).warnings).toEqual([]);
});
