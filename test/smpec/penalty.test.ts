import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { drawSample } from '../../src-core/sampling/draw';
import { forEachPoint } from '../../src-core/sampling/sample';
import { selectShocks } from '../../src-core/sampling/shocks';
import { resolve } from '../../src-core/scenario/resolve';
import { fischerBurmeister, pairResidual } from '../../src-core/smpec/fischer-burmeister';
import {
  BEFORE_SHOCKS,
  example,
  expectNear,
  flat,
  follower,
  leader,
  linear,
  market,
  outputs,
  paperProgram,
  program,
  runs,
  uniform,
} from '../support/scenarios';

const penalty = (settings) => solve(paperProgram({ method: 'penalty', ...settings }));

describe('the Fischer–Burmeister function', () => {
  it('vanishes where 2ab = ε², without cancellation', () => {
    expect(Math.abs(fischerBurmeister(1e8, 0.5e-14, 1e-3).value)).toBeLessThan(1e-28);
  });

  it('has the derivatives of its values, for any bounds', () => {
    const number = fc.integer({ min: -30, max: 30 }).map((k) => k / 10);
    fc.assert(
      fc.property(
        number,
        number,
        fc.constantFrom(-1, -Infinity),
        fc.constantFrom(2, Infinity),
        (y, value, lower, upper) => {
          const at = (dy, dv) => pairResidual(y + dy, value + dv, lower, upper, 0.5);
          const slope = (part, dy, dv) => (at(1e-6 * dy, 1e-6 * dv)[part] - at(-1e-6 * dy, -1e-6 * dv)[part]) / 2e-6;
          const { a, b, aa, ab, bb } = at(0, 0);
          expectNear(
            [slope('value', 1, 0), slope('value', 0, 1), slope('a', 1, 0), slope('a', 0, 1), slope('b', 0, 1), 1],
            [a, b, aa, ab, bb, 1],
            1e-7,
          );
        },
      ),
      runs(200),
    );
  });
});

describe("the paper's method", () => {
  it.each([
    [
      'QMC',
      { sampler: 'hammersley', ladder: [100, 1000, 10_000, 100_000] },
      [
        [1800, 383.2, 288.4, 199.3],
        [1546.6, 622.2, 522.3, 422.2],
        [1459.2, 658.7, 558.7, 458.7],
        [1450.9, 662.1, 562.1, 462.1],
      ],
    ],
    [
      'MC',
      { sampler: 'monte-carlo', antithetic: true, ladder: [1000, 10_000, 100_000, 1_000_000] },
      [
        [1800, 469.3, 369.7, 271.5],
        [1546.6, 622.2, 522.3, 422.3],
        [1466.3, 655.7, 555.7, 455.7],
        [1452.9, 661.3, 561.3, 461.3],
      ],
    ],
  ])('reproduces the printed %s rows of Table 1 to within 0.3', (_, settings, printed) => {
    const { status, path } = penalty(settings);
    expect(status).toBe('approximate');
    expectNear(path.flatMap(outputs), printed.flat(), 0.3 / 1800);
    expect(path.map((step) => step.smoothing * step.penalty)).toEqual(printed.map(() => expect.closeTo(1, 12)));
  });

  it('gives multipliers by (4.16) and (4.17) that tend to the true ones', () => {
    const { certificate } = penalty({ sampler: 'hammersley', ladder: [1e3, 1e6] });
    expectNear(Object.values(certificate.multipliers.delta), [362.5, 362.5, 362.5], 1e-4);
    expect(Math.max(...Object.values(certificate.multipliers.gamma).map(Math.abs))).toBeLessThan(1e-6);
    expect(certificate).toMatchObject({ stationarity: 'strong', secondOrder: true });
  });

  it('gives no class to a point that is far from feasible', () => {
    expect(penalty({ ladder: [128] }).certificate.stationarity).toBe('none');
  });

  it('solves a market as it solves its program', () => {
    const solver = { method: 'penalty', sampler: 'hammersley', ladder: [100, 1000] };
    expectNear(outputs(solve({ ...example('paper'), solver })), outputs(penalty(solver)), 1e-9);
  });

  it('keeps nonlinear g and h exactly, and meets mixed bounds in the limit', () => {
    const extra = {
      constraints: ['a^2 + b^2 <= 5', 'a = 2*b^3'],
      shocks: [uniform('w')],
      solver: { method: 'penalty', sampler: 'hammersley', ladder: [100, 1e4, 1e6] },
    };
    const result = solve(
      program({ a: {}, b: {}, y: { max: 1 } }, '(a - 4)^2 + (b - 2)^2 + y', { y: '(2 + w)*y - a - b' }, extra),
    );
    expectNear([result.variables.a, result.variables.b], [2, 1]);
    expectNear(result.variables.y, 1, 1e-5);
  });

  it.each([
    [true, 1.5, 0.008],
    [['N'], 1, 0.002],
    [['M'], 1, 0.004],
    [['q'], 1, 0],
  ])('caps the penalty by the known means %j', (knownMeans, sigma, slopeInShock) => {
    // An entry errs by its slope times the sample's mean: 0.008 over a row of M, 0.004 at its largest entry.
    const shocks = selectShocks(resolve(paperProgram({})).program.uncertainty, [0]);
    let mean = 0;
    forEachPoint(
      drawSample(shocks, { sampler: 'monte-carlo', size: 50, seed: 1, antithetic: false, replicate: 0 }),
      ([w], weight) => (mean += weight * w),
    );
    const [step] = penalty({
      sampler: 'monte-carlo',
      ladder: [50],
      penalty: '1e8*k^0.5',
      knownMeans,
      sigma,
      lambda: 2,
    }).path;
    expectNear(step.penalty, Math.min(1e8 * Math.sqrt(50), Math.abs(slopeInShock * mean) ** -sigma), 1e-8);
    expectNear(step.smoothing, 2 / step.penalty);
  });

  it.each([
    ['monte-carlo', 'k^0.9', undefined],
    ['monte-carlo', 'k/log(k)', undefined],
    ['monte-carlo', 'k', /too fast.*\(5\.1\)/],
    ['monte-carlo', '1000', /does not grow/],
    ['sobol', 'k^1.5', undefined],
    ['sobol', 'k^2/log(k)^(2*d)', /too fast.*section 6/],
  ])('judges the %s schedule %s', (sampler, schedule, warning) => {
    const said = penalty({ sampler, penalty: schedule, ladder: [1024] }).warnings.filter((text) =>
      text.includes('breaks'),
    );
    expect(said).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });

  it('warns when F is not affine', () => {
    const result = solve(
      program({ x: {}, y: {} }, '(x - 1)^2 + (y - 1)^2', { y: 'exp(y) - x' }, { solver: { method: 'penalty' } }),
    );
    expect(result.warnings).toContainEqual(expect.stringMatching(/not affine/));
  });
});

describe('what the penalty method says of its point', () => {
  const shocks = [uniform('w', 1, 3)];
  const pairedWith = (formula, solver = {}) =>
    solve(
      program(
        { x: {}, y: {} },
        '(x - w)^2 + (y - 2)^2',
        { y: formula },
        { shocks, solver: { method: 'penalty', ...solver } },
      ),
    );

  it('gives the miss where no point meets the conditions', () => {
    // Neither y nor −2 − y can be raised without the other falling, so both end at −1.
    expect(pairedWith('-y - w').warnings[0]).toMatch(/not met.*"y" is missed by 1:.*outside its bounds.*no solution/);
    expect(pairedWith('-y - w', { samples: 64 }).warnings[0]).toMatch(/not met/);
    expect(pairedWith('-y - w/1000').warnings[0]).toMatch(/not met/);
  });

  it('has only the note on its bias where they are met, on its own ladder', () => {
    expect(pairedWith('y - w - x').warnings).toEqual([expect.stringMatching(/biased/), BEFORE_SHOCKS]);
    expect(pairedWith('y - w - x', { ladder: [100_000] }).warnings).toContainEqual(
      expect.stringMatching(/power of two/),
    );
  });

  it('has error bars on Monte Carlo, unless they are turned off', () => {
    const solver = { sampler: 'monte-carlo', samples: 900 };
    expectNear(pairedWith('y - 2', solver).standardErrors.x, Math.sqrt(1 / 3 / 900), 0.6);
    expect(pairedWith('y - 2', { ...solver, replications: 1 }).standardErrors).toBeUndefined();
  });

  it('scales them from smaller samples where the last is large, unless replications are asked for', () => {
    const solver = { sampler: 'monte-carlo', samples: 4_000_000 };
    const scaled = pairedWith('y - 2', solver);
    expectNear(scaled.standardErrors.x / Math.sqrt(1 / 3 / solver.samples), 1, 0.6);
    expect(scaled.sampling.replicationPoints).toBe(2 ** 17);
    expect(pairedWith('y - 2', { ...solver, replications: 3 }).sampling.replicationPoints).toBeUndefined();
  });

  it("has them for a market's price and profits too", () => {
    const firms = [leader('L', 10), follower('F', flat(10, '30*v'))];
    const solver = { method: 'penalty', sampler: 'monte-carlo', samples: 900, penalty: '1e6', replications: 40 };
    const found = solve(market(linear('80 + 10*w', 1), firms, { shocks: [...shocks, uniform('v')], solver }));
    // The price is a quarter of the intercept, and three quarters of the cost.
    expectNear(found.market.standardErrors.price, (10 / 4) * Math.sqrt(1 / 3 / 900), 0.35);
    expect(found.market.standardErrors.firms[1].profit).toBeGreaterThan(0.3);
  });
});
