import { ROUNDING_NOTE } from '../formula/round-kinks';
import { capNotes } from '../outcome/cap';
import { estimateFor, solutionOf } from '../outcome/solution';
import type { Estimate } from '../sampling/estimate';
import { vouches } from '../smpec/certificate';
import { brief } from '../support/numbers';
import { outcomeWalk } from './adapter';
import { withMeasuredDetails } from './details';
import type { Equilibrium } from './equilibrium';
import { certificateOf } from './figures/certifiers';
import { requireBetterThanNothing, requireConditions } from './figures/checks';
import { entryOf } from './figures/entry';
import { caveatsOf } from './figures/notes';
import { leaderFigures } from './figures/rivalry-notes';
import type { MarketJob, MarketSolution } from './job';
import { solveMarketByPenalty } from './solve-penalty';
import { marketTask, type MarketTask } from './task';

export type { MarketSolution };

export function solveMarket(job: MarketJob): MarketSolution {
  return job.settings.method === 'penalty' ? solveMarketByPenalty(job) : solveMarketExactly(job);
}

function solveMarketExactly(job: MarketJob): MarketSolution {
  const task = marketTask(job.market);
  const estimated = estimateFor(job, task, (coarse) => solutionFrom({ ...job, isRepeated: true }, task, coarse));
  return withMeasuredDetails(job, task, estimated, solutionFrom(job, task, estimated));
}

function solutionFrom(job: MarketJob, task: MarketTask, estimated: Estimate<Equilibrium>): MarketSolution {
  const equilibrium = estimated.answer;
  requireBetterThanNothing(equilibrium);
  const outcome = task.outcomeOf(equilibrium);
  const entry = entryOf(equilibrium);
  const certificate = certificateOf(job, equilibrium);
  requireConditions(certificate);
  const { evidence, splits, notes, ...caveats } = caveatsOf(equilibrium);
  const doubts = [
    ...(vouches(certificate)
      ? []
      : [
          `The optimality conditions hold only to ${brief(certificate.residual, 2)} of their terms, so this answer may be out by a similar share.`,
        ]),
    ...(task.formulas.isRounded ? [ROUNDING_NOTE] : []),
    ...caveats.doubts,
  ];

  const verdict = {
    certificate,
    isGlobal: evidence === 'bounds',
    doubts,
    notes: [...capNotes(equilibrium, outcome), ...notes],
  };
  const { solution: head, standardErrors } = solutionOf(task, estimated, outcome, outcomeWalk(outcome), verdict);
  return {
    ...head,
    market: {
      ...outcome,
      ...leaderFigures(equilibrium),
      ...(entry && { entry }),
      evidence,
      ...(splits && { splits }),
      ...(standardErrors && { standardErrors }),
    },
  };
}
