import { errorsOf, figuresOf } from '../outcome/errors';
import { riskErrorsOf } from '../outcome/risk-errors';
import { withDoubts } from '../outcome/solution';
import type { Estimate } from '../sampling/estimate';
import { furtherErrors } from '../sampling/further';
import { marketParts, withOnePrice } from './adapter';
import { welfareOf } from './benchmarks/welfare';
import type { Equilibrium } from './equilibrium';
import { drawableOf } from './figures/draws';
import { effectsOf } from './benchmarks/uncertainty-effects';
import { entryOf } from './figures/entry';
import { effectsWalk, welfareWalk } from './figures/errors';
import type { MarketJob, MarketSolution } from './job';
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

  const drawable = ({ economy, profile }: Equilibrium) => drawableOf(economy, profile);
  const ofRisk = risk && riskErrorsOf(marketParts(outcome), drawable, estimated, measure, job.settings);
  const doubts = [...(ofWelfare?.doubts ?? []), ...(ofEffects?.doubts ?? []), ...(ofRisk?.doubts ?? [])];

  const standardErrors = {
    ...outcome.standardErrors,
    ...(ofWelfare && errorsOf(welfare, ofWelfare.errors)),
    ...(ofEffects && errorsOf(effects, ofEffects.errors)),
    ...(ofRisk?.errors && { risk: withOnePrice(ofRisk.errors) }),
  };
  const market = ofWelfare || ofRisk?.errors ? { ...outcome, standardErrors } : outcome;
  return withDoubts({ ...solution, market }, doubts);
}
