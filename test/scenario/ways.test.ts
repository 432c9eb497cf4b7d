import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare, formatScenario, parseScenario, sweep, toProgram } from '../../src-core';
import { byCoefficients, byPoint } from '../../src-core/scenario/restate-demand';
import { restatedShock } from '../../src-core/scenario/restate-shock';
import { distributionOf, newShock, standardDeviationOf, WAYS, waysOf } from '../../src-core/scenario/shock-ways';
import { block, exported, report, shown } from '../report/reading';
import {
  example,
  expectNear,
  follower,
  isoelastic,
  leader,
  linear,
  market,
  outputs,
  problemsOf,
  ROOT,
  runs,
  solved,
  uniform,
} from '../support/scenarios';

const estimated = (distribution, low, likely, high, extra) => ({
  name: 'w',
  distribution,
  low,
  likely,
  high,
  ...extra,
});
const byMoments = (distribution, mean, sd, extra) => ({ name: 'w', distribution, mean, sd, ...extra });
const through = (form, price, quantity, elasticity) => ({ form, price, quantity, elasticity });
const duopoly = (demand, extra) => market(demand, [leader('L', 10), follower('F', 14)], extra);
const momentsOf = (shock, parameters) => {
  const distribution = distributionOf(shock, parameters);
  return [distribution.mean, standardDeviationOf(distribution)];
};
const faultOf = (scenario) => problemsOf(() => solved(parseScenario(JSON.stringify(scenario))))[0];
const between = (min, max) => fc.double({ min, max, noNaN: true });
const SCORE = 1.2815515655446004;
const FORMS = ['linear', 'isoelastic', 'exponential'];

describe('a shock by its mean and standard deviation', () => {
  it.each(['lognormal', 'gamma'])('has them: %s', (shape) =>
    fc.assert(
      fc.property(between(0.01, 1e4), between(0.01, 1), (mean, share) =>
        expectNear(momentsOf(byMoments(shape, mean, share * mean)), [mean, share * mean], 1e-9),
      ),
      runs(20),
    ),
  );

  it.each(['lognormal', 'gamma'])('is certain without a spread: %s', (shape) =>
    expectNear(momentsOf(byMoments(shape, 30, 0)), [30, 0]),
  );
});

describe('a shock by low, likely and high values', () => {
  it.each(['normal', 'lognormal', 'gamma'])('has them as its 10th, 50th and 90th percentiles: %s', (shape) =>
    fc.assert(
      fc.property(between(0.1, 1000), between(0.2, 0.95), between(1.05, 4), (likely, below, above) => {
        const three = [below * likely, likely, above * likely];
        expectNear([0.1, 0.5, 0.9].map(distributionOf(estimated(shape, ...three)).quantile), three, 1e-8);
      }),
      runs(8),
    ),
  );

  it.each([
    ['uniform', [0, 2, 8], 3, Math.sqrt((4 / 3 + 28) / 2 - 9)],
    ['triangular', [0, 1, 5], 2, Math.sqrt(21 / 18)],
    // PERT's variance is (mean − low)(high − mean)/7.
    ['beta', [0, 1, 8], 2, Math.sqrt(12 / 7)],
    ['normal', [-SCORE, 0, 3 * SCORE], Math.sqrt(2 / Math.PI), Math.sqrt(5 - 2 / Math.PI)],
    ['lognormal', [Math.exp(-SCORE), 1, Math.exp(SCORE)], Math.exp(0.5), Math.sqrt(Math.E * (Math.E - 1))],
  ])('has the mean and spread of its closed form: %s', (shape, three, mean, sd) =>
    expectNear(momentsOf(estimated(shape, ...three)), [mean, sd], 1e-9),
  );

  it.each([
    estimated('uniform', 20, 30, 60),
    estimated('normal', 20, 30, 60, { min: 15, max: 70 }),
    estimated('normal', 20, 30, 60, { min: 40 }),
    estimated('lognormal', 25, 30, 50),
    estimated('lognormal', 25, 30, 50, { max: 28 }),
    estimated('gamma', 25, 30, 50),
  ])('has one distribution for quadrature and for drawing: %j', (shock) => {
    const count = 20_000;
    const { quantile } = distributionOf(shock);
    const draws = Array.from({ length: count }, (_, k) => quantile((k + 0.5) / count));
    const mean = draws.reduce((sum, x) => sum + x) / count;
    const sd = Math.sqrt(draws.reduce((sum, x) => sum + (x - mean) ** 2, 0) / count);
    expectNear(momentsOf(shock), [mean, sd], 3e-4);
  });

  it('gives the expected profit of a market in which all observe it', () => {
    // A monopolist earns (w − 10)²/4, and w − 10 is uniform on [10, 20] or on [20, 50].
    const shocks = [estimated('uniform', 20, 30, 60)];
    const { objective } = solved(market(linear('w', 1), [leader('L', 10)], { shocks, timing: 'all-observe' }));
    expectNear(objective, (700 / 3 + 1300) / 8);
  });

  it.each([
    [estimated('normal', 3, 2, 1), 'high', /below the low one/],
    [estimated('beta', 1, 5, 3), 'likely', /between the low and the high/],
    [estimated('normal', 1, 1, 3), 'likely', /is the median/],
    [estimated('lognormal', 0, 1, 3), 'low', /above zero/],
    [estimated('gamma', 1, 2, 1e6), 'likely', /Choose the lognormal/],
    [estimated('normal', 1, 2, 3, { min: 100 }), 'min', /no probability/],
    [estimated('normal', 1, 2, undefined), 'high', /missing|required/],
    [byMoments('lognormal', -1, 1), 'mean', /above zero/],
    [byMoments('gamma', 1, 50), 'sd', /ten times the mean/],
  ])('refuses %j at its place', (shock, key, message) =>
    expect(faultOf(duopoly(linear('100 + w', 1), { shocks: [shock] }))).toMatchObject({
      path: ['shocks', 0, key],
      message: expect.stringMatching(message),
    }),
  );

  it('refuses two ways at once, and names both', () => {
    const shocks = [byMoments('lognormal', 1, 1, { sdlog: 1 })];
    expect(faultOf(duopoly(linear(100, 1), { shocks })).message).toMatch(/"sdlog" does not go with "mean" and "sd"/);
    expect(faultOf(duopoly({ ...through('linear', 1, 1, 1), slope: 1 })).message).toMatch(
      /"slope" does not go with "price", "quantity" and "elasticity"/,
    );
  });
});

describe('stating a shock in another way', () => {
  const ways = Object.keys(WAYS).flatMap((shape) => waysOf(shape).map((way) => [shape, way]));

  it.each(ways.filter(([shape]) => shape !== 'empirical'))('starts valid: %s by %s', (shape, way) =>
    expect(momentsOf(newShock('w', shape, way))[1]).toBeGreaterThan(0),
  );

  it.each(ways.filter(([shape]) => !['discrete', 'empirical'].includes(shape)))(
    'keeps the mean and spread of a normal shock: %s by %s',
    (shape, way) => {
      const isByPercentiles = way === 'estimates' && ['lognormal', 'gamma'].includes(shape);
      const restated = restatedShock(byMoments('normal', 30, 3), shape, way);
      if (isByPercentiles) expectNear([restated.low, restated.high], [30 - 3 * SCORE, 30 + 3 * SCORE], 1e-6);
      else expectNear(momentsOf(restated), [30, 3], 1e-6);
    },
  );

  it.each(['own', 'estimates'])('goes on naming a parameter: a lognormal by %s', (way) => {
    const restated = restatedShock(byMoments('lognormal', 'gas', 6), 'lognormal', way, { gas: 30 });
    expectNear(momentsOf(restated, { gas: 45 }), [45, 6], 1e-6);
  });
});

describe('demand by a price, a quantity and the elasticity there', () => {
  it.each(FORMS)('passes through the point with that elasticity: %s', (form) =>
    fc.assert(
      fc.property(between(1, 500), between(1, 1e4), between(1.1, 6), (price, quantity, elasticity) => {
        // By Lerner's rule a monopolist with this cost chooses that very point.
        const monopoly = [leader('L', price * (1 - 1 / elasticity))];
        const found = solved(market(through(form, price, quantity, elasticity), monopoly)).market;
        expectNear([found.price / price, found.quantity / quantity], [1, 1], 1e-7);
      }),
      runs(10),
    ),
  );

  it.each(FORMS)('is the same curve by coefficients, by a point again and as a program: %s', (form) => {
    const extra = { shocks: [uniform('w', 0.8, 1.2)], parameters: { e: 1.5 } };
    const demand = through(form, 30, '100*w', 'e');
    const stated = outputs(solved(duopoly(demand, extra)));
    for (const other of [byCoefficients(demand), byPoint(byCoefficients(demand))])
      expectNear(outputs(solved(duopoly(other, extra))), stated, 1e-6);
    expectNear(outputs(solved(toProgram(duopoly(demand, extra)))), stated, 1e-6);
  });

  it('states the oil example as its scale did', () => {
    const oil = example('oil');
    const byScale = { ...oil, demand: isoelastic('100*economy*75^elasticity', 'elasticity') };
    expect(oil.demand).toMatchObject({ price: 75, quantity: '100*economy' });
    expectNear(outputs(solved(oil)), outputs(solved(byScale)), 1e-9);
  });

  it('turns about its point in a sweep, and is compared as any other', () => {
    const scenario = market(through('linear', 50, 50, 1), [leader('L', 10)]);
    const { points } = sweep(scenario, { vary: [{ input: 'demand.elasticity', from: 1, to: 2, points: 2 }] });
    expectNear(
      points.map(({ result }) => result.market.price),
      [55, 42.5],
    );
    const { changes } = compare([scenario, { ...scenario, tax: { perUnit: 10 } }]);
    expectNear(changes.at(-1).consumerSurplus, (40 ** 2 - 45 ** 2) / 2);
  });

  it.each([
    [through('linear', 50, 50, -1), 'elasticity', /without its minus sign/],
    [through('isoelastic', 0, 50, 2), 'price', /above zero/],
    [through('exponential', 50, '50*w', 2), 'quantity', /can fall to -50/],
    [through('exponential', 50, 50, 1e-4), 'elasticity', /too extreme/],
  ])('refuses %j at its place', (demand, key, message) =>
    expect(faultOf(duopoly(demand, { shocks: [uniform('w')] }))).toMatchObject({
      path: ['demand', key],
      message: expect.stringMatching(message),
    }),
  );
});

describe('the frozen file with every such key', () => {
  const text = readFileSync(join(ROOT, 'test/fixtures/format-1/estimates.firstmover'), 'utf8');
  const scenario = parseScenario(text);

  it('opens whole, and still means what it meant', () => {
    expect(formatScenario(scenario)).toBe(text);
    // All commit on P = 100 − Q, so only the mean costs count. That of the gamma halves is SciPy's.
    const [own, rival] = [10 + 5 + 3 + 2, 2 * Math.exp((Math.LN2 / SCORE) ** 2 / 2) + 2 + 2 + 2.6172920553950765];
    const lead = (100 + rival - 2 * own) / 2;
    expectNear(outputs(solved(scenario)), [lead, (100 - rival - lead) / 2], 1e-9);
  });

  it('is reported as it was stated, with what the numbers mean', () => {
    const reported = report(scenario);
    expect(
      block(reported, 'model')
        .figures.slice(1, 4)
        .map(({ cell }) => cell.text),
    ).toEqual(['50', '50', '1']);
    expect(exported(reported, 'model', 'demandElasticity')).toEqual([1]);
    expect(shown(reported, 'shocks', 'distribution')[2]).toBe('uniform: low 0; likely 2; high 8');
    expect(exported(reported, 'shocks', 'meaning')[3]).toMatch(/One chance in ten lies below low/);
    expect(exported(reported, 'sweep-1', 'shocks.gas.mean')).toEqual([8, 10, 12]);
  });
});
