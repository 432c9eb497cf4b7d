import type { Timing } from '../game';
import { CurveByTotal } from './curve-by-total';
import { OutputGame } from './output-game';
import { piecewiseCurve } from './piecewise-curve';

/** The paper's timing: leaders, then followers, choose outputs before the shocks. */
export const COMMIT: Timing = {
  game: (economy, check) =>
    new OutputGame(economy, check, (game, turn) => {
      const linear = piecewiseCurve(game, turn);
      if (linear) return [linear];
      if (turn.moves.length > 1 || turn.range) return undefined;
      const { industries, breakpoints } = game.activeSetsIn(0);
      return industries.map((industry) => new CurveByTotal(game, industry, breakpoints));
    }),
};
