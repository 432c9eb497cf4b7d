import { ROUNDING_NOTE } from '../formula/round-kinks';
import { estimate } from '../sampling/estimate';
import { vouches } from '../smpec/certificate';
import { byName, errorBars } from '../smpec/solution';
import { brief, sum } from '../support/numbers';
import { withDetailErrors } from './detail-errors';
import { withDetails } from './details';
import { certificateOf } from './figures/certifiers';
import { requireBetterThanNothing } from './figures/checks';
import { entryOf } from './figures/entry';
import { errorsOf, outcomeWalk } from './figures/errors';
import { caveatsOf } from './figures/notes';
import { leaderFigures } from './figures/rivalry-notes';
import type { MarketJob, MarketSolution } from './job';
import { solveMarketByPenalty } from './solve-penalty';
import { marketTask } from './task';

export type { MarketSolution };

export function solveMarket(job: MarketJob): MarketSolution {
  return job.settings.method === 'penalty' ? solveMarketByPenalty(job) : solveMarketExactly(job);
}

function solveMarketExactly(job: MarketJob): MarketSolution {
  const { market, settings, onProgress } = job;
  const task = marketTask(market);
  const estimated = estimate(task, settings, onProgress);
  const equilibrium = estimated.answer;
  requireBetterThanNothing(equilibrium);
  const outcome = task.outcomeOf(equilibrium);
  const entry = entryOf(equilibrium);
  const certificate = certificateOf(job, equilibrium);
  const { evidence, splits, notes, ...caveats } = caveatsOf(equilibrium);
  const doubts = [
    ...(vouches(certificate)
      ? []
      : [
          `The optimality conditions hold only to ${brief(certificate.residual, 2)}, so the last digits of this answer are uncertain.`,
        ]),
    ...(task.formulas.isRounded ? [ROUNDING_NOTE] : []),
    ...caveats.doubts,
  ];

  const names = market.plants.map(({ name }) => name);
  const figures = estimated.standardErrors ? task.figures(equilibrium) : [];
  const { objectiveStandardError, objectiveInterval, ...outputBars } = errorBars(names, figures, estimated);
  const standardErrors =
    estimated.standardErrors && errorsOf(outcomeWalk(outcome), estimated.standardErrors.slice(1 + names.length));
  const leader = market.leaders.length === 1 ? market.leaders[0] : undefined;
  const solution: MarketSolution = {
    status: doubts.length > 0 || estimated.isRough ? 'approximate' : 'solved',
    method: 'exact',
    optimum: !leader ? 'equilibrium' : evidence === 'bounds' ? 'global' : 'local',
    objective: leader ? sum(leader.plants.map((plant) => outcome.firms[plant].profit)) : null,
    variables: byName(
      names,
      outcome.firms.map(({ quantity }) => quantity),
    ),
    ...outputBars,
    ...(leader && objectiveInterval && { objectiveStandardError, objectiveInterval }),
    certificate,
    sampling: estimated.sampling,
    warnings: [...doubts, ...notes, ...estimated.notes],
    market: {
      ...outcome,
      ...leaderFigures(equilibrium),
      ...(entry && { entry }),
      evidence,
      ...(splits && { splits }),
      ...(standardErrors && { standardErrors }),
    },
  };
  return withDetailErrors(job, task, estimated, withDetails(job, solution, equilibrium, { task, equilibrium }));
}
