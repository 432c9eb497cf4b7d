import { FULL_PRECISION, type Effort } from '../optimize/global-maximum';

/** How finely a market is searched. It changes effort and precision, and never what counts as an answer. */
export interface Resolution {
  /** Whether each state's kinks are visited. Those of many states are too slight to matter, and blur into a smooth curve. */
  followsKinks: boolean;

  /** Whether a replication only refines the first sample's answer, in place of a full search. */
  refinesReplications: boolean;
  /** A Newton step below this share of the total is taken unchecked, since its error is the square. */
  lastNewtonStep: number | undefined;
  /** One state's bound on the pass-through is widened by this share of a cell, so that it serves the next few too. */
  sharedBoundMargin: number;
  /** A Cournot stage has useful bounds up to this many plants. With more, nearly every state has a kink in every cell. */
  mostPlantsWithBounds: number;
  /** Where each state is a Cournot game of its own and no bounds hold: a coarser grid of moves, and the precision of a peak. */
  coarseStage: { steps: number; precision: number } | undefined;
  /** As shares of the leaders' total: a change at which best responses have converged, and the distance between distinct equilibria. */
  convergedWithin: number;
  distinctBeyond: number;
  /** Even steps of the leaders' total, for their first-order condition without bounds and for a first map of entry. */
  gridSteps: { stationary: number; entry: number };
  /** Even steps of the profit curve by output, of that by any other move, and of the other charts. */
  chartSteps: { output: number; move: number; other: number };
}

const MOST_DISTINCT_STATES = 200;

const FEW_STATES: Resolution = {
  followsKinks: true,

  refinesReplications: false,
  lastNewtonStep: undefined,
  sharedBoundMargin: 0,
  mostPlantsWithBounds: Infinity,
  coarseStage: undefined,
  convergedWithin: 1e-11,
  distinctBeyond: 1e-6,
  gridSteps: { stationary: 96, entry: 48 },
  chartSteps: { output: 96, move: 96, other: 32 },
};

const MANY_STATES: Resolution = {
  followsKinks: false,

  refinesReplications: true,
  lastNewtonStep: 3e-8,
  sharedBoundMargin: 0.25,
  mostPlantsWithBounds: 24,
  coarseStage: { steps: 16, precision: 2e-10 },
  convergedWithin: 1e-9,
  distinctBeyond: 3e-3,
  gridSteps: { stationary: 8, entry: 12 },
  chartSteps: { output: 32, move: 24, other: 16 },
};

/** A profit curve whose points take more steps than this is read sparingly. */
export const HEAVY_WORK = 2 ** 11;
export const FULL_EFFORT: Effort = { gap: 1e-10, precision: FULL_PRECISION, mostCells: 4000 };
/** Over thousands of states the curve has as many slight kinks, and a smaller gap would mean visiting them. */
export const HEAVY_EFFORT: Effort = { gap: 1e-6, precision: 1e-11, mostCells: 200 };
/** Between several leaders on listed states, those kinks decide whether there is an exact equilibrium. */
export const HEAVY_EXACT_EFFORT: Effort = { ...HEAVY_EFFORT, gap: FULL_EFFORT.gap, acceptedGap: HEAVY_EFFORT.gap };

/** The kinks of states that only stand for continuous shocks are never the market's own. */
export function resolutionFor(stateCount: number, isSampled = false): Resolution {
  return isSampled || stateCount > MOST_DISTINCT_STATES ? MANY_STATES : FEW_STATES;
}
