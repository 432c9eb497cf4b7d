import type { Game, Outcome } from '../game';
import { bestMove, bestMoveNear, type BestMove } from './best-move';
import { requireBounded } from './unbounded';

/** The leaders' moves, and what follows them. */
export interface Leading {
  outcome: Outcome;
  /** One for each leader. */
  bestMoves: BestMove[];
  /** With no leader: the total of another equilibrium. */
  otherTotal?: number;
}

/** The first stage of the game, and the one place that knows how many leaders there may be. `near` is from another sample. */
export function lead(game: Game, near?: readonly BestMove[]): Leading | undefined {
  const { economy } = game;
  if (economy.leaders.length === 0) {
    const subgame = game.after([]);
    const outcome = subgame?.outcome();
    return outcome && { outcome, bestMoves: [], otherTotal: subgame?.otherTotal };
  }
  const found = near ? bestMoveNear(game, 0, [0], near[0]) : bestMove(game, 0, [0]);
  if (!found) return undefined;
  requireBounded(economy, 0, found);
  const outcome = found.point.curve.outcome(found.point);
  return outcome && { outcome, bestMoves: [found] };
}
