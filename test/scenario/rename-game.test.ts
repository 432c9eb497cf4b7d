import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { shockMoves } from '../../src-core/analysis/tornado/shock-moves';
import { printFormula } from '../../src-core/formula/print';
import { readRules } from '../../src-core/game/language/reading';
import { formulasOf } from '../../src-core/game/model';
import { usesIn } from '../../src-core/scenario/coefficients';
import { formulaColumns } from '../../src-core/scenario/game-formulas';
import { withoutParameter, withoutShocksAt } from '../../src-core/scenario/remove-name';
import { withNameChanged } from '../../src-core/scenario/rename';
import { columnNameFault, renameColumn, renameRows, renameTable } from '../../src-core/scenario/rename-tables';
import { renamerOf } from '../../src-core/scenario/rename-word';
import { withShockReshaped } from '../../src-core/scenario/reshape-shock';
import { resolve } from '../../src-core/scenario/resolve';
import { unlessInvalid } from '../../src-core/support/errors';
import { example, uniform } from '../support/scenarios';

const game = (model, extra = {}) => ({ format: 1, kind: 'game', model, ...extra });

/** The expanded game without its names. */
function expanded(scenario) {
  const { game } = resolve(scenario);
  const names = game.variables.map((_, k) => `x${k}`);
  return {
    formulas: formulasOf(game).map((expr) => printFormula(expr, names, ['w0', 'w1'])),
    variables: game.variables.map((variable) => ({ ...variable, name: '' })),
    choices: game.players.map(({ variables }) => variables),
  };
}

/** Renames what the last word with this spelling stands for. */
function renamed(scenario, from, to) {
  const place = readRules(scenario.model).words.findLastIndex(({ name, role }) => name === from && role !== 'comment');
  return renamerOf(scenario, place)(to);
}

describe('a shock that is seen', () => {
  const rules = (first, second) => [
    'player P[f in firms]',
    `choose x[f] after ${first} and ${second}`,
    `choose y[f] after f.sees, <= ${second}`,
    `choose z[f] after if(f.row = 1, ${second}, shocks)`,
    'maximize -x[f]^2 - y[f]^2 - z[f]^2',
  ];
  const firms = [{ sees: 'w' }, { sees: 'v and w' }, { sees: 'shocks' }];
  const scenario = game(rules('v', 'w'), { shocks: [uniform('v'), uniform('w')], tables: { firms } });

  it('is renamed in the rules and in the cells', () => {
    const changed = renamed(scenario, 'w', 'wind');
    expect(changed.model).toEqual(rules('v', 'wind'));
    expect(changed.tables.firms.map(({ sees }) => sees)).toEqual(['wind', 'v and wind', 'shocks']);
  });

  it('is still seen when it is moved, and leaves valid rules when it is removed', () => {
    const seen = (own) => resolve(own).game.variables.map(({ sees }) => sees);
    for (const move of shockMoves(scenario)) expect(seen(move.at(move.value + 0.1))).toEqual(seen(scenario));
    expect(seen(withoutShocksAt(scenario, [1]).scenario).slice(0, 6)).toEqual([[0], [0], [0], undefined, [0], [0]]);
  });
});

describe('a parameter or a shock', () => {
  const scenario = game(
    [
      'let x = a + sum(a.a*a.b for a in a if a.kind = "a") + a  # a',
      'player a[f in a if a > 0]',
      '  subject to a[f]: shadow(a[f]) <= (a - w',
      '    $ * a + q["a] + a',
    ],
    {
      parameters: { a: 2 },
      shocks: [uniform('w')],
      tables: { a: [{ name: 'a', a: 'a', b: '2*a + w', kind: 'a', owner: 'a', spare: '3*a', note: 'a plant' }] },
    },
  );

  it('is renamed where it is used, in half-typed rules too, and nowhere that only looks alike', () => {
    const { model, tables } = withNameChanged(scenario, ['parameters', 'a'], 'z');
    expect(model).toEqual([
      'let x = z + sum(a.a*a.b for a in a if a.kind = "a") + z  # a',
      'player a[f in a if z > 0]',
      '  subject to a[f]: shadow(a[f]) <= (z - w',
      '    $ * z + q["a] + z',
    ]);
    expect(tables.a).toEqual([
      { name: 'a', a: 'z', b: '2*z + w', kind: 'a', owner: 'a', spare: '3*z', note: 'a plant' },
    ]);
  });

  it.each([
    ['f', /is an index/],
    ['x', /is taken/],
    ['for', /word of the rules/],
    ['choose', /word of the rules/],
  ])('cannot be called %s', (name, reason) => {
    expect(withNameChanged(scenario, ['parameters', 'a'], name)).toMatch(reason);
  });

  it('is known to be used in cells and lines', () => {
    expect(usesIn(scenario)('w').map(({ path }) => path)).toEqual([
      ['tables', 'a', 0, 'b'],
      ['model', 2],
    ]);
  });

  it('leaves one text as one text, with its line ends', () => {
    const text = game('let x = a\r\n# a\r\nlet y = sum(a for a in 1..a)', { parameters: { a: 2 } });
    expect(withNameChanged(text, ['parameters', 'a'], 'n').model).toBe(
      'let x = n\r\n# a\r\nlet y = sum(a for a in 1..n)',
    );
  });

  const small = game(['player P', 'choose q >= b', 'maximize - w', '  * q - b^2*exp(w - 3) - c["A"].x*q^2'], {
    parameters: { b: -2 },
    shocks: [uniform('w')],
    tables: { c: [{ name: 'A', x: '5 + b + 2*w' }] },
  });

  it('leaves its value when it is removed', () => {
    expect(expanded(withoutParameter(small, 'b').scenario)).toEqual(expanded(small));
    const { model, tables } = withoutShocksAt(small, [0]).scenario;
    expect([...model.slice(2), tables.c[0].x]).toEqual([
      'maximize - 0',
      '  * q - b^2*exp(0 - 3) - c["A"].x*q^2',
      '5 + b',
    ]);
  });

  it('is shifted for a positive shape, and shifted back', () => {
    const positive = withShockReshaped(small, 0, 'lognormal');
    expect(positive.model[2]).toBe('maximize - (w - 1)');
    expect(withShockReshaped(positive, 0, 'uniform')).toEqual(small);
  });

  it('is moved by the tornado in rules and cells', () => {
    const moved = shockMoves(small)[0].at(0.5);
    expect([moved.model[2], moved.tables.c[0].x]).toEqual(['maximize - (1*w + 0.5)', '5 + b + 2*(1*w + 0.5)']);
  });
});

describe('tables', () => {
  const sweep = (input, outcome) => ({ vary: [{ input, from: 1, to: 2, points: 2 }], outcome });
  const model = game(
    [
      'let a[p in plants, n in nodes] = nodes[p.node].load + p.load + previous(n).load + a["A", "A"]',
      'let b = sum(if(n = "A", n.load, 0) for n in nodes) + sum(n.load for n in plants if n.owner = "A"',
    ],
    {
      tables: {
        plants: [{ name: 'A', node: 'A', owner: 'A', load: 1 }],
        nodes: [
          { name: 'A', load: 2 },
          { name: 'B.1', load: 3 },
        ],
      },
    },
  );
  const scenario = {
    ...model,
    sweeps: [sweep('tables.nodes.A.load#2', 'figures.a[A,A]'), sweep('tables.nodes.B.1.load', 'figures.b')],
    comparisons: [{ change: 'baseline', scenario: model }],
  };
  const studies = ({ sweeps }) => sweeps.flatMap(({ vary, outcome }) => [vary[0].input, outcome]);

  it('tells the columns that are calculated with from labels', () => {
    expect([...formulaColumns(scenario)].map(([table, columns]) => [table, ...columns])).toEqual([
      ['plants', 'load'],
      ['nodes', 'load'],
    ]);
  });

  it("renames only one table's column, in quotes if it needs them", () => {
    const after = renameColumn(scenario, 'nodes', 'load', 'peak load');
    expect(after.model).toEqual([
      'let a[p in plants, n in nodes] = nodes[p.node]."peak load" + p.load + previous(n)."peak load" + a["A", "A"]',
      'let b = sum(if(n = "A", n."peak load", 0) for n in nodes) + sum(n.load for n in plants if n.owner = "A"',
    ]);
    expect(after.tables.plants).toBe(scenario.tables.plants);
    expect(studies(after)).toEqual([
      'tables.nodes.A.peak load#2',
      'figures.a[A,A]',
      'tables.nodes.B.1.peak load',
      'figures.b',
    ]);
    expect(columnNameFault(scenario, 'plants', 'owner')).toMatch(/taken/);
  });

  it('renames a row wherever the rules match it', () => {
    const after = renameRows(scenario, 'nodes', new Map([[0, 'North']]));
    expect(after.model.join('\n').match(/"\w+"/g)).toEqual(['"A"', '"North"', '"North"', '"A"']);
    expect(after.tables.plants).toEqual([{ name: 'A', node: 'North', owner: 'A', load: 1 }]);
    expect(studies(after).slice(0, 2)).toEqual(['tables.nodes.North.load#2', 'figures.a[A,North]']);
    expect(after.comparisons[0].scenario).toEqual({ ...model, model: after.model, tables: after.tables });
  });

  it('moves no pointer to a name that two rows would have, and lets rows swap names', () => {
    const pointer = (...names) => renameRows(scenario, 'nodes', new Map(names.entries())).tables.plants[0].node;
    expect([pointer('B.1'), pointer('B.1', 'A')]).toEqual(['A', 'B.1']);
  });

  it('renames a table and a let in saved studies and baselines', () => {
    const after = renamed(renameTable(scenario, 'nodes', 'buses'), 'a', 'flow');
    expect(studies(after).slice(0, 2)).toEqual(['tables.buses.A.load#2', 'figures.flow[A,A]']);
    expect(after.comparisons[0].scenario).toEqual({ ...model, model: after.model, tables: after.tables });
  });
});

describe('any new name that is accepted', () => {
  /** So few that most games have words of several kinds that are spelt alike. */
  const POOL = [...'abcdefghijkl', 'E', 'sum', 'start', 'to', 'row', 'é'];
  const distinct = (count) => fc.shuffledSubarray(POOL, { minLength: count, maxLength: count });
  const games = fc
    .tuple(distinct(7), distinct(2), distinct(4), distinct(4), distinct(3), distinct(2))
    .map(([[a, n, w, q, price, total, toll], [T, U], [cost, node, load, kind], [r1, r2, s1, s2], [i, j, k], [P, C]]) =>
      game(
        [
          `let ${total} = sum(${q}[${i}] for ${i} in ${T}) + sum(${j}*${a} for ${j} in 1..${n})  # ${a} ${q}`,
          `leader ${C}`,
          `  choose ${toll} >= 0, start ${a}`,
          `  maximize ${toll}*${total} + ${q}["${r1}"] - ${U}["${s2}"].${load}*shadow(${C}["${r2}"])`,
          `follower ${P}[${i} in ${T}]`,
          `  choose ${q}[${i}] >= 0, <= ${U}[${i}.${node}].${load}`,
          `  subject to ${C}[${i}]: ${q}[${i}] <= next(${i}).${cost} + if(${i}.${node} = "${s1}", ${i}, next(${i})).${cost}`,
          `    + sum(${k}.${load} for ${k} in ${U}, ${j} in ${T} if ${j}.${node} = ${k} and "${s1}" != ${k})`,
          `  maximize (${price}[if(${i} = "${r2}", "${s1}", ${i}.${node})] - ${i}.${cost} - ${i}.${load})*${q}[${i}]`,
          `let ${price}[${i} in ${U}] = ${i}.${load} + ${w} - ${total}`,
          `  + sum(2 for ${j} in ${T}.${kind} if ${j} = "${a}")`,
        ],
        {
          parameters: { [a]: 3, [n]: 2 },
          shocks: [uniform(w)],
          tables: {
            [T]: [
              { name: r1, [cost]: a, [node]: s2, [load]: 5, [kind]: a },
              { name: r2, [cost]: `7 + ${w}`, [node]: s1, [load]: `2*${n}`, [kind]: r1 },
            ],
            [U]: [
              { name: s1, [load]: 11, [cost]: 0 },
              { name: s2, [load]: `13 + ${a}`, [cost]: 0 },
            ],
          },
        },
      ),
    );
  const isValid = (scenario) => !(unlessInvalid(() => resolve(scenario)) instanceof Error);
  const anyPlace = fc.nat(10_000);

  it('leaves the expanded game the same', () => {
    let accepted = 0;
    const edits = fc.array(fc.tuple(anyPlace, fc.constantFrom(...POOL, 'fresh', 'two words', 'if', '7')), {
      minLength: 8,
      maxLength: 8,
    });
    const holds = (scenario, tried) => {
      const before = expanded(scenario);
      const { words } = readRules(scenario.model);
      const named = words.flatMap(({ role }, k) =>
        ['sign', 'keyword', 'function', 'number', 'comment'].includes(role) ? [] : k,
      );
      for (const [pick, to] of tried) {
        const place = named[pick % named.length];
        const [table, rows] = Object.entries(scenario.tables)[pick % 2];
        const after =
          words[place].role !== 'text'
            ? renamerOf(scenario, place)(to)
            : rows.some(({ name }) => name === to) || renameRows(scenario, table, new Map([[(pick >> 1) % 2, to]]));
        if (typeof after !== 'object' || after === scenario) continue;
        accepted++;
        expect(expanded(after)).toEqual(before);
      }
    };
    fc.assert(fc.property(games.filter(isValid), edits, holds), { seed: 24, numRuns: 100 });
    expect(accepted).toBeGreaterThan(400);
  });

  it.each(['grid-bid', 'logit-merger', 'battery', 'research'])(
    'leaves %s the same when all its names change',
    (name) => {
      let scenario = example(name);
      const before = expanded(scenario);
      for (let place = 0; place < readRules(scenario.model).words.length; place++)
        if (!/^new\d|^name$/.test(readRules(scenario.model).words[place].name))
          scenario = renamerOf(scenario, place)?.(`new${place}`) ?? scenario;
      for (const [table, rows] of Object.entries(scenario.tables ?? {}))
        scenario = renameRows(scenario, table, new Map(rows.map((_, k) => [k, `${table} "${k}"`])));
      expect(
        readRules(scenario.model).words.filter(({ role, name }) => role === 'name' && !name.startsWith('new')),
      ).toEqual([]);
      expect(expanded(scenario)).toEqual(before);
    },
  );
});
