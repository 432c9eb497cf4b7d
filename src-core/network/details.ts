import { surplusAbove } from '../economics/area';
import type { Drawable } from '../outcome/draws';
import { riskOf } from '../outcome/risk';
import { outcomeRisk, riskErrorsOf } from '../outcome/risk-errors';
import { spreadFromRule } from '../outcome/rule-draws';
import { withDoubts } from '../outcome/solution';
import { stateTableOf } from '../outcome/state-table';
import { isAdaptive, type Estimate } from '../sampling/estimate';
import { furtherErrors } from '../sampling/further';
import type { Sample } from '../sampling/sample';
import { finiteOrNull, sum } from '../support/numbers';
import { networkParts } from './adapter';
import { playedOn, type Equilibrium } from './equilibrium';
import { drawableOf } from './figures/draws';
import { referenceOf, type NetworkJob, type NetworkSolution } from './job';
import { uncertainParts } from './model';
import type { NetworkTask } from './task';

/** Adds the slower figures that the job asks for, with their errors. */
export function withDetails(
  job: NetworkJob,
  task: NetworkTask,
  estimated: Estimate<Equilibrium>,
  plain: NetworkSolution,
): NetworkSolution {
  const { network, settings, onProgress, surplusFrom } = job;
  const { answer } = estimated;
  const solution =
    surplusFrom === undefined
      ? plain
      : { ...plain, network: { ...plain.network, surplusFromReference: surplusesBeyond(answer, surplusFrom) } };
  if (!job.details || !uncertainParts(network).some(({ random }) => random)) return solution;
  job.onEquilibrium?.(solution);
  onProgress({ stage: 'Working out risk', fraction: 0 });

  const outcome = networkParts(answer.outcome);
  const own = drawableOf(answer, estimated.sampling.rule === 'enumeration');
  const heldOn = (sample: Sample): Drawable => drawableOf(playedOn(answer, sample));
  const drawable = isAdaptive(estimated.sampling) ? spreadFromRule(own, task, heldOn) : own;
  const risk = riskOf(drawable, outcome, { seed: settings.seed, replicate: 0 });
  if (!risk) return solution;
  const measure = furtherErrors(task, estimated, onProgress);
  const {
    risk: finer,
    errors,
    doubts,
  } = riskErrorsOf(outcomeRisk(outcome), risk, drawable, drawableOf, estimated, measure, settings);
  const detailed = {
    ...solution.network,
    risk: finer ?? risk,
    ...(risk.isExact && { states: stateTableOf(drawable, outcome) }),
    ...(errors && { standardErrors: { ...solution.network.standardErrors, risk: errors } }),
  };
  return withDoubts({ ...solution, network: detailed }, doubts);
}

function surplusesBeyond(
  { problem, response }: Equilibrium,
  references: number | readonly number[],
): (number | null)[] {
  const { network, states } = problem.sampled;
  return network.markets.map((_, market) => {
    const byState = states.map(
      ({ probability, demands }, k) =>
        probability *
        surplusAbove(referenceOf(references, market), response.replies[k].rows[market], demands[market].price),
    );
    return finiteOrNull(sum(byState));
  });
}
