import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../../src-core';
import { uniformStream } from '../../../src-core/sampling/random';
import { indices, sum } from '../../../src-core/support/numbers';
import { expectNear, outputs, runs, solved } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

describe('a follower on a kink', () => {
  it.each([
    ['of its cost', 'player A; choose x; minimize abs(x - 3) + 0.1*(x - 1)^2', [3]],
    ['of a constraint', 'player A; choose x; choose y; subject to abs(x) + abs(y) <= 1; maximize 2*x + y', [1, 0]],
    [
      'of a minimum of many',
      'player A; choose x[i in 1..4] >= 0; subject to sum(x[i] for i in 1..4) <= 10; maximize min(x[i]/i for i in 1..4)',
      [1, 2, 3, 4],
    ],
    ['inside a logarithm', 'player A; choose x >= 0; maximize 30*log(min(2*x, 10 + x/10)) - x', [10 / 1.9]],
    [
      'that another player moves',
      'player A; choose x; minimize abs(x - y) + x^2/100; player B; choose y; minimize (y - 4 - x/2)^2',
      [8, 8],
    ],
  ])('%s', (_, rules, expected) => {
    expectNear(outputs(solved(gameOf(rules))), expected);
  });

  it('takes the median of a table', () => {
    const random = uniformStream(3);
    const rows = indices(101).map(() => ({ value: 100 * random() }));
    const { variables } = solved(
      gameOf('player A; choose x; minimize sum(abs(x - r.value) for r in rows)', { tables: { rows } }),
    );
    expectNear(variables.x, rows.map(({ value }) => value).sort((a, b) => a - b)[50]);
  });
});

describe('shadow prices', () => {
  it.each([
    ['maximize 10*x - x^2', 'x <= 2', 6],
    ['maximize 10*x - x^2', 'x >= 7', -4],
    ['minimize x^2 - 10*x', 'x <= 2', -6],
    ['minimize x^2 - 10*x', 'x >= 7', 4],
    ['minimize x^2 - 10*x', '2*x = 14', 2],
    ['maximize 10*x - x^2', 'x <= 9', 0],
  ])('are the slope of the best objective: %s with %s', (objective, constraint, slope) => {
    const { game } = solved(gameOf(`player A; choose x; subject to limit: ${constraint}; ${objective}`));
    expectNear(game.shadowPrices.limit, slope);
  });

  it('value the first unit of a capacity of zero', () => {
    const rules =
      'player A; choose q[t in 1..2] >= 0; subject to sun[t in 1..2]: q[t] <= t - 1; maximize sum((30 - q[t])*q[t] for t in 1..2)';
    expectNear(Object.values(solved(gameOf(rules)).game.shadowPrices), [30, 28]);
  });

  it.each(['x <= 0; maximize sqrt(x)', 'x^2 <= 0; maximize x'])(
    'are not vouched for where there is none: %s',
    (rest) => {
      const result = solve(gameOf(`player A; choose x >= 0; subject to limit: ${rest}`));
      expect(result.status).toBe('approximate');
      expect(result.variables.x).toBeLessThan(1e-6);
    },
  );
});

it('solves random knapsacks as the greedy rule does, in any units', () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(1e-6, 1, 1e7), fc.constantFrom(1e-5, 1, 1e9), (seed, unit, money) => {
      const random = uniformStream(seed);
      const items = indices(12).map(() => ({ worth: money * random(), most: unit * (1 + random()) }));
      const rules = `player A; choose x[i in items] >= 0, <= i.most; subject to room: sum(x[i] for i in items) <= ${5 * unit}; maximize sum(i.worth*x[i] for i in items)`;
      const result = solved(gameOf(rules, { tables: { items } }));
      const roomFor = ({ worth }) =>
        5 * unit - sum(items.filter((other) => other.worth > worth).map(({ most }) => most));
      expectNear(
        outputs(result),
        items.map((item) => Math.max(0, Math.min(item.most, roomFor(item)))),
      );
      expectNear(
        result.game.shadowPrices.room,
        items.find((item) => roomFor(item) > 0 && roomFor(item) < item.most).worth,
      );
    }),
    runs(25),
  );
});

it('gives Cournot’s outputs under isoelastic demand in any units, with no start', () => {
  fc.assert(
    fc.property(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -6, max: 6 }), (size, money) => {
      const rules = `let Q = sum(q[i] for i in 1..3); player F[i in 1..3]; choose q[i] >= 0; maximize 1e${money}*((Q/1e${size})^-0.5 - 10 - i)*q[i]`;
      const price = 36 / 2.5;
      const expected = [11, 12, 13].map((cost) => (2 * (1 - cost / price) * 10 ** size) / price ** 2);
      expectNear(outputs(solved(gameOf(rules))), expected);
    }),
    runs(20),
  );
});

it('eats a cake over 200 years, down to the last crumb', () => {
  const rules =
    'player A; choose c[t in 1..200] >= 0; subject to sum(c[t] for t in 1..200) <= 100; maximize sum(0.9^t*log(c[t]) for t in 1..200)';
  const shares = outputs(solved(gameOf(rules))).map((eaten, t) => eaten / 0.9 ** t);
  expectNear(
    shares,
    shares.map(() => 10 / (1 - 0.9 ** 200)),
    1e-9,
  );
});

it('solves a thousand firms that share one total', () => {
  const rules =
    'let Q = sum(q[i] for i in 1..1000); player F[i in 1..1000]; choose q[i] >= 0; maximize (2002 - Q - i/1000)*q[i]';
  const price = (2002 + 500.5) / 1001;
  expectNear(
    outputs(solved(gameOf(rules))),
    indices(1000).map((i) => price - (i + 1) / 1000),
  );
});

it('shuts down a firm with constant returns, whose output has no slope at zero', () => {
  const rules = `player F[i in 1..2]; choose k[i] >= 0; choose l[i] >= 0; maximize i*k[i]^0.3*l[i]^0.7 - rent*k[i] - wage*l[i];
    equilibrium rent >= 0: 100 - k[1] - k[2]; equilibrium wage >= 0: 50 - l[1] - l[2]`;
  const { variables } = solved(gameOf(rules));
  expect([variables['k[1]'], variables['l[1]']]).toEqual([0, 0]);
  expectNear([variables.rent, variables.wage], [0.6 * 0.5 ** 0.7, 1.4 * 2 ** 0.3]);
});

it('finds prices and advertising whose sizes are a million apart, with no start', () => {
  const rules =
    'player F[i in 1..2]; choose p[i] >= 0; choose a[i] >= 0; maximize 1e7*(p[i] - 3)*p[i]^-2.5*a[i]^0.2*p[3 - i]^0.3 - a[i]';
  const { variables } = solved(gameOf(rules));
  expectNear(variables['p[1]'], 5);
  expectNear(variables['a[2]'], (0.2 * 2e7 * 5 ** -2.2) ** 1.25);
});

it('doubts an answer at which an objective has no value', () => {
  const result = solve(gameOf('player A; choose x; maximize log(y) - x^2; player B; choose y >= -1; minimize y'));
  expect([result.status, result.warnings[0]]).toEqual([
    'approximate',
    'The objective of "A" has no finite value here.',
  ]);
});

it('shows a small square of large numbers, and a zero for what is only rounding', () => {
  const { game } = solved(
    gameOf(
      'let near = (x - 1e9)*(x + 1 - 1e9); let none = (x/3 - (x + 1)/3 + 1/3)^2; player A; choose x <= 1e9 + 10; maximize x',
    ),
  );
  expect(game.figures).toEqual({ near: 110, none: 0 });
});

it('does not take indifference for underflow', () => {
  const { x } = solved(gameOf('equilibrium y: exp(y) - 1; equilibrium x >= 1, <= 3, start 2: y*x^2')).variables;
  expect(x).toBe(2);
});

it('stays where a logarithm is defined, though its slope has a root elsewhere', () => {
  expectNear(outputs(solved(gameOf('player A; choose x; maximize log(x - 2) - x^2/6'))), [3]);
});

it('goes on from a stationary point that a player would leave', () => {
  expectNear(
    outputs(solved(gameOf('player A; choose x >= -1, <= 2; maximize x^2; player B; choose y; minimize (y - x)^2'))),
    [2, 2],
  );
});

it('notes a constraint that names another follower’s choice', () => {
  const result = solved(
    gameOf('player F[i in 1..2]; choose q[i] >= 0; subject to q[1] + q[2] <= 10; maximize (100 - q[1] - q[2])*q[i]'),
  );
  expectNear(sum(outputs(result)), 10);
  expect(result.warnings).toEqual([expect.stringContaining('names q[2], which another follower chooses')]);
});

it.each([
  [
    'infeasible',
    'player B; choose y; maximize -y^2; player A; choose x >= 0; subject to x + 1 <= 0; maximize x',
    '"A" meets its constraints',
  ],
  ['unbounded', 'player A; choose x >= 0; maximize log(x)', '"A" has no best choice'],
  ['no-equilibrium', 'equilibrium p >= 0, <= 5: p - 1; equilibrium q >= 0: p - 2', 'There is no equilibrium'],
  [
    'limit',
    'player A; choose x >= 0, <= 1; minimize (x - y)^2; player B; choose y >= 0, <= 1; maximize (x - y)^2',
    'No equilibrium was confirmed. Where the first-order conditions hold, "B" would gain',
  ],
  ['limit', 'equilibrium x: exp(x)', 'does not prove that there is none'],
])('ends as %s, and says what was shown: %s', (status, rules, words) => {
  expect(solve(gameOf(rules))).toMatchObject({ status, message: expect.stringContaining(words) });
});

it('takes no equilibrium from the pole of a contest that has none', () => {
  const rules = 'let Q = q[1]^3 + q[2]^3; player F[i in 1..2]; choose q[i] >= 0; maximize 100*q[i]^3/Q - q[i]';
  expect(solve(gameOf(rules)).status).toBe('limit');
});

it.each(['(p - 1)/p', '1 - exp(-p)'])('does not call a best that is only approached solved: %s', (objective) => {
  expect(solve(gameOf(`player A; choose p >= 1; maximize ${objective}`)).status).not.toBe('solved');
});
