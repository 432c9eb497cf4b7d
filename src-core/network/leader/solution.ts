import { netPrice } from '../../economics/tax';
import type { Replies, Response } from '../followers/response';
import type { Choices, Plan } from './variables';
import type { Summit } from './barrier-method';
import type { Proof } from './branch-and-bound';

/** A plan of the leader's, and what is known of it. */
export interface LeaderSolution {
  plan: Plan;
  replies: Replies;
  /** Before fixed costs. */
  profit: number;
  summit: Pick<Summit, 'error' | 'isOnRidges'>;
  proof?: Proof;
  /** The search among too many ways to list was cut off while it still found better ones. */
  mayLackPaths?: boolean;
}

/** Shares of the way from a peak back to the last stage of its climb. */
const RETREATS = [1e-3, 0.03, 1];

/**
 * What a summit earns with nothing rounded. Where a rent jumps, a peak is the edge of a cliff, and if its error has put
 * it over the edge it is moved back.
 */
export function leadAt(summit: Summit, choices: Choices, response: Response): LeaderSolution | undefined {
  const { point, lastStage } = summit;
  let found = judge(point, choices, response);
  for (const share of RETREATS) {
    if (!lastStage || (found && found.profit >= lastStage.least)) break;
    const nearer = choices.tidy(point.map((value, j) => value + share * (lastStage.point[j] - value)));
    const back = judge(nearer, choices, response);
    if (back && !(found && found.profit >= back.profit)) found = back;
  }
  return found && { ...found, summit };
}

function judge(point: Float64Array, choices: Choices, response: Response): Omit<LeaderSolution, 'summit'> | undefined {
  const led = choices.ledAt(point);
  const replies = response.exactly(led);
  if (!replies) return undefined;
  const { markets, network } = choices.layout;
  let profit = -choices.costOf(point);
  replies.replies.forEach(({ rows }, k) => {
    const { probability, demands } = response.states[k];
    for (const row of choices.rows) {
      if (led[row] === 0) continue;
      const price =
        row < markets ? netPrice(demands[row].price.at(rows[row]).value, network.markets[row].tax) : -rows[row];
      profit += probability * led[row] * price;
    }
  });
  return Number.isFinite(profit) ? { plan: choices.planAt(point), replies, profit } : undefined;
}
