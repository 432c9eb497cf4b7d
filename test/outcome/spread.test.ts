import { expect, it } from 'vitest';
import { sortedOutcomes, spreadOf } from '../../src-core/outcome/spread';

const histogramOf = (...values: number[]) =>
  spreadOf('Price', 0, sortedOutcomes(Float64Array.from(values)), true).histogram;

it('gives one bar to values that differ only by rounding', () => {
  expect(histogramOf(38.1645325105623, 0, 38.164532510562296, 3e-15)).toEqual({
    values: [0, 38.164532510562296],
    probabilities: [0.5, 0.5],
  });
});

it('keeps apart values that are close but not the same', () => {
  expect(histogramOf(-1e-9, -1.000001e-9)).toEqual({ values: [-1.000001e-9, -1e-9], probabilities: [0.5, 0.5] });
});
