import { deviationGain } from './deviation';
import { ascending, bestBy, grid, once, peaks, sumOf } from './numerics';
import { FIRST_ORDER, stationaryProfiles } from './stationary';

/** A gain below this share of the market's revenue is rounding. */
const NO_GAIN = 3e-9;
const MOVE_STEPS = 64;
/** The least move tried, as a share of the range. A best move down there means that profit rises all the way to zero. */
const LEAST_MOVE = 1e-7;

export const CONDUCT = { cournot: 1, competition: 0 };
export const followersIn = (stage) => stage.firms().filter((firm) => !firm.owner.isLeader);

export function isBestReply(firm, output, sales, regime) {
  const revenue = sumOf(sales, ({ stage, total, weight }) => weight * total * stage.priceScale);
  const floor = 1e-3 * sumOf(sales, ({ stage, weight }) => weight * stage.reach * stage.priceScale);
  const price = sumOf(sales, ({ stage, total, weight }) => weight * (stage.priceScale + Math.abs(stage.net(total))));
  const doubt = CONDUCT[regime] === 0 ? 2 * FIRST_ORDER * price : 0;
  return deviationGain(firm, output, sales, CONDUCT[regime], doubt) <= NO_GAIN * (revenue + floor);
}

/** The stationary profiles from which no firm gains by any other output. */
export function equilibriaOf(stage, firms, regime) {
  const { beside, withTotal } = stationaryProfiles(stage, firms, regime);
  const holds = ({ total, groups }) =>
    groups.every(({ firm, output }) => isBestReply(firm, output, [{ stage, total, weight: 1 }], regime));
  return {
    beside: (committed) => beside(committed).filter(holds),
    withTotal: (total) => withTotal(total, 0).filter(holds),
  };
}

/** The outputs at which a search over the leader's move starts. */
export function movesOf(market) {
  const { limit, kinks } = market.leader();
  const end = Math.min(limit, 0.95 * market.reach);
  return ascending([0, ...grid(end, MOVE_STEPS, LEAST_MOVE), ...kinks.filter((kink) => kink < end)]);
}

/** With an infinite price at zero, a best move that is all but zero is a supremum that no output attains. */
export const isVanishing = (market, move, totals) =>
  !Number.isFinite(market.before.net(0)) &&
  move < 100 * LEAST_MOVE * market.reach &&
  totals.some((total) => total < 1e3 * LEAST_MOVE * market.reach);

/** The followers' equilibria in each stage after a move, and what the leader earns from the best of them. */
export function gameOf(market) {
  const solvers = once(() => market.stages.map((stage) => equilibriaOf(stage, followersIn(stage), 'cournot')));
  const replies = (move) => solvers().map((solver) => solver.beside(move));
  const revenue = (move) =>
    sumOf(replies(move), (profiles, k) => {
      const stage = market.stages[k];
      const best = bestBy(profiles, ({ total }) => -total);
      return best ? stage.probability * (move && move * stage.net(best.total)) : -Infinity;
    });
  const profit = (move) => revenue(move) - market.leader().cost(move);
  const bestMove = () => {
    const [best] = peaks(profit, movesOf(market));
    if (!best) return undefined;
    const totals = replies(best.at).flatMap((profiles) => profiles.map(({ total }) => total));
    return { move: best.at, profit: best.value, isAttained: !isVanishing(market, best.at, totals) };
  };
  return { replies, revenue, profit, bestMove: once(bestMove) };
}
