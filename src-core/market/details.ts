import type { Economy } from './economy';
import type { Equilibrium } from './equilibrium';
import { surplusBeyond } from './figures/accounts';
import { welfareOf } from './figures/benchmarks/welfare';
import { curvesOf } from './figures/chart-data';
import { riskOf } from './figures/risk';
import type { MarketJob, MarketSolution } from './job';
import type { Profile } from './profile';

/** Adds the slower figures that the job asks for. Without an `equilibrium`, the outputs are the penalty method's. */
export function withDetails(
  job: MarketJob,
  solution: MarketSolution,
  solved: { economy: Economy; readonly profile: Profile },
  equilibrium?: Equilibrium,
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
  const risk = riskOf(economy, profile, outcome, settings.seed, solution.sampling.rule === 'enumeration');
  onProgress({ stage, fraction: 1 / 3 });
  const curves = curvesOf(economy, outcome, settings.seed, equilibrium);
  onProgress({ stage, fraction: 2 / 3 });
  const welfare = welfareOf(economy, profile);
  return { ...solution, market: { ...outcome, ...relative, ...welfare, ...(risk && { risk }), curves } };
}
