import { NoAnswer } from '../../support/errors';
import { quoted } from '../../support/suggest';
import type { Economy } from '../economy';
import type { Timing } from '../game';
import { OutputGame } from './output-game';
import { straightCurve } from './straight-curve';

/** Leaders choose outputs before the shocks, and followers choose theirs in each state. */
export const FOLLOWERS_OBSERVE: Timing = {
  game(economy, scrutiny) {
    requireOneReplyEach(economy);
    return new OutputGame(economy, scrutiny, (game, turn) => {
      const straight = straightCurve(game, turn);
      return straight && [straight];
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
