import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bestResponseChecker } from '../../../src-core/game/check/checker';
import { drawSample } from '../../../src-core/sampling/draw';
import { selectShocks } from '../../../src-core/sampling/shocks';
import { resolve } from '../../../src-core/scenario/resolve';
import { indices, spaced } from '../../../src-core/support/numbers';
import { expectNear, listed, runs, uniform } from '../../support/scenarios';

/** The first player's verdict at a point, given in the order of the game's variables. */
function verdictAt(rules, point, shocks = []) {
  const { game } = resolve({ format: 1, kind: 'game', model: rules.split('; '), shocks });
  const draw = { sampler: 'sobol', size: 256, seed: 1, antithetic: false, replicate: 0 };
  const sample = drawSample(selectShocks(game.uncertainty, indices(shocks.length)), draw);
  const checker = bestResponseChecker(game);
  return { ...checker.verdict(sample, 0, Float64Array.from(point)), isConvex: checker.isConvex(0) };
}

const RIVAL = 'player Rival; choose r >= 0; maximize -r';

describe('a convex player', () => {
  const cournot = (unit) => `player P; choose q >= 0; maximize (90 - (q + r)/${unit})*q - 1e9; ${RIVAL}`;

  it.each([1, 1e6, 1e-6])('gains what the closed form says, in units of %s', (unit) => {
    expect(verdictAt(cournot(unit), [30 * unit, 30 * unit])).toEqual({ gain: 0, check: 'convexity', isConvex: true });
    const { gain, deviation } = verdictAt(cournot(unit).replace(' - 1e9', ''), [30.1 * unit, 30 * unit]);
    expectNear(gain / unit, 0.01, 1e-6);
    expectNear(deviation[0] / unit, 30, 1e-8);
  });

  it('is not excused by a large fixed cost', () => {
    expectNear(verdictAt(cournot(1), [30.1, 30]).gain, 0.01, 1e-6);
  });

  const limited =
    'player P; choose q[i in 1..3] >= 0; subject to sum(q[i] for i in 1..3) <= 6; maximize sum(i*log(q[i]) for i in 1..3)';

  it('is judged by its objective, whatever shadow price it is given', () => {
    for (const price of [1, 0, 7]) expect(verdictAt(limited, [1, 2, 3, price])).toMatchObject({ gain: 0 });
    const { gain, check } = verdictAt(limited, [2, 2, 2, 1]);
    expect(check).toBe('convexity');
    expectNear(gain, 3 * Math.log(1.5) - Math.log(2), 1e-8);
  });

  it('must leave a point that breaks its constraint', () => {
    expectNear([...verdictAt(limited, [2, 4, 6, 0.5]).deviation.slice(0, 3)], [1, 2, 3], 1e-7);
  });

  it('may be so only for the others’ present choices', () => {
    const rules = `player P; choose y >= -1, <= 2; minimize (r - 1)*y^2; ${RIVAL}`;
    expect(verdictAt(rules, [0, 3])).toEqual({ gain: 0, check: 'convexity', isConvex: false });
    expect(verdictAt(rules, [0, 0])).toMatchObject({ gain: 4, check: 'bounds' });
  });

  it('may rest on many kinks at once', () => {
    const rules =
      'player P; choose x[t in 1..60]; subject to sum(x[t] for t in 1..60) = 60; minimize max(x[t] for t in 1..60) + sum(abs(x[t] - x[previous(t)]) for t in 1..60)';
    const level = [...indices(60).map(() => 1), 0];
    expect(verdictAt(rules, level)).toMatchObject({ gain: 0, check: 'convexity' });
    // The peak is 1 higher, and the steps up, down and back come to 4.
    expectNear(verdictAt(rules, level.with(7, 2).with(8, 0)).gain, 5, 1e-7);
  });

  it('may rest on a kink', () => {
    const rules = 'player P; choose q >= 0; maximize 5*min(q, 10) - q';
    expect(verdictAt(rules, [10])).toMatchObject({ gain: 0, check: 'convexity' });
    expectNear(verdictAt(rules, [11]).gain, 1, 1e-7);
  });

  it('gains in expectation', () => {
    const newsvendor = 'player P; choose q >= 0; maximize 4*min(q, w) - q';
    expect(verdictAt(newsvendor, [75], [uniform('w', 0, 100)]).deviation).toBeUndefined();
    expectNear(verdictAt(newsvendor, [50], [uniform('w', 0, 100)]).gain, 12.5, 1e-2);
    expectNear(verdictAt(newsvendor, [10], [listed('w', 10, 30)]).gain, 20, 1e-2);
  });

  it('is indifferent to its scale where price equals cost but for rounding', () => {
    const rules = `player P; choose q >= 0; maximize (r - 0.3)*q; ${RIVAL}`;
    expect(verdictAt(rules, [5, 0.1 + 0.2]).deviation).toBeUndefined();
    expect(verdictAt(rules, [5, 0.3001]).gain).toBe(Infinity);
  });
});

describe('a player that is not convex', () => {
  it('is proved by bounds to be at its best over an endless range', () => {
    const contest = `player P; choose e >= 0; maximize 100*e/(e + r) - e; ${RIVAL}`;
    expect(verdictAt(contest, [25, 25])).toMatchObject({ gain: 0, check: 'bounds' });
  });

  it('takes no overflow beside a pole for a gain', () => {
    expect(verdictAt('player P; choose q >= 0; maximize (4e4/q)^0.3*(4e4/q)^0.2*q - 10*q', [100])).toMatchObject({
      gain: 0,
      check: 'bounds',
    });
  });

  it('finds a reply that stands alone among the choices that are allowed', () => {
    const { gain } = verdictAt('player P; choose y; subject to y^2 = 2; maximize -y', [Math.SQRT2, -Math.SQRT2 / 4]);
    expectNear(gain, 2 * Math.SQRT2, 1e-9);
  });

  it('finds its way back from a price at which nothing sells', () => {
    const { gain, deviation } = verdictAt('player P; choose p >= 0; maximize p*exp(2 - p)/(1 + exp(2 - p))', [4e25]);
    expectNear(gain, 1, 1e-9);
    expectNear(deviation[0], 2, 1e-4);
  });

  it('loses no gain among the huge terms of a far reply', () => {
    const rules = 'player P; choose y >= 0; maximize 1.4*sqrt(y) - 1.4*sqrt(abs(y - 2)) + 1.9*log(1 + y)';
    expect(verdictAt(rules, [1.4]).gain).toBeGreaterThan(10);
  });

  it('proves nothing from slopes that have overflowed', () => {
    const rules = 'player P; choose p >= 0, <= 10; maximize (p - 1)*exp(-200*p)/(exp(-200*p) + exp(-401))';
    expect(verdictAt(rules, [1.875]).gain).toBeGreaterThan(0.09);
  });

  it('outbids a rival whose effort is a speck', () => {
    const rules =
      'player P; choose e >= 0, start 1; maximize 8*e^3/(e^3 + r^3) - e; player R; choose r start 1; maximize r';
    expectNear(verdictAt(rules, [0, 3e-15]).gain, 8, 1e-6);
  });

  it('finds a peak too narrow for a grid', () => {
    const rules = 'player P; choose y >= 0, <= 100; maximize exp(-(y - 5)^2) + 2*exp(-1e8*(y - 77.123)^2)';
    const { gain, deviation, check } = verdictAt(rules, [5]);
    expect(check).toBe('bounds');
    expectNear([gain, deviation[0]], [1, 77.123], 1e-7);
  });

  it('gains without limit past a local peak', () => {
    expect(verdictAt('player P; choose y >= 0; maximize y^3 - 6*y^2 + 9*y', [1]).gain).toBe(Infinity);
    const three = 'player P; choose y[i in 1..3] >= 0; maximize y[1]*y[2]*y[3] - y[1] - y[2] - y[3]';
    expect(verdictAt(three, [0, 0, 0])).toMatchObject({ gain: Infinity, check: 'search' });
  });

  it('has its separate markets bounded one by one', () => {
    const rules =
      'player P; choose y[t in 1..20] >= 0, <= 1; maximize sum(y[t]^2 - if(t = 13, 0.75, 2)*y[t] for t in 1..20)';
    const { gain, deviation, check } = verdictAt(rules, new Array(20).fill(0));
    expect([gain, check, deviation.indexOf(1)]).toEqual([0.25, 'bounds', 12]);
  });

  it.each([
    ['logit', 'exp(i - p[i])', 1, (p) => [p[3], p[0]]],
    ['CES', 'p[i]^-3', 0.2, (p) => [p[3] / 4, p[0]]],
  ])('is bounded in all its prices under %s demand', (_, appeal, outside, equalMarkups) => {
    const margin = appeal.startsWith('exp') ? 'p[i]' : '(p[i] - i)/p[i]';
    const rules = `let total = ${outside} + sum(${appeal} for i in 1..4); player P; choose p[i in 1..4] >= 0.1; maximize sum(${margin}*${appeal}/total for i in 1..4)`;
    const { deviation, check } = verdictAt(rules, [9, 1, 4, 2]);
    expect(check).toBe('bounds');
    expectNear(...equalMarkups(deviation), 1e-7);
    expect(verdictAt(rules, deviation)).toEqual({ gain: 0, check: 'bounds', isConvex: false });
  });

  it('is bounded up to the edge of where its objective is defined', () => {
    const commons = `player P; choose h >= 0; maximize h*sqrt(90 - h - r); ${RIVAL}`;
    expect(verdictAt(commons, [40, 30])).toMatchObject({ gain: 0, check: 'bounds' });
    expectNear(verdictAt(commons, [70, 30]).deviation[0], 40, 1e-7);
  });

  it('is searched from the ends of its bounds in several variables', () => {
    const rules =
      'player P; choose y[i in 1..5] >= 0, <= 1; maximize 6*y[1]*y[2]*y[3]*y[4]*y[5] - sum(y[i] for i in 1..5)';
    expect(verdictAt(rules, [0, 0, 0, 0, 0])).toMatchObject({ gain: 1, check: 'search' });
    expect(verdictAt(rules, [1, 1, 1, 1, 1])).toMatchObject({ gain: 0, check: 'search' });
  });

  it('gains at least what brute force finds, at a point that is allowed', () => {
    const number = fc.integer({ min: -20, max: 20 }).map((k) => k / 10);
    let bounded = 0;
    fc.assert(
      fc.property(fc.array(number, { minLength: 7, maxLength: 7 }), ([a, b, c, d, e, x, y]) => {
        const value = (u, v) => a * Math.sin(3 * u + b * v) + c * u * v + d * Math.abs(u - v) - v ** 4 / 9;
        const isAllowed = (u, v) => u * u + e * u * v <= 2 + 1e-9;
        fc.pre(isAllowed(x, y));
        const { gain, deviation, check } = verdictAt(
          `player P; choose u >= -2, <= 2; choose v >= -2, <= 2; subject to u^2 + (${e})*u*v <= 2; maximize (${a})*sin(3*u + (${b})*v) + (${c})*u*v + (${d})*abs(u - v) - v^4/9`,
          [x, y, 0],
        );
        const grid = spaced(-2, 2, 101);
        const highest = Math.max(...grid.flatMap((u) => grid.filter((v) => isAllowed(u, v)).map((v) => value(u, v))));
        expect(gain).toBeGreaterThan(highest - value(x, y) - 1e-7);
        if (deviation) {
          expect(isAllowed(deviation[0], deviation[1])).toBe(true);
          expectNear(value(deviation[0], deviation[1]) - value(x, y), gain, 1e-9);
        }
        if (check !== 'search') bounded++;
      }),
      runs(25),
    );
    expect(bounded).toBeGreaterThan(5);
  });
});

it.each([50, 800, 4.1e25])('finds the gain of a logit firm that is priced at %s', (price) => {
  const rules = (bound) => `player P; choose p ${bound}; maximize (p - 1)*exp(2 - p)/(1 + exp(2 - p))`;
  // The best profit is the omega constant.
  const omega = 0.5671432904;
  expectNear(verdictAt(rules('>= 0'), [price]).gain, omega, 1e-4);
  expect(verdictAt(rules(''), [price]).gain).toBeGreaterThan(0.8 * omega);
});
