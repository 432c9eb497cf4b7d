import type { Span } from '../support/errors';

export const FUNCTION_NAMES = ['exp', 'log', 'ln', 'sqrt', 'abs', 'min', 'max', 'sin', 'cos'] as const;
export type FunctionName = (typeof FUNCTION_NAMES)[number];

export type Name = { type: 'name'; name: string } & Span;

/**
 * A formula as written. Sums and products are lists, so that a long formula is not a deep tree.
 * `Extra` is what a larger language adds to arithmetic.
 */
export type Syntax<Extra = never> =
  | Extra
  | { type: 'number'; value: number }
  | Name
  | { type: 'sum'; terms: Syntax<Extra>[]; negated: boolean[] }
  | { type: 'product'; factors: Syntax<Extra>[]; inverted: boolean[] }
  | { type: 'power'; base: Syntax<Extra>; exponent: Syntax<Extra> }
  | { type: 'call'; name: FunctionName; args: Syntax<Extra>[] };

export type Relation = '<=' | '>=' | '=';

export interface Comparison {
  left: Syntax;
  relation: Relation;
  right: Syntax;
}

export class FormulaError extends Error {
  constructor(
    message: string,
    readonly span: Span,
  ) {
    super(message);
  }
}

/** Reads a text that may be no formula. */
export function unlessFaulty<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof FormulaError) return undefined;
    throw error;
  }
}
