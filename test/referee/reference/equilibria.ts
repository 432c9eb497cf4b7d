import { deviationGain } from './deviation';
import { ascending, bestBy, grid, remembering, sumOf } from './numerics';
import { FIRST_ORDER, stationaryProfiles } from './stationary';

/** A gain below this share of the market's revenue is rounding. */
const NO_GAIN = 3e-9;
const MOVE_STEPS = 64;
/** The least move tried, as a share of the range. A best move down there means that profit rises all the way to zero. */
const LEAST_MOVE = 1e-7;

export const followersIn = (stage) => stage.firms().filter((firm) => !firm.owner.isLeader);

export function isBestReply(firm, output, sales, regime) {
  const revenue = sumOf(sales, ({ stage, total, weight }) => weight * total * stage.priceScale);
  const floor = 1e-3 * sumOf(sales, ({ stage, weight }) => weight * stage.reach * stage.priceScale);
  const price = sumOf(sales, ({ stage, total, weight }) => weight * (stage.priceScale + Math.abs(stage.net(total))));
  const conduct = regime === 'cournot' ? firm.owner.conduct : 0;
  const doubt = conduct === 0 ? 2 * FIRST_ORDER * price : 0;
  return deviationGain(firm, output, sales, conduct, doubt) <= NO_GAIN * (revenue + floor);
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

/** The outputs at which a search over a leader's move starts, or over the total of several. */
export function movesOf(market, leaders) {
  const [limit, kinks] = [sumOf(leaders, (leader) => leader.limit), leaders.flatMap((leader) => leader.kinks)];
  const end = Math.min(limit, 0.95 * market.reach);
  return ascending([0, ...grid(end, MOVE_STEPS, LEAST_MOVE), ...kinks.filter((kink) => kink < end)]);
}

/** With an infinite price at zero, a best move that is all but zero is a supremum that no output attains. */
export const isVanishing = (market, move, totals) =>
  !Number.isFinite(market.before.net(0)) &&
  move < 100 * LEAST_MOVE * market.reach &&
  totals.some((total) => total < 1e3 * LEAST_MOVE * market.reach);

const known = new WeakMap();

/** The followers' equilibria in each stage, after the leaders have made `move` between them. All in `market` are in. */
export function repliesIn(market, move) {
  if (!known.has(market)) {
    const solvers = market.stages.map((stage) => equilibriaOf(stage, followersIn(stage), 'cournot'));
    known.set(
      market,
      remembering((committed) => solvers.map((solver) => solver.beside(committed))),
    );
  }
  return known.get(market)(move);
}

/** The outcome that counts, if each stage has one: that which suits the leaders, or with none the largest. */
export function outcomeAfter(market, move) {
  const score = ({ total }) => (market.hasLeader ? -total : total);
  const chosen = repliesIn(market, move).map((profiles) => bestBy(profiles, score));
  return chosen.includes(undefined) ? undefined : chosen.map((profile, k) => ({ ...profile, stage: market.stages[k] }));
}
