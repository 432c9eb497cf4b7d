import type { Sample } from '../sampling/sample';
import { weaklyMemoised } from '../support/memo';
import type { Expr } from './graph';
import { Kernel } from './kernel';
import { meansIn } from './separate';
import { Tape } from './tape';

export type Evaluate = (variables: ArrayLike<number>) => Float64Array;

const averagesOn = weaklyMemoised<Sample, [], Map<Expr, number>>(() => new Map());

/** Takes, in one pass, every average under the roots that does not depend on the decisions. */
export function averageOnce(roots: readonly Expr[], sample: Sample): ReadonlyMap<Expr, number> {
  const known = averagesOn(sample);
  const missing = meansIn(roots).filter((mean) => !mean.hasVariables && !known.has(mean));
  if (missing.length > 0) {
    const values = new Kernel(missing.map((mean) => mean.args[0])).average(sample, []);
    missing.forEach((mean, i) => known.set(mean, values[i]));
  }
  return known;
}

/** Expressions whose shocks all stand inside means, compiled once for use with any sample. */
export class Evaluator {
  private readonly tape: Tape;
  private readonly passMeans: number[];
  private readonly kernel: Kernel | undefined;

  constructor(outputs: readonly Expr[]) {
    this.tape = new Tape(outputs);
    const { means } = this.tape;
    this.passMeans = means.flatMap((mean, i) => (mean.hasVariables ? [i] : []));
    if (this.passMeans.length > 0) this.kernel = new Kernel(this.passMeans.map((i) => means[i].args[0]));
  }

  on(sample: Sample): Evaluate {
    const evaluate = this.bound(sample);
    return (variables) => evaluate(variables);
  }

  /** For points that differ from `start` in one variable, until the next use of this evaluator. Only what that moves is worked out. */
  along(sample: Sample, start: ArrayLike<number>, variable: number): Evaluate {
    const evaluate = this.bound(sample);
    const moved = this.tape.stepsMovedBy(variable);
    evaluate(start);
    return (variables) => evaluate(variables, moved);
  }

  private bound(sample: Sample): (variables: ArrayLike<number>, only?: number[]) => Float64Array {
    const { tape, kernel, passMeans } = this;
    const known = averageOnce(tape.means, sample);
    const means = new Float64Array(tape.means.map((mean) => known.get(mean) ?? NaN));
    let passes = 0;
    return (variables, only) => {
      // Keeping the points costs about as much as drawing them, which a single pass would not repay.
      if (kernel && ++passes === 2) sample.retain();
      kernel?.average(sample, variables).forEach((value, i) => (means[passMeans[i]] = value));
      return tape.run(variables, undefined, means, only);
    };
  }
}
