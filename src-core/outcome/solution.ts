import { estimate, type Estimate, type Figure, type SampledTask } from '../sampling/estimate';
import type { Certificate } from '../smpec/certificate';
import { byName, errorBars, type Solution } from '../smpec/solution';
import type { Settings } from '../smpec/settings';
import { unlessRefused } from '../support/errors';
import type { OnProgress } from '../support/progress';
import { leadersTotal } from './assemble';
import { errorsOf, type Walk } from './errors';
import { sizesOf } from './figures';
import type { Owner, Plant, Totals } from './outcome';

/** What is asked of the solver of a market or a network. */
export interface Job<Found extends Solution> {
  settings: Settings;
  details: boolean;
  onProgress: OnProgress;
  /** Hears of the solution before its details are worked out. */
  onEquilibrium?: (solution: Found) => void;
  /** Hears of a first solution on a coarse rule, where a finer one follows. */
  onCoarse?: (solution: Found) => void;
  /** Hears of the solution with its risk, where slower details follow. */
  onRisk?: (solution: Found) => void;
}

/** Solves a job's task. A coarse answer that would not stand as a solution is passed over in silence, since the fine one decides. */
export function estimateFor<T, Found extends Solution>(
  { settings, onProgress, onCoarse }: Job<Found>,
  task: SampledTask<T>,
  solutionFrom: (coarse: Estimate<T>) => Found,
): Estimate<T> {
  return estimate(
    task,
    settings,
    onProgress,
    (coarse) => onCoarse && unlessRefused(() => onCoarse(solutionFrom(coarse))),
  );
}

/** What the JSON of both kinds has. */
interface Released extends Pick<Totals, 'price' | 'quantity'> {
  leader: string | null;
  firms: Plant[];
  owners: Owner[];
}

/** The leaders' profit and then each plant's output, by which a sample is judged. */
export function mainFigures(outcome: Released): Figure[] {
  const profit = leadersTotal(outcome.owners, 'profit') ?? 0;
  return [
    { value: profit, scale: Math.max(Math.abs(profit), sizesOf(outcome).spending) },
    ...outcome.firms.map(({ quantity }) => ({ value: quantity, scale: outcome.quantity })),
  ];
}

/** How well an equilibrium was shown to be one. */
interface Verdict {
  certificate: Certificate;
  /** A single leader's move was proved its best. */
  isGlobal: boolean;
  /** Warnings that make the answer approximate, and those that do not. */
  doubts: string[];
  notes: string[];
}

/** What the answer of a market or a network says beside its own figures, and the errors of those where replications ran. */
export function solutionOf<T, FigureErrors>(
  task: SampledTask<T>,
  estimated: Estimate<T>,
  { leader, firms, owners }: Released,
  walk: Walk<FigureErrors>,
  { certificate, isGlobal, doubts, notes }: Verdict,
): { solution: Solution; standardErrors?: FigureErrors } {
  const { answer, standardErrors, sampling } = estimated;
  const names = firms.map(({ name }) => name);
  const objective = owners.find(({ name }) => name === leader)?.profit ?? null;
  const figures = standardErrors ? task.figures(answer) : [];
  const { objectiveStandardError, objectiveInterval, ...outputBars } = errorBars(names, figures, estimated);
  return {
    solution: {
      status: doubts.length > 0 || estimated.isRough ? 'approximate' : 'solved',
      method: 'exact',
      optimum: objective === null ? 'equilibrium' : isGlobal ? 'global' : 'local',
      objective,
      variables: byName(
        names,
        firms.map(({ quantity }) => quantity),
      ),
      ...outputBars,
      ...(objective !== null && objectiveInterval && { objectiveStandardError, objectiveInterval }),
      certificate,
      sampling,
      warnings: [...doubts, ...notes, ...estimated.notes],
    },
    standardErrors: standardErrors && errorsOf(walk, standardErrors.slice(figures.length)),
  };
}

/** Doubts about the slower figures make the whole answer approximate. */
export function withDoubts<S extends Solution>(solution: S, doubts: string[]): S {
  return {
    ...solution,
    status: doubts.length > 0 ? 'approximate' : solution.status,
    warnings: [...new Set([...solution.warnings, ...doubts])],
  };
}
