import { NO_KINKS } from '../../economics/curve';
import { fallingRoot } from '../../economics/falling-root';
import { NoAnswer } from '../../support/errors';
import { clamp, dot, maxAbs, sum } from '../../support/numbers';
import { withMove } from '../game';

const MOST_ROUNDS = 40;
/** Moves have settled once a round changes them by less than this share of their sum. */
const SETTLED = 1e-9;

/**
 * Moves from zero to `tops` at which every incentive to raise one is gone; each must fall as its own move rises.
 * A round settles them in turn and then follows its own direction, without which close substitutes would crawl.
 */
export function stationaryMoves(
  marginalProfits: (moves: number[]) => number[],
  tops: readonly number[],
  start: readonly number[],
): number[] {
  let moves = start.map((move, k) => Math.min(move, tops[k]));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = [...moves];
    for (let k = 0; k < moves.length; k++)
      moves[k] = fallingRoot(
        (move) => marginalProfits(withMove({ leader: k, moves }, move))[k],
        NO_KINKS,
        tops[k],
        true,
      );
    const changes = moves.map((move, k) => move - before[k]);
    if (tops.filter((top) => top > 0).length <= 1 || maxAbs(changes) <= SETTLED * sum(moves)) return moves;
    const from = moves;
    const along = (steps: number): number[] => from.map((move, k) => clamp(move + steps * changes[k], 0, tops[k]));
    const room = Math.min(
      ...changes.map((change, k) => (change === 0 ? Infinity : ((change > 0 ? tops[k] : 0) - from[k]) / change)),
    );
    moves = along(fallingRoot((steps) => dot(marginalProfits(along(steps)), changes), NO_KINKS, room, true));
  }
  throw new NoAnswer('limit', "The leaders' moves did not settle.");
}
