import type { Answer } from '../../solve';
import type { FailureStatus } from '../../support/errors';

/** What lies just beyond the best point along one input, and so holds it there. */
export interface Boundary {
  input: string;
  side: 'below' | 'above';
  /** The end of the range, a jump in the outcome, a limit that would be broken, or points with no answer. */
  kind: 'edge' | 'jump' | 'limit' | 'gap';
  /** For a limit, or a jump past one, its place in `subjectTo`. */
  limit?: number;
  /** For a jump, the outcome on its other side. */
  beyond?: number;
}

interface Searched {
  /** The model as it stands. `value` is null if it has no answer. */
  today: { at: Record<string, number | null>; value: number | null; meetsLimits: boolean };
  /** The points of the scan, and all the solves that the search took. */
  scanned: number;
  solves: number;
  warnings: string[];
  seconds: number;
}

export interface Optimum extends Searched {
  /** That of `result`, or `approximate` at a pole. It is the best point that was found, and nothing proves that there is no better. */
  status: Answer['status'];
  at: Record<string, number>;
  value: number;
  /** `value` less today's. */
  gain: number | null;
  /** Where expectations are sampled: those of `value` and `gain`, with `at` held. */
  standardErrors?: { value: number; gain: number | null };
  boundaries: Boundary[];
  /** With one input: the outcome is as good from `at` up to here. */
  flatUpTo?: number;
  result: Answer;
}

export interface NoOptimum extends Searched {
  /** `infeasible` if no point was found that meets the target and the limits. */
  status: FailureStatus;
  message: string;
  nearest?: { at: Record<string, number>; value: number };
}

export type Optimization = Optimum | NoOptimum;
