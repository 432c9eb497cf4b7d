import type { Timing } from '../game';
import { CurveByTotal } from './curve-by-total';
import { OutputGame } from './output-game';
import { straightCurve } from './straight-curve';

/** The paper's timing: leaders, then followers, choose outputs before the shocks. */
export const COMMIT: Timing = {
  game: (economy, scrutiny) =>
    new OutputGame(economy, scrutiny, (game, turn) => {
      const straight = straightCurve(game, turn);
      if (straight) return [straight];
      if (turn.moves.length > 1 || turn.range) return undefined;
      const { industries, landmarks } = game.patternsIn(0);
      return industries.map((industry) => new CurveByTotal(game, industry, landmarks));
    }),
};
