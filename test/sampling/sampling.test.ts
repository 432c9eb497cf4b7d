import { describe, expect, it } from 'vitest';
import { solve, studyConvergence } from '../../src-core';
import * as distributions from '../../src-core/sampling/distributions';
import { SAMPLERS } from '../../src-core/sampling/point-sets';
import { gaussSample } from '../../src-core/sampling/quadrature';
import { directionNumbers } from '../../src-core/sampling/sobol';
import { BEFORE_SHOCKS, example, expectNear, normal, solved, uniform } from '../support/scenarios';
import { average, draw, meanOf, pointsOf, shocksOf } from './support';

const HALF_NORMAL_MEAN = Math.sqrt(2 / Math.PI);
/** Each with its mean and variance. Φ(1) = 0.8413447460685429 and Φ(2) = 0.9772498680518208. */
const KNOWN = [
  ['uniform', distributions.uniform(2, 8), 5, 3],
  ['normal', distributions.normal(1, 2), 1, 4],
  ['half-normal', distributions.normal(0, 1, 0), HALF_NORMAL_MEAN, 1 - 2 / Math.PI],
  ['lognormal', distributions.lognormal(0, 0.5), Math.exp(0.125), Math.exp(0.5) - Math.exp(0.25)],
  [
    'truncated lognormal',
    distributions.lognormal(0, 1, 0, 1),
    2 * Math.exp(0.5) * (1 - 0.8413447460685429),
    2 * Math.exp(2) * (1 - 0.9772498680518208) - (2 * Math.exp(0.5) * (1 - 0.8413447460685429)) ** 2,
  ],
  ['triangular', distributions.triangular(0, 1, 4), 5 / 3, 13 / 18],
  ['right triangle', distributions.triangular(0, 0, 3), 1, 0.5],
  ['beta', distributions.beta(2, 5, 10, 17), 12, 1.25],
  ['U-shaped beta', distributions.beta(0.5, 0.5, 0, 1), 0.5, 0.125],
  ['gamma', distributions.gamma(9, 2), 18, 36],
  ['discrete', distributions.discrete([3, 1, 2], [0.25, 0.5, 0.25]), 1.75, 0.6875],
];

describe('distributions', () => {
  it.each(KNOWN)(
    '%s has its mean and variance, by quadrature and by its quantiles',
    (_, distribution, mean, variance) => {
      const shocks = shocksOf([distribution]);
      expectNear(distribution.mean, mean);
      expectNear(
        average(gaussSample(shocks, 24), (w) => (w - mean) ** 2),
        variance,
      );
      expectNear(
        average(draw(shocks, 'hammersley', 20_000), (w) => w),
        mean,
        1e-4,
      );
      expectNear(
        average(draw(shocks, 'hammersley', 20_000), (w) => (w - mean) ** 2),
        variance,
        2e-3,
      );
    },
  );

  it.each(KNOWN)('%s is finite in its furthest tails', (_, distribution) => {
    const extremes = [
      distribution.quantile(Number.EPSILON),
      distribution.quantile(1 - Number.EPSILON),
      distribution.atScore(-12),
      distribution.atScore(12),
    ];
    expect(extremes.every(Number.isFinite)).toBe(true);
  });

  it('truncates far out in either tail', () => {
    // The mean beyond a is a + 1/a − 2/a³ + 10/a⁵ − ….
    const mean = 20 + 1 / 20 - 2 / 20 ** 3 + 10 / 20 ** 5;
    expectNear(distributions.normal(0, 1, 20).mean, mean, 1e-8);
    expectNear(
      average(draw(shocksOf([distributions.normal(0, 1, -Infinity, -20)]), 'hammersley', 4096), (w) => w),
      -mean,
      1e-6,
    );
  });

  it("has Student's quantiles", () =>
    expectNear([1, 9].map(distributions.studentFactor), [12.706204736, 2.262157163], 1e-9));

  it.each([0.6, -1])('joins shocks with a copula correlation of %d', (value) => {
    const shocks = shocksOf([distributions.normal(0, 1), distributions.normal(0, 2)], [{ first: 0, second: 1, value }]);
    expectNear(
      average(gaussSample(shocks, 8), (a, b) => a * b),
      2 * value,
    );
    expectNear(
      average(draw(shocks, 'sobol', 2 ** 14), (a, b) => a * b),
      2 * value,
      3e-3,
    );
  });
});

describe('point sets', () => {
  const cube = shocksOf([0, 1, 2].map(() => distributions.uniform(0, 1)));

  it.each(SAMPLERS)('%s gives one sample for one seed, and mirrors it on request', (sampler) => {
    const points = pointsOf(draw(cube, sampler, 3000));
    expect(points).toHaveLength(3000);
    expect(pointsOf(draw(cube, sampler, 3000))).toEqual(points);
    expect(points.flat().every((u) => u > 0 && u < 1)).toBe(true);
    expect(pointsOf(draw(cube, sampler, 3000, { replicate: 1 }))).not.toEqual(points);
    expectNear(
      average(draw(cube, sampler, 3000, { antithetic: true }), (a, b, c) => a + b + c),
      1.5,
      1e-13,
    );
  });

  it("starts Hammersley's first coordinate at 1/2k", () => {
    expect(pointsOf(draw(cube, 'hammersley', 4)).map(([first]) => first)).toEqual([1 / 8, 3 / 8, 5 / 8, 7 / 8]);
  });

  it("has Joe and Kuo's third dimension", () => {
    expect([...directionNumbers(2).slice(0, 5)].map((number, bit) => number >>> (31 - bit))).toEqual([1, 3, 3, 9, 29]);
  });

  it('keeps the first Sobol point, so that 4096 points fill a 64 × 64 grid exactly', () => {
    const cells = pointsOf(draw(cube, 'sobol', 4096)).map(([a, b]) => `${Math.floor(64 * a)} ${Math.floor(64 * b)}`);
    expect(new Set(cells).size).toBe(4096);
  });

  it('puts one Latin hypercube point in each stratum of each shock', () => {
    const points = pointsOf(draw(cube, 'latin-hypercube', 1500));
    for (const k of [0, 1, 2]) expect(new Set(points.map((point) => Math.floor(1500 * point[k]))).size).toBe(1500);
  });
});

describe('estimates', () => {
  const many = Array.from({ length: 8 }, (_, k) => uniform(`w${k}`));

  it.each([
    ['known-means', meanOf('2 + 3*w', [normal('w', 1)]), 5, 1e-14],
    ['enumeration', meanOf('w^2', [{ name: 'w', distribution: 'empirical', values: [1, 2, 2, 5] }]), 8.5, 1e-14],
    ['gauss', meanOf('exp(w)', [normal('w')]), Math.exp(0.5), 1e-12],
    ['sobol', meanOf('abs(w)', [normal('w')]), HALF_NORMAL_MEAN, 1e-4],
    ['sobol', meanOf(many.map(({ name }) => `${name}^2`).join('+'), many), 8 / 3, 1e-5],
    ['gauss', meanOf('log(w)', [uniform('w', 0, 1)]), -1, 1e-10],
    ['gauss', meanOf('exp(z)/w', [uniform('w', 1e-4, 1), normal('z')]), (Math.exp(0.5) * Math.log(1e4)) / 0.9999, 1e-9],
  ])('auto picks %s (case %#)', (rule, scenario, truth, tolerance) => {
    const result = solved(scenario);
    expect(result.sampling.rule).toBe(rule);
    expectNear(result.variables.x, truth, tolerance);
  });

  it.each([normal('w'), uniform('w', 0, 1)])('does not call an expectation that does not exist solved', (shock) => {
    expect(solve(meanOf('1 + 1/w', [shock])).status).toBe('approximate');
  });

  it('notes a Sobol size that is no power of two', () => {
    expect(solved(meanOf('w^2', [uniform('w')], { sampler: 'sobol', samples: 1000 })).warnings).toEqual([
      expect.stringMatching(/power of two.*1024/),
      BEFORE_SHOCKS,
    ]);
  });

  it('gives no error bars for one replication, and the same answer', () => {
    const [once, often] = [1, 5].map((replications) =>
      solve(meanOf('w^2', [uniform('w')], { sampler: 'monte-carlo', samples: 500, replications })),
    );
    expect(once.standardErrors).toBeUndefined();
    expect(often.standardErrors.x).toBeGreaterThan(0);
    expect(often.variables).toEqual(once.variables);
  });

  it('says when its replications are smaller than the sample, and scales their spread', () => {
    const samples = 2 ** 22;
    const { sampling, standardErrors } = solved(meanOf('2 + w', [normal('w')], { sampler: 'monte-carlo', samples }));
    expect(sampling.replicationPoints).toBe(2 ** 18);
    expectNear(standardErrors.x, 1 / Math.sqrt(samples), 0.5);
  });

  it.each(['monte-carlo', 'sobol', 'halton', 'latin-hypercube'])(
    '%s intervals cover the truth about 95% of the time',
    (sampler) => {
      const truth = Math.exp(0.125) * Math.sinh(1);
      const seeds = Array.from({ length: 400 }, (_, seed) => seed);
      const covered = seeds.filter((seed) => {
        const [low, high] = solve(
          meanOf('exp(z + w)', [normal('z', 0, 0.5), uniform('w')], { sampler, samples: 128, seed, effort: 0 }),
        ).intervals.x;
        return low <= truth && truth <= high;
      });
      // Three binomial standard deviations either side of 380.
      expect(covered.length).toBeGreaterThanOrEqual(367);
      expect(covered.length).toBeLessThanOrEqual(393);
    },
  );

  it("finds the textbook rates on the paper's market", () => {
    const [monteCarlo, sobol] = studyConvergence(example('paper')).curves.map(({ fit }) => fit.rate);
    expect(Math.abs(monteCarlo - 0.5)).toBeLessThan(0.1);
    // Nested scrambling gives 3/2 on a smooth integrand.
    expect(Math.abs(sobol - 1.5)).toBeLessThan(0.15);
  });
});

it('outlines many equally likely values by how densely they lie', () => {
  const values = Array.from({ length: 8760 }, (_, k) => Math.sqrt((k + 0.5) / 8760));
  const outline = distributions.densityOutline(
    distributions.discrete(
      values,
      values.map(() => 1),
    ),
  );
  // The square root of a uniform number has the density 2x.
  const width = outline[1].x - outline[0].x;
  for (const { x, y } of outline) expect(y / width).toBeCloseTo(2 * x, 2);
});
