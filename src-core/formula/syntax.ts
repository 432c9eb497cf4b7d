import type { Span } from '../support/errors';

export const FUNCTION_NAMES = ['exp', 'log', 'ln', 'sqrt', 'abs', 'min', 'max', 'sin', 'cos'] as const;
export type FunctionName = (typeof FUNCTION_NAMES)[number];

/** A formula as written. Sums and products are lists, so that a long formula is not a deep tree. */
export type Syntax =
  | { type: 'number'; value: number }
  | ({ type: 'name'; name: string } & Span)
  | { type: 'sum'; terms: Syntax[]; negated: boolean[] }
  | { type: 'product'; factors: Syntax[]; inverted: boolean[] }
  | { type: 'power'; base: Syntax; exponent: Syntax }
  | { type: 'call'; name: FunctionName; args: Syntax[] };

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
