import type { Layout } from '../../sampling/layout';
import type { Certificate } from '../../smpec/certificate';
import type { OnProgress } from '../../support/progress';
import type { Verdict } from '../best-response';
import type { Constraint } from '../model';

/** An answer on one sample. What is expensive to say about it is worked out on demand. */
export interface Equilibrium {
  /** The game's variables, and then any others of its conditions. With recourse they lie as in a `Layout` of the sample. */
  x: Float64Array;
  /** That layout, which is `layoutOf` the game and the sample. */
  layout?: Layout;
  /** The typical size of each entry of `x`. */
  sizes: ArrayLike<number>;
  /** No plan is better for the one leader. */
  isGlobal: boolean;
  certificate: () => Certificate;
  /** By player. */
  verdicts: () => Verdict[];
  /** Those of the leaders' constraints. The followers' are variables. */
  shadowPrices: ReadonlyMap<Constraint, number>;
  /** For each unit of probability, by state of the layout: those of them that hold state by state. */
  shadowPricesByState?: ReadonlyMap<Constraint, Float64Array>;
  /** False where the followers' conditions have no finite multipliers. */
  hasShadowPrices?: boolean;
  /** What keeps it from being called solved, apart from a player's gain. */
  doubts: () => string[];
  otherEquilibria: Float64Array[];
}

export interface SearchOptions {
  effort: number;
  onProgress: OnProgress;
}
