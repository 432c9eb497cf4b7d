import { Tape } from '../formula/tape';
import { LIMITS } from '../support/limits';
import { MEAN_PARTS } from '../smpec/schedule';
import type { Settings } from '../smpec/settings';
import { POSITIVE, wholeNumber, type Requirement, type Resolver } from './resolver';
import type { Scenario } from './schema';

const SAMPLE_SIZE = wholeNumber(1, LIMITS.samples);
const SIGMA: Requirement = { words: 'above 0 and below 2', holds: (value) => value > 0 && value < 2 };
const SEED: Requirement = { words: 'a whole number', holds: Number.isSafeInteger };
const EFFORT: Requirement = { words: 'between 0 and 1000', holds: (value) => value >= 0 && value <= 1000 };

export function resolveSettings(resolver: Resolver, { solver = {} }: Scenario): Settings {
  const { method = 'exact', sampler = 'auto', antithetic = false, knownMeans = false, ladder, penalty } = solver;
  const read = <T>(
    key: 'samples' | 'seed' | 'replications' | 'effort' | 'lambda' | 'sigma',
    fallback: T,
    requirement: Requirement,
  ): number | T => resolver.numberOr(fallback, solver[key], ['solver', key], requirement);

  if (ladder?.length === 0) resolver.report(['solver', 'ladder'], 'Enter at least one sample size.');
  resolver.requireAtMost(ladder?.length ?? 0, LIMITS.ladderSteps, ['solver', 'ladder']);
  const schedule =
    penalty === undefined
      ? undefined
      : new Tape([resolver.formula(penalty, ['solver', 'penalty'], ['k', 'd'], ['parameter'])]);
  return {
    method,
    sampler,
    antithetic,
    samples: read('samples', undefined, SAMPLE_SIZE),
    seed: read('seed', 1, SEED),
    replications: read('replications', undefined, wholeNumber(1, LIMITS.replications)),
    effort: read('effort', 1, EFFORT),
    ladder: ladder?.map((size, i) => resolver.number(size, ['solver', 'ladder', i], SAMPLE_SIZE)),
    schedule: schedule && ((k, d) => schedule.run([k, d])[0]),
    lambda: read('lambda', 1, POSITIVE),
    sigma: read('sigma', 1, SIGMA),
    knownMeans: knownMeans === true ? MEAN_PARTS : knownMeans || [],
  };
}
