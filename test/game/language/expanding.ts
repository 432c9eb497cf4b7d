import { expect } from 'vitest';
import { Tape } from '../../../src-core/formula/tape';
import { resolve } from '../../../src-core/scenario/resolve';
import { InputError, unlessInvalid } from '../../../src-core/support/errors';

export const TABLES = {
  plants: [
    { name: 'Mill', owner: 'North', node: 'A', cost: 8, capacity: 20 },
    { name: 'Kiln', owner: 'South', node: 'B', cost: '2*c', capacity: '' },
    { name: 'Forge', owner: 'North', node: 'B', cost: '12' },
  ],
  nodes: [
    { name: 'A', load: 5 },
    { name: 'B', load: 7 },
  ],
  hours: [{ level: 10 }, { level: 20 }, { level: 40 }],
};

/** A player for rules that are about something else. */
export const SOMEONE = ['player Someone', 'choose z', 'maximize -z^2'];

export const gameFile = (model, rest = {}) => ({
  format: 1,
  kind: 'game',
  parameters: { c: 5, T: 3 },
  tables: TABLES,
  model,
  ...rest,
});

export const expanded = (model, rest) => resolve(gameFile(model, rest)).game;

/** With these values of the variables, by name, and 0 for the others. */
export const valueOf = (game, expr, values = {}, shocks = []) =>
  new Tape([expr]).run(
    game.variables.map(({ name }) => values[name] ?? 0),
    shocks,
  )[0];

export const figuresOf = (game, values) =>
  Object.fromEntries(game.figures.map(({ name, expr }) => [name, valueOf(game, expr, values)]));

export function faultOf(model, rest) {
  const error = unlessInvalid(() => expanded(model, rest));
  expect(error).toBeInstanceOf(InputError);
  return error;
}
