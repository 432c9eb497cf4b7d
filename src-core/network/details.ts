import { areaUnder } from '../economics/area';
import type { RiskSample } from '../market/figures/draws';
import { errorsOf, figuresOf } from '../market/figures/errors';
import { riskErrorsOf } from '../market/figures/risk-errors';
import type { Estimate, Figure } from '../sampling/estimate';
import { furtherErrors } from '../sampling/further';
import { finiteOrNull, sum } from '../support/numbers';
import type { Equilibrium } from './equilibrium';
import { drawsOf } from './figures/draws';
import { riskWalk } from './figures/errors';
import { riskOf, stateTableOf } from './figures/risk';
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
  const formulas = uncertainParts(network);
  if (!job.details || !formulas.some(({ random }) => random)) return solution;
  job.onEquilibrium?.(solution);
  onProgress({ stage: 'Working out risk', fraction: 0 });

  const { outcome } = answer;
  const draws = drawsOf(answer, { seed: settings.seed, replicate: 0 }, estimated.sampling.rule === 'enumeration');
  const risk = riskOf(network, draws, outcome, true);
  if (!risk) return solution;
  const states = stateTableOf(network, draws, outcome);
  const walk = riskWalk(risk, outcome);
  const figuresAt = (other: Equilibrium, sample: RiskSample): Figure[] => {
    const found = riskOf(network, drawsOf(other, sample, false), outcome, false);
    return found ? figuresOf(riskWalk(found, outcome)) : [];
  };
  const hasOwnSample = !risk.isExact && !task.formulas.hasStates;
  const { errors, doubts } = riskErrorsOf(
    {
      figures: figuresOf(walk),
      figuresAt,
      ...(hasOwnSample && { ownSample: { points: risk.points, uncertainty: network.uncertainty, formulas } }),
    },
    estimated,
    furtherErrors(task, estimated, onProgress),
    settings,
  );
  return {
    ...solution,
    status: doubts.length > 0 ? 'approximate' : solution.status,
    warnings: [...new Set([...solution.warnings, ...doubts])],
    network: {
      ...solution.network,
      risk,
      ...(states && { states }),
      ...(errors && { standardErrors: { ...solution.network.standardErrors, risk: errorsOf(walk, errors) } }),
    },
  };
}

function surplusesBeyond(
  { problem, response }: Equilibrium,
  references: number | readonly number[],
): (number | null)[] {
  const { network, states } = problem.sampled;
  return network.markets.map((_, market) => {
    const reference = referenceOf(references, market);
    const byState = states.map(({ probability, demands }, k) => {
      const [{ price }, total] = [demands[market], response.replies[k].rows[market]];
      if (!(total > 0 && reference > 0)) return NaN;
      return probability * (areaUnder(price, reference, total) - price.at(total).value * total);
    });
    return finiteOrNull(sum(byState));
  });
}
