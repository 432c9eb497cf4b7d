import type { Expr } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { columns } from '../../simd/columns';
import type { Layout } from './layout';

/** Compiles formulas once. The result gives each one's value in every state, with any means within it taken over them all. */
export function compileInStates(exprs: readonly Expr[]): (layout: Layout, x: Float64Array) => Float64Array[] {
  const kernel = new Kernel(exprs);
  return (layout, x) => {
    const { sample, variables } = layout.statesAt(x);
    const values = exprs.map(() => new Float64Array(sample.size));
    kernel.forEachPiece(sample, variables, (places, from, count) =>
      values.forEach((column, k) => column.set(columns().view(places[k], count), from)),
    );
    return values;
  };
}

export function valuesInStates(exprs: readonly Expr[], layout: Layout, x: Float64Array): Float64Array[] {
  return compileInStates(exprs)(layout, x);
}
