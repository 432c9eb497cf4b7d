import { netPrice } from '../../economics/tax';
import type { FollowerResponse, FollowerSolver } from '../followers/response';
import type { LocalMaximum } from './barrier-method';
import type { Proof } from './branch-and-bound';
import type { LeaderVariables, Plan } from './variables';

/** A plan of the leader's, and what is known of it. */
export interface LeaderSolution {
  plan: Plan;
  response: FollowerResponse;
  /** Before fixed costs. */
  profit: number;
  maximum: Pick<LocalMaximum, 'error' | 'hasOnlyConcaveKinks'>;
  proof?: Proof;
  /** Column generation was cut off while it still found paths that would pay. */
  mayLackPaths?: boolean;
  /** Some plan was left out, since no equilibrium of the followers was found after it. */
  hasGaps?: boolean;
}

/** Shares of the distance from an extrapolated maximum back to the last smoothed one. */
const BACKTRACKS = [1e-3, 0.03, 1];

/**
 * What a local maximum earns against the followers' exact response. Where a rent jumps, the maximum lies at a
 * discontinuity of profit, and if its error has put it on the low side it is moved back.
 */
export function solutionAt(
  maximum: LocalMaximum,
  variables: LeaderVariables,
  followers: FollowerSolver,
): LeaderSolution | undefined {
  const { point, lastStage } = maximum;
  let best = outcomeAt(point, variables, followers);
  for (const share of BACKTRACKS) {
    if (!lastStage || (best && best.profit >= lastStage.leastProfit)) break;
    const nearer = variables.repaired(point.map((value, j) => value + share * (lastStage.point[j] - value)));
    const other = outcomeAt(nearer, variables, followers);
    if (other && !(best && best.profit >= other.profit)) best = other;
  }
  return best && { ...best, maximum };
}

/** What a feasible point earns against the exact response. */
export function outcomeAt(
  point: Float64Array,
  variables: LeaderVariables,
  followers: FollowerSolver,
): Omit<LeaderSolution, 'maximum'> | undefined {
  const loads = variables.loadsAt(point);
  const response = followers.exactResponse(loads);
  if (!response) return undefined;
  let profit = -variables.costOf(point);
  for (const row of variables.rows) if (loads[row] > 0) profit += loads[row] * earningsOn(row, response, followers);
  return Number.isFinite(profit) ? { plan: variables.planAt(point), response, profit } : undefined;
}

/** What a unit of the leader's load on a shared row can expect: a market's price after tax, or minus a route's rent. */
export function earningsOn(row: number, { replies }: FollowerResponse, { states, conditions }: FollowerSolver): number {
  const { markets, network } = conditions.layout;
  return replies.reduce((all, { rows }, k) => {
    const { probability, demands } = states[k];
    const price =
      row < markets ? netPrice(demands[row].price.at(rows[row]).value, network.markets[row].tax) : -rows[row];
    return all + probability * price;
  }, 0);
}
