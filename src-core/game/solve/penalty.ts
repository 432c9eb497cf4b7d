import { needsPasses } from '../../formula/separate';
import { pilotOf, type Sample } from '../../sampling/sample';
import type { Certificate } from '../../smpec/certificate';
import type { Settings } from '../../smpec/settings';
import { byName, withoutObjective } from '../../smpec/solution';
import { followPenaltyPath } from '../../smpec/solve-penalty';
import { InputError, unlessRefused } from '../../support/errors';
import { clamp, sum } from '../../support/numbers';
import type { OnProgress } from '../../support/progress';
import type { Verdict } from '../best-response';
import { bestResponseChecker } from '../check/checker';
import { conditionsOf } from '../conditions/conditions';
import { derivedProgram, type DerivedProgram } from '../conditions/derived-program';
import { withThresholds } from '../conditions/thresholds';
import { hasRecourse, type Constraint, type Game, type Player } from '../model';
import type { GameSolution } from '../result';
import { layoutOf } from '../states/points';
import type { Equilibrium } from './equilibrium';
import { shadowPricesIn } from './leaders/leader-problem';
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
  const { states } = program;
  const { solution, x, sizes, furtherErrors, ...last } = followPenaltyPath(program, settings, onProgress, {
    shocks: states ? [] : task.shocks.used,
    at(point, on) {
      const readings = reader.read({ x: point, sizes: point.map(Math.abs), shadowPrices: new Map() }, states ?? on);
      return [...task.figures({ readings: () => readings }), ...task.otherFigures({ readings: () => readings })];
    },
  });
  const sample = states ?? last.sample;
  const sampling = states ? { rule: 'enumeration' as const, points: states.size } : solution.sampling;
  const layout = layoutOf(game, sample);
  // Only the penalty holds a follower within its bounds, and outside them it has made no choice to judge.
  const within = x.map((value, j) => clamp(value, program.variables[j].lower, program.variables[j].upper));
  const verdicts = bestResponseChecker(game)
    .verdicts(sample, withThresholds(game, sample, within), sizes)
    .map((verdict, player) => verdict ?? leadersVerdict(task, player, within, sample));
  const equilibrium: Equilibrium = {
    x,
    layout,
    sizes,
    isGlobal: false,
    certificate: () => solution.certificate,
    verdicts: () => verdicts,
    shadowPrices: leader === undefined ? new Map() : leadersPrices(solution.certificate, game.players[leader], program),
    doubts: () => solution.warnings,
    otherEquilibria: [],
  };
  const answer = { equilibrium, sample, readings: () => reader.read(equilibrium, sample) };
  const reached = solutionOf(task, {
    answer,
    sampling,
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
  const meansOf = (all: Record<string, number>): Record<string, number> => {
    const point = Float64Array.from(program.variables, ({ name }) => all[name]);
    const means = game.variables.map((_, j) => layout.meanOf(point, j));
    return shown(
      byName(
        game.variables.map(({ name }) => name),
        means,
      ),
    );
  };
  const { standardErrors, intervals, path } = solution;
  const whole = {
    ...solution,
    sampling,
    variables: meansOf(solution.variables),
    ...(standardErrors && intervals && { standardErrors: shown(standardErrors), intervals: shown(intervals) }),
    path: path?.map((step) => ({ ...step, variables: meansOf(step.variables) })),
    warnings: reached.warnings,
  };
  return { ...(leader === undefined ? withoutObjective(whole) : whole), game: reached.game };
}

function leadersPrices(certificate: Certificate, leader: Player, program: DerivedProgram): Map<Constraint, number> {
  const constraints = [...program.copies.values()].flat();
  const prices = new Map(shadowPricesIn(certificate, { ...leader, constraints }, program));
  return new Map([...program.copies].map(([own, copies]) => [own, sum(copies.map((copy) => prices.get(copy) ?? NaN))]));
}

/** What the exact method's plan earns over this one, when the followers respond exactly to each. */
function leadersVerdict(task: GameTask, leader: number, x: Float64Array, whole: Sample): Verdict {
  const { game, reader } = task;
  const hasPasses = needsPasses([reader.means[leader], ...conditionsOf(game).pairs.map(({ expr }) => expr)]);
  const sample = hasPasses && !hasRecourse(game) ? pilotOf(whole) : whole;
  const best = unlessRefused(() => task.solve(sample));
  const response = followersSolver(game)(sample).solve(x, { isWarm: true });
  if (best instanceof Error || !response.isSolved) return { gain: 0, check: 'search' };
  const { value } = reader.read({ x: response.x, sizes: response.sizes(), shadowPrices: new Map() }, sample).objectives[
    leader
  ];
  const gain = game.players[leader].sense * (value - best.readings().objectives[leader].value);
  return { gain: Math.max(0, gain), check: best.equilibrium.verdicts()[leader].check };
}
