import { AFTER } from '../../economics/curve';
import { maxAbs } from '../../support/numbers';
import { ASIDE } from '../clearing/conditions';
import type { BestResponse } from './best-response';

/** A neighbouring point whose move is further off than this share of the position lies across a jump. */
const NEIGHBOURING = 1e-4;
/** So does one whose profit is lower by this share of turnover, far more than any slope gives over so short a way. */
const JUMP = 1e-7;

/** The steepest rise of the leader's objective just beside its move, relative to the terms in that slope. */
export function ascentAt({ point, range, game }: BestResponse): number {
  const { curve, position, move, value, scale, margin } = point;
  // At a move of zero the margin may be zero too, as the difference of a price and a cost that are not.
  const firstUnit = maxAbs(game.economy.leaders.map(({ cost }) => cost.marginalCost(0, AFTER)).filter(Number.isFinite));
  const size = move > 0 ? scale / move : Math.abs(margin) + firstUnit + scale / curve.top;
  const ascents = [-1, 1].map((side) => {
    const beside = position > 0 ? position * (1 + side * ASIDE) : side * ASIDE * curve.top * ASIDE;
    if (beside < range.low || beside > range.high) return 0;
    const near = curve.at(beside);
    if (!(near.value > value - JUMP * Math.max(scale, near.scale)) || !curve.isEquilibrium(near)) return 0;
    // On a kink of demand the leader can change its output while the total holds, so only its margin counts.
    if (Math.abs(near.move - move) > NEIGHBOURING * position && position > 0) return 0;
    const slope = side > 0 ? near.slopeAfter : -near.slopeBefore;
    return slope > 0 ? slope / (size + slope) : 0;
  });
  return Math.max(...ascents);
}
