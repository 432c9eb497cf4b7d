import type { Mpec } from './compile';

/** In functions and variables, for one check: evaluations of them all, and tasks of some fifty such evaluations each. */
const ALLOWANCE = { evaluations: 5e7, tasks: 1e6 };
const FEWEST = 8;

/**
 * A check that visits the whole program for each variable or function takes time in the square of its size. This is how
 * many visits it may make, which in a program of up to a thousand or so is all that it wants.
 */
export function affordable(kind: keyof typeof ALLOWANCE, { lower, degrees }: Pick<Mpec, 'lower' | 'degrees'>): number {
  return Math.max(FEWEST, Math.floor(ALLOWANCE[kind] / (lower.length + degrees.length)));
}
