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
