import { Resolver } from './resolver';
import type { Entry } from './schema';

/** Enough digits to leave an answer as it reads, and few enough to read in a field. */
export function tidy(value: number): number {
  return Number(value.toPrecision(7));
}

/** For a mean that is written into a formula, where rounding it would move the answer. */
export function precise(value: number): number {
  return Number(value.toPrecision(12));
}

/** The number that a formula comes to if it names nothing; otherwise the formula. */
export function folded(formula: string): Entry {
  const value = new Resolver({}).number(formula, []);
  return Number.isNaN(value) ? formula : tidy(value) + 0;
}
