import type { ListedStates, Spread, SpreadErrors } from '../outcome/outcome';
import type { Solution } from '../smpec/solution';

/**
 * Why a player's choice is its best response. `convexity`: its problem is convex, so its conditions prove it.
 * `bounds`: branch and bound left no better choice. `search`: none was found from several starts, which proves nothing.
 */
export type BestResponseCheck = 'convexity' | 'bounds' | 'search';

/** Shocks by name, or all of several. */
export type Seen = string[] | 'all';

export interface PlayerOutcome {
  name: string;
  role: 'leader' | 'follower';
  /** Expected, in its own sense. */
  objective: number;
  /** The most found by deviating. */
  gain: number;
  bestResponse: BestResponseCheck;
  /** Where anything is chosen after a shock: those that any of its own choices waits for. */
  sees?: Seen;
  /** The share of states in each `cvar` of its objective. */
  cvarTails?: number[];
}

/** Expectations, keyed by the members' names. */
export interface GameOutcome {
  players: PlayerOutcome[];
  /** Every `let`. Null where it has no finite value. */
  figures: Record<string, number | null>;
  /** Every named constraint. Null where a leader's has no multiplier. */
  shadowPrices: Record<string, number | null>;
  /** The variables that are on one of their bounds, in every state. */
  onBounds: string[];
  /** Where the sampling error was measured. Those of the variables are the answer's own. */
  standardErrors?: Record<'objectives' | 'figures' | 'shadowPrices', Record<string, number>>;
  /** The variables that are set after shocks, and after which. */
  after?: Record<string, Seen>;
  /** With details, where there are shocks. */
  risk?: GameRisk;
  /** With details, where every state is listed or `everyState` asks for them. */
  states?: GameStates;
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

/** The distribution of an outcome. Its name is the outcome's id, or `players.NAME.payoff` for what is within a player's `cvar`. */
export interface GameSpread extends Spread {
  outcome: string;
  /** Of a payoff: the mean of its lowest share `tail`. */
  cvar?: { tail: number; value: number };
  /** Where it depends on one shock: its value `y` at each value `x` of that, or at some of many. */
  against?: { shock: string; isDiscrete: boolean; points: { x: number; y: number }[] };
  /** Where it depends on several, in states that are all listed: it is at least `value` with a probability of `share`. */
  duration?: { share: number; value: number }[];
  /** Those that the points leave. The answer's own come on top. */
  errors?: SpreadErrors & { mean?: number; cvar?: number };
}

export interface GameRisk {
  points: number;
  /** Every state was listed, so the figures have no sampling error. */
  isExact: boolean;
  spreads: GameSpread[];
  /** The further outcomes that depend on the shocks. Any has a spread once the scenario's `risk.outcome` names it. */
  others: string[];
  /** Doubts about these figures alone. */
  warnings: string[];
}

export interface GameStates extends ListedStates {
  /** Named as spreads are. Those that depend on the shocks come first. */
  outcomes: { name: string; values: number[] }[];
  /** How many outcomes did not fit. */
  leftOut: number;
}

/** Its `variables` are the players' choices and the `equilibrium` variables. */
export interface GameSolution extends Solution {
  game: GameOutcome;
}
