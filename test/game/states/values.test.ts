import { expect, it } from 'vitest';
import { Graph } from '../../../src-core/formula/graph';
import { carriedOver } from '../../../src-core/game/states/carried-over';
import { Layout } from '../../../src-core/sampling/layout';
import { valuesInStates } from '../../../src-core/game/states/values';
import { storedSample } from '../../../src-core/sampling/sample';

const variables = [{}, { sees: [0] }, { sees: [0, 1] }];
const layoutOn = (first: number[], second: number[]): Layout =>
  new Layout(
    variables,
    storedSample(
      [Float64Array.from(first), Float64Array.from(second)],
      Float64Array.from(first, () => 1 / first.length),
    ),
  );
const layout = layoutOn([1, 1, 2, 2], [5, 6, 5, 6]);
const x = Float64Array.of(9, 8, 16, 1, 2, 3, 4);

it('gives formulas in every state, with means within them', () => {
  const graph = new Graph();
  [1, 2].forEach((j) => graph.markRecourse(j));
  const [early, middle, late] = [0, 1, 2].map((j) => graph.variable(j));
  const product = graph.multiply(middle, late);
  const exprs = [early, graph.add(product, graph.shock(1)), graph.subtract(product, graph.mean(product))];
  expect(valuesInStates(exprs, layout, x).map((column) => [...column])).toEqual([
    [9, 9, 9, 9],
    [13, 22, 53, 70],
    [-26, -18, 14, 30],
  ]);
});

it('carries a point to the nearest states of another sample', () => {
  expect(carriedOver(x, layout, layout)).toEqual(x);
  expect([...carriedOver(x, layout, layoutOn([2.4, 0.9, 1.4], [5.1, 7, 4]))]).toEqual([9, 16, 8, 8, 3, 2, 1]);
});
