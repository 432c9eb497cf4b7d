import type { Job } from '../../outcome/solution';
import type { Estimate, Figure } from '../../sampling/estimate';
import { estimateStaged } from '../../sampling/information/estimate';
import { byName, errorBars } from '../../smpec/solution';
import { NoAnswer, unlessRefused } from '../../support/errors';
import { finiteOrNull } from '../../support/numbers';
import { withThresholds } from '../conditions/thresholds';
import type { Game } from '../model';
import type { GameOutcome, GameSolution } from '../result';
import { riskDetails, type RiskJob } from './risk/details';
import { informationOf } from './risk/information';
import { freshDoubts, gainNotes, missingMeans, notesOn, valuelessNotes } from './caveats';
import { otherEquilibria, otherEquilibriaNotes } from './other-equilibria';
import type { Readings } from './outcome';
import { GameTask, type GameAnswer } from './task';
import { effectsOf, isUncertain } from './uncertainty-effects';

const MOST_FIGURE_NOTES = 3;

export function solveGame(game: Game, job: Job<GameSolution> & RiskJob): GameSolution {
  const { settings, details, onProgress, onEquilibrium, onCoarse } = job;
  const task = new GameTask(game, settings.effort, onProgress);
  const estimated = estimateStaged(
    task,
    settings,
    onProgress,
    onCoarse && ((coarse) => unlessRefused(() => onCoarse(solutionOf(task, coarse)))),
  );
  const fitted = estimated.answer.fitted ?? estimated.answer;
  const others = fitted.equilibrium.doubts().length > 0 ? undefined : otherEquilibria(task, fitted, settings.effort);
  const solution = solutionOf(
    task,
    { ...estimated, notes: [...(others?.notes ?? []), ...estimated.notes] },
    others?.points,
  );
  if (!details || game.uncertainty.distributions.length === 0) return solution;
  onEquilibrium?.(solution);
  const risk = riskDetails(task, estimated, solution.game, job);
  job.onRisk?.({ ...solution, game: { ...solution.game, ...risk } });
  const effects = isUncertain(game) && effectsOf(task, estimated, settings, onProgress);
  return { ...solution, game: { ...solution.game, ...effects, ...risk } };
}

/** An answer in the shape of the result. Its standard errors are those of the task's figures and then its other figures. */
export function solutionOf(
  task: GameTask,
  estimated: Omit<Estimate<GameAnswer>, 'sample'>,
  otherPoints?: Float64Array[],
): GameSolution {
  const { game, leader, reader } = task;
  const { answer } = estimated;
  // The figures may be those of a fresh sample. That they come from an equilibrium was shown on its own.
  const { equilibrium, sample } = answer.fitted ?? answer;
  const readings = answer.readings();
  const certificate = equilibrium.certificate();
  if (Number.isNaN(certificate.residual))
    throw new NoAnswer(
      'limit',
      'The conditions have no value at the point that was found. If some numbers are very large, use larger units.',
    );
  const verdicts = equilibrium.verdicts();
  const missing = missingMeans(
    game,
    reader.expected({ ...equilibrium, x: withThresholds(game, sample, equilibrium.x) }, sample).x,
    sample,
  );
  const doubts = [
    ...missing.doubts,
    ...valuelessNotes(readings),
    ...equilibrium.doubts(),
    ...gainNotes(game, equilibrium, verdicts),
    ...(answer.fitted ? freshDoubts(game, answer.equilibrium) : []),
  ];

  const figures = task.figures(estimated.answer);
  const { objectiveStandardError, objectiveInterval, ...bars } = errorBars(namesOf(readings.variables), figures, {
    ...estimated,
    standardErrors: estimated.standardErrors?.slice(0, figures.length),
  });
  const others = (otherPoints ?? equilibrium.otherEquilibria).map((x) =>
    reader.variablesAt({ x, sizes: equilibrium.sizes }, sample),
  );
  const information = informationOf(game);
  const inSample = answer.fitted?.readings().objectives.filter((_, k) => game.players[k].role === 'leader');
  return {
    status: doubts.length > 0 || estimated.isRough ? 'approximate' : 'solved',
    method: 'exact',
    optimum: leader === undefined ? 'equilibrium' : equilibrium.isGlobal && doubts.length === 0 ? 'global' : 'local',
    objective: finiteOrNull(figures[0].value),
    variables: valuesOf(readings.variables),
    ...bars,
    ...(leader !== undefined && objectiveInterval && { objectiveStandardError, objectiveInterval }),
    certificate,
    sampling: estimated.sampling,
    warnings: [
      ...doubts,
      ...[...missing.figures.values()].slice(0, MOST_FIGURE_NOTES),
      ...otherEquilibriaNotes(readings.variables, others),
      ...notesOn(game),
      ...estimated.notes,
    ].filter((note, k, all) => all.indexOf(note) === k),
    game: {
      players: game.players.map(({ name, role }, k) => ({
        name,
        role,
        objective: readings.objectives[k].value,
        gain: verdicts[k].gain,
        bestResponse: verdicts[k].check,
        ...information.ofPlayer(game.players[k]),
      })),
      figures: byName(
        namesOf(readings.figures),
        readings.figures.map(({ value, label }) => (missing.figures.has(label) ? null : finiteOrNull(value))),
      ),
      shadowPrices: byName(
        namesOf(readings.shadowPrices),
        readings.shadowPrices.map(({ value }) => finiteOrNull(value)),
      ),
      ...(estimated.standardErrors && {
        standardErrors: errorsOf(readings, estimated.standardErrors.slice(figures.length)),
      }),
      onBounds: reader.onBounds(answer.equilibrium, answer.sample),
      ...information.ofGame,
      ...(inSample && { inSample: valuesOf(inSample) }),
      ...(others.length > 0 && { otherEquilibria: others.map(valuesOf) }),
    },
  };
}

function namesOf(figures: Required<Figure>[]): string[] {
  return figures.map(({ label }) => label);
}

function valuesOf(figures: Required<Figure>[]): Record<string, number> {
  return byName(
    namesOf(figures),
    figures.map(({ value }) => value),
  );
}

function errorsOf(readings: Readings, errors: number[]): NonNullable<GameOutcome['standardErrors']> {
  let taken = 0;
  const next = (figures: Required<Figure>[]): Record<string, number> =>
    valuesOf(
      figures.map((figure) => ({ ...figure, value: errors[taken++] })).filter(({ value }) => Number.isFinite(value)),
    );
  return {
    objectives: next(readings.objectives),
    figures: next(readings.figures),
    shadowPrices: next(readings.shadowPrices),
  };
}
