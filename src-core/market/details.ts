import { isSampler } from '../sampling/point-sets';
import type { Economy } from './economy';
import type { Equilibrium } from './equilibrium';
import { surplusBeyond } from './figures/accounts';
import { welfareOf } from './benchmarks/welfare';
import { curvesOf } from './curves/curves';
import { effectsOf } from './benchmarks/uncertainty-effects';
import { riskOf } from './figures/risk';
import { stateFiguresOf } from './figures/state-table';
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
  const isListed = solution.sampling.rule === 'enumeration';
  const risk = riskOf(economy, profile, outcome, settings.seed, isListed);
  const byState = risk?.isExact ? stateFiguresOf(economy, profile, outcome, isListed) : undefined;
  onProgress({ stage, fraction: 1 / 3 });
  const curves = {
    ...curvesOf(economy, outcome, settings.seed, exact?.equilibrium),
    ...(byState && { duration: byState.duration }),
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
      ...(risk && { risk }),
      ...(byState && { states: byState.states }),
      curves,
    },
  };
}
