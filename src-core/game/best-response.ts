import type { Sample } from '../sampling/sample';
import type { BestResponseCheck } from './result';

/** What a player could do, with all other variables held. */
export interface Verdict {
  /** In its objective's units, and never negative. */
  gain: number;
  /**
   * Set where the gain is more than rounding: the whole point, with the player's better choices. It is also set, with a
   * gain of zero, where the point breaks the player's constraints or gives its objective no finite value.
   */
  deviation?: Float64Array;
  check: BestResponseCheck;
}

export interface Checker {
  /** For all values of the other variables within their bounds. */
  isConvex: (player: number) => boolean;
  /** In its own variables, so that its best response must meet its first-order conditions. */
  hasAffineConstraints: (player: number) => boolean;
  /** `sizes` are the variables' natural sizes, without which a speck of rounding beside zero can pass for a choice. */
  verdict: (sample: Sample, player: number, x: Float64Array, sizes?: ArrayLike<number>) => Verdict;
  /** By player, with none for a leader. */
  verdicts: (sample: Sample, x: Float64Array, sizes?: ArrayLike<number>) => (Verdict | undefined)[];
  /** Whether every follower keeps its choice. `known` is another equilibrium. */
  isKept: (sample: Sample, x: Float64Array, sizes: ArrayLike<number>, known: Float64Array) => boolean;
}
