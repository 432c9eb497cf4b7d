import { Differentiator } from '../../formula/differentiate';
import { Evaluator } from '../../formula/evaluate';
import type { Expr } from '../../formula/graph';
import { withinBounds } from '../../optimize/problem';
import type { Sample } from '../../sampling/sample';
import { lazily } from '../../support/memo';
import { iterateAt } from './active-set';
import { lopsidedSample, scalesOf, type Scales } from './scales';
import { onActiveSet, solutionAt, solveSystem, type ComplementaritySolver } from './solution';
import { compileRescaled } from './recourse/rescaled';
import { compileOverStates } from './recourse/solver';
import { compileSystem, type Complementarity } from './system';

export type { ComplementaritySolution, ComplementaritySolver, SolveOptions } from './solution';

/** Compiles a problem, and any functions of its solution, for use with any number of samples. */
export function compileComplementarity(
  problem: Complementarity,
  outputs: Expr[] = [],
): (sample: Sample) => ComplementaritySolver {
  if (problem.rescaled) return compileRescaled(problem, problem.rescaled, outputs);
  if (problem.variables.some(({ sees }) => sees)) return compileOverStates(problem, outputs);
  const systemOn = compileSystem(problem);
  const outputValues = new Evaluator(outputs);
  const outputSlopes = lazily(() => {
    const differentiator = new Differentiator(problem.graph);
    const entries = outputs.flatMap((expr, output) =>
      [...differentiator.gradient(expr)].map(([variable, slope]) => ({ output, variable, slope })),
    );
    return { entries, evaluator: new Evaluator(entries.map(({ slope }) => slope)) };
  });

  // Found once, from the declared starts, since a solution's zeros and specks of rounding say nothing of size.
  let known: Scales | undefined;

  return (sample) => {
    const system = systemOn(sample);
    const pointOf = (values: ArrayLike<number>): Float64Array => {
      const x = new Float64Array(system.size);
      for (let j = 0; j < system.own; j++) x[j] = values[j];
      return withinBounds(system, x);
    };
    const scalesFor = (x: Float64Array): Scales => {
      if (known) return known;
      const start = pointOf(problem.variables.map((own, j) => (system.isHeld[j] ? x[j] : own.start)));
      const own = scalesOf(system, start);
      const lopsided = sample.size > 1 ? scalesOf(systemOn(lopsidedSample(problem.uncertainty)), start) : own;
      const larger = (part: keyof Scales): Float64Array =>
        own[part].map((size, j) => Math.max(size, lopsided[part][j]));
      return (known = { variables: larger('variables'), rows: larger('rows') });
    };
    const slopesAt = lazily(() => outputSlopes().evaluator.on(sample));

    return {
      outputsAt: outputValues.on(sample),
      examine(given) {
        const x = pointOf(given);
        return solutionAt(system, scalesFor(x), iterateAt(system, scalesFor(x), x));
      },
      solve(start, options = {}) {
        const x = pointOf(start);
        return solveSystem(system, scalesFor(x), x, options);
      },
      gradient(solution, weights) {
        const x = pointOf(solution.x);
        const [partial, slopes] = [new Float64Array(system.size), slopesAt()(x)];
        outputSlopes().entries.forEach(({ output, variable }, k) => {
          if (weights[output] !== 0) partial[variable] += weights[output] * slopes[k];
        });
        const total = onActiveSet(system, scalesFor(x), x)?.totalDerivatives(partial) ?? partial.fill(NaN);
        return total.slice(0, system.own);
      },
    };
  };
}
