import { describe, expect, it } from 'vitest';
import { reportOf, solve } from '../../src-core';
import { readRules } from '../../src-core/game/language/reading';
import { toLatex } from '../../src-core/report/formats/latex';
import { renamerOf } from '../../src-core/scenario/rename-word';
import { example, listed, solved } from '../support/scenarios';
import { block, blocksOf, exported, report, shown } from './reading';

const game = (model, shocks, extra) => ({ format: 1, kind: 'game', model, shocks, ...extra });
const findings = (found) => block(found, 'uncertainty').items.join(' ');

/** It orders 30, and gets 3·25 − 30 = 45. On the mean it would order 25 and get 42.5; with foresight it would get 50. */
const shop = (extra) =>
  game(
    [
      'player Shop',
      '  choose order >= 0  # Order (t)',
      '  choose sold >= 0, <= demand, after demand  # Sales (t)',
      '  subject to stock: sold <= order',
      '  maximize 3*sold - order',
    ],
    [listed('demand', 20, 30)],
    extra,
  );

describe('the report of a game with shocks', () => {
  const found = report(shop());

  it('says what uncertainty does', () => {
    expect(findings(found)).toBe(
      "Planned on the shocks' means, order would be 25 t instead of 30. In the real, uncertain game Shop would lose 2.5 (5.6%) by that. " +
        'Knowing every shock before it chooses would be worth 5 (11.1%) to Shop: the value of perfect information.',
    );
    expect(exported(found, 'on-means-losses', 'loss')[0]).toBeCloseTo(2.5, 7);
    expect(exported(found, 'perfect-information', 'value')[0]).toBeCloseTo(5, 7);
  });

  it('says what is an expectation, and who sees what', () => {
    expect(block(found, 'figures').note).toMatch(
      /is an expectation\. Set before the shocks: Order\. Set after demand: Sales\./,
    );
    expect(shown(found, 'players', 'sees')).toEqual(['demand']);
    expect(shown(found, 'players', 'minds')).toBeUndefined();
  });

  it('draws a choice against the shock that it follows, once', () => {
    const charts = blocksOf(found).filter(({ id }) => id === 'variables.sold-against');
    expect(charts).toMatchObject([
      { title: 'Sales against demand', x: { label: 'demand' }, y: { label: 'Sales (t)' } },
    ]);
    expect(charts[0].series[0].points.map(({ y }) => Math.round(y))).toEqual([20, 30]);
  });

  it('lists distributions and states on a page, in the CSV and in LaTeX', () => {
    expect(shown(found, 'outcome-risk', 'name')).toEqual(['Sales (t)', 'Objective of Shop', 'Shadow price of stock']);
    expect(exported(found, 'outcome-risk', 'sd').map(Math.round)).toEqual([5, 15, 1]);
    expect(exported(found, 'states', 'variables.order').map(Math.round)).toEqual([30, 30]);
    expect(toLatex(block(found, 'states'))).toContain('Objective of Shop');
  });

  it('draws the outcome that the scenario picks, or says why not', () => {
    const picking = (outcome) => report(shop({ risk: { outcome } }));
    expect(block(picking('shadowPrices.stock'), 'shadowPrices.stock-distribution').series[0].points).toHaveLength(2);
    expect(block(picking('variables.order'), 'no-spread').items[0]).toMatch(/^Order has no distribution/);
    expect(block(picking('variables.gone'), 'no-spread').items[0]).toMatch(/no outcome "variables.gone"/);
  });

  it('keeps the pick through a change of name', () => {
    const scenario = shop({ risk: { outcome: 'variables.sold' } });
    const renamed = renamerOf(
      scenario,
      readRules(scenario.model).words.findIndex(({ name }) => name === 'sold'),
    )('sales');
    expect([renamed.risk, renamed.model[2]]).toEqual([
      { outcome: 'variables.sales' },
      expect.stringMatching(/choose sales/),
    ]);
  });

  it('shows a table of states by name, and a long one as a duration curve', () => {
    const scenario = { ...example('reservoir'), sweeps: [] };
    expect(block(report(scenario), 'variables.level[Autumn]-by-state').labels).toEqual(scenario.stateNames.years);
    const shocks = scenario.shocks.map((shock, k) => ({
      ...shock,
      values: Array.from({ length: 16 }, (_, row) => 100 + ((row * (7 + 4 * k)) % 16) * 20),
    }));
    const { points } = block(report({ ...scenario, shocks, stateNames: undefined }), 'variables.level[Autumn]-duration')
      .series[0];
    expect(points.every(({ y }, k) => k === 0 || y <= points[k - 1].y)).toBe(true);
    expect([points[0].x, points.at(-1).x]).toEqual([0, 1]);
  });

  it('marks an objective with a cvar, and gives the payoff behind it', () => {
    const cautious = report(
      game(['player Firm', 'choose q >= 0', 'maximize cvar((a - q)*q, 0.5)'], [listed('a', 10, 30, 50, 70)]),
    );
    expect(shown(cautious, 'players', 'minds')).toEqual(['cvar at 50%']);
    expect(['mean', 'cvar', 'objective'].map((key) => shown(cautious, 'caution', key)[0])).toEqual([
      '300',
      '100',
      '100',
    ]);
    expect(shown(cautious, 'outcome-risk', 'name')).toEqual(['Payoff of Firm']);
  });

  it('says when a plan on the means fails, and when a value is from a fresh sample', () => {
    const answer = solved(shop());
    const saying = (changes) => findings(reportOf(shop(), { ...answer, game: { ...answer.game, ...changes } }));
    expect(saying({ planOnMeans: { choices: { order: 25 }, losses: {}, isFeasible: false } })).toMatch(
      /That plan fails/,
    );
    expect(saying({ inSample: { Shop: 46 } })).toMatch(
      /from a fresh one\. Shop gets 45 there, against 46 on its own sample/,
    );
  });

  it('has no section on risk without shocks, or before the details', () => {
    const ids = (scenario, options) => reportOf(scenario, solve(scenario, options)).sections.map(({ id }) => id);
    expect(ids(example('supply-chain'))).not.toContain('risk');
    expect(ids(shop(), { details: false })).not.toContain('risk');
    expect(ids(shop())).toContain('risk');
  });
});
