import { describe, expect, it } from 'vitest';
import { tornado } from '../../src-core';
import { numberWords } from '../../src-core/analysis/inputs/number-words';
import { studyBlocks } from '../../src-core/report/studies/studies';
import { block, exported, report, shown } from '../report/reading';
import { example, expectNear, follower, leader, linear, listed, market, normal, uniform } from '../support/scenarios';

/** A monopolist's price is the mean of the intercept and its cost. */
const monopoly = (intercept, cost, shocks, extra) =>
  market(linear(intercept, 1), [leader('L', { form: 'linear', marginal: cost })], { shocks, ...extra });
const barOf = (scenario, input, outcome = 'price') =>
  tornado(scenario, { outcome }).ranking.find((bar) => bar.input === input);
const ends = ({ lower, higher }) => [lower.outcome, higher.outcome];

describe('a shock in the ranking', () => {
  it.each([
    { distribution: 'lognormal', meanlog: Math.log(40) - 0.02, sdlog: 0.2 },
    { distribution: 'lognormal', mean: 40, sd: 8 },
    { distribution: 'gamma', shape: 16, scale: 2.5 },
    { distribution: 'normal', low: 35, likely: 40, high: 45 },
    { distribution: 'uniform', min: 30, max: 50 },
    { distribution: 'empirical', values: [30, 50], joint: 'hours' },
  ])('moves by a tenth of its level however it is stated: %j', (shock) =>
    expectNear(ends(barOf(monopoly(200, 'gas', [{ name: 'gas', ...shock }]), 'shocks.gas.level')), [118, 122], 1e-9),
  );

  it('moves by a tenth of its standard deviation where its mean is zero', () => {
    for (const [intercept, sd] of [
      ['100 + 8*w', 1],
      ['100 - w', 8],
    ])
      expectNear(barOf(monopoly(intercept, 20, [normal('w', 0, sd)]), 'shocks.w.level').swing, 0.8, 1e-9);
  });

  it('is widened about its mean', () => {
    // Seeing the intercept, a monopolist expects (80² + variance)/4.
    const scenario = monopoly('w', 20, [listed('w', 70, 130)], { timing: 'all-observe' });
    const expected = [0.81, 1.21].map((factor) => (6400 + 900 * factor) / 4);
    expectNear(ends(barOf(scenario, 'shocks.w.spread', 'objective')), expected, 1e-9);
  });

  it('is widened without crossing zero where the model needs it positive', () => {
    // The monopolist is always full, and earns (100 − K)·K, whose mean is 100·mean − mean² − variance.
    const values = [0.1, 2, 4, 5, 28.9];
    const variance = values.reduce((sum, value) => sum + (value - 8) ** 2, 0) / values.length;
    const scenario = market(linear(100, 1), [leader('L', 0, { capacity: 'K' })], {
      shocks: [listed('K', ...values)],
      timing: 'all-observe',
    });
    const expected = [0.81, 1.21].map((factor) => 800 - 64 - factor * variance);
    expectNear(ends(barOf(scenario, 'shocks.K.spread', 'objective')), expected, 1e-9);
  });

  it('stands for the number that multiplies it, unless it is used elsewhere too', () => {
    const ranks = (cost) =>
      barOf(monopoly('2*load', cost, [uniform('load', 40, 60)]), 'demand.intercept#1') !== undefined;
    expect([10, '0.1*load'].map(ranks)).toEqual([false, true]);
  });

  it('moves in a program too', () => {
    const { ranking } = tornado({ ...example('penalty-path'), solver: undefined });
    expect(ranking.filter(({ label }) => /^(Level|Spread) of/.test(label))).toHaveLength(2);
  });
});

describe('the report of a ranking', () => {
  const scenario = market(
    linear(200, 1),
    [
      leader('L', { form: 'linear', marginal: '2*gas + 0.4*carbon', fixed: 5 }),
      follower('F', { form: 'linear', marginal: 30, fixed: 0 }, { capacity: 1000 }),
    ],
    {
      parameters: { carbon: 25 },
      shocks: [{ name: 'gas', distribution: 'lognormal', meanlog: 3, sdlog: 0.2 }],
      tornado: { outcome: 'price' },
    },
  );
  const reported = report(scenario);

  it('is in words, with what has no effect in one line', () => {
    const labels = block(reported, 'tornado-chart').labels;
    expect(labels[0]).toBe('Demand, intercept');
    expect(labels).toEqual(expect.arrayContaining(['Level of gas', 'L, marginal cost: weight of carbon']));
    expect(shown(reported, 'tornado', 'input')).toEqual(labels);
    const [idle, zero] = block(reported, 'tornado-left-out').items;
    for (const label of ['L, fixed cost', 'F, capacity', 'Spread of gas']) expect(idle).toContain(label);
    expect(zero).toMatch(/^At zero.*F, fixed cost/);
  });

  it('keeps the bars of every stated number in the JSON and the CSV', () => {
    const { bars, ranking } = tornado(scenario, scenario.tornado);
    const own = bars.find(({ input }) => input === 'shocks.gas.meanlog');
    expect(own.label).toBe('Shock gas, meanlog');
    expectNear(own.swing, Math.exp(3.02) * (Math.exp(0.3) - Math.exp(-0.3)), 1e-9);
    expect(bars.map(({ label }) => label)).toContain('L, marginal cost: 2*gas + [0.4]*carbon');
    expect(ranking.map(({ input }) => input)).not.toContain(own.input);
    const swings = exported(reported, 'tornado', 'swing');
    expect(swings.slice(0, bars.length)).toEqual(bars.map(({ swing }) => swing));
    expect(exported(reported, 'tornado', 'description').slice(bars.length)).toEqual(['Level of gas', 'Spread of gas']);
  });

  it('shows bars as they are ready, and ends as the export does', () => {
    const counts = [];
    const chartOf = (blocks) => blocks.find(({ id }) => id === 'tornado-chart');
    const watch = (build) => counts.push(chartOf(build())?.labels.length ?? 0);
    const last = studyBlocks(scenario, { type: 'tornado', spec: scenario.tornado }, 'tornado', () => undefined, watch);
    expect([...new Set(counts)]).toEqual([1, 2, 3, 4, 5]);
    expect(chartOf(last)).toEqual(block(reported, 'tornado-chart'));
  });
});

it.each([
  ['3 + 1.9*gas + 0.4*carbon', ['constant part', 'weight of gas', 'weight of carbon']],
  ['100*(1 + 0.2*w)', ['level', 'constant beside w', 'weight of w']],
  ['gas/0.55 - 2*q^1.5', ['divisor of gas', 'weight of q', 'exponent of q']],
  ['min(load, 300) + max(0, q)', ['ceiling on load', 'floor on q']],
  ['5000/Q + 2 + 3', ['numerator', 'constant part (no. 1)', 'constant part (no. 2)']],
  ['2*w + (', ['weight of w']],
])('says what the numbers of %s do', (formula, words) => expect(numberWords(formula)).toEqual(words));
