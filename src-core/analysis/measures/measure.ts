import type { Declaration, Key } from '../../game/model';
import type { Labelled } from '../../outcome/figures';
import type { Answer } from '../../solve';

/** What an answer has under one name of a game or a program: a number for each member. */
export interface Quantity extends Pick<Declaration, 'kind' | 'name' | 'indexes' | 'indexNames' | 'members'> {
  label: string;
  unit?: string;
  /** Whether the rules give it a label. */
  isLabelled: boolean;
}

/**
 * A figure that a study can follow from one answer to another, which the user knows as an outcome. A kind of scenario
 * that lists its measures has sweeps, tornados, comparisons and their CSV.
 */
export interface Measure extends Labelled {
  id: string;
  of: (answer: Answer) => number | null | undefined;
  /** Its standard error, where replications ran. */
  errorOf: (answer: Answer) => number | undefined;
  /** Set for a leader's first move, where that is no output: what a chart of such moves is called, and the leader's row. */
  move?: { title: string; name: string; row: number };
  /** The market, the rows of firms or the route that it belongs to, by index. */
  about?: { market?: number; rows?: number[]; route?: number };
  /** In a game or a program: whose member it is. */
  member?: { quantity: Quantity; keys: readonly Key[] };
  /** Set where a sweep charts it with its like, as the prices of a network's markets. `name` is for the legend. */
  family?: { id: string; title: string; valueLabel: string; name: string };
}
