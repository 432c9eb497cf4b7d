import fc from 'fast-check';
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitDemand } from '../../src-core';
import { fitBlocks } from '../../src-core/report/studies/data';
import { uniformStream } from '../../src-core/sampling/random';
import { expectNear, runs } from '../support/scenarios';

const range = (count) => Array.from({ length: count }, (_, i) => i);
const category = (name, codes) => ({ name, codes, levels: [...new Set(codes)].sort((a, b) => a - b).map(String) });
const dummies = ({ levels, codes }) => levels.slice(1).map((_, k) => codes.map((code) => Number(code === k + 1)));

/** Quantity = 50 − 2·price + income + the categories' effects + a shock, which also moves the price. */
function panel(rows, categories, seed = 1) {
  const random = uniformStream(seed);
  const [shock, cost, income] = range(3).map(() => range(rows).map(() => random() - 0.5));
  const effect = range(rows).map((i) => categories.reduce((total, { codes }) => total + Math.sin(codes[i]), 0));
  const price = effect.map((own, i) => 10 + own + cost[i] + shock[i] / 2);
  return {
    lines: range(rows),
    price: { name: 'price', values: price },
    quantity: { name: 'sold', values: price.map((p, i) => 50 - 2 * p + income[i] + 3 * effect[i] + shock[i]) },
    controls: [{ name: 'income', values: income }, ...categories],
    instruments: [{ name: 'cost', values: cost }],
  };
}

/** The textbook formulas, with a column for every dummy. */
function inFull({ price, quantity, controls, instruments }, columns) {
  const exogenous = [price.values.map(() => 1), controls[0].values, ...columns];
  const [X, Z] = [price, instruments[0] ?? price].map(({ values }) => new Matrix([...exogenous, values]));
  const weights = inverse(Z.mmul(X.transpose())).mmul(Z);
  const y = Matrix.columnVector(quantity.values);
  const estimates = weights.mmul(y);
  const squares = y.sub(X.transpose().mmul(estimates)).pow(2);
  const freedom = X.columns - X.rows;
  const squaredWeights = Matrix.pow(weights, 2);
  return range(X.rows).map((k) => [
    estimates.get(k, 0),
    Math.sqrt((squaredWeights.getRowVector(k).sum() * squares.sum()) / freedom),
    Math.sqrt((squaredWeights.getRowVector(k).dot(squares) * X.columns) / freedom),
  ]);
}

const figuresOf = ({ estimate, standardError, robustStandardError }) => [estimate, standardError, robustStandardError];

describe('a fit with categories', () => {
  it('has every coefficient and error of the regression on all dummies', () => {
    const sizes = fc.array(fc.integer({ min: 2, max: 9 }), { maxLength: 3 });
    fc.assert(
      fc.property(sizes, fc.integer({ min: 1, max: 1e6 }), fc.boolean(), (counts, seed, isInstrumented) => {
        const random = uniformStream(seed + 1);
        const categories = counts.map((count, k) =>
          category(
            `c${k}`,
            range(120).map((i) => (i < count ? i : Math.floor(count * random()))),
          ),
        );
        const series = { ...panel(120, categories, seed), ...(!isInstrumented && { instruments: [] }) };
        const expected = inFull(series, categories.flatMap(dummies));
        expectNear(fitDemand(series, 'linear').coefficients.flatMap(figuresOf), expected.flat(), 1e-8);
      }),
      runs(40),
    );
  });

  it('has the first stage of the regression on all dummies', () => {
    const brand = category(
      'brand',
      range(60).map((i) => i % 7),
    );
    const series = panel(60, [brand]);
    const firstStage = { ...series, quantity: series.price, price: series.instruments[0], instruments: [] };
    const [estimate, error] = inFull(firstStage, dummies(brand)).at(-1);
    expectNear(fitDemand(series, 'linear').firstStageF, (estimate / error) ** 2, 1e-8);
  });

  it('counts only the effects that can be told apart', () => {
    // Stores lie within regions, and each region has weeks of its own.
    const store = category(
      'store',
      range(96).map((i) => i % 12),
    );
    const region = category(
      'region',
      store.codes.map((code) => code % 2),
    );
    const week = category(
      'week',
      region.codes.map((code, i) => 2 * (Math.floor(i / 12) % 4) + code),
    );
    const series = panel(96, [region, week, store]);
    const fit = fitDemand(series, 'linear');
    expect([fit.degreesOfFreedom, fit.absorbed.length]).toEqual([96 - 2 - 12 - 6, 3]);
    const expected = inFull(series, [...dummies(store), ...dummies(week).slice(1)]);
    expectNear(figuresOf(fit.coefficients.at(-1)), expected.at(-1), 1e-8);
  });

  it('refuses a control that does not vary within a category', () => {
    const brand = category(
      'brand',
      range(30).map((i) => i % 3),
    );
    const series = panel(30, [brand]);
    series.controls.push({ name: 'size', values: brand.codes.map((code) => 0.1 * code) });
    expect(() => fitDemand(series, 'linear')).toThrow(/"size" never varies, or is a combination.*categories/);
  });

  it('absorbs 1,000 of them in 100,000 rows, and plots rows of every kind', () => {
    const fit = fitDemand(
      panel(100_000, [
        category(
          'brand',
          range(100_000).map((i) => i % 1000),
        ),
      ]),
      'linear',
    );
    expect(fit).toMatchObject({ degreesOfFreedom: 98_998, absorbed: [{ name: 'brand', levels: 1000 }] });
    expect(Math.abs(fit.priceEffect + 2)).toBeLessThan(3 * fit.coefficients.at(-1).standardError);
    const [dots] = fitBlocks(fit).find(({ kind }) => kind === 'plot').series;
    // A dot has six digits of its price, which a few rows share.
    const rowsOf = new Map(dots.points.map(({ y }) => [y, []]));
    fit.prices.forEach((price, row) => rowsOf.get(Number(price.toPrecision(6)))?.push(row));
    const rows = dots.points.map(({ y }) => rowsOf.get(y)).filter(({ length }) => length === 1);
    expect(Math.abs(dots.points.length - 1500)).toBeLessThan(10);
    expect(new Set(rows.map(([row]) => row % 12)).size).toBe(12);
  });
});
