import { describe, expect, it } from 'vitest';
import { reportOf, solve } from '../../src-core';
import { abridged } from '../../src-core/report/abridged';
import { toCsv } from '../../src-core/report/formats/csv';
import { toLatex } from '../../src-core/report/formats/latex';
import { isChart } from '../../src-core/report/model';
import { example, expectNear, solved, uniform } from '../support/scenarios';
import { csvRows } from '../support/tools';
import { block, blocksOf, exported, report, shown } from './reading';

const game = (model, tables, extra) => ({ format: 1, kind: 'game', tables, model, ...extra });
const firms = [
  { name: 'A', cost: 10 },
  { name: 'B', cost: 40 },
];
/** Outputs of 40 and 10, at a price of 50. */
const cournot = (price = '', output = '') => [
  `let price = 100 - sum(q[f] for f in firms) ${price}`,
  'player Firm[f in firms]',
  `  choose q[f] >= 0 ${output}`,
  '  maximize (price - f.cost)*q[f]',
];
const chartsIn = (found) => blocksOf(found).filter(isChart);
const keyFigures = ({ keyFigures: figures }) => figures.map(({ label, cell, unit }) => [label, cell.text, unit]);

describe("a game's answer", () => {
  it('leads with what is labelled, in its units', () => {
    const found = report(game(cournot('# Price (€/t)', '# Output (t)'), { firms }));
    expect(found.headline).toBe('In equilibrium, price would be 50 €/t and output from 10 t (B) to 40 t (A).');
    expect(keyFigures(found)).toEqual([
      ['Price', '50', '€/t'],
      ['Output [A]', '40', 't'],
      ['Output [B]', '10', 't'],
    ]);
    expect(block(found, 'q-chart')).toMatchObject({ kind: 'bars', labels: ['A', 'B'], x: { label: 'Output (t)' } });
  });

  it('goes by the names in the rules where nothing is labelled', () => {
    const found = report(game(cournot(), { firms }));
    expect(found.headline).toBe('In equilibrium, "q" would be from 10 (B) to 40 (A) and "price" 50.');
    expect(shown(found, 'by-firms', 'q')).toEqual(['40', '10']);
  });

  it('keeps the capital of a name or an abbreviation', () => {
    const model = [
      ...cournot('# HHI price'),
      'let own = q["A"] # Acme\'s output',
      'let all = 100 - price # Total output',
    ];
    const rows = [{ name: 'Acme', cost: 10 }, firms[1]];
    expect(report(game(model.join('\n').replace('"A"', '"Acme"'), { firms: rows })).headline).toBe(
      "In equilibrium, HHI price would be 50, Acme's output 40 and total output 50.",
    );
  });

  it('gives one table to all that shares an index, shadow prices too, and leaves a gap for a missing member', () => {
    const model = [...cournot(), 'subject to limit[f]: q[f] <= 30', 'let large[f in firms if f.cost < 20] = 2*q[f]'];
    const found = report(game(model, { firms }));
    expect(block(found, 'by-firms').columns.map(({ key }) => key)).toEqual(['member', 'q', 'large', 'shadow(limit)']);
    expect(shown(found, 'by-firms', 'large')).toEqual(['60', '–']);
    expectNear(exported(found, 'by-firms', 'shadow(limit)'), [100 - 15 - 60 - 10, 0]);
  });

  it('draws lines over hours, and shares an axis only between figures of one unit and like size', () => {
    const found = reportOf(example('battery'), solved(example('battery')));
    const legends = chartsIn(found).map(({ kind, y, series }) => [kind, y.label, series.map(({ label }) => label)]);
    expect(legends).toEqual([
      ['plot', 'Price (€/MWh)', [undefined]],
      ['plot', 'MW', ['Charging', 'Discharging']],
      ['plot', 'Stored (MWh)', [undefined]],
      ['plot', 'Output (MW)', ['Nuclear', 'Coal', 'Gas']],
    ]);
    expect(block(found, 'by-generators-hours').columns.map(({ label }) => label)).toEqual([
      'Hours',
      'Nuclear',
      'Coal',
      'Gas',
    ]);
    const sized = ['let small[t in hours] = t.row # Small (MW)', 'let large[t in hours] = 100*t.row # Large (MW)'];
    const apart = report(game([...cournot(), ...sized], { firms, hours: [{ a: 1 }, { a: 1 }, { a: 1 }] }));
    expect(chartsIn(apart).map(({ title }) => title)).toEqual(expect.arrayContaining(['Small', 'Large']));
  });

  it('says of each player whether its best response was proved, and repeats a search on the first page', () => {
    const scenario = game(cournot(), { firms });
    const answer = solved(scenario);
    expect(shown(reportOf(scenario, answer), 'players', 'bestResponse')).toEqual(['proved: convex', 'proved: convex']);
    expect(reportOf(scenario, answer).caveats).toEqual([]);
    const players = answer.game.players.with(1, { ...answer.game.players[1], bestResponse: 'search', gain: 7 });
    const doubted = reportOf(scenario, { ...answer, status: 'approximate', game: { ...answer.game, players } });
    expect(doubted.headline).toMatch(/^Approximately, /);
    expect(shown(doubted, 'players', 'gain')).toEqual(['none', '7']);
    expect(doubted.caveats.join()).toMatch(/no better choice for Firm\[B\], but did not prove/);
  });

  it('shows as zero a sum that cancels but for rounding, and keeps a figure that is merely small', () => {
    const model = [
      ...cournot(),
      'let gap = 0.1*q["A"] + 0.2*q["A"]*price/50 - 0.1*q["B"] - 11',
      'let small = 1e-20*price',
    ];
    const found = report(game(model, { firms }));
    expect(shown(found, 'figures', 'value')).toEqual(['50', '0', '5e-19']);
    expect(solved(game([...cournot(), 'let loss = -price'], { firms })).game.figures.loss).toBe(-50);
    const grid = example('grid-bid');
    const lines = grid.tables.lines.map((line) => ({ ...line, limit: 2000 }));
    const free = { ...grid, parameters: { ...grid.parameters, loadFactor: 1.13 }, tables: { ...grid.tables, lines } };
    expect(solved(free).game.figures.rent).toBe(0);
  });

  it('lists the variables in which another equilibrium differs', () => {
    const scenario = game(cournot(), { firms });
    const answer = solved(scenario);
    const otherEquilibria = [{ 'q[A]': 40, 'q[B]': 25 }];
    const found = reportOf(scenario, { ...answer, game: { ...answer.game, otherEquilibria } });
    expect(found.headline).toMatch(/^In one of several equilibria/);
    expect(block(found, 'other-equilibria').rows.map((row) => row.map(({ text }) => text))).toEqual([
      ['q[B]', '10', '25'],
    ]);
  });

  it('has error bars where the shocks are sampled, and no digits that they leave open', () => {
    const model = cournot('# Price').with(0, 'let price = 100*exp(w) - sum(q[f] for f in firms) # Price');
    const scenario = game(
      model,
      { firms },
      { shocks: [uniform('w')], solver: { sampler: 'monte-carlo', samples: 64 } },
    );
    const answer = solve(scenario);
    const found = reportOf(scenario, answer);
    expect(exported(found, 'figures', 'standardError')).toEqual([answer.game.standardErrors.figures.price]);
    expect(exported(found, 'by-firms', 'q.standardError')).toEqual(Object.values(answer.standardErrors));
    expect(shown(found, 'figures', 'value')[0]).toMatch(/^\d\d$/);
  });
});

describe("a game's files", () => {
  it('sum up a long table on paper, and keep every number in the CSV', () => {
    const hours = Array.from({ length: 800 }, (_, t) => ({ level: 100 + (t % 24) }));
    const many = Array.from({ length: 9 }, (_, k) => `let x${k}[t in hours] = t.level + ${k}`);
    const model = [...cournot(), ...many, 'let both[f in firms, t in hours] = t.level*q[f]'];
    const scenario = game(model, { firms, hours });
    const answer = solved(scenario);
    const found = reportOf(scenario, answer);

    const rows = csvRows(toCsv(found)).filter(({ table }) => table.startsWith('by-'));
    const names = rows.map(({ item, measure, value }) => [`${measure}[${item.replace(', ', ',')}]`, Number(value)]);
    const { price, ...indexed } = answer.game.figures;
    expect(Object.fromEntries(names)).toEqual({ ...answer.variables, ...indexed });
    expect(exported(found, 'figures', 'value')).toEqual([price]);
    expect(new Set(rows.map(({ table }) => table))).toEqual(new Set(['by-firms', 'by-hours', 'by-firms-hours']));

    const [brief] = abridged(block(found, 'by-hours'));
    expect(brief.rows[0].map(({ text }) => text)).toEqual(['x0', '111.42', '100', '1', '123', '24']);
    const [band, line] = block(found, 'x0-chart').series;
    expect(line.points.length).toBeLessThan(400);
    expect(Math.max(...band.points.map(({ high }) => high))).toBe(123);
  });

  it('have the tables and all the rules, as text', () => {
    const rows = [{ name: '=A1', cost: '5 + 5', kind: '1-2' }, JSON.parse('{"name": "B", "cost": 40, "__proto__": 3}')];
    const model = [...cournot('# 50% of <b>&'), ...Array.from({ length: 70 }, (_, k) => `# Remark ${k}`)];
    const found = report(game(model, { firms: rows }));
    expect(shown(found, 'table-firms', 'kind')).toEqual(['1-2', '–']);
    expect(shown(found, 'table-firms', '__proto__')).toEqual(['–', '3']);
    expect(toCsv(found)).toContain("by-firms,'=A1,q,");
    expect(exported(found, 'rules', 'text')).toEqual(model.map((line) => line.trimEnd()));
    expect(abridged(block(found, 'rules'))[0].rows).toHaveLength(74);
    expect(toLatex(block(found, 'figures'))).toContain('50\\% of');
  });
});
