import type { Expr } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import type { Layout } from '../../sampling/layout';

/** Compiles formulas once. The result gives each one's value in every state, with any means within it taken over them all. */
export function compileInStates(exprs: readonly Expr[]): (layout: Layout, x: Float64Array) => Float64Array[] {
  const kernel = new Kernel(exprs);
  return (layout, x) => {
    const { sample, variables } = layout.statesAt(x);
    return kernel.columnsOn(sample, variables);
  };
}

export function valuesInStates(exprs: readonly Expr[], layout: Layout, x: Float64Array): Float64Array[] {
  return compileInStates(exprs)(layout, x);
}
