import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import * as distributions from '../../src-core/sampling/distributions';
import { pilotOf } from '../../src-core/sampling/sample';
import { selectShocks } from '../../src-core/sampling/shocks';
import { BEFORE_SHOCKS, expectNear, normal, runs, solved } from '../support/scenarios';
import { average, draw, event, meanOf, pointsOf, shocksOf } from './support';

const HALF_NORMAL_MEAN = Math.sqrt(2 / Math.PI);
const bernoulli = (chance) => distributions.discrete([0, 1], [1 - chance, chance]);
const stratified = (shocks, size, extra = {}) => draw(shocks, 'sobol', size, { isStratified: true, ...extra });
const hours = Array.from({ length: 8760 }, (_, hour) => (hour === 4000 ? 1e6 : 100 + 50 * Math.sin(hour)));
const meanHour = hours.reduce((total, value) => total + value) / hours.length;

describe('a stratified sample', () => {
  it('gives every state its exact probability, in its pilot too', () => {
    const chances = fc.array(
      fc.integer({ min: 1, max: 120 }).map((k) => 10 ** (-k / 10)),
      { minLength: 1, maxLength: 4 },
    );
    fc.assert(
      fc.property(chances, fc.integer({ min: 600, max: 6000 }), fc.boolean(), (each, size, antithetic) => {
        const sample = stratified(shocksOf([distributions.normal(0, 1), ...each.map(bernoulli)]), size, { antithetic });
        expect(sample.size).toBeLessThanOrEqual(size);
        for (const points of [sample, pilotOf(sample, 256)]) {
          const allAtOnce = average(points, (_, ...events) => Math.min(...events));
          expectNear(
            allAtOnce,
            each.reduce((product, chance) => product * chance),
          );
          expectNear(
            average(points, () => 1),
            1,
          );
          if (antithetic) expect(Math.abs(average(points, (w) => w))).toBeLessThan(1e-12);
        }
      }),
      runs(40),
    );
  });

  it('gives a rare state enough points to average the other shocks in it', () => {
    const sample = stratified(shocksOf([bernoulli(1e-9), distributions.normal(0, 1)]), 5120);
    expectNear(
      average(sample, (happens, w) => happens * Math.abs(w)),
      1e-9 * HALF_NORMAL_MEAN,
      2e-3,
    );
  });

  it('keeps each of many rare events, though their combinations cannot be listed', () => {
    const sample = stratified(shocksOf(Array.from({ length: 40 }, () => bernoulli(1e-6))), 4096);
    for (const k of [0, 17, 39])
      expectNear(
        average(sample, (...events) => events[k]),
        1e-6,
        1e-4,
      );
  });

  it('keeps the extreme hours of a year in a small sample', () => {
    const year = distributions.discrete(
      hours,
      hours.map(() => 1),
    );
    const sample = stratified(shocksOf([distributions.normal(0, 1), year]), 320);
    expectNear(
      average(sample, (_, load) => load),
      meanHour,
      1e-3,
    );
  });
});

describe('common draws', () => {
  const list = [distributions.uniform(0, 1), bernoulli(0.01), distributions.normal(0, 1)];
  const correlations = [{ first: 0, second: 2, value: 0.5 }];
  const common = { names: ['c', 'd', 'w'] };
  const valuesOf = (shock, uncertainty, used) =>
    pointsOf(stratified(selectShocks({ ...uncertainty, common }, used), 512)).map((point) => point[shock]);

  it('keep a shock as it was when another, correlated or listed, is no longer used', () => {
    const uncertainty = { distributions: list, correlations, names: common.names };
    expect(valuesOf(2, uncertainty, [2])).toEqual(valuesOf(2, uncertainty, [0, 1, 2]));
  });

  it('follow names, not places', () => {
    const reversed = { distributions: [...list].reverse(), correlations: [], names: ['w', 'd', 'c'] };
    expect(valuesOf(0, reversed, [0, 2])).toEqual(
      valuesOf(2, { distributions: list, correlations: [], names: common.names }, [0, 2]),
    );
  });
});

describe('rare states', () => {
  const shocks = [normal('w'), event('d', 1e-7)];

  it('are listed beside a continuous shock', () => {
    const { variables, sampling, warnings } = solved(meanOf('abs(w)*(1 + 1e7*d)', shocks));
    expectNear(variables.x, 2 * HALF_NORMAL_MEAN, 1e-4);
    expect(sampling.strata).toBe(2);
    expect(warnings).toEqual([BEFORE_SHOCKS]);
  });

  it('get a note from a sampler that was named, whose points stay as they are', () => {
    const { status, variables, warnings } = solve(meanOf('abs(w)*(1 + 1e7*d)', shocks, { sampler: 'sobol' }));
    expect(status).toBe('approximate');
    expect(warnings).toEqual([expect.stringMatching(/chance of 1e-7.*too rare for 65,536 points/), BEFORE_SHOCKS]);
    expectNear(variables.x, HALF_NORMAL_MEAN, 1e-4);
  });

  it('are set apart, with a note, where there are too many states to list', () => {
    const year = { name: 'load', distribution: 'empirical', values: hours };
    const { variables, warnings } = solved(meanOf('(load + 1e9*d)*abs(w)', [...shocks, year], { samples: 2 ** 16 }));
    expect(warnings).toEqual([expect.stringMatching(/too many states/), BEFORE_SHOCKS]);
    expectNear(variables.x, (meanHour + 100) * HALF_NORMAL_MEAN, 1e-3);
  });
});

describe('a tail beyond the sample', () => {
  it('gets a note and a wider error bar if it matters', () => {
    // E[max(0, w − 5)] = φ(5) − 5·Φ(−5) = 5.346e-8.
    const { status, warnings, intervals } = solve(meanOf('1 + 1e7*max(0, w - 5)', [normal('w')]));
    expect(status).toBe('approximate');
    expect(warnings).toEqual([expect.stringMatching(/cannot see the far tails/), BEFORE_SHOCKS]);
    expect(intervals.x[1]).toBeGreaterThan(1.5346);
    expect(intervals.x[1]).toBeLessThan(5);
  });

  it('gets a note if the model has no value there', () => {
    const { status, warnings } = solve(meanOf('abs(w) + sqrt(5.5 + w)', [normal('w')]));
    expect(status).toBe('approximate');
    expect(warnings).toContainEqual(expect.stringMatching(/no answer in states that are too rare/));
  });

  it.each(['abs(w)^2', 'max(0, w - 2)', 'exp(abs(w))'])('gets none for %s', (g) =>
    expect(solved(meanOf(g, [normal('w')])).warnings).toEqual([BEFORE_SHOCKS]),
  );
});
