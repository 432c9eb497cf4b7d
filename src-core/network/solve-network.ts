import { ROUNDING_NOTE } from '../formula/round-kinks';
import { capNotes } from '../outcome/cap';
import { estimateFor, solutionOf } from '../outcome/solution';
import type { Estimate } from '../sampling/estimate';
import { outcomeWalk } from './adapter';
import { withDetails } from './details';
import type { Equilibrium } from './equilibrium';
import { certificateOf, doubtsOf, notesOf, requireWithinDemand } from './caveats';
import { expectationDoubts } from './expectation-doubts';
import type { NetworkJob, NetworkSolution } from './job';
import { asOneMarket, solveAsMarket } from './one-market';
import { networkTask, type NetworkTask } from './task';

export function solveNetwork(job: NetworkJob): NetworkSolution {
  const single = asOneMarket(job.network);
  return single ? solveAsMarket(job, single) : solveOnRoutes(job);
}

export function solveOnRoutes(job: NetworkJob): NetworkSolution {
  const task = networkTask(job.network, job.settings.effort);
  const estimated = estimateFor(job, task, (coarse) => solutionFrom(task, coarse));
  return withDetails(job, task, estimated, solutionFrom(task, estimated));
}

function solutionFrom(task: NetworkTask, estimated: Estimate<Equilibrium>): NetworkSolution {
  const equilibrium = estimated.answer;
  const { outcome, leaderSolution } = equilibrium;
  requireWithinDemand(equilibrium);
  const certificate = certificateOf(equilibrium);
  const doubts = [
    ...doubtsOf(equilibrium, certificate),
    ...expectationDoubts(task.formulas.network, outcome),
    ...(task.formulas.isRounded ? [ROUNDING_NOTE] : []),
  ];

  const isGlobal = !leaderSolution || leaderSolution.proof?.isComplete === true;
  const verdict = {
    certificate,
    isGlobal,
    doubts,
    notes: [...capNotes(equilibrium, outcome), ...notesOf(equilibrium)],
  };
  const { solution: head, standardErrors } = solutionOf(task, estimated, outcome, outcomeWalk(outcome), verdict);
  const { objective } = head;
  const gap = leaderSolution?.proof && !isGlobal ? leaderSolution.proof.bound - leaderSolution.profit : undefined;
  return {
    ...head,
    network: {
      ...outcome,
      ...(gap !== undefined && objective !== null && { bound: { profit: objective + gap, gap } }),
      ...(standardErrors && { standardErrors }),
    },
  };
}
