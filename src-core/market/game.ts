import type { Firm } from '../economics/firm';
import type { Objective, Probe } from '../optimize/global-maximum';
import type { Interval } from '../support/interval';
import type { Economy, EconomyView } from './economy';
import type { Industry } from './clearing/industry';
import type { Profile } from './profile';

/** Each state's kinks are followed up to this many states; beyond, they blur into one smooth curve. */
export const MOST_DISTINCT_STATES = 200;

/** The leaders' moves with one of them replaced. */
export function withMove({ leader, moves }: Turn, move: number): number[] {
  return moves.map((own, k) => (k === leader ? move : own));
}

/** Moves with a given total, where followers heed nothing else. */
export function movesMaking({ leaders }: Economy, committed: number): number[] {
  return leaders.map((_, k) => (k === 0 ? committed : 0));
}

/** An order of play. It turns the leaders' moves into outputs and profits, and knows nothing of how moves are chosen. */
export interface Timing {
  game(economy: Economy, check: BestResponseCheck): Game;
}

/**
 * Every equilibrium meets the first-order conditions, so their best point is the answer if no follower would deviate
 * from it. Only otherwise is the slower game needed that checks for deviations at every point.
 */
export type BestResponseCheck = 'first-order' | 'every-point';

/** Which of the followers' equilibria is taken in a state that has several. The smallest total is best for a leader. */
export type Selection = 'smallest-total' | 'largest-total';

export interface Game {
  readonly economy: Economy;
  readonly check: BestResponseCheck;
  /** What the leaders choose before the shocks. */
  readonly move: 'output' | 'capacity' | 'forward' | 'none';
  /** Roughly the steps in one call of `after`, for budgets that do not depend on the clock. */
  readonly work: number;
  /** Whether bounds hold, and every point meets the first-order conditions in one way only. */
  readonly hasBounds: boolean;
  /** Set where only some arrangements of identical followers are tried. */
  readonly omitsUnlikeCopies: boolean;
  /** Whether first-order conditions in a state are enough to show that those who choose there are content. */
  hasOnePeak(state: number): boolean;
  /** Nothing where the followers have no equilibrium. Of several, the leaders get their best unless told otherwise. */
  after(moves: readonly number[], selection?: Selection): Subgame | undefined;
  largestMove(turn: Turn): number;
  /** Where it is known that no larger move can pay, though one may keep a rival out. */
  usefulMove?(turn: Turn): number;
  /** The moves at which a leader's own cost has a kink. */
  moveKinks(leader: number): readonly number[];
  /** By state, between two subgames that differ in that leader's move alone. */
  payoffBounds(a: Subgame, b: Subgame, leader: number): { upperBounds: Float64Array; slopes: Interval[] };
  /** The outcome after these moves, in as few states as keep its expected figures. */
  summaryAfter(moves: readonly number[]): Summary | undefined;
  /** For a leader that is neutral to risk, where there is a quicker way to its profit than `after`. */
  quickCurves(turn: Turn): ProfitCurve[] | undefined;
  /** Where the moves are outputs. */
  residualPrice?(): ResidualPrice;
  /** The same game with only so many of some firms in it. */
  among(counts: Iterable<readonly [Firm, number]>): Game;
}

/** One leader's choice, with the other leaders' moves held. */
export interface Turn {
  leader: number;
  moves: readonly number[];
  /** Where only some of its moves are open to it. */
  range?: Interval;
}

/** The expected price that firms receive once the followers have replied to what the leaders make in all. */
export interface PriceReading {
  committed: number;
  price: number;
  slopeBefore: number;
  slopeAfter: number;
}

/** All that leaders who commit to outputs need to know of one another and of the followers. */
export interface ResidualPrice<Reading extends PriceReading = PriceReading> {
  /** Nothing where the followers have no equilibrium. */
  at(committed: number): Reading | undefined;
  /** Holds every slope between two readings, where the game has bounds. */
  slopeWithin(a: Reading, b: Reading): Interval;
  /** A kink between two readings, read on both of its sides, if its place is known. */
  kinkWithin(a: Reading, b: Reading): Reading | undefined;
}

/** What follows the leaders' moves. */
export interface Subgame {
  readonly moves: readonly number[];
  readonly totals: Float64Array;
  readonly activeSet: number;
  /** The total of another equilibrium in some state, if one was found. */
  readonly otherTotal: number | undefined;
  payoff(leader: number): Payoff;
  allocation(): Allocation | undefined;
}

/** A leader's profit in each state, and its slopes in that leader's move. */
export interface Payoff {
  profits: Float64Array;
  revenues: Float64Array;
  slopesBefore: Float64Array;
  slopesAfter: Float64Array;
  /** With every other firm's output held, as under Cournot. */
  directSlopes: Float64Array;
  /** The slope before the expected cost of the unit, towards larger moves. */
  marginalRevenues: Float64Array;
  /** The size of what a further unit can add: for an output, price less marginal cost. */
  margins: Float64Array;
}

/** A profile, and the industry in each state with the replies that it follows. */
export interface Allocation {
  profile: Profile;
  industries: readonly Industry[];
  /** Where the leaders move within each state. They then come after the industry's followers among the producers. */
  inStates?: StateSearches;
}

/** What the searches in all the states came to. */
export interface StateSearches {
  /** By state and then by leader. */
  marginalRevenues: number[][];
  ascent: number;
  largestGain: number;
  isProved: boolean;
  /** In some state: a leader has several best outputs, or the leaders several equilibria. */
  hasTies: boolean;
  hasOthers: boolean;
}

/** An outcome in states that have the real ones' expectations and extremes, but may be far fewer. It cannot give a distribution. */
export interface Summary extends Allocation {
  view: EconomyView;
}

/** A point on a leader's profit curve. `position` is whatever the curve is traced by, and `value` the leader's objective. */
export interface ProfitPoint extends Probe {
  curve: ProfitCurve;
  /** NaN where the followers have no such reply. It may lie outside the leader's range, and `value` is then −∞. */
  move: number;
  /** Expected price less marginal cost, which bounds what a larger move can add to profit. */
  margin: number;
  /** Equal on the facing sides of two points if the curve is one smooth arc between them. */
  activeSetBefore: number;
  activeSetAfter: number;
}

/** A leader's objective along one number: its own move, or total output. */
export interface ProfitCurve extends Objective<ProfitPoint> {
  readonly hasBounds: boolean;
  /** Roughly the steps in one point. */
  readonly work: number;
  /** Positions run from zero to this. */
  readonly top: number;
  /** Positions that a grid must not pass over. */
  readonly breakpoints?: readonly number[];
  readonly tracedBy: 'move' | 'total';
  /** The point at a position; where the curve jumps there, those from its lower side to its upper. */
  pointsAt(position: number): ProfitPoint[];
  /** False where the first-order conditions hold but a follower would rather deviate. Slow, so asked only where it matters. */
  isEquilibrium(point: ProfitPoint): boolean;
  allocation(point: ProfitPoint): Allocation | undefined;
  /** Where that is quicker than the outcome. */
  summary?(point: ProfitPoint): Summary | undefined;
  /** What one more unit would add to the leader's expected revenue, whatever its capacity; −∞ where profit would jump down. */
  marginalRevenue(point: ProfitPoint): number;
}

/** A point at which the followers have no reply, or the leader's move is out of its range. */
export function forbiddenPoint(curve: ProfitCurve, position: number, move: number, activeSet = -1): ProfitPoint {
  return {
    curve,
    position,
    move,
    value: -Infinity,
    slopeBefore: NaN,
    slopeAfter: NaN,
    scale: 0,
    margin: 0,
    activeSetBefore: activeSet,
    activeSetAfter: activeSet,
  };
}
