import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { nodesOf } from '../../../src-core/formula/graph';
import { parseRules } from '../../../src-core/game/language/parse';
import { resolve } from '../../../src-core/scenario/resolve';
import { declarationsOf } from '../../../src-core/scenario/resolve-game';
import { expectNear, solved } from '../../support/scenarios';
import { expanded, figuresOf, gameFile, SOMEONE, valueOf } from './expanding';

const UNIFORM = { shocks: [{ name: 'w', distribution: 'uniform', min: 0, max: 2 }] };
const sizeOf = (exprs) => nodesOf(exprs).reduce((size, node) => size + 1 + node.args.length, 0);

describe('statements', () => {
  it('run on to the next keyword, and take their labels from comments', () => {
    const model = [
      '# About',
      'let total = 1   # Total',
      '',
      '  # aside',
      '  + letter',
      'let letter = if("#" = "#", 2,',
      ' 0) # Two',
    ];
    const { statements } = parseRules(model);
    expect(statements.map(({ line, lastLine, label }) => [line, lastLine, label])).toEqual([
      [2, 5, 'Total'],
      [6, 7, 'Two'],
    ]);
    expect(figuresOf(expanded([...model, ...SOMEONE].join('\r\n')))).toEqual({ total: 3, letter: 2 });
  });

  it('keep the place of each name and column', () => {
    const { text, statements } = parseRules(['', 'let x[p in plants] = nodes[p.node]."peak load"']);
    const [{ head, formula }] = statements;
    const spans = [head.name, head.indexes.items[0].source.table, formula.row.keys[0].column, formula.column];
    expect(spans.map(({ start, end }) => text.slice(start, end))).toEqual(['x', 'plants', 'node', '"peak load"']);
  });
});

describe('a formula', () => {
  it.each([
    ['sum(p.cost for p in plants)', 30],
    ['sum(p.cost for p in plants if p.owner = "North")', 20],
    ['sum(p.row for p in plants if p != "Kiln")', 4],
    ['sum(1 for o in plants.owner)', 2],
    ['sum(t^2 for t in 2..T+1)', 29],
    ['sum(t for t in 3..2)', 0],
    ['sum(10*i + j for i in 1..T, j in i..T if i + j != 4)', 11 + 12 + 23 + 33],
    ['sum(nodes[p.node].load for p in plants)', 19],
    ['sum(p.cost*n.load for n in nodes, p in plants if p.node = n)', 40 + 70 + 84],
    ['sum(p.cost for p in plants if p.node = "B" and (p.cost > 11 or not p.owner = "South"))', 12],
    ['sum(1 for p in plants if p.cost = 12) + 10*sum(1 for p in plants if p.cost = 10)', 11],
    ['sum(p.capacity for p in plants if p.capacity != "")', 20],
    ['sum(t.level*previous(t).row for t in hours)', 30 + 20 + 80],
    ['sum(t*next(t) for t in 1..T)', 2 + 6 + 3],
    ['sum(t.level for t in hours if t > 1 and hours[t - 1].level = 20)', 40],
    ['sum(sum(t for t in 1..t) for t in 1..T)', 10],
    ['min(p.cost for p in plants) + max(t.level for t in hours) + max(1, 2)', 50],
    ['if(c >= 5, plants["Kiln"].cost, hours[9].level)', 10],
    ['hours[T - 1].level*.5', 10],
  ])('%s is %d', (formula, value) => {
    expect(figuresOf(expanded([`let x = ${formula}`, ...SOMEONE]))).toEqual({ x: value });
  });

  it('reads columns of any name, and matches a number with its text', () => {
    const tables = JSON.parse(
      '{"t": [{"name": "12", "in": 1, "unit cost": 2, "2030": 4, "constructor": 8}, {"name": "012"}]}',
    );
    const model = ['let x = sum(r.in + r."unit cost" + r.2030 + r.constructor for r in t if r.in != "") + t[12].row'];
    expect(figuresOf(expanded([...model, 'let y[r in t] = r.row', ...SOMEONE], { tables }))).toEqual({
      x: 16,
      'y[12]': 1,
      'y[012]': 2,
    });
  });

  it('sees through lets in any order, whose members may come from several statements', () => {
    const model = ['let s[t in 2..T] = 2*s[t - 1] + x[t]', 'let s[1] = c', 'equilibrium x[t in 1..T]: x[t] - t'];
    expect(figuresOf(expanded(model), { 'x[2]': 1, 'x[3]': 4 })).toEqual({ 's[1]': 5, 's[2]': 11, 's[3]': 26 });
    expect(declarationsOf(gameFile(model))[0]).toMatchObject({
      name: 's',
      indexes: ['1..3'],
      members: [[2], [3], [1]],
    });
  });

  it('takes expectations, also within one another', () => {
    const model = [
      'let spread = E((w*x - E(w*x))^2)',
      'let tilt = E(exp(w*x - E(w*x)))',
      'player P',
      'choose x',
      'maximize w*x - spread',
    ];
    const { variables, game } = solved(gameFile(model, UNIFORM));
    expectNear([variables.x, game.figures.spread, game.figures.tilt], [1.5, 0.75, Math.sinh(1.5) / 1.5], 1e-7);
  });
});

describe('players', () => {
  const model = [
    'leader State',
    '  choose tax >= -1, <= 1e20, start -c  # Tax',
    '  subject to c: tax <= c',
    '  minimise shadow(limit["Forge"])',
    'follower Firm[o in plants.owner]',
    '  choose q[p in plants if p.owner = o] >= 0, <= p.capacity, <= 30, start 25',
    '  subject to limit[p in plants if p.owner = o]: q[p] <= k[o]',
    '  choose k[o] >= tax',
    '  maximize sum((50 - p.cost)*q[p] for p in plants if p.owner = o) - k[o]^2',
  ];

  it('get their own variables, bounds and shadow prices', () => {
    const game = expanded(model);
    expect(game.variables.slice(0, 7).map(({ name, lower, upper, start }) => [name, lower, upper, start])).toEqual([
      ['tax', -1, Infinity, -1],
      ['q[Mill]', 0, 20, 20],
      ['q[Forge]', 0, 30, 25],
      ['q[Kiln]', 0, 30, 25],
      ['k[North]', -Infinity, Infinity, 0],
      ['k[South]', -Infinity, Infinity, 0],
      ['shadow(limit[Mill])', 0, Infinity, 0],
    ]);
    const [state, north] = game.players;
    expect(north).toMatchObject({ name: 'Firm[North]', sense: -1, variables: [1, 2, 4] });
    const values = { tax: 1, 'q[Mill]': 2, 'q[Forge]': 3, 'k[North]': 7, 'shadow(limit[Forge])': 9 };
    expect([north, state].map(({ objective }) => valueOf(game, objective, values))).toEqual([84 + 114 - 49, 9]);
    expect(north.constraints.map(({ name, relation, expr }) => [name, relation, valueOf(game, expr, values)])).toEqual([
      [undefined, '>=', 6],
      ['limit[Mill]', '<=', -5],
      ['limit[Forge]', '<=', -4],
    ]);
    expect(state.constraints[0].shadowPrice).toBeUndefined();
  });

  it.each([
    ['maximize -(x - 3)^2', 'x <= 1', 4],
    ['minimize (x - 3)^2', 'x <= 1', -4],
    ['maximize -(x - 3)^2', 'x >= 4', -2],
    ['minimize (x - 3)^2', 'x >= 4', 2],
    ['minimize (x - 3)^2', '1 = x', 4],
  ])('who %s subject to %s have a shadow price of %d', (objective, constraint, slope) => {
    const { game } = solved(
      gameFile(['let seen = shadow(room)', 'player P', 'choose x', `subject to room: ${constraint}`, objective]),
    );
    expectNear([game.figures.seen, game.shadowPrices.room], [slope, slope]);
  });

  it('are listed without a formula being built, even beside a faulty line', () => {
    const listed = declarationsOf(gameFile([...model, 'let half = ']));
    expect(listed.map(({ kind, name, indexes, label }) => [kind, name, indexes.join(), label])).toEqual([
      ['player', 'State', '', undefined],
      ['variable', 'tax', '', 'Tax'],
      ['constraint', 'c', '', undefined],
      ['player', 'Firm', 'plants.owner', undefined],
      ['variable', 'q', 'plants', undefined],
      ['constraint', 'limit', 'plants', undefined],
      ['variable', 'k', 'plants.owner', undefined],
    ]);
  });

  it('get a note for a choice that they do not mind, and for a text that no row has', () => {
    const rules = ['player P', 'choose x', 'choose y', 'maximize -x^2 + sum(x for p in plants if p.owner = "Nort")'];
    expect(resolve(gameFile(rules)).notes).toEqual([
      expect.stringMatching(/"y" is in neither/),
      expect.stringMatching(/Line 4 .*"Nort".*"North"/),
    ]);
    expect(resolve(gameFile(model)).notes).toEqual([]);
  });
});

describe('the work follows the size of the result', () => {
  const rows = (count, row) => Array.from({ length: count }, (_, k) => row(k));

  it('in a chain of lets over a year of hours, written from its end', () => {
    const game = expanded([
      'let s[t in 1..8760] = x[t] + if(t = 8760, 0, s[t + 1])',
      'equilibrium x[t in 1..8760]: x[t]',
    ]);
    expect(new Set(game.figures.map(({ expr }) => expr)).size).toBe(8760);
    expect(valueOf(game, game.figures[0].expr, { 'x[1]': 1, 'x[5000]': 2, 'x[8760]': 4 })).toBe(7);
    expect(sizeOf(game.figures.map(({ expr }) => expr))).toBeLessThan(30 * 8760);
  });

  it('in a chain that is curved at each step, and deeper than the stack', () => {
    const chain = 'let s[t in 1..3000] = if(t = 1, x, sqrt(s[t - 1]^2 + 1))';
    const { variables } = solved(gameFile([chain, 'equilibrium x >= 0, start 1: s[3000] - 60']));
    expectNear([variables.x], [Math.sqrt(3600 - 2999)]);
  });

  // Row by row, either sum would take 36 million steps, which is past the limit.
  it('in a condition on owners, and in a total that each player writes out', () => {
    const tables = { plants: rows(6000, (k) => ({ owner: `O${k}`, active: 1 })) };
    const own = 'sum(q[p] for p in plants if p.active = 1 and o = p.owner)';
    const model = [
      'player Firm[o in plants.owner]',
      'choose q[p in plants if p.owner = o]',
      `maximize (9 - sum(q[p] for p in plants))*${own}`,
    ];
    const game = expanded(model, { tables });
    expect(valueOf(game, game.players[6].objective, { 'q[7]': 2, 'q[6000]': 3 })).toBe(8);
    expect(sizeOf(game.players.map(({ objective }) => objective))).toBeLessThan(20 * 6000);
  });

  it('and a looked-up equality keeps the rows that testing each would', () => {
    const cell = fc.constantFrom(1, '1', '1.0', 5, 'c', 'x', ' x', '', '2 + 3');
    const table = fc.array(fc.record({ a: cell, b: cell }), { minLength: 1, maxLength: 5 });
    const side = (row) => [`${row}.a`, `${row}.b`, row, `${row}.row + 4`];
    const test = fc.tuple(fc.constantFrom(...side('i'), ...side('j'), '5', '"c"'), fc.constantFrom(...side('j')));
    fc.assert(
      fc.property(table, table, fc.array(test, { minLength: 1, maxLength: 3 }), (left, right, tests) => {
        const condition = tests.map((sides) => sides.join(' = ')).join(' and ');
        const mark = '2^(5*i.row + j.row)';
        const model = [
          `let found = sum(${mark} for i in left, j in right if ${condition})`,
          `let tested = sum(if(${condition}, ${mark}, 0) for i in left, j in right)`,
        ];
        const { found, tested } = figuresOf(expanded([...model, ...SOMEONE], { tables: { left, right } }));
        expect(found).toBe(tested);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

it('shares the part of a sum that is the same for every member', () => {
  const game = expanded([
    'player F[f in 1..50]',
    'choose p[f]',
    'maximize -gap[f]^2',
    'let gap[f in 1..50] = sum(p[r] - p[f] - r + 2*f for r in 1..50)',
  ]);
  expect(figuresOf(game, { 'p[3]': 1, 'p[4]': 10 })['gap[3]']).toBe(11 - 50 - 1275 + 300);
  expect(game.figures.map(({ expr }) => expr.args.length)).toEqual(game.figures.map(() => 2));
});
