import type { Estimate, Figure, SamplingSummary } from '../sampling/estimate';
import type { Certificate } from './certificate';

export interface PathStep {
  samples: number;
  penalty: number;
  smoothing: number;
  objective: number;
  /** The certificate's complementarity residual at this step. */
  residual: number;
  variables: Record<string, number>;
}

export type Interval = [low: number, high: number];

/** What both methods give, for a program and a market alike. */
export interface Solution {
  status: 'solved' | 'approximate';
  method: 'exact' | 'penalty';
  /** `equilibrium` is where no one objective is optimised, as in a market with no leader. */
  optimum: 'global' | 'local' | 'equilibrium';
  objective: number | null;
  variables: Record<string, number>;
  standardErrors?: Record<string, number>;
  /** 95% intervals. */
  intervals?: Record<string, Interval>;
  objectiveStandardError?: number;
  objectiveInterval?: Interval;
  certificate: Certificate;
  sampling: SamplingSummary;
  path?: PathStep[];
  warnings: string[];
}

/** For a problem in which zero only stood for an objective. */
export function withoutObjective(solution: Solution): Solution {
  const rest = { ...solution };
  delete rest.objectiveStandardError;
  delete rest.objectiveInterval;
  return { ...rest, optimum: 'equilibrium', objective: null };
}

export function byName<T>(names: readonly string[], values: ArrayLike<T>): Record<string, T> {
  // Without a prototype while it is filled, so that a name such as `__proto__` stays a plain key.
  const record = Object.create(null) as Record<string, T>;
  names.forEach((name, i) => (record[name] = values[i]));
  return Object.setPrototypeOf(record, Object.prototype) as Record<string, T>;
}

type ErrorBars = Pick<Solution, 'standardErrors' | 'intervals' | 'objectiveStandardError' | 'objectiveInterval'>;

/** The figures are the objective and then the variables. */
export function errorBars(
  names: string[],
  figures: Figure[],
  { standardErrors, intervalFactor }: Pick<Estimate<unknown>, 'standardErrors' | 'intervalFactor'>,
): ErrorBars {
  if (!standardErrors || !intervalFactor) return {};
  const intervals = figures.map(({ value }, i): Interval => [
    value - intervalFactor * standardErrors[i],
    value + intervalFactor * standardErrors[i],
  ]);
  return {
    standardErrors: byName(names, standardErrors.slice(1)),
    intervals: byName(names, intervals.slice(1)),
    objectiveStandardError: standardErrors[0],
    objectiveInterval: intervals[0],
  };
}
