import type { Economy } from '../economy';
import type { Game, Outcome, ProfitPoint, Summary } from '../game';
import { bestMove, bestMoveNear, type BestMove } from './best-move';
import { requireBounded } from './unbounded';

/** The leaders' moves, and what follows them. */
export interface Leading {
  summary: Summary;
  outcome: () => Outcome | undefined;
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
    return (
      outcome && {
        summary: { ...outcome, scene: economy },
        outcome: () => outcome,
        bestMoves: [],
        otherTotal: subgame?.otherTotal,
      }
    );
  }
  const found = near ? bestMoveNear(game, 0, [0], near[0]) : bestMove(game, 0, [0]);
  if (!found) return undefined;
  requireBounded(economy, 0, found);
  const summary = summaryAt(economy, found.point);
  const outcome = (): Outcome | undefined =>
    summary?.scene === economy ? summary : found.point.curve.outcome(found.point);
  return summary && { summary, outcome, bestMoves: [found] };
}

export function summaryAt(economy: Economy, point: ProfitPoint): Summary | undefined {
  const quick = point.curve.summary?.(point);
  const outcome = quick ? undefined : point.curve.outcome(point);
  return outcome ? { profile: outcome.profile, industries: outcome.industries, scene: economy } : quick;
}
