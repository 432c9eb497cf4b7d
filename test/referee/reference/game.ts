import { chosenSet, entrySets } from './entry';
import { isVanishing, movesOf, outcomeAfter } from './equilibria';
import { overStages } from './figures';
import { ascending, bestBy, once, peaks, remembering } from './numerics';

/** A change of who is in is located to this share of the leaders' total. */
const JUMP_WIDTH = 1e-11;
/** A total within this share of a jump is on it. */
export const ON_JUMP = 1e-7;

/** What the leaders expect to receive for a unit. They avoid a move after which there is no equilibrium. */
export const netPriceIn = (outcome) =>
  outcome ? overStages(outcome, ({ stage, total }) => stage.net(total)) : -Infinity;

/** A leader that may stay out does so by making nothing. */
export function leaderProfit({ owner, cost }, move, netPrice) {
  if (netPrice === -Infinity) return -Infinity;
  return move === 0 && owner.mayStayOut ? 0 : (move && move * netPrice) - cost(move);
}

/** Splits the range of some points into pieces on which `entryAt` is the same. One within a cell can be missed. */
function piecesOf(entryAt, points) {
  const differs = (a, b) => String(entryAt(a)) !== String(entryAt(b));
  const jumpsBetween = (a, b) => {
    if (!differs(a, b)) return [];
    const middle = (a + b) / 2;
    return b - a > JUMP_WIDTH * Math.max(b, points[1])
      ? [...jumpsBetween(a, middle), ...jumpsBetween(middle, b)]
      : [[a, b]];
  };
  const jumps = points.slice(1).flatMap((point, k) => jumpsBetween(points[k], point));
  const starts = [0, ...jumps.map(([, after]) => after)];
  // Where two firms leave at one total, rounding has one go first. The sliver between them is no piece.
  return starts
    .map((from, k) => ({ from, to: jumps[k]?.[0] ?? Infinity, entered: entryAt(from) }))
    .filter(({ from, to }) => to >= from * (1 + ON_JUMP));
}

/**
 * What follows the leaders' total: entry, then the followers' outputs. With a `fixed` set there is no entry. Its range
 * falls into `pieces` with one set each, so that a leader's best is the best of its peaks on them, their ends included.
 */
export function gameOf(market, fixed?) {
  const candidates = fixed ? [] : market.owners.filter((owner) => owner.mayStayOut && !owner.isLeader);
  const withLeaders = (entered) => entered.map((count, k) => (market.owners[k].isLeader ? 1 : count));
  const sets = fixed ? [withLeaders(fixed)] : entrySets(market, candidates);
  const outcomeWith = (entered, total) => entered && outcomeAfter(market.having(withLeaders(entered)), total);
  const entryAt = remembering((total) =>
    sets.length === 1 ? sets[0] : chosenSet(candidates, sets, (entered) => outcomeWith(entered, total)),
  );
  const totals = once(() => movesOf(market, market.leaders()));
  const pieces = once(() => piecesOf(entryAt, totals()));

  /** A leader's best move against the others' total, among the moves after which an allowed set is in. */
  const bestReply = (leader, others, isAllowed = (entered) => Boolean(entered)) => {
    const moves = movesOf(market, [leader]);
    const found = pieces().flatMap(({ from, to, entered }) => {
      const [least, most] = [Math.max(from - others, 0), Math.min(to - others, moves.at(-1))];
      if (!entered || !isAllowed(entered) || least > most) return [];
      const points = ascending([least, most, ...moves.filter((move) => move > least && move < most)]);
      const profit = (move) => leaderProfit(leader, move, netPriceIn(outcomeWith(entered, others + move)));
      return peaks(profit, points).map(({ at, value }) => ({ move: at, profit: value, entered }));
    });
    const best = bestBy(found, ({ profit }) => profit);
    if (!best) return undefined;
    const reached = outcomeWith(best.entered, others + best.move).map(({ total }) => total);
    const wouldLeave = leader.owner.mayStayOut && best.profit < 0;
    return { ...best, isAttained: !wouldLeave && !isVanishing(market, best.move, reached) };
  };

  /** The outcomes that may stand for a total: on a jump, those of both sides. `doubt` is how far the jump may be out. */
  const outcomesAround = (total, doubt = ON_JUMP * total) =>
    pieces()
      .filter(({ from, to }) => from <= total + doubt && to >= total - doubt)
      .flatMap(({ entered }) => [1, 1 - ON_JUMP, 1 + ON_JUMP].map((side) => outcomeWith(entered, side * total)))
      .filter(Boolean);

  return {
    candidates,
    sets,
    outcomeWith,
    entryAt,
    totals,
    pieces,
    bestReply,
    outcomesAround,
    bestMove: once(() => bestReply(market.leaders()[0], 0)),
  };
}
