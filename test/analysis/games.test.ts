import { describe, expect, it } from 'vitest';
import { studyConvergence, sweep, tornado } from '../../src-core';
import { freshComparisons } from '../../src-core/analysis/compare/fresh-comparisons';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { settled } from '../../src-core/analysis/edits/settle';
import { inputsOf } from '../../src-core/analysis/inputs/inputs';
import { findMeasure, measuresOf } from '../../src-core/analysis/measures/measures';
import { suggestedSweeps } from '../../src-core/analysis/sweep/suggested-sweeps';
import { block, exported, report, shown } from '../report/reading';
import { expectNear, problemsOf, solved, uniform } from '../support/scenarios';

const firms = [
  { name: 'A', owner: 'A', cost: 10, capacity: '', saving: 0, zone: 1 },
  { name: 'B', owner: 'B', cost: '2*8 + w', capacity: 90, saving: 0, zone: 2 },
  { name: 'C', owner: 'C', cost: 22, capacity: 90, saving: 0, zone: 2 },
];
/** The price is (a + the costs)/4 = 37. */
const cournot = {
  format: 1,
  kind: 'game',
  parameters: { a: 100 },
  shocks: [uniform('w')],
  tables: { firms },
  model: [
    'let price = a - sum(q[f] for f in firms if f.zone != 9) # Price (€)',
    'player Firm[o in firms.owner]',
    '  choose q[f in firms if f.owner = o] >= 0, <= f.capacity # Output (t)',
    '  subject to limit[o]: sum(q[f] for f in firms if f.owner = o) <= 80',
    '  maximize sum((price - (1 - f.saving)*f.cost)*q[f] for f in firms if f.owner = o)',
  ],
};
const range = (input, from, to, points = 2) => ({ input, from, to, points });
const prices = (scenario, ...vary) => sweep(scenario, { vary }).points.map(({ result }) => result.game.figures.price);
const withRows = (scenario, rows) => ({ ...scenario, tables: { firms: rows } });

describe('the inputs of a game', () => {
  it('are its parameters, shocks and cells, but no label', () => {
    const ids = inputsOf(cournot).map(({ id }) => id);
    expect(ids).toEqual(expect.arrayContaining(['a', 'shocks.w.max', 'tables.firms.A.cost', 'tables.firms.B.cost#2']));
    expect(ids.filter((id) => /owner|name/.test(id))).toEqual([]);
  });

  it('are swept: a cell, a number in one, a whole formula, an empty cell and a whole column', () => {
    expectNear(prices(cournot, range('tables.firms.A.cost', 10, 14)), [37, 38]);
    expectNear(prices(cournot, range('tables.firms.B.cost#2', 8, 10)), [37, 38]);
    expectNear(prices(cournot, range('tables.firms.B.cost', 16, 20)), [37, 38]);
    expectNear(prices(cournot, range('tables.firms.A.capacity', 0, 3)), [46, 45]);
    expectNear(prices(cournot, range('tables.firms.*.cost', 1, 0.5)), [37, 31]);
  });

  it('suggest the nearest cell', () => {
    expect(problemsOf(() => prices(cournot, range('tables.firms.A.cots', 1, 2)))[0].message).toContain(
      '"tables.firms.A.cost"',
    );
  });

  it('are ranked cell by cell, or in a long table column by column, and never where they are only tested', () => {
    const { ranking, base } = tornado(cournot);
    const swings = Object.fromEntries(ranking.map(({ input, swing }) => [input, swing]));
    expectNear([base, swings.a, swings['tables.firms.C.cost']], [37, 5, 1.1]);
    expect(swings['shocks.w.level']).toBeGreaterThan(0);
    expect(Object.keys(swings).filter((id) => /zone|\*/.test(id))).toEqual([]);

    const many = Array.from({ length: 19 }, (_, k) => ({ ...firms[0], name: `F${k}`, owner: `F${k}` }));
    const ofTable = tornado(withRows(cournot, many)).ranking.filter(({ input, swing }) => input !== 'a' && swing > 0);
    expect(ofTable.map(({ input }) => input)).toEqual(['tables.firms.*.cost']);
    expectNear(ofTable[0].swing, (2 * 19) / 20);
  });

  it('move by whole numbers where they end a range', () => {
    const model =
      'let price = 100 - sum(q[i] for i in 1..n)\nplayer F[i in 1..n]\nchoose q[i] >= 0\nmaximize price*q[i]';
    const counted = { format: 1, kind: 'game', parameters: { n: 4 }, model };
    const [{ lower, higher }] = tornado(counted).ranking;
    expectNear([lower.outcome, higher.outcome], [100 / 4, 100 / 6]);
    expect(suggestedSweeps(counted)[0].spec.vary).toEqual([range('n', 1, 8, 8)]);
  });

  it('are followed by a saved sweep when a row is renamed, or one before it goes', () => {
    const varied = (before, rows) => settled(before, withRows(before, rows)).sweeps[0].vary[0].input;
    const named = { ...cournot, sweeps: [{ vary: [range('tables.firms.C.cost', 1, 2)] }] };
    expect(varied(named, firms.with(2, { ...firms[2], name: 'Z' }))).toBe('tables.firms.Z.cost');
    const rows = [{ cost: 1 }, { cost: 2 }, { cost: 3 }];
    const numbered = () => ({ ...withRows(cournot, rows), sweeps: [{ vary: [range('tables.firms.2.cost', 1, 2)] }] });
    expect(varied(numbered(), rows.slice(1))).toBe('tables.firms.1.cost');
    expect(varied(numbered(), rows.toSpliced(1, 1))).toBe('');
  });
});

describe('the outcomes of a game', () => {
  it('are all that its answer has, the labelled first', () => {
    const answer = solved(cournot);
    const read = (id) => findMeasure(cournot, id, []).of(answer);
    const ids = [undefined, 'variables.q[A]', 'q[A]', 'players.Firm[A].objective', 'shadowPrices.limit[A]'];
    expectNear(ids.map(read), [37, 27, 27, 27 ** 2, 0]);
    expect(
      measuresOf(cournot)
        .map(({ label }) => label)
        .slice(0, 2),
    ).toEqual(['Price', 'Output [A]']);
    expect(problemsOf(() => read('objective'))[0].message).toContain('There is no outcome "objective"');
    expect(problemsOf(() => read('prise'))[0].message).toContain('Did you mean "price"?');
  });

  it('give way to a fault in the rules', () => {
    const broken = { ...cournot, model: ['let price = ('] };
    expect(measuresOf(broken)).not.toEqual([]);
    expect(problemsOf(() => findMeasure(broken, 'variables.q[A]', []))[0].path).toEqual(['model', 0]);
  });

  it('are charted in a sweep with their units, and are all in its CSV', () => {
    const found = report({ ...cournot, sweeps: [{ vary: [range('a', 100, 140, 3)] }] });
    expect(block(found, 'sweep-1-chart').y.label).toBe('Price (€)');
    expect(block(found, 'sweep-1-of-q').series.flatMap(({ label }) => label ?? [])).toEqual(['A', 'B', 'C']);
    expect(block(found, 'sweep-1-of-price')).toBeUndefined();
    expectNear(exported(found, 'sweep-1', 'players.Firm[C].objective'), [15 ** 2, 20 ** 2, 25 ** 2]);
  });

  it('mark where a choice reaches its bound, and where a constraint starts to bind', () => {
    const regimes = (vary) => block(report({ ...cournot, sweeps: [{ vary: [vary] }] }), 'sweep-1-regimes').items;
    expect(regimes(range('tables.firms.C.capacity', 20, 10))).toEqual(['Between 20 and 10: q[C] is on a bound.']);
    expect(regimes(range('a', 300, 320))).toEqual(['Between 300 and 320: limit[A] binds.']);
  });

  it('converge with the sample', () => {
    const { curves } = studyConvergence(cournot);
    expect(curves[0].fit.rate).toBeCloseTo(0.5, 0);
    expect(curves[1].fit.rate).toBeGreaterThan(0.9);
  });
});

describe('a comparison of games', () => {
  it('merges owners, and sets their objectives together against the new one', () => {
    expect(freshComparisons(cournot)).toEqual([{ name: 'Merger', spec: { change: 'merger', firms: ['A', 'B'] } }]);
    const found = report({ ...cournot, comparisons: [{ change: 'merger', firms: ['A', 'B'], savings: 0.3 }] });
    // Only A's plant runs, at a cost of 7: the price is (100 + 7 + 22)/3.
    expect(block(found, 'comparison-1-finding').items.slice(0, 2)).toEqual([
      'Price would rise by 6 € and output would fall by 21 t for B (the largest change).',
      'The objective goes from 1,170 for Firm A and Firm B together to 1,296 for Firm A + B.',
    ]);
    expect(shown(found, 'comparison-1-players', 'change')).toEqual(['–', '–', '216', '–']);
  });

  it('lists the cells, rows and lines that differ from a baseline', () => {
    const edited = withRows({ ...cournot, model: [...cournot.model, 'let more = 1'] }, [
      { ...firms[0], cost: 13 },
      firms[1],
    ]);
    const found = report({ ...edited, comparisons: [{ change: 'baseline', scenario: cournot }] });
    expect(block(found, 'comparison-1-edits').rows.map((row) => row.map(({ text }) => text))).toEqual([
      ['A, cost', '10', '13'],
      ['Row C of firms', 'present', 'absent'],
      ['The line "let more = 1"', 'absent', 'present'],
    ]);
    expectNear(exported(found, 'comparison-1-figures', 'change')[0], 43 - 37);
  });

  it.each([
    [{ change: 'exit', firm: 'A' }, '"exit"'],
    [{ change: 'tax', perUnit: 1 }, '"tax"'],
    [{ change: 'merger', firms: ['A', 'B'], leads: true }, 'who leads'],
    [{ change: 'merger', firms: ['A', 'B'], savings: 2 }, 'fraction'],
    [{ change: 'merger', firms: ['A', 'Z'] }, '"Z"'],
  ])('refuses %j by name', (spec, words) => {
    expect(problemsOf(() => sidesOf(cournot, spec))[0].message).toContain(words);
  });
});
