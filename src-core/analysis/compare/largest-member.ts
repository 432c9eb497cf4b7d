import type { Scenario } from '../../scenario/schema';
import { isAnswer, solve, type Result } from '../../solve';
import { best } from '../../support/numbers';
import { partsOf } from '../outcome-of';
import { withSolver } from './paired';

/** Outputs this close, relative to their size, differ only by the solver's rounding. */
const SAME_OUTPUT = 1e-9;

/** The market as it stands, without error bars, for a change that depends on its answer. */
export function solveOnce(scenario: Scenario): Result {
  return solve(withSolver(scenario, { replications: 1 }), { details: false, isRepeated: true });
}

/** Of these owners, the one with the largest expected output; the first among equals, or where the market has no answer. */
export function largestOf(scenario: Scenario, owners: string[]): string {
  const result = solveOnce(scenario);
  const outcome = isAnswer(result) ? partsOf(result) : undefined;
  const outputs = new Map(outcome?.owners.map(({ name, quantity }) => [name, quantity]));
  const outputOf = (owner: string): number => outputs.get(owner) ?? 0;
  const most = outputOf(best(owners, outputOf) ?? '');
  return owners.find((owner) => outputOf(owner) >= most * (1 - SAME_OUTPUT)) ?? owners[0];
}
