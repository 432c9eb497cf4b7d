import type { Interval } from '../../support/interval';
import type { Producer } from '../producer';

/** One leader in one state's Cournot equilibrium. */
export interface Position {
  move: number;
  producer: Producer;
  output: number;
  price: number;
  demandSlope: number;
  /** d(output)/d(price) along its own supply. */
  responsiveness: number;
}

/** A kind of move that changes how its maker will play Cournot. */
export interface Commitment {
  readonly move: 'capacity' | 'forward';
  /** The leader, as it plays after this move. */
  applied(producer: Producer, leader: number, move: number): Producer;
  largestMove(leader: number): number;
  /** No larger move can pay, to judge by the positions after the largest. */
  usefulMove(leader: number, positions: () => Position[]): number;
  kinks(leader: number): readonly number[];
  /** What one more unit of the move adds to the leader's output at a given total, and to its profit with all rivals held; and whether the move limits its output. */
  effects(leader: number, position: Position): { onOutput: number; onProfit: number; binds: boolean };
  /** Bounds on the slope of its profit from selling in a state, between two moves under linear demand. */
  slopeWithin(leader: number, a: Position, b: Position): Interval;
}
