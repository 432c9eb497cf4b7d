import { isAdaptive, type RuleName, type SamplingSummary } from '../../sampling/estimate';
import type { Solution } from '../../smpec/solution';
import { isAnswer, type Answer } from '../../solve';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { VERSION } from '../../support/version';
import { formatNumber } from '../number-format';

export const RULE_NAMES: Record<RuleName, string> = {
  none: 'none needed, as nothing is uncertain',
  'known-means': "exact, from the shocks' known means",
  enumeration: 'exact, over every state',
  gauss: 'Gauss quadrature',
  'monte-carlo': 'Monte Carlo',
  sobol: 'quasi-Monte Carlo (scrambled Sobol)',
  halton: 'quasi-Monte Carlo (scrambled Halton)',
  hammersley: 'quasi-Monte Carlo (Hammersley)',
  'latin-hypercube': 'Latin hypercube',
};

const ADAPTIVE = 'adaptive Gauss quadrature';

export function describeSampling(sampling: SamplingSummary): string {
  const { rule, points, seed, antithetic, ruleError, strata } = sampling;
  return [
    isAdaptive(sampling)
      ? ADAPTIVE
      : (rule === 'gauss' && seed !== undefined ? 'randomly shifted ' : '') + RULE_NAMES[rule],
    rule !== 'none' &&
      rule !== 'known-means' &&
      `${formatNumber(points, 'whole')} ${antithetic ? 'antithetic ' : ''}points`,
    strata !== undefined && `${formatNumber(strata, 'whole')} discrete states or groups at their exact probabilities`,
    seed !== undefined && `seed ${seed}`,
    ruleError !== undefined && `relative error about ${formatNumber(Math.max(ruleError, Number.EPSILON), 'error')}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Where the error bars come from; nothing if there are none. */
export function describeErrorBars(sampling: SamplingSummary): string | undefined {
  const { replications = 1, replicationPoints } = sampling;
  if (isAdaptive(sampling)) return 'the change under a coarser rule';
  if (replications < 2) return undefined;
  if (sampling.rule === 'gauss') return `${formatNumber(replications, 'whole')} other Gauss rules, shifted at random`;
  const samples = `${formatNumber(replications, 'whole')} independent samples`;
  return replicationPoints === undefined
    ? samples
    : `${samples} of only ${formatNumber(replicationPoints, 'whole')} points, scaled to the full size by the square-root law`;
}

export function describeMethod({ method }: Pick<Solution, 'method'>): string {
  return method === 'penalty' ? 'the smoothed penalty method of Lin, Xu and Fukushima (2008)' : 'the exact method';
}

export const SIGNATURE = `Firstmover ${VERSION}`;

export function closingNote(solution: Answer): string {
  const { status, certificate, sampling, objectiveStandardError, optimum } = solution;
  const source = solution.standardErrors && describeErrorBars(sampling);
  const subject =
    objectiveStandardError === undefined
      ? 'The error bars come'
      : `The objective's standard error is ${formatNumber(objectiveStandardError, 'error')},`;
  const error = source ? ` ${subject} from ${source}.` : '';
  const gain = solution.market?.largestLeaderGain;
  const leaders =
    gain === undefined
      ? ''
      : `, and the largest gain found for any leader over its whole range is ${formatNumber(gain, 'error')}`;
  return (
    `Computed by ${SIGNATURE} with ${describeMethod(solution)}. Status: ${status}${optimum === 'equilibrium' ? '' : `, ${optimum} optimum`}; ` +
    `the optimality conditions hold to a relative residual of ${formatNumber(certificate.residual, 'error')}${leaders}. Expectations: ${describeSampling(sampling)}` +
    `${sampling.seed === undefined ? '; the equilibrium depends on no seed' : ''}.${error}`
  );
}

/** What the solver did not show, where that is no cause for a warning. */
export function caveatsOf(answer: Answer): string[] {
  const { optimum, market, network, method } = answer;
  if ((market ?? network)?.evidence === 'grid')
    return [
      'That no firm could do better was checked on a grid, not proved. A very narrow peak in a profit could have been missed.',
    ];
  const isLocal = optimum === 'local' && method !== 'penalty';
  return [
    ...(isLocal ? ['This optimum is the best that was found. A better one further away is not ruled out.'] : []),
    ...searchCaveats([answer]),
  ];
}

/** The players of a game whose best responses were not proved. A local optimum says that of its leader already. */
export function searchCaveats(answers: Answer[]): string[] {
  const names = answers.flatMap(({ game, optimum }) =>
    (game?.players ?? [])
      .filter(({ role, bestResponse }) => bestResponse === 'search' && !(optimum === 'local' && role === 'leader'))
      .map(({ name }) => name),
  );
  return names.length > 0
    ? [`A search found no better choice for ${listed([...new Set(names)], 4)}, but did not prove that there is none.`]
    : [];
}

/** The method and accuracy behind several results, some of which may have no answer. */
export function describeRuns(results: { status: string }[]): string {
  const answers = results.filter(isAnswer);
  if (answers.length === 0) return 'No scenario had an answer.';
  const worst = answers.reduce((most, { certificate }) => Math.max(most, certificate.residual), 0);
  const approximate = answers.filter(({ status }) => status === 'approximate').length;
  // An adaptive rule has other points in every scenario.
  const rules = new Set(
    answers.map(({ sampling }) =>
      isAdaptive(sampling) ? ADAPTIVE : describeSampling({ ...sampling, ruleError: undefined }),
    ),
  );
  const sources = new Set(
    answers.flatMap((answer) => (answer.standardErrors && describeErrorBars(answer.sampling)) ?? []),
  );
  const bars = sources.size > 0 ? ` Error bars come from ${[...sources].join('; ')}.` : '';
  return (
    `${counted(answers.length)} of ${counted(results.length)} scenarios have an answer${approximate > 0 ? ` (${counted(approximate)} approximate)` : ''}, by ${describeMethod(answers[0])}, ` +
    `with relative residuals of at most ${formatNumber(worst, 'error')}. Expectations: ${[...rules].join('; ')}.${bars}`
  );
}
