import type { Solution } from '../smpec/solution';

/**
 * Why a player's choice is its best response. `convexity`: its problem is convex, so its conditions prove it.
 * `bounds`: branch and bound left no better choice. `search`: none was found from several starts, which proves nothing.
 */
export type BestResponseCheck = 'convexity' | 'bounds' | 'search';

export interface PlayerOutcome {
  name: string;
  role: 'leader' | 'follower';
  /** Expected, in its own sense. */
  objective: number;
  /** The most found by deviating. */
  gain: number;
  bestResponse: BestResponseCheck;
}

/** Expectations, keyed by the members' names. */
export interface GameOutcome {
  players: PlayerOutcome[];
  /** Every `let`. Null where it has no finite value. */
  figures: Record<string, number | null>;
  /** Every named constraint. Null where a leader's has no multiplier. */
  shadowPrices: Record<string, number | null>;
  /** The variables that are on one of their bounds. */
  onBounds: string[];
  /** Where the sampling error was measured. Those of the variables are the answer's own. */
  standardErrors?: Record<'objectives' | 'figures' | 'shadowPrices', Record<string, number>>;
  /** The variables at other equilibria that were found and checked. */
  otherEquilibria?: Record<string, number>[];
  /** Where the leaders' choices were judged on a fresh sample, as all that is shown then is: their objectives on their own. */
  inSample?: Record<string, number>;
  /** With details, where something is chosen before the shocks. */
  planOnMeans?: PlanOnMeans;
  /** With details, for a single decision maker: what it would gain by seeing every shock before it chooses anything. */
  perfectInformation?: { value: number; standardError?: number };
}

/** What would be chosen before the shocks if every shock were at its mean, and how that fares in the real game. */
export interface PlanOnMeans {
  /** The choices that are held, by name. All else responds to them. */
  choices: Record<string, number>;
  /** How much objective each of their choosers gives up. Among rivals it may be negative. Empty if the plan is infeasible. */
  losses: Record<string, number>;
  /** False where the real game has no answer with those choices. */
  isFeasible: boolean;
  /** Of the losses. */
  standardErrors?: Record<string, number>;
}

/** Its `variables` are the players' choices and the `equilibrium` variables. */
export interface GameSolution extends Solution {
  game: GameOutcome;
}
