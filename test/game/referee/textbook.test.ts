import { expect, it } from 'vitest';
import { solve } from '../../../src-core/solve';
import { expectNear, solved } from '../../support/scenarios';
import { gameOf, TEXTBOOK, WITHOUT_EQUILIBRIUM } from './textbook';

it.each(Object.entries(TEXTBOOK))('solves %s', (_, { rules, shocks, expected, tolerance = 1e-7 }) => {
  const { variables, game } = solved(gameOf(rules, { shocks }));
  const found = Object.keys(expected).map((name) => variables[name] ?? game.figures[name]);
  expectNear(found, Object.values(expected), tolerance);
});

it.each(Object.entries(WITHOUT_EQUILIBRIUM))('claims no equilibrium of %s', (_, rules) => {
  expect(solve(gameOf(rules)).status).not.toBe('solved');
});
