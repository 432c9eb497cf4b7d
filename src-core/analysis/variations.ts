import { isSampler } from '../sampling/point-sets';
import type { CommonDraws } from '../sampling/shocks';
import { namesInFormulas } from '../scenario/coefficients';
import { errorInWords } from '../scenario/place-words';
import type { Scenario } from '../scenario/schema';
import { solve, type Answer, type Result } from '../solve';
import { InputError } from '../support/errors';
import { LIMITS } from '../support/limits';
import { parallelMap, withThreadPool } from '../support/parallel';
import type { Input } from './inputs/input';
import { withInputs } from './inputs/inputs';

/** A point whose inputs make no valid scenario, such as a negative capacity. */
export interface Invalid {
  status: 'invalid';
  message: string;
}

export type Changes = { input: Input; value: number }[];

/** The shocks that any of the scenarios' formulas name, in the order in which they are first declared. */
export function commonDraws(scenarios: Scenario[]): CommonDraws {
  const names = scenarios.flatMap((scenario) => {
    const { shocks = [] } = scenario;
    if (shocks.length === 0) return [];
    const mentioned = namesInFormulas(scenario);
    return shocks.map(({ name }) => name).filter((name) => mentioned.has(name));
  });
  return { names: [...new Set(names)].slice(0, LIMITS.shocks) };
}

export function isSampled({ sampling }: Answer): boolean {
  // A game's Gauss rules are shifted at random, and replicated like samples.
  return isSampler(sampling.rule) || sampling.seed !== undefined;
}

/** The answer under other inputs, on the draws that all variations share. It has error bars only on request. */
export function solveVaried(
  scenario: Scenario,
  changes: Changes,
  common: CommonDraws,
  withErrorBars = false,
): Result | Invalid {
  try {
    const varied = withInputs(scenario, changes);
    return solve(withErrorBars ? varied : { ...varied, solver: { replications: 1, ...varied.solver } }, {
      details: false,
      isRepeated: true,
      isChecked: true,
      common,
    });
  } catch (error) {
    if (error instanceof InputError) return { status: 'invalid', message: errorInWords(error) };
    throw error;
  }
}

/** Several variations at once, on all threads. `onResult` hears of them in order. */
export function solveEach(
  scenario: Scenario,
  variations: Changes[],
  common: CommonDraws,
  onResult?: (result: Result | Invalid) => void,
): (Result | Invalid)[] {
  const solveOne = (k: number): Result | Invalid => solveVaried(scenario, variations[k], common);
  const solveAll = (): (Result | Invalid)[] => parallelMap(variations.length, solveOne, { onResult });
  // A single solve shares its own loops.
  if (variations.length < 2) return solveAll();
  return withThreadPool({ name: 'solveEach', args: [scenario, variations, common] }, solveAll);
}
