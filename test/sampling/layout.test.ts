import { expect, it } from 'vitest';
import { Layout } from '../../src-core/sampling/layout';
import { storedSample } from '../../src-core/sampling/sample';

it('gives a variable one value for each set of states that it cannot tell apart', () => {
  const shocks = [];
  shocks[0] = Float64Array.of(1, 1, 2, 2, 3);
  shocks[2] = Float64Array.of(5, 6, 5, 6, 7);
  const sample = storedSample(shocks, Float64Array.of(0.125, 0.125, 0.25, 0.5, 0));
  const layout = new Layout([{}, { sees: [2] }, { sees: [0, 1, 2] }], sample);
  expect([...layout.starts]).toEqual([0, 1, 3, 7]);
  const x = Float64Array.of(9, 8, 16, 1, 2, 3, 4);
  expect([...layout.columnOf(x, 1)]).toEqual([8, 16, 8, 16]);
  expect([0, 1, 2].map((j) => layout.meanOf(x, j))).toEqual([9, 13, 3.125]);
});
