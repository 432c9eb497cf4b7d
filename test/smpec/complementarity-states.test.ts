import { describe, expect, it } from 'vitest';
import { Graph } from '../../src-core/formula/graph';
import { lower } from '../../src-core/formula/lower';
import { parseFormula } from '../../src-core/formula/parse';
import { Layout } from '../../src-core/sampling/layout';
import { uniformStream } from '../../src-core/sampling/random';
import { storedSample } from '../../src-core/sampling/sample';
import { compileComplementarity } from '../../src-core/smpec/complementarity/solver';
import { indices, maxAbs, sum } from '../../src-core/support/numbers';
import { useThreadPool, withThreadPool } from '../../src-core/support/parallel';

/**
 * Each variable is `[lower, upper, sees, formula]`, and is held if it has no formula. The shocks are w0, w1 and so on, and
 * `means` gives names to expectations.
 */
function posed({ rows, shocks, weights = shocks[0].map(() => 1), means = {}, outputs = [] }) {
  const graph = new Graph(6);
  const names = Object.keys(rows);
  const variables = names.map((name, j) => {
    const [low, upper, sees] = rows[name];
    if (sees.length > 0) graph.markRecourse(j);
    return { name, lower: low, upper, start: 0, sees: sees.length > 0 ? sees : undefined };
  });
  const expr = (text) =>
    lower(graph, parseFormula(text), ({ name }) => {
      if (name in means) return graph.mean(expr(means[name]));
      return name in rows ? graph.variable(names.indexOf(name)) : graph.shock(Number(name.slice(1)));
    });
  const pairs = names.flatMap((name, variable) => (rows[name][3] ? { variable, expr: expr(rows[name][3]) } : []));
  const distributions = shocks.map((column) => ({
    quantile: (share) => column.toSorted((a, b) => a - b)[Math.floor(share * column.length)],
  }));
  const total = sum(weights);
  const sample = storedSample(
    shocks.map((column) => Float64Array.from(column)),
    Float64Array.from(weights, (weight) => weight / total),
  );
  const layout = new Layout(variables, sample);
  const problem = { graph, uncertainty: { distributions }, variables, pairs };
  const solver = compileComplementarity(problem, outputs.map(expr))(sample);
  const solve = (held = {}) => solver.solve(layout.filled((j) => held[names[j]] ?? 0));
  return { solver, layout, solve, of: ({ x }, name) => [...layout.valuesOf(x, names.indexOf(name))] };
}

function expectClose(actual, expected, tolerance = 1e-9) {
  expect(actual).toHaveLength(expected.length);
  expect(maxAbs(actual.map((value, k) => value - expected[k]))).toBeLessThan(tolerance * maxAbs(expected));
}

/** Followers with capacities, beside a leader's output x. */
function cournot(levels, firms = 8) {
  const total = indices(firms).map((f) => `y${f}`);
  const rows = total.map((y, f) => [y, [0, 10 + f, [0], `${5 * f} + ${y} + x + (${total.join('+')}) - w0`]]);
  const outputs = [`(w0 - x - (${total.join('+')}))*x`];
  return posed({ rows: { x: [0, Infinity, []], ...Object.fromEntries(rows) }, shocks: [levels], outputs });
}

describe('states that are separate problems', () => {
  const random = uniformStream(1);
  const levels = indices(700).map(() => Math.round(2000 * random()) / 10);

  it('agree with bisection on the price in each', () => {
    const { solve, layout } = cournot(levels);
    const solution = solve({ x: 12 });
    expect(solution.isSolved).toBe(true);
    const supply = (price, f) => Math.min(10 + f, Math.max(0, price - 5 * f));
    const prices = levels.map((level) => {
      let [low, high] = [-20, 200];
      for (let k = 0; k < 60; k++) {
        const price = (low + high) / 2;
        if (price + 12 + sum(indices(8).map((f) => supply(price, f))) > level) high = price;
        else low = price;
      }
      return low;
    });
    for (const f of indices(8))
      expectClose(
        [...layout.columnOf(solution.x, 1 + f)],
        prices.map((price) => supply(price, f)),
      );
  });

  it('give the same bits whichever blocks a thread takes, and report progress', () => {
    const more = indices(7000).map((k) => k / 35);
    const alone = cournot(more).solve({ x: 12 });
    const fractions = [];
    const backwards = (count, compute, { onProgress }) => {
      onProgress?.(1 / count);
      return indices(count)
        .reverse()
        .map((item) => structuredClone(compute(item)))
        .reverse();
    };
    useThreadPool({ begin: () => undefined, end: () => undefined, share: backwards });
    const { solver, layout } = cournot(more);
    const start = layout.filled((j) => (j === 0 ? 12 : 0));
    const shared = withThreadPool({ name: 'solve', args: [] }, () =>
      solver.solve(start, { onProgress: (fraction) => fractions.push(fraction) }),
    );
    useThreadPool(undefined);
    expect(fractions[0]).toBeLessThan(0.5);
    expect(Buffer.from(shared.x.buffer).equals(Buffer.from(alone.x.buffer))).toBe(true);
  });

  it('name the one that has no solution', () => {
    const shocks = [indices(50).map((k) => (k === 37 ? -1 : 1 + k))];
    const { solve, layout } = posed({ rows: { y: [-Infinity, Infinity, [0], 'y^2 - w0'] }, shocks });
    const { isSolved, worst } = solve();
    expect(isSolved).toBe(false);
    expect(layout.placeOf(worst)).toEqual({ variable: 0, set: 37 });
  });

  it('take a mean of shocks over all of them, and not over a block', () => {
    const shocks = [indices(4000)];
    const { solve, of } = posed({ rows: { y: [-Infinity, Infinity, [0], 'y - w0 + m'] }, means: { m: 'w0' }, shocks });
    expectClose(
      of(solve(), 'y'),
      shocks[0].map((value) => value - 1999.5),
    );
  });
});

describe('states that are tied together', () => {
  it('solves Cournot with private costs on a product rule', () => {
    const [firms, points] = [4, 7];
    const digit = (state, f) => Math.floor(state / points ** f) % points;
    const states = indices(points ** firms);
    const total = indices(firms).map((f) => `q${f}`);
    const { solve, of } = posed({
      rows: Object.fromEntries(total.map((q, f) => [q, [0, Infinity, [f], `w${f} + ${q} + ${total.join('+')} - 100`]])),
      shocks: indices(firms).map((f) => states.map((state) => 10 + 2 * f + digit(state, f))),
    });
    const solution = solve();
    const meanCosts = indices(firms).map((f) => 13 + 2 * f);
    const price = (100 + sum(meanCosts)) / (firms + 1);
    for (const f of indices(firms))
      expectClose(
        of(solution, `q${f}`),
        indices(points).map((k) => price - meanCosts[f] - (k - 3) / 2),
      );
  });

  it.each([1, 10])('finds a newsvendor’s quantile with probabilities over %i decades', (decades) => {
    const demands = indices(301).map((k) => k + 1);
    const weights = demands.map((demand) => 10 ** (-decades * ((demand - 151) / 150) ** 2));
    const rows = {
      order: [0, Infinity, [], '3 - stock'],
      sold: [0, Infinity, [0], 'stock + want - 10'],
      stock: [0, Infinity, [0], 'order - sold'],
      want: [0, Infinity, [0], 'w0 - sold'],
    };
    const { solve, of } = posed({ rows, shocks: [demands], weights });
    const solution = solve();
    expect(solution.isSolved).toBe(true);
    const order = demands.find((_, k) => sum(weights.slice(0, k + 1)) >= 0.7 * sum(weights));
    expectClose(
      of(solution, 'sold'),
      demands.map((demand) => Math.min(order, demand)),
      1e-12,
    );
  });
});

it.each([
  ['separate', 'y + 0.1*y^3 + x*plan - w0 - w1'],
  ['tied by a mean', 'y + 0.1*y^3 + 0.3*m + x*plan - w0 - w1'],
])('differentiates through the responses where states are %s', (_, formula) => {
  const { solver, layout } = posed({
    rows: { x: [0, 9, []], plan: [0, 9, [1]], y: [0, 2, [0, 1], formula] },
    means: { m: 'w0*y*plan', spread: '(y - m)^2' },
    shocks: [
      [0, 1, 2, 0, 1, 2],
      [0, 0, 0, 2, 2, 2],
    ],
    weights: [1, 2, 3, 4, 5, 6],
    outputs: ['x*y + spread^2*w1', 'plan*m'],
  });
  const start = layout.filled((j) => [0.7, 0.4, 0][j]);
  const valueAt = (x) => {
    const [first, second] = solver.outputsAt(solver.solve(x).x);
    return first - 2 * second;
  };
  const slopes = indices(3).map((k) => {
    const [up, down] = [1e-5, -1e-5].map((step) => valueAt(start.map((value, j) => (j === k ? value + step : value))));
    return (up - down) / 2e-5;
  });
  expectClose([...solver.gradient(solver.solve(start), [1, -2])], [...slopes, 0, 0, 0, 0, 0, 0], 1e-7);
});
