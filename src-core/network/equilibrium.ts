import { NoAnswer } from '../support/errors';
import { lazily } from '../support/memo';
import { allFinite, clamp } from '../support/numbers';
import { failureOf, requireBoundedPrices, requireConvexCosts } from './failures';
import { Audit } from './audit/audit';
import { Accounts } from './figures/outcome';
import { tiedAcrossPlaces } from './figures/ties';
import { tradesOf, type Trade } from './figures/trade';
import { Response, type Replies } from './followers/response';
import type { LeaderSolution } from './leader/solution';
import { bestPlan } from './leader/search';
import type { NetworkOutcome } from './result';
import { problemOf, type NetworkProblem } from './problem';
import type { SampledNetwork } from './states';

export interface Equilibrium {
  problem: NetworkProblem;
  /** Absent without a leader that can sell. */
  leaderSolution: LeaderSolution | undefined;
  response: Replies;
  outcome: NetworkOutcome;
  /** Where output could be shifted between two places at no cost: a plant at each. */
  tiedPlants: [number, number] | undefined;
  trades: () => Iterable<Trade>;
  audit: () => Audit;
}

const DUST = { perError: 30, least: 2e-8, most: 1e-6 };

/** With an equilibrium that is `near`, the leader only climbs its peak. */
export function equilibriumOf(sampled: SampledNetwork, effort: number, near?: Equilibrium): Equilibrium {
  const problem = problemOf(sampled);
  const { conditions, leaderSources } = problem;
  requireConvexCosts(problem);
  requireBoundedPrices(problem);
  const leaderSolution = leaderSources.length > 0 ? bestPlan(problem, effort, near?.leaderSolution?.plan) : undefined;
  const response =
    leaderSources.length > 0
      ? leaderSolution?.replies
      : new Response(conditions, sampled.states).exactly(new Float64Array(conditions.layout.shared));
  if (!response) throw failureOf(problem);

  const dust = leaderSolution ? clamp(DUST.perError * leaderSolution.summit.error, DUST.least, DUST.most) : 0;
  const trades = (): Iterable<Trade> => tradesOf(problem, response.replies, leaderSolution?.plan, dust);
  const accounts = new Accounts(sampled.network);
  let tiedPlants: Equilibrium['tiedPlants'];
  for (const trade of trades()) {
    accounts.add(trade);
    tiedPlants ??= tiedAcrossPlaces(conditions.layout, trade.reply, trade.state);
  }
  const outcome = accounts.outcome();
  if (!allFinite([outcome.quantity, outcome.producerSurplus]))
    throw new NoAnswer(
      'limit',
      'A price or a profit has no finite value at the flows found. Check that demand and costs are defined there, for every value of the shocks.',
    );
  const audit = lazily(() => {
    const found = new Audit(problem);
    for (const trade of tradesOf(problem, response.replies, leaderSolution?.plan, 0)) found.add(trade);
    return found;
  });
  return { problem, leaderSolution, response, outcome, tiedPlants, trades, audit };
}
