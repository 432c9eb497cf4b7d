import type { Sample } from '../../../sampling/sample';
import type { Candidate } from '../../../smpec/candidate';
import type { Variable } from '../../../smpec/program';
import type { Judgement } from '../../../smpec/solve-exact';
import type { Constraint, Game, Player } from '../../model';
import type { SearchOptions } from '../equilibrium';

export interface Context extends SearchOptions {
  game: Game;
  /** The start is the end of a search over the leader's choices. */
  isScanned?: boolean;
}

/** A leader's choice, with the followers' response to it, and the problem that it solves. */
export interface Plan {
  problem: Problem;
  /** Its objective is as minimised. */
  point: Pick<Candidate, 'x' | 'objective' | 'scale'>;
  sizes: { variables: Float64Array };
  isGlobal: boolean;
  /** Where states stand for a continuous shock, the probability of one. Each adds a small kink that the game itself lacks. */
  resolution?: number;
}

export interface ShadowPrice {
  constraint: Constraint;
  value: number;
  /** For each unit of probability, where the constraint holds state by state. */
  byState?: Float64Array;
}

/** One leader's problem, by whichever method. Each method takes a point, which holds the other leaders' choices and is the start for the rest. */
export interface Problem {
  readonly context: Context;
  readonly leader: Player;
  /** By place in a point. */
  variablesOn(sample: Sample): Variable[];
  /** The places of the leader's choices. */
  placesOn(sample: Sample): number[];
  /** The rules' own start, with the other leaders' choices from a point. */
  startAgainst(sample: Sample, x: Float64Array): Float64Array;
  /** The best that can be found. */
  search(sample: Sample, at: Float64Array): Plan;
  /** A local optimum: the one next to an earlier plan, or else the first that is found. */
  step(sample: Sample, at: Float64Array, near?: Plan): Plan;
  /** The leader's objective, as minimised. */
  costAt(sample: Sample, x: Float64Array): number;
  /** Whether a point meets the leader's constraints, by the scales of one of its plans. */
  allows(sample: Sample, x: Float64Array, plan: Plan): boolean;
  judge(plan: Plan): Judgement;
  shadowPrices(plan: Plan): ShadowPrice[];
}
