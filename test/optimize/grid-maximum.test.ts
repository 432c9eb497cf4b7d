import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gridMaximum } from '../../src-core/optimize/grid-maximum';
import { expectNear, runs } from '../support/scenarios';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const range = (low, high, points = 21, isWhole = false) => ({ low, high, points, isWhole });

/** NaN is a gap. With `miss`, the least root is sought. */
function search(ranges, { value, excess = () => -1, miss }) {
  const tried = new Set();
  const trialAt = (at) => {
    tried.add(at.join());
    const error = miss?.(...at) ?? 0;
    const height = miss ? -at[0] : value(...at);
    if (Number.isNaN(height + error)) return { at, value: -Infinity, excess: Infinity, miss: 0 };
    return { at, value: height, excess: excess(...at), miss: Math.abs(error) < 1e-11 ? 0 : error };
  };
  const found = gridMaximum({ ranges, read: (points) => points.map(trialAt), seeksLeast: miss !== undefined });
  return { ...found, ...found.best, count: tried.size };
}

describe('one number', () => {
  it.each([
    ['a smooth peak', (c) => (x) => (x / c) * Math.exp(-x / c), 40, 2e-5],
    ['a kink between curves', (c) => (x) => Math.min(Math.sqrt(x / c), (c / x) ** 3), 80, 2e-6],
    ['a fall after a rise', (c) => (x) => (x <= c ? x : x / 10), 60, 1e-6],
    ['a rise before a fall', (c) => (x) => (x >= c ? 2 - x : 0.5 - x), 60, 1e-6],
    ['the edge of a gap', (c) => (x) => (x > c ? NaN : x), 60, 1e-6],
  ])('finds %s in few trials', (_, shape, most, tolerance) => {
    fc.assert(
      fc.property(between(0.12, 0.9), (top) => {
        const { at, value, count } = search([range(0, 1)], { value: shape(top) });
        expect(Math.abs(at[0] - top)).toBeLessThan(tolerance);
        expect(value).toBeGreaterThan(shape(top)(top) - 1e-5);
        expect(count).toBeLessThanOrEqual(most);
      }),
      runs(60),
    );
  });

  it('refines a peak that the scan shows as the lower of two', () => {
    const value = (x) => Math.max(1 - 4 * (x - 0.2) ** 2, 1.02 - 5 * Math.abs(x - 0.7231));
    expectNear(search([range(0, 1)], { value }).at[0], 0.7231, 1e-6);
  });

  it('finds the top of a tooth between two points that are no peaks', () => {
    const value = (x) => (x < 0.345 ? 3 * x : x < 0.5 ? 0.95 + 0.2 * (x - 0.345) : 1.481 - x);
    expectNear(search([range(0, 1)], { value }).at[0], 0.345, 1e-6);
  });

  it('finds allowed points that the scan passes over', () => {
    const excess = (x) => Math.max(0.512 - x, x * x - 0.27);
    expectNear(search([range(0, 1)], { value: (x) => x, excess }).at[0], Math.sqrt(0.27), 1e-7);
  });

  it('takes the least position of a flat top, and says how far it reaches', () => {
    const { at, flatUpTo } = search([range(0, 1)], {
      value: (x) => Math.min(x ** 2, 0.437 ** 2, 0.83 - x + 0.437 ** 2),
    });
    expectNear(at[0], 0.437, 1e-5);
    expect(flatUpTo).toSatisfy((x) => x >= 0.8 && x <= 0.83);
  });

  it('spends little on the lower steps of a staircase', () => {
    const { at, count } = search([range(0, 1)], { value: (x) => -Math.floor(4.3 * x) });
    expect(at).toEqual([0]);
    expect(count).toBeLessThan(36);
  });

  it('is as precise in a range far wider than the answer', () => {
    expectNear(search([range(0, 1e4)], { value: (x) => -Math.hypot(1, x - Math.PI) }).at[0], Math.PI, 1e-4);
  });

  it('keeps to whole numbers', () => {
    expect(search([range(1, 5000, 21, true)], { value: (n) => -((n - 1234.4) ** 2) }).at).toEqual([1234]);
  });

  it.each([
    ['the least of several roots', (x) => Math.cos(9 * x), Math.PI / 18],
    ['a root after a jump across zero', (x) => (x < 0.31 ? -1 : 0.77 - x), 0.77],
    ['two roots in one cell', (x) => (x - 0.52) ** 2 - 1e-4, 0.51],
    ['the start of a stretch of roots', (x) => Math.max(0, 0.333 - x) + Math.min(0, 0.6 - x), 0.333],
    ['a root beside a gap', (x) => (x > 0.64 ? NaN : x - 0.63), 0.63],
  ])('finds %s', (_, miss, root) => {
    const found = search([range(0, 1)], { miss });
    expect(found.miss).toBe(0);
    expectNear(found.at[0], root, 1e-6);
  });
});

describe('several numbers', () => {
  const square = [range(0, 1, 9), range(0, 1, 9)];
  const onArc = [2, 1].map((part) => (0.9 * part) / Math.sqrt(5));

  it.each([
    ['a limit', { value: (x, y) => 2 * x + y, excess: (x, y) => x * x + y * y - 0.81 }],
    ['a jump', { value: (x, y) => 2 * x + y - Number(x * x + y * y > 0.81) * 2 }],
    ['a gap', { value: (x, y) => (x * x + y * y > 0.81 ? NaN : 2 * x + y) }],
    ['a ridge', { value: (x, y) => 2 * x + y - 9 * Math.abs(x * x + y * y - 0.81) }],
  ])('follows %s round a curve', (_, problem) => {
    const { at, value } = search(square, problem);
    expectNear(at, onArc, 2e-4);
    expectNear(value, 0.9 * Math.sqrt(5), 1e-6);
  });

  it('climbs a slanted valley in three numbers, one of them whole', () => {
    const value = (x, n, y) => -((x - y) ** 2) * 20 - (x + y - 0.13 * n) ** 2 - (n - 7.2) ** 2 / 50;
    expectNear(search([range(0, 1, 5), range(0, 20, 5, true), range(0, 1, 5)], { value }).at, [0.455, 7, 0.455], 1e-5);
  });

  it('meets an equation with the least first number', () => {
    expectNear(search(square, { miss: (x, y) => x + y * (1.1 - y) - 0.7 }).at, [0.7 - 0.55 ** 2, 0.55], 1e-4);
  });
});
