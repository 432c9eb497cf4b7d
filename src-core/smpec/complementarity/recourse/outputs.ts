import { Differentiator } from '../../../formula/differentiate';
import { nodesOf, type Expr, type Graph } from '../../../formula/graph';
import { Kernel } from '../../../formula/kernel';
import type { Layout } from '../../../sampling/layout';
import { addOverStates } from './conditional-sums';
import { meanOpener, recourseFinder } from './formulas';

/** The gradient of Σ weights[k]·E(outputs[k]) in the entries of `x`. */
export type PartialDerivatives = (layout: Layout, x: Float64Array, weights: ArrayLike<number>) => Float64Array;

/** A mean of recourse variables within an output is differentiated as one more output, whose weight the chain rule gives. */
export function compilePartialDerivatives(graph: Graph, count: number, given: readonly Expr[]): PartialDerivatives {
  const [opened, namesRecourse] = [meanOpener(graph), recourseFinder()];
  const outputs = given.map(opened);
  const means = nodesOf(outputs, namesRecourse).filter((node) => node.op === 'mean' && namesRecourse(node));
  const differentiator = new Differentiator(graph, new Map(means.map((node, m) => [node, count + m])));
  const entries = [...outputs, ...means.map(({ args }) => args[0])].flatMap((expr, row) =>
    [...differentiator.gradient(expr)].map(([column, slope]) => ({ row, column, slope })),
  );
  const [inner, direct] = [true, false].map((isInner) => {
    const own = entries.filter(({ column }) => column >= count === isInner);
    return { entries: own, kernel: new Kernel(own.map(({ slope }) => slope)) };
  });

  return (layout, x, outputWeights) => {
    const weights = [...outputs.map((_, k) => outputWeights[k]), ...means.map(() => 0)];
    if (means.length > 0) {
      const { sample, variables } = layout.statesAt(x);
      const slopes = inner.kernel.average(sample, variables);
      // Outputs first, and then the means from the outermost in.
      const rank = (k: number): number => (inner.entries[k].row < outputs.length ? Number.MAX_VALUE : k);
      for (const k of [...slopes.keys()].sort((a, b) => rank(b) - rank(a))) {
        const { row, column } = inner.entries[k];
        if (weights[row] !== 0) weights[outputs.length + column - count] += weights[row] * slopes[k];
      }
    }
    const byState = weights.map((weight) => (weight === 0 ? undefined : layout.probabilities.map((p) => p * weight)));
    return addOverStates(new Float64Array(layout.size), { kernel: direct.kernel, layout, x }, (k) => {
      const { row, column } = direct.entries[k];
      const own = byState[row];
      return own && { start: layout.starts[column], setOf: layout.partitions[column].setOf, weights: own };
    });
  };
}
