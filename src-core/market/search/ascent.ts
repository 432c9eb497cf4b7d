import { AFTER } from '../../economics/curve';
import { STATIONARITY_TOLERANCE } from '../../smpec/certificate';
import { clamp, maxAbs } from '../../support/numbers';
import { ASIDE } from '../clearing/conditions';
import type { ProfitPoint } from '../game';
import type { BestResponse } from './best-response';

/** A neighbouring point whose move is further off than this share of the position lies across a jump. */
const NEIGHBOURING = 1e-4;
/** So does one whose profit is lower by this share of turnover, far more than any slope gives over so short a way. */
const JUMP = 1e-7;
/** Several leaders settle this near a jump or a kink, as a share of the position. A rise that ends so soon is worth nothing. */
const SHORT_OF_JUMP = 1e-7;

/** The steepest rise of the leader's objective just beside its move, relative to the terms in that slope. */
export function ascentAt({ point, range, game }: BestResponse): number {
  const { curve, position, move, value, scale, margin } = point;
  // At a move of zero the margin may be zero too, as the difference of a price and a cost that are not.
  const firstUnit = maxAbs(game.economy.leaders.map(({ cost }) => cost.marginalCost(0, AFTER)).filter(Number.isFinite));
  const size = move > 0 ? scale / move : Math.abs(margin) + firstUnit + scale / curve.top;
  const isOpen = (near: ProfitPoint): boolean =>
    near.value > value - JUMP * Math.max(scale, near.scale) && curve.isEquilibrium(near);
  const ascents = [-1, 1].map((side) => {
    const beside = position > 0 ? position * (1 + side * ASIDE) : side * ASIDE * curve.top * ASIDE;
    if (beside < range.low || beside > range.high) return 0;
    const near = curve.at(beside);
    // A leader with no capacity stays at zero.
    if (!isOpen(near) || (move === 0 && near.move === 0)) return 0;
    // On a kink of demand the leader can change its output while the total holds, so only its margin counts.
    if (Math.abs(near.move - move) > NEIGHBOURING * position && position > 0) return 0;
    const slopeOf = ({ slopeAfter, slopeBefore }: ProfitPoint): number => (side > 0 ? slopeAfter : -slopeBefore);
    const ascent = slopeOf(near) > 0 ? 1 / (1 + size / slopeOf(near)) : 0;
    if (ascent <= STATIONARITY_TOLERANCE) return ascent;
    const further = curve.at(clamp(position + side * SHORT_OF_JUMP * (position || curve.top), range.low, range.high));
    return isOpen(further) && slopeOf(further) > 0 ? ascent : 0;
  });
  return Math.max(...ascents);
}
