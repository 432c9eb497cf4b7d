import { describe, expect, it } from 'vitest';
import { formatScenario, parseScenario } from '../../../src-core/scenario/file';
import { toProgram } from '../../../src-core/scenario/resolve';
import { solve } from '../../../src-core/solve';
import { example, expectNear, listed, problemsOf, solved, uniform } from '../../support/scenarios';
import { gameOf, TEXTBOOK } from './textbook';

const reopened = (game) => parseScenario(formatScenario(toProgram(game)));
const textbook = (name, extra = {}) => gameOf(TEXTBOOK[name].rules, { shocks: TEXTBOOK[name].shocks, ...extra });

describe('a game opened as a program', () => {
  const REFUSED = {
    'Hotelling’s places, and then prices, with quadratic travel': '2 leaders',
    'tax competition for capital': '2 leaders',
    'a newsvendor': 'kink',
    'a supplier to a newsvendor': 'kink',
  };

  it.each(Object.entries(REFUSED))('is refused for %s', (name, reason) => {
    expect(problemsOf(() => toProgram(textbook(name)))[0].message).toContain(reason);
  });

  const WITH_OTHER_SOLUTIONS = [
    'a consumer with a product of three goods',
    'two players whose best responses rest beside a kink',
    'a bid against a rival’s uniform bid',
    'a firm with a fixed cost that is smoothed',
    'a monopolist whose first peak is the lower',
  ];

  it.each(WITH_OTHER_SOLUTIONS)('says that its conditions are not enough for %s', (name) => {
    expect(toProgram(textbook(name)).notes).toContain('not shown to be convex');
  });

  it.each([
    ...Object.keys(TEXTBOOK)
      .filter((name) => !(name in REFUSED || WITH_OTHER_SOLUTIONS.includes(name)))
      .map((name) => [name, textbook(name)]),
    ...['logit-merger', 'price-leadership', 'supply-chain', 'road-tolls'].map((name) => [name, example(name)]),
  ])('has the answer of %s', (_, game) => {
    const expected = solved(game);
    const values = Object.values(expected.variables);
    const program = reopened(game);
    const answer = solved(program);
    expectNear(Object.values(answer.variables).slice(0, values.length), values, 1e-6);
    if (expected.objective === null) expect(answer.objective).toBeNull();
    else expectNear(answer.objective, expected.objective, 1e-8);
  });

  it('reads as the conditions that one would derive by hand', () => {
    const game = gameOf(
      'leader L; choose x >= 0; subject to x <= 30; maximize (a - x - y)*x; follower F; choose y >= 0; maximize (a + w - x - y)*y',
      { parameters: { a: 90, spread: 5 }, shocks: [uniform('w', '-spread', 'spread')] },
    );
    const { parameters, shocks, constraints, equilibrium } = toProgram(game);
    expect([parameters, shocks]).toEqual([undefined, [uniform('w', '-(5)', 5)]]);
    expect(constraints).toEqual(['x <= 30']);
    expect(equilibrium).toEqual([{ variable: 'y', formula: '-90 - w + x + 2*y' }]);
  });

  it('has legal and distinct names, whatever the rows are called', () => {
    const rows = ['a b', 'a-b', 'a_b_2', '', '€', '1.5'].map((name, k) => ({ name: name || '%', best: k }));
    const game = gameOf('player P[r in rows]; choose q[r]; minimize (q[r] - r.best - q_a_b)^2', {
      tables: { rows },
      shocks: [listed('q_a_b', -1, 1)],
    });
    expectNear(Object.values(solved(reopened(game)).variables), [0, 1, 2, 3, 4, 5]);
  });

  it('states a long recurring sum once, under its own name', () => {
    const game = gameOf(
      'let total = 1 + sum(exp(i/50 - p[i]) for i in 1..100); player F[i in 1..100]; choose p[i] >= 0; maximize p[i]*exp(i/50 - p[i])/total',
    );
    const program = reopened(game);
    expect(program.variables.at(-1).name).toBe('total');
    expect(formatScenario(program).length).toBeLessThan(50_000);
    expectNear(solved(program).variables.p_7, solved(game).variables['p[7]'], 1e-8);
  });
});

describe('the penalty method', () => {
  const solver = { method: 'penalty' };

  it('gives a game the path of its program, and the game’s own figures', () => {
    const game = gameOf(
      'let price = 100 + w - x - y; leader L; choose x >= 0; subject to room: x <= 30; maximize (price - 20)*x; follower F; choose y >= 0; maximize (price - 20)*y',
      { shocks: [uniform('w')], solver: { ...solver, ladder: [64, 256] } },
    );
    const [answer, plain] = [solve(game), solve(reopened(game))];
    expect(answer).toMatchObject({ status: 'approximate', method: 'penalty', optimum: 'local' });
    const { x, y } = answer.variables;
    expectNear([x, y, answer.objective], [plain.variables.x, plain.variables.y, plain.objective], 1e-9);
    expect(answer.path).toHaveLength(2);
    expectNear(answer.game.figures.price, 100 - x - y, 1e-5);
    expectNear(answer.game.shadowPrices.room, 10, 1e-2);
    expectNear(answer.game.players[1].gain, (25 - y) ** 2, 1e-2);
    expect(answer.game.standardErrors.figures.price).toBeGreaterThan(0);
    expect(answer.warnings.join(' ')).toContain('"F" would gain');
  });

  it('measures what its bias costs the leader', () => {
    const { variables, game } = solve(textbook('Stackelberg in units of 1', { solver: { ...solver, ladder: [10] } }));
    expect(variables.x).toBeGreaterThan(40.1);
    expectNear(game.players[0].gain, (variables.x - 40) ** 2 / 2, 1e-6);
  });

  it('solves a game without a leader', () => {
    const answer = solve(textbook('an exchange economy with logarithmic utility', { solver }));
    expect(answer).toMatchObject({ status: 'approximate', objective: null, optimum: 'equilibrium' });
    expect(Object.keys(answer.variables)).toEqual(['x[1]', 'x[2]', 'y[1]', 'y[2]', 'p']);
    expectNear([answer.variables.p, answer.game.shadowPrices['budget[1]']], [1, 0.1], 1e-4);
  });

  it('refuses several leaders', () => {
    const [{ path, message }] = problemsOf(() => solve(textbook('tax competition for capital', { solver })));
    expect([path, message]).toEqual([['solver', 'method'], expect.stringContaining('2 leaders')]);
  });
});
