import { DEFAULT_REPLICATIONS, type Estimate } from '../sampling/estimate';
import type { Figure } from '../sampling/figures';
import { furtherErrors, scaledErrors, type FurtherErrors } from '../sampling/further';
import type { Equilibrium } from './equilibrium';
import { welfareOf } from './figures/benchmarks/welfare';
import type { RiskSample } from './figures/draws';
import { effectsOf } from './figures/effects';
import { entryOf } from './figures/entry';
import { effectsWalk, errorsOf, figuresOf, riskWalk, welfareWalk } from './figures/errors';
import { riskOn, unseenRiskNotes } from './figures/risk';
import type { MarketJob, MarketSolution } from './job';
import type { Risk } from './result';
import type { MarketTask } from './task';

/** To see how the outputs' error moves the risk, every replication reads it on the same few points. */
const FIXED_RISK_POINTS = 256;
const HEAVY_TAIL = 'A very heavy tail causes this. Check that the variance is finite, or truncate the shock.';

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
  const { seed, replications = DEFAULT_REPLICATIONS } = job.settings;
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
  const riskAt = ({ economy, profile }: Equilibrium, sample: RiskSample): Figure[] =>
    figuresOfRisk(riskOn(economy, profile, outcome, sample));
  const fromEquilibrium =
    risk &&
    estimated.draw &&
    measure(figuresOfRisk(risk), (other) => riskAt(other, { seed, replicate: 0, size: FIXED_RISK_POINTS }));
  const hasOwnSample = risk !== undefined && !risk.isExact && !task.formulas.hasStates;
  const fromOwnSample = hasOwnSample
    ? scaledErrors(
        figuresOfRisk(risk),
        { points: risk.points, largest: risk.points, replications, remedy: HEAVY_TAIL },
        (replicate, size) => riskAt(estimated.answer, { seed, replicate, size }),
      )
    : undefined;
  const ofRisk = together(fromEquilibrium, fromOwnSample);
  const unseen = hasOwnSample ? unseenRiskNotes(job.market, risk) : [];
  const doubts = [...(ofWelfare?.doubts ?? []), ...(ofEffects?.doubts ?? []), ...(ofRisk?.doubts ?? []), ...unseen];

  const standardErrors = {
    ...outcome.standardErrors,
    ...(ofWelfare && errorsOf(welfare, ofWelfare.errors)),
    ...(ofEffects && errorsOf(effects, ofEffects.errors)),
    ...(risk && ofRisk && { risk: errorsOf(riskWalk(risk, outcome), ofRisk.errors) }),
  };
  return {
    ...solution,
    status: doubts.length > 0 ? 'approximate' : solution.status,
    warnings: [...new Set([...solution.warnings, ...doubts])],
    market: ofWelfare || ofRisk ? { ...outcome, standardErrors } : outcome,
  };
}

/** Independent errors of the same figures. */
function together(first: FurtherErrors | undefined, second: FurtherErrors | undefined): FurtherErrors | undefined {
  if (!first || !second) return first ?? second;
  return {
    errors: first.errors.map((error, i) => Math.hypot(error, second.errors[i])),
    doubts: [...first.doubts, ...second.doubts],
  };
}
