import type { Estimate } from '../sampling/estimate';
import type { Figure } from '../sampling/figures';
import { furtherErrors } from '../sampling/further';
import type { Equilibrium } from './equilibrium';
import { welfareOf } from './benchmarks/welfare';
import { effectsOf } from './benchmarks/uncertainty-effects';
import { entryOf } from './figures/entry';
import { effectsWalk, errorsOf, figuresOf, riskWalk, welfareWalk } from './figures/errors';
import { riskOn } from './figures/risk';
import { riskErrorsOf } from './figures/risk-errors';
import type { MarketJob, MarketSolution } from './job';
import { uncertainParts } from './model';
import type { Risk } from './result';
import type { MarketTask } from './task';

/** Adds the errors of the benchmarks and the risk, and makes the status answer for them. */
export function withDetailErrors(
  job: MarketJob,
  task: MarketTask,
  estimated: Estimate<Equilibrium>,
  solution: MarketSolution,
): MarketSolution {
  const { market: outcome } = solution;
  const { benchmarks, deadweightLoss = null, firstMoverValue = null, risk } = outcome;
  if (!benchmarks) return solution;
  const measure = furtherErrors(task, estimated, job.onProgress);

  const welfare = welfareWalk({ benchmarks, deadweightLoss, firstMoverValue }, outcome);
  const ofWelfare = measure(figuresOf(welfare), ({ economy, profile }) =>
    figuresOf(welfareWalk(welfareOf(economy, profile), outcome)),
  );

  const effects = effectsWalk(outcome, outcome, outcome);
  const ofEffects =
    figuresOf(effects).length > 0
      ? measure(figuresOf(effects), (other) => {
          const found = { ...effectsOf(task, other, task.outcomeOf(other), false), entry: entryOf(other) };
          return figuresOf(effectsWalk(found, outcome, outcome));
        })
      : undefined;

  const figuresOfRisk = (found: Risk | undefined): Figure[] => (found ? figuresOf(riskWalk(found, outcome)) : []);
  const { market } = job;
  const ofRisk =
    risk &&
    riskErrorsOf(
      {
        figures: figuresOfRisk(risk),
        figuresAt: ({ economy, profile }, sample) => figuresOfRisk(riskOn(economy, profile, outcome, sample)),
        ...(!risk.isExact &&
          !task.formulas.hasStates && {
            ownSample: { points: risk.points, uncertainty: market.uncertainty, formulas: uncertainParts(market) },
          }),
      },
      estimated,
      measure,
      job.settings,
    );
  const doubts = [...(ofWelfare?.doubts ?? []), ...(ofEffects?.doubts ?? []), ...(ofRisk?.doubts ?? [])];

  const standardErrors = {
    ...outcome.standardErrors,
    ...(ofWelfare && errorsOf(welfare, ofWelfare.errors)),
    ...(ofEffects && errorsOf(effects, ofEffects.errors)),
    ...(risk && ofRisk?.errors && { risk: errorsOf(riskWalk(risk, outcome), ofRisk.errors) }),
  };
  return {
    ...solution,
    status: doubts.length > 0 ? 'approximate' : solution.status,
    warnings: [...new Set([...solution.warnings, ...doubts])],
    market: ofWelfare || ofRisk?.errors ? { ...outcome, standardErrors } : outcome,
  };
}
