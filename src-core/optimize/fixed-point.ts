import { Matrix, solve } from 'ml-matrix';
import { maxAbs, sum } from '../support/numbers';

/** Where a round of responses has left the players. */
export interface Round {
  moves: number[];
  /** The most that any of them moved. */
  change: number;
  hasConverged: boolean;
}

/** Where the next round starts, given the last one's start and end. */
export type Acceleration = (from: number[], to: number[]) => number[];

export interface FixedPointIteration {
  /** Nothing ends the iteration. */
  round: (from: number[]) => number[] | undefined;
  accelerate: Acceleration;
  /** Moves that differ from these by no more are the same. */
  toleranceAt: (moves: number[]) => number;
  mostRounds: number;
}

interface Step {
  from: number[];
  to: number[];
}

/** Repeats a round until the moves converge or cycle. */
export function* iterate(method: FixedPointIteration, start: readonly number[]): Generator<Round> {
  const earlier = [[...start]];
  while (earlier.length <= method.mostRounds) {
    const from = earlier[earlier.length - 1];
    const moves = method.round(from);
    if (!moves) return;
    const distanceTo = (past: number[]): number => maxAbs(past.map((move, k) => move - moves[k]));
    const repeated = earlier.findLastIndex((past) => distanceTo(past) <= method.toleranceAt(moves));
    yield { moves, change: distanceTo(from), hasConverged: repeated === earlier.length - 1 };
    if (repeated >= 0) return;
    earlier.push(method.accelerate(from, moves));
  }
}

/**
 * Anderson (1965): every few rounds, jumps to where they would converge if responses were linear. It works on kinks too.
 * The jump is exact for linear responses in up to `depth` moves.
 */
export function andersonAcceleration(isAllowed: (moves: number[]) => boolean, depth = Infinity): Acceleration {
  let steps: Step[] = [];
  return (from, to) => {
    steps.push({ from, to });
    if (steps.length <= Math.min(to.length, depth) + 1) return to;
    const ahead = extrapolated(steps.slice(1));
    steps = [];
    return isAllowed(ahead) ? ahead : to;
  };
}

function extrapolated(steps: Step[]): number[] {
  const last = steps[steps.length - 1];
  const changeOf = ({ from, to }: Step): number[] => to.map((move, k) => move - from[k]);
  const differences = steps.slice(0, -1).map((step) => changeOf(step).map((change, k) => change - changeOf(last)[k]));
  const shares = solve(new Matrix(differences).transpose(), Matrix.columnVector(changeOf(last)), true).to1DArray();
  return last.to.map((move, k) => move - sum(shares.map((share, j) => share * (steps[j].to[k] - move))));
}
