import { riskOf } from '../outcome/risk';
import { stateTableOf } from '../outcome/state-table';
import { isSampler } from '../sampling/point-sets';
import { marketParts, releasedStates, withOnePrice } from './adapter';
import type { Economy } from './economy';
import type { Equilibrium } from './equilibrium';
import { surplusBeyond } from './figures/accounts';
import { welfareOf } from './benchmarks/welfare';
import { curvesOf } from './curves/curves';
import { effectsOf } from './benchmarks/uncertainty-effects';
import { drawableOf } from './figures/draws';
import { durationOf } from './figures/duration';
import type { MarketJob, MarketSolution } from './job';
import type { Profile } from './profile';
import type { MarketTask } from './task';

/** Adds the slower figures that the job asks for. Without an `exact` one, the outputs are the penalty method's. */
export function withDetails(
  job: MarketJob,
  solution: MarketSolution,
  solved: { economy: Economy; readonly profile: Profile },
  exact?: { task: MarketTask; equilibrium: Equilibrium },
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
  const drawable = drawableOf(economy, profile, solution.sampling.rule === 'enumeration');
  const parts = marketParts(outcome);
  const risk = riskOf(drawable, parts, { seed: settings.seed, replicate: 0 });
  const states = risk?.isExact ? releasedStates(stateTableOf(drawable, parts)) : undefined;
  onProgress({ stage, fraction: 1 / 3 });
  const curves = {
    ...curvesOf(economy, outcome, settings.seed, exact?.equilibrium),
    ...(states && { duration: durationOf(states) }),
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
