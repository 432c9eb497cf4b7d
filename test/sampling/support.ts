import { drawSample } from '../../src-core/sampling/draw';
import { forEachPoint } from '../../src-core/sampling/sample';
import { selectShocks } from '../../src-core/sampling/shocks';
import { program } from '../support/scenarios';

export const shocksOf = (list, correlations = []) =>
  selectShocks(
    { distributions: list, correlations },
    list.map((_, k) => k),
  );

export const draw = (shocks, sampler, size, extra = {}) =>
  drawSample(shocks, { sampler, size, seed: 1, antithetic: false, replicate: 0, ...extra });

export function pointsOf(sample) {
  const points = [];
  forEachPoint(sample, (point) => points.push([...point]));
  return points;
}

export function average(sample, of) {
  let total = 0;
  forEachPoint(sample, (point, weight) => (total += weight * of(...point)));
  return total;
}

/** The answer is x = E[g]. */
export const meanOf = (g, shocks, solver = {}) => program({ x: {} }, `x^2 - 2*x*(${g})`, {}, { shocks, solver });

/** A shock that is 1 with this chance, and otherwise 0. */
export const event = (name, chance) => ({
  name,
  distribution: 'discrete',
  values: [0, 1],
  probabilities: [1 - chance, chance],
});
