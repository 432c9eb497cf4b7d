import { describe, expect, it } from 'vitest';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { gameFile } from '../game/language/expanding';
import { expectNear, solved } from '../support/scenarios';

const plants = ['A', 'B', 'C'].map((owner) => ({ name: `${owner} works`, owner, saving: 0 }));
const rules = (owners = 'plants.owner', cost = '(1 - p.saving)*20') => [
  'let price = 100 - sum(q[p] for p in plants)',
  `player Firm[o in ${owners}]`,
  'choose q[p in plants if p.owner = o] >= 0',
  `maximize sum((price - ${cost})*q[p] for p in plants if p.owner = o)`,
];
const cournot = gameFile(rules(), { tables: { plants, shops: [{ owner: 'B' }, { owner: 'C' }] } });
const merger = (game, firms, rest = {}) => sidesOf(game, { change: 'merger', firms, ...rest });

describe('a merger in a game', () => {
  it('rewrites every column of owners, and sets the savings of their rows', () => {
    const { title, sides } = merger(cournot, ['A', 'B works'], { savings: 'c/20' });
    const { tables } = sides[1].scenario;
    expect(title).toBe('Merger of A and B, saving 25%');
    expect(tables.plants.map(({ owner, saving }) => `${owner}: ${saving}`)).toEqual([
      'A + B: 0.25',
      'A + B: 0.25',
      'C: 0',
    ]);
    expect(tables.shops).toEqual([{ owner: 'A + B' }, { owner: 'C' }]);
    expectNear(
      sides.map(({ scenario }) => solved(scenario).game.figures.price),
      [160 / 4, (100 + 15 + 20) / 3],
    );
  });

  it('keeps the name of an owner that is a row of another table', () => {
    const firms = ['A', 'B', 'C'].map((name) => ({ name }));
    const { title, sides } = merger(gameFile(rules('firms'), { tables: { plants, firms } }), ['B', 'C']);
    expect(title).toBe('Merger of B and C under the name B');
    expectNear([solved(sides[1].scenario).game.figures.price], [140 / 3]);
  });

  it.each([
    [{ ...cournot, tables: { plants: [{ name: 'A' }] } }, ['A', 'B'], {}, /no table of this game has one/],
    [{ ...cournot, model: 'equilibrium x[p in plants]: x[p]' }, ['A', 'B'], {}, /never read the column "owner"/],
    [{ ...cournot, model: rules(undefined, '20') }, ['A', 'B'], { savings: 0.1 }, /column "saving"/],
    [cournot, ['A', 'b'], {}, /no owner "b"\. Did you mean "B"/],
    [cournot, ['A', 'A works'], {}, /two firms with different owners/],
    [cournot, ['A', 'B'], { leads: true }, /the rules say who leads/],
  ])('is refused by name, in case %#', (game, firms, rest, message) => {
    expect(() => merger(game, firms, rest)).toThrow(message);
  });
});
