import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { linesOf } from '../../../src-core/game/language/parse';
import { resolve } from '../../../src-core/scenario/resolve';
import { declarationsOf } from '../../../src-core/scenario/resolve-game';
import { InputError, unlessInvalid } from '../../../src-core/support/errors';
import { LIMITS } from '../../../src-core/support/limits';
import { faultOf, gameFile, SOMEONE, TABLES } from './expanding';

const SHOCK = { shocks: [{ name: 'w', distribution: 'uniform', min: 0, max: 2 }] };

/** The faults of rules whose lines are parted by "|", each as its line, the text that it points at, and its message. */
function faultsIn(rules, rest = SHOCK) {
  const model = [...rules.split('|'), ...SOMEONE];
  return faultOf(model, rest).problems.map(({ path, span, message }) => [
    path[1] + 1,
    model[path[1]].slice(span.start, span.end),
    message,
  ]);
}

describe('a fault in the rules has its line, its place and its cause', () => {
  it.each([
    ['let x = (1 +|2', 1, '(', /never closed/],
    ['let x = nodes["A").load', 1, '[', /"]" is missing/],
    ['let x = 2 c', 1, 'c', /operator is missing/],
    ['let x = if(c = "A, 1, 2)', 1, '"', /never closed/],
    ['let x = summ(1 for t in hours)', 1, 'summ', /"sum"/],
    ['let x = sum(c)', 1, ')', /what the sum runs over/],
    ['let x = (c > 1)*2', 1, 'c > 1', /if\(condition, 1, 0\)/],
    ['let in = 1', 1, 'in', /cannot be a name/],
    ['Let x = 1', 1, 'Let', /Did you mean "let"/],
    ['player P|choose x >= 0|maximze x', 3, 'maximze', /Did you mean "maximize"/],
    ['player P|choose x >= 0 <= 1|maximize x', 2, '<=', /comma between attributes/],
    ['player P|choose x|subject to x < 1|maximize x', 3, '<', /A constraint has <=/],
    ['equilibrium x: x = 1', 1, '=', /one formula/],
    ['choose x', 1, 'choose', /belongs to a player/],
    ['player P|choose x', 1, 'P', /no objective/],
    ['player P|maximize z', 1, 'P', /chooses nothing/],
    ['player P|choose x|maximize x|minimize x', 4, 'minimize', /objective, on line 3/],
    ['player P[t in 1..2]|choose x|maximize x', 2, 'x', /both P\[1\] and P\[2\].*x\[t\]/],
    ['let x = 1|let x = 2', 2, 'x', /declared on line 1/],
    ['let c = 1', 1, 'c', /name of a parameter/],
    ['let w = 1', 1, 'w', /name of a shock/],
    ['let nodes[t in hours] = 1', 1, 'nodes', /name of a table/],
    ['let x = sum(c*2 for c in 1..2)', 1, 'c', /both an index here and a parameter/],
    ['let x[t in hours, t in nodes] = 1', 1, 't', /stands twice/],
    ['let a = b|let b = d|let d = 2*a|let e = a', 1, 'a', /"a" is defined by itself, through "b" and "d"/],
    ['let s[t in hours] = s[previous(t)]', 1, 's', /"s\[1\]" is defined by itself/],
    ['let price = 1|let x = prize', 2, 'prize', /Did you mean "price"/],
    ['let x = sum(load for n in nodes)', 1, 'load', /write n\.load/],
    ['let x = sum(1 for p in plant)', 1, 'plant', /Did you mean "plants"/],
    ['let x = sum(p.cots for p in plants)', 1, 'cots', /Did you mean "cost"/],
    ['let x = plants["Kilm"].cost', 1, 'plants["Kilm"]', /Did you mean "Kiln"/],
    ['let x = sum(p for p in plants)', 1, 'p', /row "Mill".*p\.row/],
    ['let x = sum(1 for p in plants if p.owner = North)', 1, 'North', /in quotes/],
    ['player P[n in nodes]|choose x[n]|maximize x[n]|let y = n.load', 4, 'n', /A player's index/],
    ['let s[t in 1..3] = t|let x = sum(s[t - 1] for t in 1..3)', 2, 's', /no s\[0\]/],
    ['let s[t in 1..3] = t|let x = s', 2, 's', /1 index on line 1, but has no index/],
    ['let x = sum(1 for t in 1..T/2)', 1, 't', /whole numbers.*1\.5/],
    ['let x = if(z > 0, 1, 2)', 1, 'z', /"z" is a variable/],
    ['let x = if(w > 0, 1, 2)', 1, 'w', /depends on a shock/],
    ['let x = sum(1 for p in plants if p.cost)', 1, 'p.cost', /compares/],
    ['let x = max(t for t in 1..0)', 1, 'max(t for t in 1..0)', /no value/],
    ['equilibrium x >= c, <= 1: x', 1, 'x', /cross.*5.*1/],
    ['equilibrium x <= z: x', 1, '<=', /cannot depend on a variable/],
    ['equilibrium x start z: x', 1, 'start', /cannot depend on a variable/],
    ['let y = z/(c - 5)|equilibrium x: x*y', 2, 'x*y', /no finite value/],
    ['leader L|choose x|subject to cap: x <= 1|maximize shadow(cap)', 4, 'cap', /binds the leader L/],
    ['player P|choose x|subject to cap: x <= 1|maximize shadow(cpa)', 4, 'cpa', /no constraint named "cpa".*cap/],
    ['player P|choose x after w and z|maximize x', 2, 'z', /Only a shock can be seen, and "z" is a variable/],
    ['player P|choose x after shock|maximize x', 2, 'shock', /Unknown name "shock".*after shocks/],
    ['player P|choose x after c + w|maximize x', 2, 'c + w', /A formula cannot be seen/],
    ['player P[p in plants]|choose x[p] after p|maximize x[p]', 2, 'p', /A row cannot be seen/],
    ['equilibrium x <= w: x', 1, '<=', /a shock that it does not see/],
    ['player P|choose x|maximize cvar(x*w, 0)', 3, 'cvar(x*w, 0)', /above 0 and at most 1, but this is 0/],
    ['player P|choose x|maximize cvar(x*w, c)', 3, 'cvar(x*w, c)', /this is 5. For 5%, write 0.05/],
    ['player P|choose x|maximize cvar(x*w, w)', 3, 'cvar(x*w, w)', /cannot depend on a variable or a shock/],
    ['player P|choose x|minimize cvar(x*w, 0.1)', 3, 'cvar(x*w, 0.1)', /best states.*minimize -cvar\(-cost/],
    ['let r = cvar(z*w, 0.1)|player P|choose x|maximize x - r', 1, 'cvar(z*w, 0.1)', /"P" would mind only its best/],
    ['player P|choose x|maximize z*cvar(x*w, 0.1)', 3, 'cvar(x*w, 0.1)', /fixed weight/],
    ['player P|choose x|minimize cvar(x*w, 0.1)*cvar(w, 0.2)', 3, 'cvar(x*w, 0.1)', /fixed weight/],
    ['let r = cvar(z*w, 0.1)|let s = cvar(r + w, 0.2)', 2, 'cvar(r + w, 0.2)', /within another/],
    ['player P|choose x|subject to cvar(x*w, 0.2) >= 1|maximize x', 3, 'cvar(x*w, 0.2)', /choose v.*\/0.2 >= floor/],
    ['let r = cvar(z*w, 0.1)|equilibrium x: x - r', 1, 'cvar(z*w, 0.1)', /only in an objective.*line 2/],
  ])('%s', (rules, line, text, message) => {
    expect(faultsIn(rules)).toEqual([[line, text, expect.stringMatching(message)]]);
  });

  it('and all are shown at once, without those that follow from them', () => {
    const faults = faultsIn(
      'let a = nope|let b = a + e|let e = (|player P[n in nods]|choose x[n]|maximize x[n] + b|let f = x["A"] + T.x',
    );
    expect(faults.map(([line]) => line)).toEqual([1, 3, 4]);
  });

  it('also where the rules are one text', () => {
    expect(faultOf(`${SOMEONE.join('\n')}\r\n\nlet x = y`).message).toMatch(
      /^model, line 5, character 9: Unknown name "y"/,
    );
  });

  it('as when commas in names would give two members one name', () => {
    const tables = { a: [{ name: 'x,y' }, { name: 'x' }], b: [{ name: 'z' }, { name: 'y,z' }] };
    expect(faultsIn('let q[i in a, j in b] = 1', { tables })).toEqual([
      [1, 'q', expect.stringMatching(/"q\[x,y,z\]".*commas/)],
    ]);
  });
});

describe('a fault in a cell names its table, row and column', () => {
  it.each([
    ['cost', 'cheap', 'sum(p.cost for p in plants)', /"cheap" is neither/],
    ['cost', '1/0', 'sum(p.cost for p in plants)', /no finite value/],
    ['cost', 'z', 'sum(p.cost for p in plants)', /Unknown name "z"/],
    ['cost', '', 'sum(p.cost for p in plants)', /empty/],
    ['owner', ' ', 'sum(1 for o in plants.owner)', /empty/],
    ['node', 'b', 'sum(nodes[p.node].load for p in plants)', /no row "b"\. Did you mean "B"/],
    ['node', 'b', 'sum(y[p.node] for p in plants)', /no y\[b\]\. Did you mean "B"/],
  ])('%s of %j in %s', (column, cell, formula, message) => {
    const plants = TABLES.plants.with(1, { ...TABLES.plants[1], [column]: cell });
    const model = ['let y[n in nodes] = 1', `let x = ${formula}`, `let again = ${formula}`, ...SOMEONE];
    const { problems } = faultOf(model, { tables: { ...TABLES, plants } });
    expect(problems).toMatchObject([
      { path: ['tables', 'plants', 1, column], message: expect.stringMatching(message) },
    ]);
    expect(problems[0].message).toContain(
      `Line 2 reads this cell: row "Kiln", column "${column}" of the table "plants"`,
    );
  });

  it('as does a repeated name', () => {
    const { problems } = faultOf(SOMEONE, { tables: { t: [{ name: 'A' }, {}, { name: '2' }] } });
    expect(problems).toMatchObject([
      { path: ['tables', 't', 2, 'name'], message: expect.stringMatching(/Rows 2 and 3/) },
    ]);
  });
});

describe('a limit is refused by name', () => {
  it.each([
    ['members', 'let x[i in 1..1e5, j in 1..1e5] = 1'],
    ['members', 'let x = sum(1 for i in 1..1e15)'],
    ['expansionSteps', 'let x = sum(1 for i in 1..1e5, j in 1..1e5 if i + j = 7)'],
    ['expansionSteps', 'let x[i in 1..1e4] = sum(z^i*j for j in 1..1e4)'],
    ['expansionSteps', 'let x = sum(sum(sum(i*j*k for k in 1..500) for j in 1..500) for i in 1..500)'],
    ['variables', 'equilibrium x[i in 0..1e5]: 1'],
    ['formulaNesting', `let x = if(${'not '.repeat(300)}c = 1, 1, 2)`],
    ['formulaNesting', `let x = ${'x['.repeat(300)}`],
    ['formulaNesting', `let x = c${'.c'.repeat(300)}`],
    ['operations', 'let x = sum(exp(sin(cos(exp(sin(cos(z/(i + j/7919))))))) for i in 1..700, j in 1..700)'],
    ['ruleLines', '|'.repeat(LIMITS.ruleLines)],
  ])('%s, in case %#', (limit, rules) => {
    expect(faultsIn(rules).map(([, , message]) => message.replaceAll(',', ''))).toEqual([
      expect.stringContaining(` ${LIMITS[limit]}`),
    ]);
  });
});

describe('whatever is typed', () => {
  const SOUND = `let price [ n in nodes ] = shadow ( balance [ n ] ) + E ( w * tax ) # Price
leader State
choose tax >= 0 , <= max ( p . cost for p in plants ) , start c
minimize sum ( price [ n ] ^ 2 for n in nodes if n != "A" or not n . load > 6 )
follower Firm [ o in plants . owner ]
choose q [ p in plants , t in 1 .. T if p . owner = o ] >= 0 , <= p . capacity
maximize sum ( if ( t = 1 , tax , nodes [ p . node ] . load ) * q [ p , previous ( t ) ] for p in plants , t in 1 .. T if p . owner = o )
player Grid
choose flow [ n in nodes ]
subject to balance [ n in nodes ] : flow [ n ] = n . load
minimize flow [ "A" ] / 2
equilibrium rent <= 9 : rent - log ( hours [ T - 1 ] . level )`
    .replaceAll('\n', ' \n ')
    .split(' ');
  const word = fc.oneof(
    { weight: 8, arbitrary: fc.constantFrom(...SOUND) },
    fc.constantFrom(
      '""',
      '"',
      '1e999',
      '0',
      '-1',
      'after',
      'cvar',
      'and',
      '__proto__',
      'constructor',
      'name',
      'row',
      '\r',
    ),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const edit = fc.tuple(fc.nat(SOUND.length), fc.nat(2), fc.array(word, { maxLength: 2 }));
  const edited = fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((words, [at, count, others]) => words.toSpliced(at, count, ...others), SOUND));

  it('is a game, or is refused at places that exist', () => {
    expect(resolve(gameFile(SOUND.join(' '), SHOCK)).game.players).toHaveLength(4);
    fc.assert(
      fc.property(fc.oneof({ weight: 5, arbitrary: edited }, fc.array(word, { maxLength: 30 })), (words) => {
        const scenario = gameFile(words.join(' '), SHOCK);
        const [model, declared] = [unlessInvalid(() => resolve(scenario)), declarationsOf(scenario)];
        if (model instanceof InputError) {
          const lines = linesOf(scenario.model);
          for (const { path, span } of model.problems.filter(({ path }) => path[0] === 'model' && path.length > 1))
            expect(span.start >= 0 && span.start < span.end && span.end <= lines[path[1]].length).toBe(true);
          return;
        }
        const { variables, players, equilibrium } = model.game;
        const owned = [
          ...players.flatMap((player) => player.variables),
          ...equilibrium.map(({ variable }) => variable),
        ];
        const listed = declared.flatMap(({ kind, members }) => (kind === 'variable' ? members : []));
        expect(owned.toSorted((a, b) => a - b)).toEqual(listed.map((_, k) => k));
        expect(variables.every(({ lower, start, upper }) => lower <= start && start <= upper)).toBe(true);
      }),
      { seed: 1, numRuns: 800 },
    );
  });
});
