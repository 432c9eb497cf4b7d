import type { Kernel, KnownMeans } from '../../../formula/kernel';
import type { Layout } from '../../../sampling/layout';
import { columns } from '../../../simd/columns';

/** A state adds its value, times its weight, to the total of its set. A formula's totals begin at `start`. */
export interface Tally {
  start: number;
  setOf: Int32Array;
  weights: Float64Array;
}

/** Runs formulas over the states at `x`, and adds each into `totals` as its tally says. */
export function addOverStates(
  totals: Float64Array,
  { kernel, layout, x, means }: { kernel: Kernel; layout: Layout; x: Float64Array; means?: KnownMeans },
  tallyOf: (output: number) => Tally | undefined,
): Float64Array {
  const { sample, variables } = layout.statesAt(x);
  const { memory } = columns();
  const add = (places: readonly number[], from: number, count: number): void => {
    for (let k = 0; k < places.length; k++) {
      const tally = tallyOf(k);
      if (!tally) continue;
      const { start, setOf, weights } = tally;
      for (let state = from, at = places[k], end = from + count; state < end; state++, at++)
        totals[start + setOf[state]] += weights[state] * memory[at];
    }
  };
  kernel.forEachPiece(sample, variables, add, means);
  return totals;
}
