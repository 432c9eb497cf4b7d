import { Matrix, solve } from 'ml-matrix';
import { allFinite, indices, maxAbs, sum } from '../../support/numbers';
import type { Game } from '../game';

const MOST_NEWTON_STEPS = 8;
/** As shares of the leaders' total: the step of a difference quotient, and a Newton step that shows convergence. */
const NUDGE = 1e-7;
const CONVERGED = 1e-11;

/** The players' first-order conditions. */
interface Conditions {
  /** Those who are on no bound or step, and the slopes of their objectives. */
  free: readonly number[];
  slopesAt: (moves: number[]) => number[];
  largest: readonly number[];
}

/** Newton's method on the first-order conditions of the leaders that are on no bound or step. Nothing if it strays. */
export function byNewton(game: Game, start: readonly number[]): number[] | undefined {
  const largest = start.map((_, leader) => game.largestMove({ leader, moves: start }));
  const free = indices(start.length).filter(
    (k) => start[k] > 0 && start[k] < largest[k] && !game.moveKinks(k).includes(start[k]),
  );
  function slopesAt(moves: number[]): number[] {
    const subgame = game.after(moves);
    return free.map((leader) => subgame?.payoff(leader).slopeAfter ?? NaN);
  }
  return rootNear(start, { free, slopesAt, largest });
}

export function rootNear(start: readonly number[], { free, slopesAt, largest }: Conditions): number[] | undefined {
  const moves = [...start];
  for (let step = 0; step < MOST_NEWTON_STEPS && free.length > 0; step++) {
    const nudge = NUDGE * sum(moves);
    const slopes = slopesAt([...moves]);
    const columns = free.map((leader) =>
      slopesAt(moves.map((move, k) => (k === leader ? move + nudge : move))).map(
        (slope, k) => (slope - slopes[k]) / nudge,
      ),
    );
    if (!allFinite([...slopes, ...columns.flat()])) return undefined;
    const changes = solve(new Matrix(columns).transpose(), Matrix.columnVector(slopes), true).to1DArray();
    free.forEach((leader, k) => (moves[leader] -= changes[k]));
    if (!free.every((k) => moves[k] > 0 && moves[k] < largest[k])) return undefined;
    if (maxAbs(changes) <= CONVERGED * sum(moves)) return moves;
  }
  return undefined;
}
