import { NoAnswer } from '../../support/errors';
import { quoted } from '../../support/suggest';
import type { Economy } from '../economy';
import type { Timing } from '../game';
import { OutputGame } from './output-game';
import { piecewiseCurve } from './piecewise-curve';

/** Leaders choose outputs before the shocks, and followers choose theirs in each state. */
export const FOLLOWERS_OBSERVE: Timing = {
  game(economy, check) {
    requireOneReplyEach(economy);
    return new OutputGame(economy, check, (game, turn) => {
      const linear = piecewiseCurve(game, turn);
      return linear && [linear];
    });
  },
};

export function requireOneReplyEach({ industries, hasOneReply }: Economy): void {
  industries.forEach(({ followers }, state) => {
    const irregular =
      state > 0 && followers === industries[state - 1].followers
        ? undefined
        : followers.find((one) => !hasOneReply(one));
    if (!irregular) return;
    throw new NoAnswer(
      'limit',
      `Marginal cost falls for ${quoted(irregular.name)}, so it may have several replies in each state. Such costs can be solved only under the timing "commit".`,
    );
  });
}
