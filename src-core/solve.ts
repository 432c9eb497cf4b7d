import { InputError, NoAnswer, unlessNoAnswer, type FailureStatus } from './support/errors';
import { solveMarket, type MarketSolution } from './market/solve-market';
import { withThreadPool } from './support/parallel';
import { ignoreProgress, type OnProgress } from './support/progress';
import type { CommonDraws, Uncertainty } from './sampling/shocks';
import { marketAsProgram } from './scenario/market-as-program';
import { named, programOf, resolve, type Model } from './scenario/resolve';
import { checkShape, type Scenario } from './scenario/schema';
import type { Solution } from './smpec/solution';
import { solveByExactMethod } from './smpec/solve-exact';
import { solveByPenalty } from './smpec/solve-penalty';

export interface Answer extends Solution, Partial<Pick<MarketSolution, 'market'>> {
  /** From validated scenario to result, sampling included. */
  seconds: number;
}

export interface Failure {
  status: FailureStatus;
  /** What went wrong, and what to try. */
  message: string;
  seconds: number;
}

export type Result = Answer | Failure;

export interface SolveOptions {
  /** For a market: also work out risk, benchmarks and the curves for charts. On by default. */
  details?: boolean;
  onProgress?: OnProgress;
  /** One of many like it, as in a sweep: a market is then certified from its own structure, which is quicker. */
  isRepeated?: boolean;
  /** The scenario has just come from `parseScenario`, so its shape needs no second check. */
  isChecked?: boolean;
  /** For a market: also give consumer surplus without the area under demand up to this output. */
  surplusFrom?: number;
  /** Ties the sample to those of the other scenarios of a comparison or a sweep. */
  common?: CommonDraws;
}

export function isAnswer(result: { status: string }): result is Answer {
  return result.status === 'solved' || result.status === 'approximate';
}

/** Solves a scenario. Bad input throws an `InputError`; a problem without an answer gives a `Failure`. */
export function solve(scenario: Scenario, options: SolveOptions = {}): Result {
  return withThreadPool({ name: 'solve', args: [scenario, { ...options, onProgress: undefined }] }, () =>
    checkAndSolve(scenario, options),
  );
}

function checkAndSolve(scenario: Scenario, options: SolveOptions): Result {
  try {
    const model = resolve(options.isChecked ? scenario : checkShape(scenario));
    const started = performance.now();
    const outcome = unlessNoAnswer(() =>
      solveModel(
        model,
        (scenario.shocks ?? []).map(({ name }) => name),
        options,
      ),
    );
    const seconds = (performance.now() - started) / 1000;
    return outcome instanceof NoAnswer
      ? { status: outcome.status, message: outcome.message, seconds }
      : { ...outcome, seconds };
  } catch (error) {
    throw error instanceof InputError ? new InputError(named(scenario, error.problems)) : error;
  }
}

function solveModel(
  model: Model,
  shockNames: string[],
  { details = true, onProgress = ignoreProgress, isRepeated = false, surplusFrom, common }: SolveOptions,
): Solution {
  const { settings } = model;
  const drawn = <Problem extends { uncertainty: Uncertainty }>(problem: Problem): Problem => ({
    ...problem,
    uncertainty: { ...problem.uncertainty, names: shockNames, common },
  });
  if (model.kind === 'program')
    return (settings.method === 'penalty' ? solveByPenalty : solveByExactMethod)(
      drawn(model.program),
      settings,
      onProgress,
    );
  const asProgram = (): ReturnType<typeof programOf> | string => {
    const stated = marketAsProgram(model.scenario, model.market);
    return typeof stated === 'string' ? stated : drawn(programOf(stated));
  };
  return solveMarket({
    market: drawn(model.market),
    asProgram,
    settings,
    details,
    onProgress,
    isRepeated,
    surplusFrom,
  });
}
