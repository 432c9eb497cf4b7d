import { MOST_GAUSS_NODES } from '../sampling/quadrature';
import type { Distribution } from '../sampling/distributions';
import { InputError } from '../support/errors';
import { dot } from '../support/numbers';
import { resolveDistribution } from './resolve-distribution';
import { Resolver } from './resolver';
import type { Entry, Scenario, ShockSpec } from './schema';

export type Shape = ShockSpec['distribution'];
/** By the shape's own parameters, by mean and standard deviation, or by low, likely and high values. */
export type Way = 'own' | 'moments' | 'estimates';
export type Fields = Record<string, Entry | Entry[]>;

const AROUND_ZERO = { low: -1, likely: 0, high: 1 };
const AROUND_ONE = { low: 0.75, likely: 1, high: 1.3 };

/** The ways of stating each shape, with the values that a new shock starts from. A form offers the first way first. */
export const WAYS: Record<Shape, Partial<Record<Way, Fields>>> = {
  uniform: { own: { min: -1, max: 1 }, estimates: AROUND_ZERO },
  normal: { moments: { mean: 0, sd: 1 }, estimates: AROUND_ZERO },
  lognormal: { moments: { mean: 1, sd: 0.25 }, estimates: AROUND_ONE, own: { meanlog: 0, sdlog: 0.25 } },
  triangular: { own: { min: -1, mode: 0, max: 1 }, estimates: AROUND_ZERO },
  beta: { own: { alpha: 2, beta: 2, min: 0, max: 1 }, estimates: AROUND_ZERO },
  gamma: { moments: { mean: 1, sd: 0.25 }, estimates: AROUND_ONE, own: { shape: 4, scale: 1 } },
  discrete: { own: { values: [-1, 0, 1], probabilities: [0.25, 0.5, 0.25] } },
  empirical: { own: { values: [] } },
};

export function waysOf(shape: Shape): Way[] {
  return Object.keys(WAYS[shape]) as Way[];
}

export function wayOf(shock: ShockSpec): Way {
  return 'likely' in shock ? 'estimates' : 'mean' in shock ? 'moments' : 'own';
}

export function canBeTruncated(shape: Shape): boolean {
  return shape === 'normal' || shape === 'lognormal';
}

export function newShock(name: string, distribution: Shape, way = waysOf(distribution)[0]): ShockSpec {
  return { name, distribution, ...WAYS[distribution][way] } as ShockSpec;
}

/** What the numbers stand for, where their names do not say it. */
export function meaningOf(shock: ShockSpec): string | undefined {
  const isTruncated = canBeTruncated(shock.distribution) && ('min' in shock || 'max' in shock);
  const uncut = isTruncated ? ', before it is truncated' : '';
  if (!('likely' in shock))
    return shock.distribution === 'lognormal' && 'mean' in shock
      ? `The mean and standard deviation are of the shock itself, not of its logarithm${uncut}.`
      : undefined;
  switch (shock.distribution) {
    case 'uniform':
      return 'Low and high are its ends. Half the chance is spread evenly on each side of likely.';
    case 'triangular':
      return 'Low and high are its ends, and likely is its peak.';
    case 'beta':
      return 'Low and high are its ends, and likely is its peak. Its mean is (low + 4 × likely + high)/6, as in PERT.';
    default:
      return `One chance in ten lies below low, one in ten above high, and half on each side of likely${uncut}.`;
  }
}

/** Nothing while the shock has a fault. */
export function distributionOf(shock: ShockSpec, parameters: Scenario['parameters']): Distribution | undefined {
  try {
    return resolveDistribution(new Resolver({ parameters }), shock, []);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function standardDeviationOf({ mean, rule }: Distribution): number {
  const { nodes, weights } = rule(MOST_GAUSS_NODES);
  const squares = nodes.map((value) => (value - mean) ** 2);
  return Math.sqrt(dot(squares, weights));
}

/** Zero where it is only rounding that is left, as of a fit's residuals. */
export function meanOf(distribution: Distribution): number {
  return Math.abs(distribution.mean) < 1e-9 * standardDeviationOf(distribution) ? 0 : distribution.mean;
}
