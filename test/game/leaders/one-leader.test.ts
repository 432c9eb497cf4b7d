import { describe, expect, it } from 'vitest';
import { solve } from '../../../src-core/solve';
import { expectNear, problemsOf, solved } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

const answerTo = (rules, extra?) => solved(gameOf(rules, extra));
const valuesOf = ({ variables }, ...names) => names.map((name) => variables[name]);
const FOLLOWER = 'follower F; choose y >= 0; maximize (40 - x - y)*y';

describe('convex followers', () => {
  it('proves Stackelberg’s optimum', () => {
    const answer = answerTo(`leader L; choose x >= 0; maximize (40 - x - y)*x; ${FOLLOWER}`);
    expect(answer).toMatchObject({ optimum: 'global', game: { players: [{ bestResponse: 'bounds' }, { gain: 0 }] } });
    expectNear(valuesOf(answer, 'x', 'y'), [20, 10]);
  });

  it('solves for a leader alone', () => {
    const answer = answerTo('leader L; choose x; choose y; subject to budget: x + 2*y <= 10; maximize log(x) + log(y)');
    expectNear([...valuesOf(answer, 'x', 'y'), answer.game.shadowPrices.budget], [5, 2.5, 0.2]);
  });

  it.each([
    ['maximize', 'x + y <= 22 + c'],
    ['maximize', '-x - y >= c - 22'],
    ['maximize', 'x + y = 22 + c'],
    ['minimize -', 'x + y <= 22 + c'],
    ['minimize -', 'x >= 30 + c'],
    ['minimize -', 'x = 30 + c'],
  ])('gives the slope of its optimum as a shadow price, to %s with %s', (sense, limit) => {
    const rules = `leader L; choose x >= 0; subject to limit: ${limit}; ${sense} (40 - x - y)*x; ${FOLLOWER}`;
    const [below, at, above] = [-0.01, 0, 0.01].map((c) => answerTo(rules, { parameters: { c } }));
    expectNear(at.game.shadowPrices.limit, (above.objective - below.objective) / 0.02, 1e-8);
  });

  it('gives the leader its best of several responses, and of several shadow prices', () => {
    const answer = answerTo(`leader L; choose bid >= 0, <= 100; maximize (shadow(load) - 10)*own;
      follower Grid; choose own >= 0, <= 60; choose cheap >= 0, <= 50; choose dear >= 0, <= 100;
      subject to load: own + cheap + dear = 100; minimize bid*own + 20*cheap + 45*dear`);
    expectNear([answer.objective, ...valuesOf(answer, 'bid', 'own')], [1750, 45, 50]);
  });

  it('gives the leader the better equilibrium of a network effect, far from the start', () => {
    const answer = answerTo(`leader Platform; choose fee >= 0, <= 2; maximize fee*users;
      equilibrium users >= 0, <= 1: fee - 4*users^2*(1 - users)`);
    expectNear([answer.variables.users, answer.objective], [0.75, 27 / 64]);
  });

  it('says that no choice is allowed only where the conditions are necessary', () => {
    const leader = 'leader L; choose x >= 1, <= 2; minimize x + y';
    expect(solve(gameOf(`${leader}; subject to y >= 3; follower F; choose y; minimize (y - x)^2`)).status).toBe(
      'infeasible',
    );
    // The follower must choose 0, where its constraint has no multiplier.
    const result = solve(gameOf(`${leader}; follower F; choose y; subject to y^2 <= 0; minimize x*y`));
    expect(['solved', 'approximate', 'limit']).toContain(result.status);
    expect(result).not.toMatchObject({ optimum: 'global' });
  });

  it('names the line of a formula that has no value anywhere', () => {
    const rules = `${FOLLOWER}; leader L; choose x >= 0; subject to log(-1 - x) <= 1; maximize x`;
    expect(problemsOf(() => solve(gameOf(rules)))).toMatchObject([{ path: ['model', 5] }]);
  });

  it('says that the leader gains without limit', () => {
    expect(solve(gameOf('leader L; choose x >= 0; maximize y; follower F; choose y; minimize (y - x)^2')).status).toBe(
      'unbounded',
    );
  });
});

describe('followers who are not convex', () => {
  it.each([1, 1e6, 1e-6])('stops where Mirrlees’s agent is indifferent, in units of %s', (unit) => {
    const [x, y] = [`(x/${unit})`, `(y*${unit})`];
    const answer = answerTo(`leader P; choose x >= 0, <= ${4 * unit}; minimize (${x} - 2)^2 + (${y} - 1)^2;
      follower A; choose y >= ${-2 / unit}, <= ${2 / unit}; maximize ${x}*exp(-(${y} + 1)^2) + exp(-(${y} - 1)^2)`);
    expectNear([answer.variables.x / unit, answer.variables.y * unit], [1, 0.957504024], 1e-7);
  });

  it.each([
    // Below x = 1 the follower cannot reach a y above 1, and takes −1.
    ['an inequality', 'minimize (x - 2)^2 + 3*y', 'choose y >= -1; subject to y <= x; maximize y^2', [1, -1]],
    [
      'an equality',
      'minimize (x - 3)^2 + 10*y',
      'choose y >= 0; choose z >= 0; subject to y + z = x; maximize y^2 + 2*z',
      [2, 0],
    ],
    // It earns 1 at y = −1, and x/2 on the kink.
    ['a kink', 'maximize x - 5*y', 'choose y >= -1, <= 4; maximize max(-y, x/2 - 3*abs(y - x))', [2, -1]],
  ])('cuts off a deviation to %s that the leader moves', (_, objective, follower, expected) => {
    const answer = answerTo(`leader L; choose x >= 0, <= 4; ${objective}; follower F; ${follower}`);
    expectNear(valuesOf(answer, 'x', 'y'), expected, 1e-7);
  });

  it('is not misled by conditions on which the leader gains without limit', () => {
    const answer = answerTo(
      'leader L; choose x >= 0; maximize x*(1 - y^2) - (x - 1)^2*y^2; follower F; choose y >= -1, <= 1; maximize y^2',
    );
    expectNear(answer.variables.x, 1);
  });

  it('never calls solved a point that the follower would leave', () => {
    const rules =
      'leader L; choose x >= 0, <= 1; subject to y^2 <= 0.25; maximize x; follower F; choose y >= -1, <= 1; maximize y^2';
    expect(solve(gameOf(rules)).status).not.toBe('solved');
  });
});

describe('large games', () => {
  it('leads 250 firms under logit demand', () => {
    const rules = `let D = 1 + sum(exp(-p[i]) for i in 1..250) + exp(5 - own); leader L; choose own >= 0;
      maximize (own - 1)*exp(5 - own)/D; follower F[i in 1..250]; choose p[i] >= 0; maximize (p[i] - 1)*exp(-p[i])/D`;
    const profit = (own) => {
      let [p, total] = [2, 0];
      for (let k = 0; k < 100; k++)
        p = 1 + 1 / (1 - Math.exp(-p) / (total = 1 + 250 * Math.exp(-p) + Math.exp(5 - own)));
      return ((own - 1) * Math.exp(5 - own)) / total;
    };
    const { objective, variables } = answerTo(rules);
    expectNear(objective, profit(variables.own));
    for (const step of [-1e-4, 1e-4]) expect(profit(variables.own + step)).toBeLessThan(objective);
  });

  it('finds the best of 300 teeth, where each buyer takes one unit or none', () => {
    const answer = answerTo(`leader L; choose price >= 0; maximize price*sum(y[i] for i in 1..300);
      follower F[i in 1..300]; choose y[i] >= 0, <= 1; maximize (i/10 - price)*y[i]`);
    expectNear(answer.objective, 15 * 151);
  });

  it('finds the tolls that make drivers on 220 roads minimise their total time, and reports progress', () => {
    const rules = `let time[r in 1..220] = if(r <= 110, 10, 20) + x[r]; leader City; choose toll >= 0;
      minimize sum(x[r]*time[r] for r in 1..220); equilibrium least: sum(x[r] for r in 1..220) - 2200;
      equilibrium x[r in 1..220] >= 0: time[r] + if(r <= 110, toll, 0) - least`;
    const stages = new Set();
    const answer = solved(gameOf(rules), { onProgress: ({ stage }) => stages.add(stage) });
    expectNear(valuesOf(answer, 'toll', 'x[1]', 'x[220]'), [5, 12.5, 7.5]);
    expect(stages).toContain("Scanning the leader's choices");
  });
});

it('finds the highest of 30 teeth, where a lower one lies close by', () => {
  let state = 363754710;
  const draw = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const values = Array.from({ length: 30 }, () => Number((1 + 99 * draw()).toFixed(3)));
  const { objective } = answerTo(
    `leader L; choose p >= 0; maximize (p - 5)*sum(y[i] for i in buyers);
      follower F[i in buyers]; choose y[i] >= 0, <= 1; maximize (i.value - p)*y[i]`,
    { tables: { buyers: values.map((value) => ({ value })) } },
  );
  expectNear(objective, Math.max(...values.map((p) => (p - 5) * values.filter((value) => value >= p).length)));
});
