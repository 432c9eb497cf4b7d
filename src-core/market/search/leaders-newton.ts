import { Matrix, solve } from 'ml-matrix';
import { allFinite, indices, maxAbs, sum } from '../../support/numbers';
import type { Game } from '../game';

const MOST_NEWTON_STEPS = 8;
/** As shares of the leaders' total: the step of a difference quotient, and a Newton step that shows convergence. */
const NUDGE = 1e-7;
const CONVERGED = 1e-11;

/** Newton's method on the first-order conditions of the leaders that are on no bound or step. Nothing if it strays. */
export function byNewton(game: Game, start: readonly number[]): number[] | undefined {
  const largest = start.map((_, leader) => game.largestMove({ leader, moves: start }));
  const free = indices(start.length).filter(
    (k) => start[k] > 0 && start[k] < largest[k] && !game.moveKinks(k).includes(start[k]),
  );
  const slopesAt = (moves: number[]): number[] =>
    free.map((leader) => game.profitCurves({ leader, moves })[0].at(moves[leader]).slopeAfter);
  const moves = [...start];
  for (let step = 0; step < MOST_NEWTON_STEPS && free.length > 0; step++) {
    const nudge = NUDGE * sum(moves);
    const slopes = slopesAt(moves);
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
