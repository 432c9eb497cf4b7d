import { ROUNDING_NOTE } from '../formula/round-kinks';
import { errorsOf } from '../market/figures/errors';
import { estimate } from '../sampling/estimate';
import { byName, errorBars } from '../smpec/solution';
import { withDetails } from './details';
import { certificateOf, doubtsOf, notesOf, requireWithinDemand } from './caveats';
import { outcomeWalk } from './figures/errors';
import type { NetworkJob, NetworkSolution } from './job';
import { asOneMarket, solveAsMarket } from './one-market';
import { leaderProfitOf, networkTask } from './task';

export function solveNetwork(job: NetworkJob): NetworkSolution {
  const single = asOneMarket(job.network);
  return single ? solveAsMarket(job, single) : solveOnRoutes(job);
}

export function solveOnRoutes(job: NetworkJob): NetworkSolution {
  const { network, settings, onProgress } = job;
  const task = networkTask(network, settings.effort);
  const estimated = estimate(task, settings, onProgress);
  const equilibrium = estimated.answer;
  const { outcome, leaderSolution } = equilibrium;
  requireWithinDemand(equilibrium);
  const certificate = certificateOf(equilibrium);
  const doubts = [...doubtsOf(equilibrium, certificate), ...(task.formulas.isRounded ? [ROUNDING_NOTE] : [])];

  const names = network.plants.map(({ name }) => name);
  const objective = leaderProfitOf(outcome);
  const { objectiveStandardError, objectiveInterval, ...outputBars } = errorBars(
    names,
    task.figures(equilibrium),
    estimated,
  );
  const standardErrors =
    estimated.standardErrors && errorsOf(outcomeWalk(outcome), estimated.standardErrors.slice(1 + names.length));
  const isProved = !leaderSolution || leaderSolution.proof?.isComplete;
  const gap = leaderSolution?.proof && !isProved ? leaderSolution.proof.bound - leaderSolution.profit : undefined;
  const solution: NetworkSolution = {
    status: doubts.length > 0 || estimated.isRough ? 'approximate' : 'solved',
    method: 'exact',
    optimum: objective === null ? 'equilibrium' : isProved ? 'global' : 'local',
    objective,
    variables: byName(
      names,
      outcome.firms.map(({ quantity }) => quantity),
    ),
    ...outputBars,
    ...(objective !== null && objectiveInterval && { objectiveStandardError, objectiveInterval }),
    certificate,
    sampling: estimated.sampling,
    warnings: [...doubts, ...notesOf(equilibrium), ...estimated.notes],
    network: {
      ...outcome,
      ...(gap !== undefined && objective !== null && { bound: { profit: objective + gap, gap } }),
      ...(standardErrors && { standardErrors }),
    },
  };
  return withDetails(job, task, estimated, solution);
}
