import { ROUNDING_NOTE } from '../formula/round-kinks';
import { solutionOf } from '../outcome/solution';
import { estimate } from '../sampling/estimate';
import { outcomeWalk } from './adapter';
import { withDetails } from './details';
import { certificateOf, doubtsOf, notesOf, requireWithinDemand } from './caveats';
import { expectationDoubts } from './expectation-doubts';
import type { NetworkJob, NetworkSolution } from './job';
import { asOneMarket, solveAsMarket } from './one-market';
import { networkTask } from './task';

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
  const doubts = [
    ...doubtsOf(equilibrium, certificate),
    ...expectationDoubts(network, outcome),
    ...(task.formulas.isRounded ? [ROUNDING_NOTE] : []),
  ];

  const isGlobal = !leaderSolution || leaderSolution.proof?.isComplete === true;
  const verdict = { certificate, isGlobal, doubts, notes: notesOf(equilibrium) };
  const { solution: head, standardErrors } = solutionOf(task, estimated, outcome, outcomeWalk(outcome), verdict);
  const { objective } = head;
  const gap = leaderSolution?.proof && !isGlobal ? leaderSolution.proof.bound - leaderSolution.profit : undefined;
  const solution: NetworkSolution = {
    ...head,
    network: {
      ...outcome,
      ...(gap !== undefined && objective !== null && { bound: { profit: objective + gap, gap } }),
      ...(standardErrors && { standardErrors }),
    },
  };
  return withDetails(job, task, estimated, solution);
}
