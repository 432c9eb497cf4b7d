import { describe, expect, it } from 'vitest';
import { appliesTo, likeliestUse, usesOfTable } from '../../src-renderer/state/table-uses';
import { example, listed, uniform } from '../support/scenarios';

const scenario = { ...example('duopoly'), shocks: [uniform('w'), listed('rain', 1, 2)] };

describe('a dropped table', () => {
  it.each([
    ['firms', ['Firm', 'MC', 'Capacity']],
    ['firms', ['name', 'marginal cost', 'price', 'output']],
    ['calibrate', ['Company', 'Share']],
    ['calibrate', ['name', 'output']],
    ['fit', ['year', 'Price', 'Quantity sold', 'income']],
    ['states', ['hour', 'load', 'wind']],
    ['states', ['rain', 'sun']],
    ['shock 1', ['Rain']],
  ])('is taken for %s by the headers %j', (use, headers) => {
    expect(likeliestUse(scenario, headers)).toBe(use);
    expect(usesOfTable(scenario, headers, '').map(({ id }) => id)).toContain(use);
  });

  it('is offered to a shock that is a list of its own, and to no column of a table', () => {
    const shocksIn = (open) => usesOfTable(open, [], '').flatMap(({ purpose }) => purpose.index ?? []);
    expect([scenario, example('power'), undefined].map(shocksIn)).toEqual([[1], [], []]);
  });

  it('starts a market where the open scenario cannot take it', () => {
    const taken = (open) => ['firms', 'fit', 'states', 'calibrate'].filter((type) => appliesTo({ type }, open));
    expect([scenario, example('penalty-path'), undefined].map(taken)).toEqual([
      ['firms', 'fit', 'states'],
      ['states'],
      [],
    ]);
  });
});

describe('a table that is dropped on a game', () => {
  const game = example('grid-bid');

  it("is offered for the game's own uses only", () => {
    expect(usesOfTable(game, [], '').map(({ id }) => id)).toEqual([
      ...['table plants', 'table nodes', 'table lines'],
      ...['new-table', 'states'],
    ]);
  });

  it.each([
    [['Name', 'Load (MW)'], 'table nodes'],
    [['Line', 'From', 'To', 'Limit', 'Cost'], 'table lines'],
    [['Name', 'Price', 'Quantity'], 'new-table'],
  ])('with the headers %j is taken for %s', (headers, use) => {
    expect(likeliestUse(game, headers)).toBe(use);
  });
});
