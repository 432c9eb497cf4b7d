import type { GameSolution } from './game/result';
import { solveGameByPenalty } from './game/solve/penalty';
import { solveGame } from './game/solve/solve-game';
import { GameTask } from './game/solve/task';
import { solveWithoutObjective } from './game/solve/without-objective';
import { solveMarket, type MarketSolution } from './market/solve-market';
import { marketTask } from './market/task';
import type { NetworkSolution } from './network/job';
import { solveNetwork } from './network/solve-network';
import { networkTask } from './network/task';
import type { Job } from './outcome/solution';
import type { SampledTask } from './sampling/estimate';
import type { CommonDraws, Uncertainty } from './sampling/shocks';
import { named, resolve, type Model } from './scenario/resolve';
import { checkShape, type Scenario } from './scenario/schema';
import { ProgramTask } from './smpec/program-task';
import type { Solution } from './smpec/solution';
import { solveByExactMethod } from './smpec/solve-exact';
import { solveByPenalty } from './smpec/solve-penalty';
import { InputError, NoAnswer, unlessNoAnswer, type FailureStatus } from './support/errors';
import { withThreadPool } from './support/parallel';
import { ignoreProgress, type OnProgress } from './support/progress';

type Outcomes = Pick<MarketSolution, 'market'> & Pick<NetworkSolution, 'network'> & Pick<GameSolution, 'game'>;

export interface Answer extends Solution, Partial<Outcomes> {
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
  /** Also work out risk and, for a market, benchmarks and the curves for charts. On by default. */
  details?: boolean;
  /**
   * For a game with `details`: list its states under continuous shocks too, and with as many outcomes as a file can take.
   * For a market without `details`: list its states, which under continuous shocks are a sample.
   */
  everyState?: boolean;
  onProgress?: OnProgress;
  /**
   * One of many like it, as in a sweep: a market is then certified from its own structure, which is quicker.
   * @deprecated For internal use; call `sweep`.
   */
  isRepeated?: boolean;
  /**
   * The scenario has just come from `parseScenario`, so its shape needs no second check.
   * @deprecated For internal use; leave it out.
   */
  isChecked?: boolean;
  /**
   * For a market: also give consumer surplus without the area under demand up to this output. A network takes one for each market.
   * @deprecated For internal use; `compare` gives the change in an infinite surplus.
   */
  surplusFrom?: number | readonly number[];
  /**
   * Ties the sample to those of the other scenarios of a comparison or a sweep.
   * @deprecated For internal use; call `compare` or `sweep`.
   */
  common?: CommonDraws;
  /** With `details`: hears of the answer as soon as it is known, before they are worked out. */
  onEquilibrium?: (answer: Answer) => void;
  /** Where firms or players observe continuous shocks: hears of a first answer on a few states, whose error is not measured. */
  onCoarse?: (answer: Answer) => void;
  /** For a game with `details`: hears of the answer with its risk, before the figures that take further solving. */
  onRisk?: (answer: Answer) => void;
}

export function isAnswer(result: { status: string }): result is Answer {
  return result.status === 'solved' || result.status === 'approximate';
}

/** Solves a scenario. Bad input throws an `InputError`; a problem without an answer gives a `Failure`. */
export function solve(scenario: Scenario, options: SolveOptions = {}): Result {
  const shared = {
    ...options,
    onProgress: undefined,
    onEquilibrium: undefined,
    onCoarse: undefined,
    onRisk: undefined,
  };
  return withThreadPool({ name: 'solve', args: [scenario, shared] }, () => checkAndSolve(scenario, options));
}

function checkAndSolve(scenario: Scenario, options: SolveOptions): Result {
  try {
    const model = resolve(options.isChecked ? scenario : checkShape(scenario));
    const started = performance.now();
    const seconds = (): number => (performance.now() - started) / 1000;
    const answerFrom = (solution: Solution): Answer => ({
      ...solution,
      warnings: [...solution.warnings, ...model.notes],
      seconds: seconds(),
    });
    const [onEquilibrium, onCoarse, onRisk] = [options.onEquilibrium, options.onCoarse, options.onRisk].map(
      (listener) => listener && ((early: Solution) => listener(answerFrom(early))),
    );
    const outcome = unlessNoAnswer(() =>
      solverOf(model, options.common).solve(options, { onEquilibrium, onCoarse, onRisk }),
    );
    return outcome instanceof NoAnswer
      ? { status: outcome.status, message: outcome.message, seconds: seconds() }
      : answerFrom(outcome);
  } catch (error) {
    throw error instanceof InputError ? new InputError(named(scenario, error.problems)) : error;
  }
}

interface Solver {
  solve: (options: SolveOptions, early: Pick<Job<Solution>, 'onEquilibrium' | 'onCoarse' | 'onRisk'>) => Solution;
  /** Hands the problem, as something to be solved on a sample, to a study of its sampling. */
  withTask: <Finding>(study: <T>(task: SampledTask<T>) => Finding) => Finding;
}

/** The one place where a kind of problem meets its solver. */
export function solverOf(model: Model, common?: CommonDraws): Solver {
  const { settings } = model;
  const drawn = <Problem extends { uncertainty: Uncertainty }>(problem: Problem): Problem =>
    common ? { ...problem, uncertainty: { ...problem.uncertainty, common } } : problem;
  switch (model.kind) {
    case 'market': {
      const market = drawn(model.market);
      return {
        solve: ({ details = true, onProgress = ignoreProgress, isRepeated = false, surplusFrom, everyState }, early) =>
          solveMarket({
            market,
            settings,
            details,
            onProgress,
            isRepeated,
            everyState,
            surplusFrom: [surplusFrom].flat().at(0),
            ...early,
          }),
        withTask: (study) => study(marketTask(market)),
      };
    }
    case 'network': {
      const network = drawn(model.network);
      return {
        solve: ({ details = true, onProgress = ignoreProgress, surplusFrom }, early) =>
          solveNetwork({ network, settings, details, onProgress, surplusFrom, ...early }),
        withTask: (study) => study(networkTask(network, settings.effort)),
      };
    }
    case 'game': {
      const game = drawn(model.game);
      return {
        solve: ({ details = true, onProgress = ignoreProgress, everyState }, early) =>
          settings.method === 'penalty'
            ? solveGameByPenalty(game, settings, onProgress)
            : solveGame(game, { settings, details, onProgress, outcomes: model.outcomes, everyState, ...early }),
        withTask: (study) => study(new GameTask(game, settings.effort)),
      };
    }
    case 'program': {
      const program = drawn(model.program);
      const optimise = settings.method === 'penalty' ? solveByPenalty : solveByExactMethod;
      return {
        solve: ({ onProgress = ignoreProgress }) =>
          (program.isEquilibrium ? solveWithoutObjective : optimise)(program, settings, onProgress),
        withTask: (study) => study(new ProgramTask(program, settings.effort)),
      };
    }
  }
}
