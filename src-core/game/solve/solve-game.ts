import { estimate, type Estimate, type Figure } from '../../sampling/estimate';
import type { Settings } from '../../smpec/settings';
import { byName, errorBars } from '../../smpec/solution';
import { finiteOrNull } from '../../support/numbers';
import type { OnProgress } from '../../support/progress';
import type { Game } from '../model';
import type { GameOutcome, GameSolution } from '../result';
import { gainNotes, missingMeans, notesOn, valuelessNotes } from './caveats';
import { otherEquilibria, otherEquilibriaNotes } from './other-equilibria';
import type { Readings } from './outcome';
import { GameTask, type GameAnswer } from './task';

const MOST_FIGURE_NOTES = 3;

export function solveGame(game: Game, settings: Settings, onProgress: OnProgress): GameSolution {
  const task = new GameTask(game, settings.effort, onProgress);
  const estimated = estimate(task, settings, onProgress);
  if (estimated.answer.equilibrium.doubts().length > 0) return solutionOf(task, estimated);
  const { answer } = estimated;
  const { points, notes } = otherEquilibria(task, answer, settings.effort);
  return solutionOf(task, {
    ...estimated,
    answer: { ...answer, equilibrium: { ...answer.equilibrium, otherEquilibria: points } },
    notes: [...notes, ...estimated.notes],
  });
}

/** An answer in the shape of the result. Its standard errors are those of the task's figures and then its other figures. */
export function solutionOf(task: GameTask, estimated: Omit<Estimate<GameAnswer>, 'sample'>): GameSolution {
  const { game, leader, reader } = task;
  const { equilibrium, sample } = estimated.answer;
  const readings = estimated.answer.readings();
  const certificate = equilibrium.certificate();
  const verdicts = equilibrium.verdicts();
  const missing = missingMeans(game, equilibrium.x, sample);
  const doubts = [
    ...missing.doubts,
    ...valuelessNotes(readings),
    ...equilibrium.doubts(),
    ...gainNotes(game, equilibrium, verdicts),
  ];

  const figures = task.figures(estimated.answer);
  const { objectiveStandardError, objectiveInterval, ...bars } = errorBars(namesOf(readings.variables), figures, {
    ...estimated,
    standardErrors: estimated.standardErrors?.slice(0, figures.length),
  });
  const others = equilibrium.otherEquilibria.map((x) => reader.variablesAt({ x, sizes: equilibrium.sizes }));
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
      onBounds: reader.onBounds(equilibrium),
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
