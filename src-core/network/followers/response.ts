import { indices } from '../../support/numbers';
import type { NetworkState } from '../states';
import type { Conditions } from './conditions';
import { NO_SMOOTHING } from './plus-function';
import { AT_BOUND, chooseRents } from './rents';
import { SmoothingNewton } from './smoothing-newton';

/** The followers' equilibrium in one state. */
export interface Reply {
  /** By variable. */
  quantities: Float64Array;
  /** By row: a market's total, a route's rent, or a node's potential. */
  rows: Float64Array;
}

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
  private readonly newton: SmoothingNewton;
  private readonly tour: number[];
  private readonly points: (Float64Array | undefined)[] = [];

  constructor(
    readonly conditions: Conditions,
    readonly states: readonly NetworkState[],
  ) {
    this.newton = new SmoothingNewton(conditions);
    this.tour = indices(states.length).sort((a, b) => states[a].tourPosition - states[b].tourPosition);
  }

  /** Visits each state with the conditions evaluated at its equilibrium. Stops with false at one where that was not found. */
  inEachState(
    leaderLoads: Float64Array,
    smoothing: number,
    visit: (point: Float64Array, probability: number, state: number) => void,
  ): boolean {
    const { conditions, newton, points } = this;
    conditions.leaderLoads.set(leaderLoads);
    return this.tour.every((k, position, tour) => {
      const state = this.states[k];
      conditions.setState(state);
      const warmStart = points[k] ?? points[tour[position - 1]]?.slice();
      const point = warmStart ?? conditions.coldStart();
      const isSolved = warmStart ? newton.solveWarm(point, smoothing) : newton.solveCold(point, smoothing);
      points[k] = isSolved ? point : undefined;
      if (isSolved) visit(point, state.probability, k);
      return isSolved;
    });
  }

  /** The response without smoothing, and with the rents that `chooseRents` picks. */
  exactResponse(leaderLoads: Float64Array): FollowerResponse | undefined {
    const { conditions, states } = this;
    const { size, markets, shared, variableScales, scales } = conditions.layout;
    const replies = new Array<Reply>(states.length);
    const response: FollowerResponse = { replies, hasTiedRents: false, hasBiactivePair: false };
    const stride = Math.ceil(states.length / MOST_SEARCHES_FOR_TIES);
    const isSolved = this.inEachState(leaderLoads, NO_SMOOTHING, (point, _, state) => {
      const { quantity, costs, demands } = conditions;
      const quantities = new Float64Array(size);
      for (let j = 0; j < size; j++) {
        const [least, limit] = [ROUNDOFF * variableScales[j], costs.limit[j]];
        quantities[j] = quantity[j] < least ? 0 : limit - quantity[j] < least ? limit : quantity[j];
        const toBreakpoint = Math.min(Math.abs(point[j]), Math.abs(point[j] - limit / variableScales[j]));
        response.hasBiactivePair ||= limit > 0 && toBreakpoint < AT_BOUND;
      }
      const priced = point.slice();
      const looksForTies = !response.hasTiedRents && state % stride === 0;
      if (chooseRents(conditions, priced, looksForTies)) response.hasTiedRents = true;
      const rows = priced.slice(size);
      for (let market = 0; market < markets; market++) rows[market] = demands[market].total.value;
      for (let row = markets; row < shared; row++) if (rows[row] < AT_BOUND * scales.price) rows[row] = 0;
      replies[state] = { quantities, rows };
    });
    return isSolved ? response : undefined;
  }
}
