import { needsPasses } from '../../formula/separate';
import { pilotOf, type Sample } from '../../sampling/sample';
import type { Settings } from '../../smpec/settings';
import { byName, withoutObjective } from '../../smpec/solution';
import { followPenaltyPath } from '../../smpec/solve-penalty';
import { InputError, unlessRefused } from '../../support/errors';
import { clamp } from '../../support/numbers';
import type { OnProgress } from '../../support/progress';
import type { Verdict } from '../best-response';
import { bestResponseChecker } from '../check/checker';
import { conditionsOf } from '../conditions/conditions';
import { derivedProgram } from '../conditions/derived-program';
import type { Game } from '../model';
import type { GameSolution } from '../result';
import type { Equilibrium } from './equilibrium';
import { shadowPricesIn } from './leaders/solve-leaders';
import { followersSolver } from './nash';
import { solutionOf } from './solve-game';
import { GameTask } from './task';

/** The paper's method on a game's derived program, with the game's figures and gains at the point that it reaches. */
export function solveGameByPenalty(stated: Game, settings: Settings, onProgress: OnProgress): GameSolution {
  const task = new GameTask(stated, settings.effort, onProgress);
  const { game, reader, leader } = task;
  const program = derivedProgram(game);
  if ('refusal' in program)
    throw InputError.at(
      ['solver', 'method'],
      `The penalty method cannot solve this game. ${program.refusal} Use the exact method.`,
    );
  const { solution, x, sizes, sample, furtherErrors } = followPenaltyPath(program, settings, onProgress, {
    shocks: task.shocks.used,
    at(point, on) {
      const readings = reader.read({ x: point, sizes: point.map(Math.abs), shadowPrices: new Map() }, on);
      return [...task.figures({ readings: () => readings }), ...task.otherFigures({ readings: () => readings })];
    },
  });
  // Only the penalty holds a follower within its bounds, and outside them it has made no choice to judge.
  const within = x.map((value, j) => clamp(value, program.variables[j].lower, program.variables[j].upper));
  const verdicts = bestResponseChecker(game)
    .verdicts(sample, within, sizes)
    .map((verdict, player) => verdict ?? leadersVerdict(task, player, within, sample));
  const equilibrium: Equilibrium = {
    x,
    sizes,
    isGlobal: false,
    certificate: () => solution.certificate,
    verdicts: () => verdicts,
    shadowPrices: new Map(
      leader === undefined ? [] : shadowPricesIn(solution.certificate, game.players[leader], program),
    ),
    doubts: () => solution.warnings,
    otherEquilibria: [],
  };
  const answer = { equilibrium, sample, readings: () => reader.read(equilibrium, sample) };
  const reached = solutionOf(task, {
    answer,
    sampling: solution.sampling,
    notes: [],
    isRough: true,
    standardErrors: furtherErrors,
  });

  const names = Object.keys(reached.variables);
  const shown = <T>(all: Record<string, T>): Record<string, T> =>
    byName(
      names,
      names.map((name) => all[name]),
    );
  const { standardErrors, intervals, path } = solution;
  const whole = {
    ...solution,
    variables: shown(solution.variables),
    ...(standardErrors && intervals && { standardErrors: shown(standardErrors), intervals: shown(intervals) }),
    path: path?.map((step) => ({ ...step, variables: shown(step.variables) })),
    warnings: reached.warnings,
  };
  return { ...(leader === undefined ? withoutObjective(whole) : whole), game: reached.game };
}

/** What the exact method's plan earns over this one, when the followers respond exactly to each. */
function leadersVerdict(task: GameTask, leader: number, x: Float64Array, whole: Sample): Verdict {
  const { game, reader } = task;
  const hasPasses = needsPasses([reader.means[leader], ...conditionsOf(game).pairs.map(({ expr }) => expr)]);
  const sample = hasPasses ? pilotOf(whole) : whole;
  const best = unlessRefused(() => task.solve(sample));
  const response = followersSolver(game)(sample).solve(x, { isWarm: true });
  if (best instanceof Error || !response.isSolved) return { gain: 0, check: 'search' };
  const { value } = reader.read({ ...response, shadowPrices: new Map() }, sample).objectives[leader];
  const gain = game.players[leader].sense * (value - best.readings().objectives[leader].value);
  return { gain: Math.max(0, gain), check: best.equilibrium.verdicts()[leader].check };
}
