import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { SAMPLERS } from '../../src-core/sampling/point-sets';
import { gaussSample } from '../../src-core/sampling/quadrature';
import { extremePoints, selectShocks } from '../../src-core/sampling/shocks';
import { resolveShocks } from '../../src-core/scenario/resolve-shocks';
import { Resolver } from '../../src-core/scenario/resolver';
import {
  expectNear,
  follower,
  isoelastic,
  leader,
  linear,
  listed,
  market,
  normal,
  problemsOf,
  program,
  runs,
  solved,
  uniform,
} from '../support/scenarios';
import { draw, event, meanOf, pointsOf } from './support';

const column = (name, values, joint = 'hours') => ({ name, distribution: 'empirical', values, joint });
const weighted = (name, values, probabilities) => ({
  ...column(name, values),
  distribution: 'discrete',
  probabilities,
});
const uncertaintyOf = (shocks) => resolveShocks(new Resolver({}), { shocks });
const meanOver = (values) => values.reduce((total, value) => total + value) / values.length;

const load = Array.from({ length: 8760 }, (_, hour) => 100 + 50 * Math.sin(hour));
const wind = load.map((value, hour) => 0.6 * value + 20 * Math.cos(hour * hour));
const year = [column('load', load), column('wind', wind)];
const meanProduct = meanOver(load.map((value, hour) => value * wind[hour]));
const cases = [weighted('a', [3, 1, 3, 9], [0.2, 0.5, 0.3, 0]), weighted('b', [5, 2, 7, 9], [0.2, 0.5, 0.3, 0])];

describe('a table of states', () => {
  it('is listed row by row, in its own order and with repeats apart', () => {
    const uncertainty = uncertaintyOf(cases);
    expect(uncertainty.tables).toMatchObject([{ label: 'hours', shocks: [0, 1], rowShock: 2 }]);
    const rows = (used) => pointsOf(gaussSample(selectShocks(uncertainty, used), 0));
    expect(rows([0, 1])).toEqual([
      [3, 5, 0],
      [1, 2, 1],
      [3, 7, 2],
    ]);
    expect(rows([0]).map(([a]) => a)).toEqual([3, 1, 3]);
  });

  it.each([
    ['known-means', 1, 'a + 2*b', [], 2 + 2 * 4.1],
    ['enumeration', 3, 'a*b', [], 10.3],
    ['enumeration', 6, 'a*b*e', [event('e', 0.25)], 10.3 / 4],
    ['enumeration', 6, 'a*b*c*d', [column('c', [1, 2], 'fuel'), column('d', [4, 8], 'fuel')], 103],
    ['gauss', 96, 'a*b*z^2', [normal('z')], 10.3],
  ])('is exact under %s on %i points, for %s', (rule, points, formula, others, expected) => {
    const result = solved(meanOf(formula, [...others, ...cases]));
    expect(result.sampling).toMatchObject({ rule, points });
    expectNear(result.variables.x, expected);
  });

  it('has one state for each hour of a year', () => {
    const result = solved(meanOf('load*wind', year));
    expect(result.sampling).toMatchObject({ rule: 'enumeration', points: 8760 });
    expectNear(result.variables.x, meanProduct);
  });

  it.each(SAMPLERS)('is drawn in whole rows by %s, with honest error bars', (sampler) => {
    const shocks = selectShocks(uncertaintyOf([normal('z'), ...year]), [0, 1, 2]);
    for (const extra of [{}, { antithetic: true }, { isStratified: true }, { stretchesTails: true }]) {
      const points = pointsOf(draw(shocks, sampler, 2500, extra));
      expect(points.filter(([, x, y, row]) => x !== load[row] || y !== wind[row])).toEqual([]);
    }
    const result = solve(meanOf('load*wind', year, { sampler, samples: 4096 }));
    expect(Math.abs(result.variables.x - meanProduct)).toBeLessThan(4 * result.standardErrors.x);
    expect(result.standardErrors.x).toBeLessThan(0.02 * meanProduct);
  });

  it('sets points aside for a spike in any column, and otherwise says that it is unseen', () => {
    const spike = wind.map((value, hour) => (hour === 4000 ? 1e7 : value));
    const shocks = [column('load', load), column('wind', spike), uniform('u', 0, 1)];
    const expected = meanOver(load.map((value, hour) => value + spike[hour])) + 0.625;
    const formula = 'load + wind + max(u, 0.5)';
    expectNear(solved(meanOf(formula, shocks, { samples: 1024 })).variables.x, expected, 1e-3);
    const blind = solve(meanOf(formula, shocks, { sampler: 'sobol', samples: 256, replications: 3 }));
    expect(blind.status).toBe('approximate');
    expect(blind.warnings.join(' ')).toContain('far tails');
  });

  it('names a row that is too rare to be drawn', () => {
    const chances = [1 - 1e-7, 1e-7];
    const scenario = meanOf('a*b', [weighted('a', [1, 9], chances), weighted('b', [1, 9], chances)], {
      sampler: 'sobol',
    });
    expect(solve(scenario).warnings.join(' ')).toContain('Row 2 of the table "hours" occurs with a chance of');
    expect(solve({ ...scenario, stateNames: { hours: ['Calm', 'Storm'] } }).warnings.join(' ')).toContain('"Storm"');
  });

  it('keeps its rows under common draws, however the shocks are declared', () => {
    const common = { names: ['load', 'z', 'wind'] };
    const drawn = (shocks, name) => {
      const place = shocks.findIndex((shock) => shock.name === name);
      const selected = selectShocks({ ...uncertaintyOf(shocks), common }, [place]);
      return pointsOf(draw(selected, 'sobol', 64)).map((point) => point[place]);
    };
    for (const name of common.names)
      expect(drawn([year[1], normal('z'), year[0]], name)).toEqual(drawn([normal('z'), ...year], name));
  });

  it('is one dimension of the penalty method', () => {
    const solver = { method: 'penalty', ladder: [4096] };
    const scenario = program({ x: {}, y: {} }, '(x - y)^2', { y: 'y - a*b' }, { shocks: cases, solver });
    expectNear(solve(scenario).variables.y, 10.3, 0.01);
  });

  it('gives a market the equilibrium of one shock from which the columns are worked out', () => {
    const firms = (cost) => [leader('L', 10), follower('F', { form: 'linear', marginal: cost })];
    const timing = 'followers-observe';
    const shocks = [column('a', [60, 100, 140]), column('c', [36, 100, 196])];
    const joint = solved(market(linear('a', 1), firms('c/4'), { shocks, timing }));
    const single = solved(market(linear('a', 1), firms('a^2/400'), { shocks: [listed('a', 60, 100, 140)], timing }));
    expectNear([joint.objective, joint.market.price], [single.objective, single.market.price]);
  });
});

describe('the extremes of a table', () => {
  it('are rows, and include those of every monotone formula', () => {
    const rows = fc.array(fc.tuple(...Array(4).fill(fc.integer({ min: -20, max: 20 }))), {
      minLength: 1,
      maxLength: 300,
      size: 'max',
    });
    const weights = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(rows, weights, (table, factors) => {
        const named = factors.map((_, k) => k);
        const shocks = named.map((k) =>
          column(
            `c${k}`,
            table.map((row) => row[k]),
          ),
        );
        const points = extremePoints(uncertaintyOf(shocks), named);
        const key = (row) => named.map((k) => row[k]).join();
        const formula = (row) => named.reduce((total, k) => total + factors[k] * Math.cbrt(row[k]), 0);
        expect(table.map(key)).toEqual(expect.arrayContaining(points.map(key)));
        expect(Math.min(...points.map(formula))).toBe(Math.min(...table.map(formula)));
      }),
      runs(40),
    );
  });

  it('decide whether a coefficient is positive', () => {
    const scaled = (scale) => market(isoelastic(scale, 2), [leader('L', 1), follower('F', 1)], { shocks: year });
    expect(solve(scaled('load - wind + 1')).status).toBe('solved');
    expect(problemsOf(() => solve(scaled('load - wind - 1')))[0].path).toEqual(['demand', 'scale']);
  });

  it('raise no doubt about a root that every row allows', () => {
    const result = solved(meanOf('sqrt(load - wind + 1)', year));
    expectNear(result.variables.x, meanOver(load.map((value, hour) => Math.sqrt(value - wind[hour] + 1))));
  });
});

describe('a faulty table', () => {
  const [a, b] = [column('a', [1, 2]), column('b', [3, 4])];
  it.each([
    [{ shocks: [a, column('b', [1, 2, 3])] }, ['shocks', 1, 'values'], '"b" has 3 values but "a" has 2'],
    [{ shocks: [a, weighted('b', [1, 2], [0.4, 0.6])] }, ['shocks', 1, 'probabilities', 0], 'same probabilities'],
    [
      { shocks: ['a', 'b'].map((name) => weighted(name, [1, 2], [1, 1])) },
      ['shocks', 0, 'probabilities'],
      'add up to 2',
    ],
    [{ shocks: [a, { ...b, joint: ' ' }] }, ['shocks', 1, 'joint'], 'empty'],
    [{ shocks: [a, { ...b, joint: 'Hours' }] }, ['shocks', 1, 'joint'], 'almost the label "hours"'],
    [
      { shocks: [a, normal('b')], correlations: [{ between: ['b', 'a'], value: 0.5 }] },
      ['correlations', 0, 'between'],
      '"a" is a column of a table of states',
    ],
    [{ shocks: [a, b], stateNames: { hours: ['Low'] } }, ['stateNames', 'hours'], 'one name for each row'],
    [{ shocks: [a, b], stateNames: { hours: ['Low', ''] } }, ['stateNames', 'hours', 1], 'Enter a name'],
    [{ shocks: [a, b], stateNames: { hour: ['Low', 'High'] } }, ['stateNames', 'hour'], '"hours"'],
  ])('is refused at its place: %#', (parts, path, words) => {
    expect(problemsOf(() => solve({ ...meanOf('a*b', []), ...parts }))).toMatchObject([
      { path, message: expect.stringContaining(words) },
    ]);
  });
});
