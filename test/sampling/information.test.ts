import { describe, expect, it } from 'vitest';
import { discrete, normal, uniform } from '../../src-core/sampling/distributions';
import { drawSample } from '../../src-core/sampling/draw';
import { levelIn } from '../../src-core/sampling/information/orthogonal-array';
import { Layout } from '../../src-core/sampling/layout';
import { selectShocks } from '../../src-core/sampling/shocks';
import { dot, indices } from '../../src-core/support/numbers';

const AUTO = { sampler: 'sobol', isStratified: true };

function statesOf(distributions, seen, { correlations = [], ...draw }) {
  const shocks = { ...selectShocks({ distributions, correlations }, indices(distributions.length)), seen };
  return new Layout([], drawSample(shocks, { seed: 1, antithetic: false, replicate: 0, size: 4096, ...draw }));
}

/** By information set: the first seen shock, and the mean of another. */
function beliefs(layout, seen, hidden) {
  const { setOf, probabilities, firstStates } = layout.partitionBy(seen);
  const totals = probabilities.map(() => 0);
  setOf.forEach((set, state) => (totals[set] += layout.probabilities[state] * layout.shocks[hidden][state]));
  return [...totals].map((total, set) => ({
    at: layout.shocks[seen[0]][firstStates[set]],
    mean: total / probabilities[set],
  }));
}

describe.each([AUTO, { sampler: 'monte-carlo' }, { ...AUTO, antithetic: true }])('the states under %o', (draw) => {
  const mixed = [uniform(0, 1), normal(3, 1), discrete([1, 5], [0.3, 0.7]), uniform(2, 4)];
  it.each([
    ['private', mixed, [[0], [1], [2]]],
    ['overlapping', mixed, [[0, 1], [1, 2], [3]]],
    ['nested', mixed, [[0], [0, 1], [0, 1, 2, 3]]],
    ['many private', indices(12).map(() => normal(0, 1)), indices(12).map((k) => [k])],
    ['common and many private', indices(9).map(() => uniform(0, 1)), indices(8).map((k) => [k, 8])],
  ])('tell nothing of an independent shock that is not seen: %s', (_, distributions, seen) => {
    const layout = statesOf(distributions, seen, draw);
    expect(layout.probabilities.length).toBeLessThanOrEqual(4096);
    for (const own of seen)
      for (const hidden of indices(distributions.length).filter((shock) => !own.includes(shock))) {
        const overall = dot(layout.probabilities, layout.shocks[hidden]);
        const gaps = beliefs(layout, own, hidden).map(({ mean }) => Math.abs(mean - overall));
        expect(Math.max(...gaps)).toBeLessThan(1e-9);
      }
  });
});

it.each([
  ['a signal', [[0]], 1e-9],
  ['a rival’s shock', [[0], [1]], 2e-3],
])('gives the regression of a correlated shock on what is seen: %s', (_, seen, tolerance) => {
  const correlations = [{ first: 0, second: 1, value: 0.6 }];
  const layout = statesOf([normal(0, 1), normal(5, 2)], seen, { ...AUTO, correlations });
  const usual = beliefs(layout, [0], 1).filter(({ at }) => Math.abs(at) < 2.5);
  expect(usual.length).toBeGreaterThan(40);
  for (const { at, mean } of usual) expect(Math.abs(mean - 5 - 1.2 * at)).toBeLessThan(tolerance);
});

it('does not let one shock give away the score behind a discrete one', () => {
  const correlations = [
    { first: 0, second: 1, value: 0.3 },
    { first: 0, second: 2, value: 0.7 },
  ];
  const distributions = [discrete([0, 1], [0.5, 0.5]), normal(0, 1), normal(0, 1)];
  const layout = statesOf(distributions, [[0, 1]], { ...AUTO, correlations });
  expect(layout.partitionBy([0, 1]).probabilities.length).toBe(2 * layout.partitionBy([1]).probabilities.length);
});

it.each([16, 32, 64, 128, 256])('pairs every two levels once in an array of %i', (levels) => {
  for (const [a, b] of [
    [0, 1],
    [2, levels - 1],
    [levels / 2, 7],
  ]) {
    const pairs = indices(levels ** 2).map((run) => levels * levelIn(run, a, levels, 2) + levelIn(run, b, levels, 2));
    expect(new Set(pairs).size).toBe(levels ** 2);
  }
});
