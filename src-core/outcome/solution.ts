import type { Estimate, SampledTask } from '../sampling/estimate';
import type { Certificate } from '../smpec/certificate';
import { byName, errorBars, type Solution } from '../smpec/solution';
import { errorsOf, type Walk } from './errors';
import type { Owner, Plant } from './outcome';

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
  { leader, firms, owners }: { leader: string | null; firms: Plant[]; owners: Owner[] },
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
