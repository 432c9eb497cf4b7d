import type { Capped } from '../outcome/cap';
import type { Sample } from '../sampling/sample';
import { NoAnswer } from '../support/errors';
import { lazily } from '../support/memo';
import { allFinite, clamp } from '../support/numbers';
import { Audit } from './audit/audit';
import { failureOf, requireBoundedPrices, requireConvexCosts } from './failures';
import { Accounts } from './figures/outcome';
import { tiedAcrossPlaces } from './figures/ties';
import { tradesOf, type Trade } from './figures/trade';
import { FollowerSolver, type FollowerResponse } from './followers/response';
import { bestPlan } from './leader/search';
import type { LeaderSolution } from './leader/solution';
import { LeaderVariables } from './leader/variables';
import { problemOf, type NetworkProblem } from './problem';
import type { NetworkOutcome } from './result';
import { formulasOf, sampleNetwork, type SampledNetwork } from './states';

/** A network solved on one sample. */
export interface Equilibrium extends Capped {
  problem: NetworkProblem;
  /** Absent without a leader that can sell. */
  leaderSolution: LeaderSolution | undefined;
  response: FollowerResponse;
  outcome: NetworkOutcome;
  /** Where output could be shifted between two places at no cost: a plant at each. */
  tiedPlants: [number, number] | undefined;
  /** By state. */
  trades: () => Iterable<Trade>;
  audit: () => Audit;
}

/** A follower's scaled quantity is taken for zero below this many times the error of the leader's plan, within these limits. */
const NEGLIGIBLE = { perError: 30, least: 2e-8, most: 1e-6 };

/** With an equilibrium that is `near`, the leader's search is only a local ascent from its plan. */
export function equilibriumOf(sampled: SampledNetwork, effort: number, near?: Equilibrium): Equilibrium {
  const problem = problemOf(sampled);
  const { conditions, leaderSources } = problem;
  requireConvexCosts(problem);
  requireBoundedPrices(problem);
  const leaderSolution = leaderSources.length > 0 ? bestPlan(problem, effort, near?.leaderSolution?.plan) : undefined;
  const response =
    leaderSources.length > 0
      ? leaderSolution?.response
      : new FollowerSolver(conditions, sampled.states).exactResponse(new Float64Array(conditions.layout.shared));
  return equilibriumWith(problem, leaderSolution, response);
}

/** What follows in other states, with an equilibrium's plan held. */
export function playedOn({ problem: own, leaderSolution }: Equilibrium, sample: Sample): Equilibrium {
  const sampled = sampleNetwork(formulasOf(own.sampled.network), sample);
  const problem = problemOf(sampled);
  const { layout } = problem.conditions;
  const plan = leaderSolution?.plan;
  const variables = plan && new LeaderVariables(layout, sampled, plan.paths);
  const loads = plan && variables ? variables.loadsAt(variables.pointOf(plan)) : new Float64Array(layout.shared);
  return equilibriumWith(
    problem,
    leaderSolution,
    new FollowerSolver(problem.conditions, sampled.states).exactResponse(loads),
  );
}

function equilibriumWith(
  problem: NetworkProblem,
  leaderSolution: LeaderSolution | undefined,
  response: FollowerResponse | undefined,
): Equilibrium {
  if (!response) throw failureOf(problem);
  const { sampled, conditions } = problem;
  const negligible = leaderSolution
    ? clamp(NEGLIGIBLE.perError * leaderSolution.maximum.error, NEGLIGIBLE.least, NEGLIGIBLE.most)
    : 0;
  const trades = (): Iterable<Trade> => tradesOf(problem, response.replies, leaderSolution?.plan, negligible);
  const accounts = new Accounts(sampled.network, sampled.states.length > 1);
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
