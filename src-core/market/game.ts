import type { Firm } from '../economics/firm';
import type { Objective, Probe } from '../optimize/global-maximum';
import type { Interval } from '../support/interval';
import type { ResidualPrice, Selection } from './clearing/clearing';
import type { Industry } from './clearing/industry';
import type { Economy, EconomyView } from './economy';
import type { Profile } from './profile';

/** The leaders' moves with one of them replaced. */
export function withMove({ leader, moves }: Turn, move: number): number[] {
  return moves.map((own, k) => (k === leader ? move : own));
}

/** Moves with a given total, where followers heed nothing else. */
export function movesMaking({ leaders }: Economy, committed: number): number[] {
  return leaders.map((_, k) => (k === 0 ? committed : 0));
}

/** An order of play. It turns the leaders' moves into outputs and profits, and knows nothing of how moves are chosen. */
export type Timing = (economy: Economy, check: BestResponseCheck) => Game;

/**
 * Every equilibrium meets the first-order conditions, so their best point is the answer if no follower would deviate
 * from it. Only otherwise is the slower game needed that checks for deviations at every point.
 */
export type BestResponseCheck = 'first-order' | 'every-point';

/** What follows the leaders' moves under some timing. The searches and the entry stage know a timing only by this. */
export interface Game {
  readonly economy: Economy;
  readonly check: BestResponseCheck;
  /** What the leaders choose before the shocks. */
  readonly move: 'output' | 'capacity' | 'forward' | 'none';
  /** Roughly the steps in one call of `after`, for budgets that do not depend on the clock. */
  readonly work: number;
  /** Whether bounds hold, and every point meets the first-order conditions in one way only. */
  readonly hasBounds: boolean;
  /** Whether each leader heeds only the expected price and its own output, so that their total decides all. */
  readonly isAggregative: boolean;
  /** Set where only some arrangements of identical followers are tried. */
  readonly omitsUnlikeCopies: boolean;
  /** Whether first-order conditions in a state are enough to show that the outputs chosen there are best responses. */
  hasOnePeak(state: number): boolean;
  /** Nothing where the followers have no equilibrium. Of several, the leaders get their best unless told otherwise. */
  after(moves: readonly number[], selection?: Selection): Subgame | undefined;
  largestMove(turn: Turn): number;
  /** Where it is known that no larger move can pay, though one may keep a rival out. */
  usefulMove?(turn: Turn): number;
  /** The moves at which a leader's own cost has a kink. */
  moveKinks(leader: number): readonly number[];

  /** The outcome after these moves, in as few states as keep its expected figures. */
  summaryAfter(moves: readonly number[]): Summary | undefined;
  /** A leader's objective. There are several curves where the followers have several active sets at one total. */
  profitCurves(turn: Turn): ProfitCurve[];
  /** Where the moves are outputs. */
  residualPrice?(): ResidualPrice;
  /** The same game with only so many of some firms in it. */
  among(counts: Iterable<readonly [Firm, number]>): Game;
  /** The same game on a few of its states, to guide a search. */
  coarsened?(stateCount: number): Game;
}

/** One leader's choice, with the other leaders' moves held. */
export interface Turn {
  leader: number;
  moves: readonly number[];
  /** Where only some of its moves are open to it. */
  range?: Interval;
  /** Set where the response is only drawn, and a few digits will do. */
  isSketch?: boolean;
}

/** The followers' equilibrium in each state, after given moves. */
export interface Subgame {
  readonly moves: readonly number[];
  readonly totals: Float64Array;
  /** The total of another equilibrium in some state, if one was found. */
  readonly otherTotal: number | undefined;
  /** `weights` stand in for the leader's own, in the slopes. */
  payoff(leader: number, weights?: Float64Array): Payoff;
  /** The slope of a leader's objective with every other firm's output held, as under Cournot. */
  directSlope(leader: number): number;
  /** It holds on to no more of the subgame than it needs. */
  readonly allocation: () => Allocation | undefined;
}

/** A leader's objective, and its slopes in that leader's move. It leaves out what contracts already held are paid, which no move changes. */
export interface Payoff {
  value: number;
  /** Of the states, in the slopes. */
  weights: Float64Array;
  /** Expected. */
  revenue: number;
  slopeBefore: number;
  slopeAfter: number;
  /** The slope before the expected cost of the unit, towards larger moves. */
  marginalRevenue: number;
  /** The size of what a further unit can add: for an output, price less marginal cost. */
  margin: number;
  activeSet: number;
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
  /** Whether that gain is more than rounding. */
  isApproximate: boolean;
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
  /** The moves read so far after which no equilibrium of the followers was found. */
  readonly gaps?: readonly number[];
  readonly tracedBy: 'move' | 'total';
  /** Whether each point takes the followers' equilibrium in every state. */
  readonly clearsEveryState?: true;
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

/** The allocation at a point of a curve, in as few states as keep its expected figures. */
export function summaryAt(economy: Economy, point: ProfitPoint): Summary | undefined {
  const quick = point.curve.summary?.(point);
  const allocation = quick ? undefined : point.curve.allocation(point);
  return allocation ? { profile: allocation.profile, industries: allocation.industries, view: economy } : quick;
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
