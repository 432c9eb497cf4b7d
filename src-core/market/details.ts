import { spreadSample, type Drawable } from '../outcome/draws';
import { errorsOf, figuresOf } from '../outcome/errors';
import { riskOf } from '../outcome/risk';
import { outcomeRisk, riskErrorsOf } from '../outcome/risk-errors';
import { spreadFromRule } from '../outcome/rule-draws';
import { withDoubts } from '../outcome/solution';
import { durationOf, sortedOutcomes } from '../outcome/spread';
import { stateTableOf } from '../outcome/state-table';
import { isAdaptive, type Estimate } from '../sampling/estimate';
import { furtherErrors } from '../sampling/further';
import { isSampler } from '../sampling/point-sets';
import type { Sample } from '../sampling/sample';
import { lazily } from '../support/memo';
import { playedOn } from './active-sets';
import { marketParts, releasedStates, withOnePrice } from './adapter';
import type { Economy } from './economy';
import type { Equilibrium } from './equilibrium';
import { surplusBeyond } from './figures/accounts';
import { welfareOf } from './benchmarks/welfare';
import { curvesOf } from './curves/curves';
import { effectsOf } from './benchmarks/uncertainty-effects';
import { drawableOf } from './figures/draws';
import { entryOf } from './figures/entry';
import { effectsWalk, welfareWalk } from './figures/errors';
import type { MarketJob, MarketSolution } from './job';
import { uncertainParts } from './model';
import type { Profile } from './profile';
import type { Curves, StateTable } from './result';
import type { MarketTask } from './task';

const LISTED_POINTS = 2048;

/** Adds the slower figures that the job asks for. Without an `exact` one, the outputs are the penalty method's. */
export function withDetails(
  job: MarketJob,
  solution: MarketSolution,
  solved: { economy: Economy; readonly profile: Profile },
  exact?: { task: MarketTask; equilibrium: Equilibrium; drawable: () => Drawable },
): MarketSolution {
  const { settings, onProgress, details, surplusFrom } = job;
  if (!details && surplusFrom === undefined) return solution;
  if (details) job.onEquilibrium?.(solution);
  const { economy, profile } = solved;
  const outcome = solution.market;
  const relative = surplusFrom !== undefined && { surplusFromReference: surplusBeyond(economy, profile, surplusFrom) };
  if (!details) return { ...solution, market: { ...outcome, ...relative } };

  const stage = 'Working out risk and welfare';
  onProgress({ stage, fraction: 0 });
  const drawable = exact?.drawable() ?? drawableOf(economy, profile, solution.sampling.rule === 'enumeration');
  const parts = marketParts(outcome);
  const risk = riskOf(drawable, parts, { seed: settings.seed, replicate: 0 });
  const states = risk?.isExact ? releasedStates(stateTableOf(drawable, parts)) : undefined;
  onProgress({ stage, fraction: 1 / 3 });
  const curves = {
    ...curvesOf(economy, outcome, settings.seed, exact?.equilibrium),
    ...(states && { duration: priceDuration(states) }),
  };
  onProgress({ stage, fraction: 2 / 3 });
  const welfare = welfareOf(economy, profile);
  const effects = exact && effectsOf(exact.task, exact.equilibrium, outcome, !isSampler(solution.sampling.rule));
  return {
    ...solution,
    market: {
      ...outcome,
      ...relative,
      ...welfare,
      ...effects,
      ...(risk && { risk: withOnePrice(risk) }),
      ...(states && { states }),
      curves,
    },
  };
}

/** Adds the slower figures of an exact answer, with their errors. */
export function withMeasuredDetails(
  job: MarketJob,
  task: MarketTask,
  estimated: Estimate<Equilibrium>,
  solution: MarketSolution,
): MarketSolution {
  const { answer: equilibrium, sampling } = estimated;
  const drawable = lazily(() => {
    const own = drawableOn(equilibrium, sampling.rule === 'enumeration');
    const heldOn = (sample: Sample): Drawable => drawableOn(playedOn(equilibrium, sample));
    return isAdaptive(sampling) ? spreadFromRule(own, task, heldOn) : own;
  });
  const detailed = withDetails(job, solution, equilibrium, { task, equilibrium, drawable });
  if (job.details || !job.everyState) return withDetailErrors(job, task, estimated, drawable, detailed);
  // A rule's nodes differ between markets, and these points do not.
  const { sample } = spreadSample(job.market, uncertainParts(job.market), LISTED_POINTS, job.settings.seed, {
    stretchesTails: true,
  });
  const states = stateTableOf(drawableOn(playedOn(equilibrium, sample)), marketParts(solution.market));
  return { ...detailed, market: { ...detailed.market, states: releasedStates(states) } };
}

function priceDuration({ price, probability }: StateTable): Curves['duration'] {
  const prices = sortedOutcomes(Float64Array.from(price), Float64Array.from(probability));
  return durationOf(prices).map(({ share, value }) => ({ share, price: value }));
}

function drawableOn({ economy, profile }: { economy: Economy; profile: Profile }, isExact = false): Drawable {
  return drawableOf(economy, profile, isExact);
}

/** Adds the errors of the benchmarks and the risk, and makes the status answer for them. */
function withDetailErrors(
  job: MarketJob,
  task: MarketTask,
  estimated: Estimate<Equilibrium>,
  own: () => Drawable,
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

  const parts = marketParts(outcome);
  const ofRisk =
    risk && riskErrorsOf(outcomeRisk(parts), parts.risk, own(), drawableOn, estimated, measure, job.settings);
  const doubts = [...(ofWelfare?.doubts ?? []), ...(ofEffects?.doubts ?? []), ...(ofRisk?.doubts ?? [])];

  const standardErrors = {
    ...outcome.standardErrors,
    ...(ofWelfare && errorsOf(welfare, ofWelfare.errors)),
    ...(ofEffects && errorsOf(effects, ofEffects.errors)),
    ...(ofRisk?.errors && { risk: withOnePrice(ofRisk.errors) }),
  };
  const market =
    ofWelfare || ofRisk?.errors
      ? { ...outcome, ...(ofRisk?.risk && { risk: withOnePrice(ofRisk.risk) }), standardErrors }
      : outcome;
  return withDoubts({ ...solution, market }, doubts);
}
