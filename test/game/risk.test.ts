import { describe, expect, it } from 'vitest';
import { exportStates, solve } from '../../src-core';
import { expectNear, listed, normal, solved, uniform } from '../support/scenarios';
import { csvRows } from '../support/tools';

const game = (model, shocks, extra) => ({ format: 1, kind: 'game', model, shocks, ...extra });
const spreadOf = ({ game: { risk } }, name) => risk.spreads.find((spread) => spread.name === name);
const LEVELS = ['0.01', '0.05', '0.25', '0.5', '0.75', '0.95', '0.99'];
const NORMAL_SCORES = [-2.326348, -1.644854, -0.67449, 0, 0.67449, 1.644854, 2.326348];
const quantilesOf = ({ quantiles }) => LEVELS.map((level) => quantiles[level]);
const rowsOf = async (scenario) =>
  csvRows(new TextDecoder().decode(await exportStates(scenario, solved(scenario, { everyState: true }))));

/** It makes min(a/2, 20), and its limit is worth the rest of a − 40. */
const monopoly = (role, after = ', after shocks') => [
  'let price = a - q',
  `${role} Firm`,
  `  choose q >= 0${after}`,
  '  subject to limit: q <= 20',
  '  maximize price*q',
];

describe('the distributions of a game', () => {
  it('come from a whole sample where the answer needs only the mean', () => {
    const answer = solved(game(monopoly('player', ''), [normal('a', 30, 10)]));
    expect(answer.sampling.points).toBe(1);
    expect(answer.game.risk.spreads.map(({ name }) => name)).toEqual(['figures.price', 'players.Firm.objective']);
    const price = spreadOf(answer, 'figures.price');
    expectNear(
      quantilesOf(price),
      NORMAL_SCORES.map((score) => 15 + 10 * score),
      1e-4,
    );
    expectNear([price.sd / 10, price.chanceNegative], [1, 0.0668072], 1e-3);
    expect(answer.game.states).toBeUndefined();
  });

  it.each(['player', 'leader'])("are exact over listed states, for a %s's shadow price too", (role) => {
    const answer = solved(game(monopoly(role), [listed('a', 20, 30, 50, 70)]));
    expect(answer.game.risk).toMatchObject({ isExact: true, points: 4, others: [] });
    const columns = Object.fromEntries(answer.game.states.outcomes.map(({ name, values }) => [name, values]));
    expectNear(columns['variables.q'], [10, 15, 20, 20], 1e-8);
    expectNear(columns['players.Firm.objective'], [100, 225, 600, 1000], 1e-8);
    expectNear(columns['shadowPrices.limit'], [0, 0, 10, 30], 1e-7);
    const { chanceNegative, histogram, against } = spreadOf(answer, 'shadowPrices.limit');
    expect([chanceNegative, histogram.probabilities]).toEqual([0, [0.5, 0.25, 0.25]]);
    expect(against.points.map(({ x }) => x)).toEqual([20, 30, 50, 70]);
  });

  it("are not read from a rule's nodes where a continuous shock is seen", () => {
    const answer = solved(game(monopoly('player'), [normal('a', 40, 5)]));
    const demands = NORMAL_SCORES.map((score) => 40 + 5 * score);
    const [q, price] = ['variables.q', 'figures.price'].map((name) => spreadOf(answer, name));
    expectNear(
      quantilesOf(q),
      demands.map((a) => Math.min(a / 2, 20)),
      3e-3,
    );
    expectNear(
      quantilesOf(price),
      demands.map((a) => a - Math.min(a / 2, 20)),
      3e-3,
    );
    expect(price.errors.quantiles['0.95']).toBeGreaterThan(0);
    expect(Math.min(...price.histogram.probabilities)).toBeGreaterThan(0);
    expectNear(
      q.against.points.map(({ y }) => y),
      q.against.points.map(({ x }) => Math.min(x / 2, 20)),
      1e-8,
    );
  });

  it('reach between the few values that private shocks have', () => {
    // Each makes 25 less half the surprise in its cost, so the price is 25 plus half the sum of three surprises.
    const firms = ['a', 'b', 'c'].map((name) => ({ name, cost: `${name}Cost` }));
    const rules = [
      'let price = 100 - sum(q[f] for f in firms)',
      'player Firm[f in firms]',
      'choose q[f], after f.cost',
      'maximize (price - f.cost)*q[f]',
    ];
    const answer = solved(
      game(
        rules,
        firms.map(({ cost }) => normal(cost, 0, 4)),
        { tables: { firms } },
      ),
    );
    expectNear(
      quantilesOf(spreadOf(answer, 'variables.q[b]')),
      NORMAL_SCORES.map((score) => 25 + 2 * score),
      1e-3,
    );
    const price = spreadOf(answer, 'figures.price');
    expectNear(
      quantilesOf(price),
      NORMAL_SCORES.map((score) => 25 + Math.sqrt(12) * score),
      5e-3,
    );
    expect([price.against, spreadOf(answer, 'variables.q[b]').against.shock]).toEqual([undefined, 'bCost']);
    expect(answer.game.after['q[c]']).toEqual(['cCost']);
  });

  it("give a cautious player's payoff, since no state has its objective", () => {
    const rules = ['player Firm', 'choose q >= 0', 'maximize cvar((a - q)*q, 0.5)'];
    const answer = solved(game(rules, [listed('a', 10, 30, 50, 70)]));
    const { mean, cvar } = spreadOf(answer, 'players.Firm.payoff');
    expectNear([mean, cvar.value, answer.game.players[0].objective], [300, 100, 100], 1e-7);
    expect(answer.game.players[0].cvarTails).toEqual([0.5]);
  });

  it('leave out a figure that lacks a value in some state', () => {
    const answer = solved(game([...monopoly('player', ''), 'let odd = 1/(a - 30)'], [listed('a', 20, 30, 40)]));
    expect(answer.game.risk.spreads.map(({ name }) => name)).toEqual(['figures.price', 'players.Firm.objective']);
  });

  it('follow the first answer, and change nothing in it', () => {
    const heard = [];
    const answer = solve(game(monopoly('player'), [uniform('a', 20, 60)]), {
      onEquilibrium: (early) => heard.push(early),
      onRisk: (later) => heard.push(later),
    });
    expect(heard.map(({ game: { risk } }) => risk)).toEqual([undefined, answer.game.risk]);
    expect(answer).toMatchObject({ ...heard[0], seconds: answer.seconds });
    expect(solved(game(monopoly('player'), [listed('a', 1, 2)]), { details: false }).game.risk).toBeUndefined();
  });
});

describe('a game with many members', () => {
  const rules = ['player Firm[f in 1..300]', 'choose q[f], after shocks', 'maximize (f*a - q[f])*q[f]'];
  const many = (extra) => game(rules, [listed('a', 2, 4, 6)], extra);

  it('has a bounded number of distributions, among them the one asked for', () => {
    const { risk } = solved(many()).game;
    expect([risk.spreads.length, risk.others.length]).toEqual([60, 540]);
    expect(risk.others).toContain('variables.q[250]');
    expectNear(
      spreadOf(solved(many({ risk: { outcome: 'variables.q[250]' } })), 'variables.q[250]').histogram.values,
      [250, 500, 750],
    );
  });

  it('has every member in the CSV of its states', async () => {
    const rows = await rowsOf(many());
    expect(Object.keys(rows[0])).toHaveLength(3 + 600);
    expectNear(
      rows.map((row) => Number(row['players.Firm[300].objective'])),
      [300 ** 2, 600 ** 2, 900 ** 2],
    );
  });
});

describe("the CSV of a game's states", () => {
  it("keeps a table's rows and names, and has what was chosen before them", async () => {
    const shocks = [
      { name: 'a', distribution: 'discrete', values: [20, 99, 40], probabilities: [0.5, 0, 0.5], joint: 'years' },
    ];
    const rows = await rowsOf(
      game(monopoly('player', ''), shocks, { stateNames: { years: ['=Low', 'Never', 'High'] } }),
    );
    expect(rows).toMatchObject([
      { state: '1', name: "'=Low", probability: '0.5', 'shocks.a': '20', 'variables.q': '15', 'figures.price': '5' },
      { state: '3', name: 'High', 'variables.q': '15', 'figures.price': '25' },
    ]);
  });

  it.each(['', ', after a'])('has weighted states under a continuous shock (%j)', async (after) => {
    const rows = await rowsOf(game(monopoly('player', after), [uniform('a', 20, 60)]));
    const mean = rows.reduce((total, row) => total + row.probability * row['figures.price'], 0);
    expectNear(mean, after ? 22.5 : 20, 1e-4);
  });
});

it.each([
  ['choose s >= 0, <= d, after d; subject to s <= q; maximize 10*s - 4*q', 360],
  ['maximize cvar(10*min(q, d) - 4*q, 0.2)', 72],
])('counts the error of an early choice in a quantile: %s', (rules, best) => {
  const model = `player R; choose q >= 0; ${rules}`.split('; ');
  const { standardErrors, game: outcome } = solve(game(model, [uniform('d', 0, 100)], { solver: { samples: 64 } }));
  const { quantiles, errors } = outcome.risk.spreads.find(({ outcome: id }) => id === 'players.R.objective');
  // In the best states all is sold, at a margin of 6.
  expectNear(errors.quantiles['0.95'], 6 * standardErrors.q, 1e-6);
  expect(Math.abs(quantiles['0.95'] - best)).toBeLessThan(2.27 * errors.quantiles['0.95']);
});
