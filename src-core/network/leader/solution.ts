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
  let best = evaluate(point, variables, followers);
  for (const share of BACKTRACKS) {
    if (!lastStage || (best && best.profit >= lastStage.leastProfit)) break;
    const nearer = variables.repaired(point.map((value, j) => value + share * (lastStage.point[j] - value)));
    const other = evaluate(nearer, variables, followers);
    if (other && !(best && best.profit >= other.profit)) best = other;
  }
  return best && { ...best, maximum };
}

function evaluate(
  point: Float64Array,
  variables: LeaderVariables,
  followers: FollowerSolver,
): Omit<LeaderSolution, 'maximum'> | undefined {
  const loads = variables.loadsAt(point);
  const response = followers.exactResponse(loads);
  if (!response) return undefined;
  const { markets, network } = variables.layout;
  let profit = -variables.costOf(point);
  response.replies.forEach(({ rows }, k) => {
    const { probability, demands } = followers.states[k];
    for (const row of variables.rows) {
      if (loads[row] === 0) continue;
      const price =
        row < markets ? netPrice(demands[row].price.at(rows[row]).value, network.markets[row].tax) : -rows[row];
      profit += probability * loads[row] * price;
    }
  });
  return Number.isFinite(profit) ? { plan: variables.planAt(point), response, profit } : undefined;
}
