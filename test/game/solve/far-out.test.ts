import { describe, expect, it } from 'vitest';
import { solve } from '../../../src-core/solve';
import { expectNear, solved } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

describe('a leader whose slopes at the start say nothing of size', () => {
  const logit = (products, start) => `let D = 1 + sum(exp(3 - p[i]) for i in 1..${products}) + exp(3 - r);
    leader L; choose p[i in 1..${products}] >= 0, start ${start};
    maximize sum((p[i] - 1)*exp(3 - p[i]) for i in 1..${products})/D;
    follower F; choose r >= 0; maximize (r - 1)*exp(3 - r)/D`;

  it.each([1, 5])('comes in from the tail of logit demand, with %s products', (products) => {
    const { objective } = solved(gameOf(logit(products, 2)));
    for (const start of [50, 118, 1000]) expectNear(solved(gameOf(logit(products, start))).objective, objective);
  });

  it.each([50, 118, 300, 1000])('does not call the tail at %s solved, even without a search', (start) => {
    const { status, objective } = solve(gameOf(logit(1, start), { solver: { effort: 0 } }));
    expect(status !== 'solved' || objective > 0.5).toBe(true);
  });

  it.each([1e-3, 1, 1e3, 1e6])('leads a contest from its pole, in units of %s', (unit) => {
    const { variables } = solved(
      gameOf(`leader L; choose x >= 0; maximize ${100 * unit}*x/(x + y) - x;
        follower F; choose y >= 0; maximize ${80 * unit}*y/(x + y) - y`),
    );
    expectNear([variables.x / unit, variables.y / unit], [31.25, 18.75]);
  });
});

describe('a limit', () => {
  it.each([
    'leader L; choose x >= 0; maximize x/(1 + x) + y; follower F; choose y >= 0; maximize (40 - y)*y',
    'leader L; choose t >= 0, <= 1; maximize t; equilibrium p >= 0: -exp(-p - t)',
  ])('is no solution where rounding hides the rest of the way: %s', (rules) => {
    expect(solve(gameOf(rules))).toMatchObject({
      status: 'approximate',
      warnings: [expect.stringContaining('not attained')],
    });
  });

  it('is not seen in a leader who stays out, and so is indifferent to its follower', () => {
    const { variables } = solved(
      gameOf(`let P = (285611/(x + y))^0.44; leader L; choose x >= 0; maximize (P - 38.8 - x/10)*x - 10;
        follower F; choose y >= 0; maximize (P - 7.8)*y`),
    );
    expectNear([variables.x, variables.y], [0, 285611 * (0.56 / 7.8) ** (1 / 0.44)]);
  });

  it('is reached where no multiplier is infinite', () => {
    const { variables } = solved(
      gameOf(`player A; choose u >= -1, <= 1; maximize 0.3*min(u, v^2) - 0.2*u*v;
        player B; choose v >= -1, <= 1; maximize 0.6*v^2*u - 0.2*v*u - 2*u^2`),
    );
    expectNear([variables.u, variables.v], [0, 0], 1e-6);
  });
});

describe('a part of the rules that is never read', () => {
  const notesOn = (formula) =>
    solved(gameOf(`let a = ${formula}; player A[k in 1..1]; choose price[k]; maximize -(price[k] - a*k)^2`)).warnings;

  it.each(['if(1 = 1, 2, prise)', 'sum(prise[i] for i in 1..0)'])('gets a note on an unknown name: %s', (formula) => {
    expect(notesOn(formula)).toEqual([expect.stringMatching(/^Line 1 .* unknown name "prise"/)]);
  });

  it('may name a member that does not exist', () => {
    expect(notesOn('if(1 = 1, pi, sum(price[i] for i in 7..9))')).toEqual([]);
  });
});
