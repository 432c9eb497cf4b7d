import type { Span } from '../../support/errors';
import { didYouMean, listed } from '../../support/suggest';
import { spanOf, type Term } from './syntax';
import type { Cell } from './tables';

/** A fault met while a statement is expanded. Without a span it is the whole statement's. */
export class RuleError extends Error {
  constructor(
    message: string,
    readonly span?: Span,
    /** Set where the fault is in a cell. The span is then within the cell's text. */
    readonly cell?: Cell,
  ) {
    super(message);
  }
}

/** Ends a statement that depends on a faulty one, whose fault has been reported. */
export class AlreadyReported extends Error {}

/** Ends the whole expansion. */
export class TooLarge extends RuleError {}

export function fail(message: string, at?: Term): never {
  throw new RuleError(message, at && spanOf(at));
}

/** The nearest of the known names, or else a list of them. */
export function nearest(word: string, known: readonly string[], plural: string): string {
  return didYouMean(word, known) || (known.length > 0 ? ` ${plural} are ${listed(known, 8)}.` : '');
}
