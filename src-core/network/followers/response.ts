import { indices } from '../../support/numbers';
import type { NetworkState } from '../states';
import type { Conditions } from './conditions';
import { choosePieces, kinksIn, profitableJumps, type Pieces } from './pieces';
import { NO_SMOOTHING } from './plus-function';
import { AT_BOUND, chooseRents } from './rents';
import type { Reply } from './reply';
import { SmoothingNewton } from './smoothing-newton';

/** The followers' equilibria in all the states, given the leader's plan. */
export interface FollowerResponse {
  /** By state. */
  replies: Reply[];
  /** In some state, several sets of rents have the least total. */
  hasTiedRents: boolean;
  /** In some state strict complementarity fails: a quantity is on a bound, and its reduced cost is zero. */
  hasBiactivePair: boolean;
}

/** Less than this share of its scale is round-off. */
const ROUNDOFF = 1e-12;
/** Ties are looked for in this many states at most, since each look takes two more linear programs. */
const MOST_SEARCHES_FOR_TIES = 50;

/** Solves every state for given loads of the leader. A state starts from its own last solution, or else from its neighbour's. */
export class FollowerSolver {
  /** Whether an exact response was ever asked for and not found. */
  hasFailed = false;
  readonly hasConvexKinks: boolean;
  /** By state, where there are convex kinks. They hold until they are chosen again. */
  readonly pieces: Pieces[] = [];
  private readonly newton: SmoothingNewton;
  private readonly tour: number[];
  private readonly points: (Float64Array | undefined)[] = [];

  constructor(
    readonly conditions: Conditions,
    readonly states: readonly NetworkState[],
  ) {
    this.hasConvexKinks = states.some((state) => kinksIn(conditions.layout, state).some(({ length }) => length > 0));
    this.newton = new SmoothingNewton(conditions);
    this.tour = indices(states.length).sort((a, b) => states[a].tourPosition - states[b].tourPosition);
  }

  /** Visits each state with the conditions evaluated at its equilibrium. Stops with false at one where that was not found. */
  inEachState(
    leaderLoads: Float64Array,
    smoothing: number,
    visit: (point: Float64Array, probability: number, state: number) => void,
  ): boolean {
    this.conditions.leaderLoads.set(leaderLoads);
    return this.tour.every((k, position) => {
      const point = this.solve(position, smoothing);
      if (point) visit(point, this.states[k].probability, k);
      return point !== undefined;
    });
  }

  /**
   * The response without smoothing, and with the rents that `chooseRents` picks. A leader's plan counts only if it has
   * an equilibrium. Without a leader, the audit says what is wrong with a point that is none.
   */
  exactResponse(leaderLoads: Float64Array): FollowerResponse | undefined {
    const response = this.responseTo(leaderLoads);
    this.hasFailed ||= !response;
    return response;
  }

  private responseTo(leaderLoads: Float64Array): FollowerResponse | undefined {
    const { conditions, states } = this;
    const { size, variableScales, network } = conditions.layout;
    if (!this.choosePieces(leaderLoads) && network.leader) return undefined;
    const replies = new Array<Reply>(states.length);
    const response: FollowerResponse = { replies, hasTiedRents: false, hasBiactivePair: false };
    const stride = Math.ceil(states.length / MOST_SEARCHES_FOR_TIES);
    const isSolved = this.inEachState(leaderLoads, NO_SMOOTHING, (point, _, state) => {
      for (let j = 0; j < size; j++) {
        const limit = conditions.costs.limit[j];
        const toBreakpoint = Math.min(Math.abs(point[j]), Math.abs(point[j] - limit / variableScales[j]));
        response.hasBiactivePair ||= limit > 0 && toBreakpoint < AT_BOUND;
      }
      const { reply, isTied } = this.replyAt(point, !response.hasTiedRents && state % stride === 0);
      replies[state] = reply;
      response.hasTiedRents ||= isTied;
    });
    return isSolved ? response : undefined;
  }

  /** Puts each state on the pieces of demand that its equilibrium has. False if some state has none. */
  choosePieces(leaderLoads: Float64Array): boolean {
    if (!this.hasConvexKinks) return true;
    const { conditions, pieces } = this;
    conditions.leaderLoads.set(leaderLoads);
    let hasEquilibria = true;
    this.tour.forEach((k, position) => {
      const chosen = choosePieces(conditions.layout, this.states[k], (tried) => {
        pieces[k] = tried;
        const point = this.solve(position, NO_SMOOTHING);
        return point && this.replyAt(point, false).reply;
      });
      if (chosen) pieces[k] = chosen.pieces;
      hasEquilibria &&= chosen?.isRefuted === false;
    });
    return hasEquilibria;
  }

  /** The markets in which, in some state, a follower would jump from the present piece to a later one. */
  floodedMarkets(leaderLoads: Float64Array): Set<number> | undefined {
    const flooded = new Set<number>();
    const isSolved = this.inEachState(leaderLoads, NO_SMOOTHING, (point, _, k) => {
      const isOpen = (market: number, piece: number): boolean => piece > this.pieces[k][market] && !flooded.has(market);
      const { reply } = this.replyAt(point, false);
      for (const { market } of profitableJumps(this.conditions.layout, this.states[k], reply, isOpen))
        flooded.add(market);
    });
    return isSolved ? flooded : undefined;
  }

  private solve(position: number, smoothing: number): Float64Array | undefined {
    const { conditions, newton, points, tour } = this;
    const k = tour[position];
    conditions.setState(this.states[k]);
    this.pieces.at(k)?.forEach((piece, market) => conditions.demands[market].setPiece(piece));
    const warmStart = points[k] ?? points[tour[position - 1]]?.slice();
    const point = warmStart ?? conditions.coldStart();
    const isSolved = warmStart ? newton.solveWarm(point, smoothing) : newton.solveCold(point, smoothing);
    return (points[k] = isSolved ? point : undefined);
  }

  private replyAt(point: Float64Array, looksForTies: boolean): { reply: Reply; isTied: boolean } {
    const { conditions } = this;
    const { quantity, costs, demands } = conditions;
    const { size, markets, shared, variableScales, scales } = conditions.layout;
    const quantities = new Float64Array(size);
    for (let j = 0; j < size; j++) {
      const [least, limit] = [ROUNDOFF * variableScales[j], costs.limit[j]];
      quantities[j] = quantity[j] < least ? 0 : limit - quantity[j] < least ? limit : quantity[j];
    }
    const priced = point.slice();
    const isTied = chooseRents(conditions, priced, looksForTies);
    const rows = priced.slice(size);
    for (let market = 0; market < markets; market++) rows[market] = demands[market].total.value;
    for (let row = markets; row < shared; row++) if (rows[row] < AT_BOUND * scales.price) rows[row] = 0;
    return { reply: { quantities, rows }, isTied };
  }
}
