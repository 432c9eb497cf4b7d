import { unlessInvalid } from '../../support/errors';
import { weaklyMemoised } from '../../support/memo';
import { indices } from '../../support/numbers';
import type { OnProgress } from '../../support/progress';
import { isAdaptive } from '../../sampling/estimate';
import { isSampler } from '../../sampling/point-sets';
import type { CommonDraws } from '../../sampling/shocks';
import type { Scenario } from '../../scenario/schema';
import { isAnswer, solve, type Answer, type Result, type SolveOptions } from '../../solve';
import { isSampled } from '../variations';
import type { Solved } from './differences';

/** A scenario, the options that tie it to the others of a comparison, and its answer under them. */
export interface Side extends Solved {
  options: SolveOptions & { common: CommonDraws };
}

export function withSolver(scenario: Scenario, solver: Scenario['solver']): Scenario {
  return { ...scenario, solver: { ...scenario.solver, ...solver } };
}

/** Solves the scenarios on common draws. Where the sample size is ours to choose, it is one that all can afford. */
export function solveAlike(
  scenarios: Scenario[],
  options: Side['options'],
  onProgress: OnProgress,
): { scenario: Scenario; result: Result }[] {
  const solved = scenarios.map((scenario, k) => {
    onProgress({ stage: 'Solving each scenario', fraction: k / scenarios.length });
    return { scenario, result: solve(scenario, options) };
  });
  const chosenSize = ({ scenario, result }: (typeof solved)[number]): number | undefined =>
    isAnswer(result) &&
    isSampler(result.sampling.rule) &&
    result.method === 'exact' &&
    scenario.solver?.samples === undefined
      ? result.sampling.points
      : undefined;
  const sizes = new Set(solved.flatMap((one) => chosenSize(one) ?? []));
  if (sizes.size < 2) return solved;
  return solved.map((one) => {
    if (chosenSize(one) === undefined) return one;
    const scenario = withSolver(one.scenario, { samples: Math.min(...sizes) });
    return { scenario, result: solve(scenario, options) };
  });
}

/** Another solve in the manner of a side's own, without error bars. Nothing if it has no answer. */
export function solveLike(side: Side, scenario: Scenario, replicate = 0): Answer | undefined {
  const { options, answer } = side;
  const common = { ...options.common, replicate, mustSample: isSampled(answer) };
  const once = withSolver(scenario, { replications: 1 });
  const result = unlessInvalid(() => solve(once, { ...options, common, isRepeated: true }));
  return result instanceof Error || !isAnswer(result) ? undefined : result;
}

export function hasRuleErrors({ answer }: Solved): boolean {
  return isAdaptive(answer.sampling) && answer.standardErrors !== undefined;
}

/** The side itself, unless it has error bars from adaptive quadrature. */
export const onCoarserRule = weaklyMemoised((side: Side): Solved | undefined => {
  if (!hasRuleErrors(side)) return side;
  const { scenario } = side;
  const found = solveLike(side, scenario, 1);
  return found && { scenario, answer: found };
});

/** A side that needed no sample, solved on the sample of one that did. */
export function onSampleOf(exact: Side, { answer: { sampling } }: Side): Side | undefined {
  const { rule, strata, points, seed, antithetic } = sampling;
  if (exact.answer.sampling.rule === 'none' || !isSampler(rule)) return undefined;
  const sampler = strata === undefined ? rule : 'auto';
  const scenario = withSolver(exact.scenario, { sampler, samples: points, seed, antithetic });
  const answer = solveLike({ ...exact, answer: { ...exact.answer, sampling } }, scenario);
  return answer && { ...exact, scenario, answer };
}

/** How both sides are solved again: on this many randomisations of their samples, at this share of their size. */
export interface Pairing {
  replications: number;
  share: number;
}

export function pairingOf(sides: Side[]): Pairing {
  const samplings = sides.filter(({ answer }) => isSampled(answer)).map(({ answer }) => answer.sampling);
  return {
    replications: Math.min(...samplings.map(({ replications = 1 }) => replications)),
    share: Math.min(...samplings.map(({ points, replicationPoints = points }) => replicationPoints / points)),
  };
}

/** A side's answers on the pairing's samples. The k-th of each side has the same uniform numbers. */
export function replicationsOf(
  side: Side,
  { replications, share }: Pairing,
  onProgress: OnProgress,
): (Solved | undefined)[] {
  const { answer } = side;
  if (!isSampled(answer)) return indices(replications).map(() => side);
  const scenario =
    share < 1 ? withSolver(side.scenario, { samples: Math.round(share * answer.sampling.points) }) : side.scenario;
  return indices(replications).map((run) => {
    onProgress({ stage: 'Measuring the error of the changes', fraction: run / replications });
    const found = solveLike(side, scenario, run + 1);
    return found && { scenario, answer: found };
  });
}
