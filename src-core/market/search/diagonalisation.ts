import { NO_KINKS } from '../../economics/curve';
import { fallingRoot } from '../../economics/falling-root';
import { iterate, type Acceleration, type Round } from '../../optimize/fixed-point';
import { NoAnswer } from '../../support/errors';
import { lazily } from '../../support/memo';
import { clamp, dot, indices, maxAbs, sum } from '../../support/numbers';
import { withMove, type Turn } from '../game';
import { rootNear } from './leaders-newton';

export interface Diagonalisation {
  /** A player's move against the others'. Nothing ends the iteration. */
  respond(turn: Turn): number | undefined;
  accelerate: Acceleration;
  /** Moves that differ by less than this share of their sum are the same. */
  tolerance: number;
}

const MOST_ROUNDS = 40;
/** Where responses are roots of marginal profit, as a share of the moves' sum. */
const ROOT_TOLERANCE = 1e-9;
/** A marginal profit below this share of the first unit's is rounding. */
const NO_SLOPE = 1e-12;

/** Nonlinear Gauss–Seidel: players respond in turn, beginning with `first`, until their moves converge or cycle. */
export function diagonalise(method: Diagonalisation, start: readonly number[], first = 0): Generator<Round> {
  const round = (from: number[]): number[] | undefined => responsesInTurn(method, from, first);
  const toleranceAt = (moves: number[]): number => method.tolerance * sum(moves);
  return iterate({ round, accelerate: method.accelerate, toleranceAt, mostRounds: MOST_ROUNDS }, start);
}

function responsesInTurn(method: Diagonalisation, from: number[], first: number): number[] | undefined {
  const moves = [...from];
  for (const turn of indices(moves.length)) {
    const leader = (first + turn) % moves.length;
    const move = method.respond({ leader, moves: [...moves] });
    if (move === undefined) return undefined;
    moves[leader] = move;
  }
  return moves;
}

/**
 * Moves from zero to `tops` at which no marginal profit is left, where each falls as its own move rises. Close substitutes
 * drift by equal steps, which Anderson's method cannot extrapolate, so each round ends with a line search along its change,
 * unless Newton's method finishes from there.
 */
export function stationaryMoves(marginalProfits: (moves: number[]) => number[], tops: readonly number[]): number[] {
  const method: Diagonalisation = {
    tolerance: ROOT_TOLERANCE,
    respond: (turn) =>
      fallingRoot((move) => marginalProfits(withMove(turn, move))[turn.leader], NO_KINKS, tops[turn.leader], true),
    accelerate(from, to) {
      const changes = to.map((move, k) => move - from[k]);
      const along = (steps: number): number[] => to.map((move, k) => clamp(move + steps * changes[k], 0, tops[k]));
      const rooms = changes.map((change, k) =>
        change === 0 ? Infinity : ((change > 0 ? tops[k] : 0) - to[k]) / change,
      );
      return along(
        fallingRoot((steps) => dot(marginalProfits(along(steps)), changes), NO_KINKS, Math.min(...rooms), true),
      );
    },
  };
  const hasOnePlayer = tops.filter((top) => top > 0).length <= 1;
  const nothing = tops.map(() => 0);
  const scale = lazily(() => maxAbs(marginalProfits(nothing).filter(Number.isFinite)));
  function byNewton(start: number[]): number[] | undefined {
    const free = indices(tops.length).filter((k) => start[k] > 0 && start[k] < tops[k]);
    const slopesAt = (moves: number[]): number[] => marginalProfits(moves).filter((_, k) => free.includes(k));
    const root = free.length > 0 ? rootNear(start, { free, slopesAt, largest: tops }) : start;
    // Newton's method also halts where slopes are level, and pays no heed to those on a bound.
    const isContent = (slope: number, k: number): boolean =>
      free.includes(k)
        ? Math.abs(slope) <= NO_SLOPE * scale()
        : tops[k] === 0 || (start[k] === 0 ? slope <= 0 : slope >= 0);
    return root && marginalProfits(root).every(isContent) ? root : undefined;
  }
  for (const { moves, hasConverged } of diagonalise(method, nothing)) {
    const root = hasConverged || hasOnePlayer ? moves : byNewton(moves);
    if (root) return root;
  }
  throw new NoAnswer('limit', "The leaders' moves did not settle.");
}
