import { describe, expect, it } from 'vitest';
import { solve } from '../../../src-core';
import { studyConvergence } from '../../../src-core/analysis/convergence/convergence';
import { expectNear, listed, normal, outputs, problemsOf, solved, uniform } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

const withShocks = (rules, shocks, extra = {}) => gameOf(rules, { shocks: [shocks].flat(), ...extra });
const limited = (constraint, role = 'player') =>
  `${role} A; choose q >= 0; subject to limit: ${constraint}; maximize 3*q`;

describe.each(['player', 'leader'])('a constraint of a %s that names a shock', (role) => {
  it.each([
    ['q <= 20 + w', listed('w', 5, -2, 9), 18, 3],
    ['E(q) <= E(20 + w)', listed('w', 5, -2, 9), 24, 3],
    ['q*w <= 20', uniform('w', 1, 4), 5, 0.75],
    ['20/w >= q', uniform('w', 1, 4), 5, -3],
    ['q + (w - 2)^2 <= 20', uniform('w', 1, 4), 16, 3],
    ['q*(w - E(w)) <= 3', uniform('w', 1, 4), 2, 2],
    ['q*w*v <= 24', [uniform('w', -3, 1), listed('v', -2, 4)], 4, 0.5],
  ])('holds in every state: %s', (constraint, shocks, q, price) => {
    const { variables, game } = solved(withShocks(limited(constraint, role), shocks));
    expectNear([variables.q, game.shadowPrices.limit], [q, price], 1e-8);
  });

  it('has the total of its states’ shadow prices', () => {
    const rules = `${role} A; choose x >= 0; choose y >= 0; subject to limit: w*x + (4 - w)*y <= 8; maximize x + 2*y`;
    const result = solved(withShocks(rules, listed('w', 1, 2, 3)));
    expectNear([...outputs(result), result.game.shadowPrices.limit], [2, 2, 0.75], 1e-8);
  });

  it.each([
    ['q <= 20 + w', normal('w'), 'has no limit'],
    ['q - (w - 2)^2 <= 20', uniform('w', 1, 4), 'between the ends'],
    ['q*sin(w) <= 20', uniform('w', 1, 4), 'between the ends'],
  ])('is refused where corners do not settle it: %s', (constraint, shock, reason) => {
    const [{ path, message }] = problemsOf(() => solve(withShocks(limited(constraint, role), shock)));
    expect(path).toEqual(['model', 2]);
    expect(message).toMatch(new RegExp(`"limit".*${reason}.*E\\(\\)`));
  });
});

it('combines the columns of a table only as its rows do', () => {
  const shocks = [listed('w', 1, 5), listed('v', 5, 2)].map((shock) => ({ ...shock, joint: 'years' }));
  expectNear(solved(withShocks(limited('q <= w + v'), shocks)).variables.q, 6);
});

it('lets others use the shadow price of a constraint that holds in every state', () => {
  const rules = `${limited('q*w <= 20')}; equilibrium rent: rent - 2*shadow(limit)`;
  expectNear(solved(withShocks(rules, listed('w', 1, 4))).variables.rent, 1.5);
});

it('puts a newsvendor exactly on one of many discrete demands, with no note', () => {
  const demands = Array.from({ length: 201 }, (_, k) => k * k);
  const result = solved(withShocks('player A; choose q >= 0; maximize 10*min(q, w) - 4*q', listed('w', ...demands)));
  expectNear(result.variables.q, 120 ** 2);
  expect(result.warnings).toEqual([]);
});

it('takes a mean within a mean', () => {
  const rules = 'let profit = (w - q)*q; player A; choose q >= 0; maximize profit - E(max(0, E(profit) - profit))';
  // The mean shortfall is 10·q/2.
  expectNear(solved(withShocks(rules, listed('w', 30, 50))).variables.q, 17.5);
  const smooth = 'player A; choose q; maximize 2*q - E(exp(w*E(q*w)))';
  const { q } = solved(withShocks(smooth, normal('w', 1, 0.5))).variables;
  expectNear((1 + q / 4) * Math.exp(q + q ** 2 / 8), 2, 1e-8);
});

const COURNOT =
  'let price = 100 + w - q[1] - q[2]; player F[i in 1..2]; choose q[i] >= 0; subject to cap[i]: q[i] <= 20*i; maximize price*q[i]';

it.each(['monte-carlo', 'sobol'])('gives every number an error bar that covers the truth under %s', (sampler) => {
  const result = solve(
    withShocks(COURNOT.replace('100', '90'), normal('w', 0, 10), { solver: { sampler, samples: 1024 } }),
  );
  const { figures, shadowPrices, players, standardErrors: errors } = result.game;
  const checks = [
    [result.variables['q[2]'], result.standardErrors['q[2]'], 35],
    [figures.price, errors.figures.price, 35],
    [shadowPrices['cap[1]'], errors.shadowPrices['cap[1]'], 15],
    [players[1].objective, errors.objectives['F[2]'], 35 ** 2],
  ];
  for (const [value, error, truth] of checks) {
    expect(value).not.toBe(truth);
    expect(Math.abs(value - truth)).toBeLessThan(5 * error);
    expect(error).toBeLessThan(0.02 * truth);
  }
  expect([result.objective, result.objectiveStandardError]).toEqual([null, undefined]);
});

it('does not call an answer rough for a figure whose mean is zero', () => {
  solved(withShocks(`let surprise = w; ${COURNOT}`, normal('w', 0, 10), { solver: { sampler: 'sobol' } }));
});

it('takes a choice of zero by quadrature, though its size is only rounding', () => {
  const { variables, sampling } = solved(withShocks('player A; choose guess; minimize (guess - w^3)^2', normal('w')));
  expect([variables.guess, sampling.rule]).toEqual([0, 'gauss']);
});

it('measures no sampling error in a loss that is zero but for rounding', () => {
  solved(
    withShocks(
      'player A; choose x; minimize (x - w)^2; player B; choose y; minimize (y - x/10)^2',
      uniform('w', 1, 2),
      { solver: { sampler: 'sobol' } },
    ),
  );
});

it('shows Monte Carlo’s square-root law', () => {
  const { curves } = studyConvergence(withShocks(COURNOT.replace('100', '90'), uniform('w', -10, 10)));
  expect(curves.find(({ sampler }) => sampler === 'monte-carlo').fit.rate).toBeCloseTo(0.5, 0);
});

it('blanks the figures of a chain from the first step that can be negative', () => {
  const chain = 'let k[0] = 3 + q; let k[t in 1..4] = k[t - 1] - w; let root[t in 0..4] = k[t]^0.3';
  const rules = `${chain}; player A; choose q >= 0; maximize q - q^2`;
  const { figures } = solve(withShocks(rules, uniform('w', 0, 1.17))).game;
  expect([0, 1, 2, 3, 4].map((t) => figures[`root[${t}]`] === null)).toEqual([false, false, false, true, true]);
});

it('doubts an objective, and blanks a figure, whose expectation does not exist', () => {
  const doubted = solve(withShocks('player A; choose q >= 0; maximize q - q^2 + E(1/w)', uniform('w', 0, 1)));
  expect([doubted.status, doubted.warnings[0]]).toEqual([
    'approximate',
    expect.stringContaining('the objective of "A" seems infinite'),
  ]);
  const { game, warnings } = solve(
    withShocks('let ratio = q/w; player A; choose q >= 0; maximize q - q^2', uniform('w', 0, 1)),
  );
  expect([game.figures.ratio, warnings[0]]).toEqual([null, expect.stringContaining('"ratio" seems infinite')]);
});
