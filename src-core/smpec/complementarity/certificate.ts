import type { Certificate } from '../certificate';
import { TOLERANCE } from './active-set';
import type { ComplementaritySolution } from './solution';

/** Without an objective every point that meets the conditions is stationary, with multipliers of zero. */
export function certificateOf({ isSolved, residual, biactive, isRegular }: ComplementaritySolution): Certificate {
  return {
    certifier: 'complementarity',
    stationarity: isSolved ? 'strong' : 'none',
    residual,
    residuals: { constraints: 0, complementarity: residual, stationarity: 0 },
    tolerance: TOLERANCE,
    licq: isRegular(),
    strictComplementarity: biactive().length === 0,
    noDescentBranch: null,
    secondOrder: null,
  };
}
