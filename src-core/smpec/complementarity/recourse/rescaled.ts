import type { Expr } from '../../../formula/graph';
import { Kernel } from '../../../formula/kernel';
import { Layout } from '../../../sampling/layout';
import type { Sample } from '../../../sampling/sample';
import type { ComplementaritySolver } from '../solution';
import type { Complementarity, Rescaled } from '../system';
import { addOverStates } from './conditional-sums';
import { compileOverStates } from './solver';

/** Solves the rescaled problem, and then finishes and judges on the problem as it was stated. */
export function compileRescaled(
  problem: Complementarity,
  { pairs, factors }: Rescaled,
  outputs: Expr[],
): (sample: Sample) => ComplementaritySolver {
  const [statedOn, rescaledOn] = [compileOverStates(problem, outputs), compileOverStates({ ...problem, pairs }, [])];
  const kernel = new Kernel(factors.map(({ expr }) => expr));
  return (sample) => {
    const [stated, rescaled, layout] = [statedOn(sample), rescaledOn(sample), new Layout(problem.variables, sample)];
    const tallies = factors.map(({ variable }) => ({
      start: layout.starts[variable],
      setOf: layout.partitions[variable].setOf,
      weights: layout.conditionalOn(layout.partitions[variable]),
    }));
    const isScaled = new Set(factors.map(({ variable }) => variable));
    const factorsAt = (x: Float64Array): Float64Array =>
      addOverStates(
        layout.filled((j) => (isScaled.has(j) ? 0 : 1)),
        { kernel, layout, x },
        (k) => tallies[k],
      );
    return {
      ...stated,
      solve(start, options = {}) {
        const given = Float64Array.from(start);
        const divided = factorsAt(given).map((factor, j) => (factor > 0 ? given[j] / factor : given[j]));
        // It is not monotone, so the quick methods alone would often fail.
        const { x, isSolved } = rescaled.solve(divided, { ...options, isLocal: false });
        return stated.solve(
          factorsAt(x).map((factor, j) => factor * x[j]),
          { ...options, isWarm: true, isLocal: !isSolved || options.isLocal },
        );
      },
    };
  };
}
