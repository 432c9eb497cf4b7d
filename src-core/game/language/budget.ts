import { tooManyOperations, type Graph } from '../../formula/graph';
import type { Span } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { counted } from '../../support/numerals';
import { TooLarge } from './faults';

/** A term's growth is projected once it has been written so often, and has taken this share of the limit on operations. */
const TRIAL = { repeats: 1000, share: 0.1 };

/**
 * Counts the steps of an expansion: each row that an index visits, and each name, number and operation that is written
 * out. It also knows how often the work in hand will be repeated, so most excesses are refused at their first step.
 */
export class Budget {
  private spent = 0;
  private times = 1;
  private readonly growth = new Map<object, { repeats: number; operations: number }>();
  private charged = 0;

  /** How often the work in hand is done in all, as far as that is known. */
  get repeats(): number {
    return this.times;
  }

  spend(steps: number, at?: Span): void {
    this.spent += steps;
    if (this.spent > LIMITS.expansionSteps) throw excess(at);
  }

  /** For steps that every repeat will take. */
  foresee(steps: number, at?: Span): void {
    if (steps * this.times > LIMITS.expansionSteps) throw excess(at);
  }

  /** Equal formulas are one node, so only writing a term out shows what it adds to the graph. Terms within it count apart. */
  writing<Result>(term: object, graph: Graph, write: () => Result): Result {
    const before = graph.operations - this.charged;
    const result = write();
    const added = graph.operations - this.charged - before;
    this.charged += added;
    let own = this.growth.get(term);
    if (!own) this.growth.set(term, (own = { repeats: 0, operations: 0 }));
    own.operations += added;
    const isTried = ++own.repeats >= TRIAL.repeats && own.operations >= TRIAL.share * LIMITS.operations;
    if (isTried && (own.operations / own.repeats) * this.times > LIMITS.operations) throw tooManyOperations();
    return result;
  }

  repeating<Result>(times: number, work: () => Result): Result {
    const before = this.times;
    this.times = times;
    try {
      return work();
    } finally {
      this.times = before;
    }
  }
}

function excess(at?: Span): TooLarge {
  return new TooLarge(
    `Writing this out would pass the limit of ${counted(LIMITS.expansionSteps)} terms and rows visited. Pick rows by an equality such as p.owner = o, or build a running total on the one before it, as in total[t - 1] + q[t].`,
    at,
  );
}
