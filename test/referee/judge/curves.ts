import { movesOf } from '../reference/equilibria';
import { hasFallingCost } from '../reference/firm';
import { leaderProfit, netPriceIn } from '../reference/game';
import { leaderGain } from '../reference/leaders';
import { consumersPrice, jumpDoubt } from './leaders';
import { compare, fault, nearestIn, shown, unjudged } from './verdict';

/** A curve is read at this many points, evenly spread, and on both sides of each jump. */
export const POINTS_READ = { cheap: 16, searched: 4 };
/** A chart of continuous shocks may rest on fewer points than the answer, so its figures have this much more room. */
const CHART_SAMPLING = 10;
/** A chart's point is right to this share of its scale, far below a pixel. */
const CHART_ERROR = 2e-5;

export const chartTolerance = ({ market, tolerance }) => (market.isExact ? CHART_ERROR : CHART_SAMPLING * tolerance);

export function pointsRead(points, count) {
  const stride = Math.ceil(points.length / count);
  return points.filter((point, k) => k % stride === stride >> 1 || point.afterJump || points[k + 1]?.afterJump);
}

/** Such a count has an equilibrium for each of several numbers producing, and a chart may follow any of them. */
const hasScaleEconomies = ({ owner, plants }) => owner.count > 1 && plants.some(hasFallingCost);

/** A point of a curve along the leaders' total agrees with some outcome there. The first that does not says enough. */
function judgeAlongTotal(hearing, kind, points, key, figureOf, scale) {
  const { market, game, tolerance } = hearing;
  const end = movesOf(market, market.whole().leaders()).at(-1);
  return pointsRead(points, POINTS_READ.cheap)
    .filter(({ output }) => output <= end && Number.isFinite(market.before.net(output)))
    .flatMap((point) => {
      // The set is worked out at the point too, in case it holds on a piece too narrow to have been found.
      const here = game.outcomeWith(game.entryAt(point.output), point.output);
      const outcomes = [...game.outcomesAround(point.output, jumpDoubt(hearing)), here].filter(Boolean);
      const values = outcomes.map((one) => figureOf(one, point.output));
      const expected = nearestIn(values, point[key]);
      const allowed = tolerance * Math.max(scale, Math.abs(expected));
      return compare(kind, point[key], expected, allowed, `at ${shown(point.output)}`);
    })
    .slice(0, 1);
}

function judgeReactionCurve(hearing, { leader: name, points }) {
  const { market, game, scales, tolerance } = hearing;
  const leader = market
    .whole()
    .leaders()
    .find(({ owner }) => owner.name === name);
  if (!leader) return fault('reaction curve', `${name} is no leader`);
  return pointsRead(points, POINTS_READ.searched)
    .filter(({ rival, reply }) => rival + reply <= game.totals().at(-1) && Number.isFinite(market.before.net(rival)))
    .flatMap(({ rival, reply }) => {
      // Staying out is open to a leader even where no equilibrium would follow.
      if (reply === 0 && leader.owner.mayStayOut && !(game.bestReply(leader, rival)?.profit > 0)) return [];
      const gain = reply > leader.limit ? NaN : leaderGain(game, leader, reply, rival + reply, jumpDoubt(hearing));
      return gain <= tolerance * scales.money
        ? []
        : fault(
            'reaction curve',
            `${name} makes ${shown(reply)} against ${shown(rival)}, but gains ${shown(gain)} by making ${shown(game.bestReply(leader, rival)?.move)}`,
          );
    })
    .slice(0, 1);
}

/** Leaders who make nothing have nothing to draw, and reaction curves over many states may be left out as too slow. */
function judgePresence({ market, committed }, residualDemand, reactionCurves) {
  if (committed === 0) return [];
  const hasFringe = market.owners.some(({ conduct, count }) => conduct < 1 && count > 0);
  const wanted = market.whole().leaders().length === 2 ? 2 : 0;
  return [
    ...(hasFringe && residualDemand.length === 0 ? fault('residual demand', 'is missing') : []),
    ...(market.isExact ? compare('reaction curves', reactionCurves.length, wanted, 0) : []),
  ];
}

export function judgeCurves(given) {
  const { market, result, scales } = given;
  const hearing = { ...given, tolerance: chartTolerance(given) };
  const { profit, residualDemand = [], reactionCurves = [] } = result.market.curves;
  const leaders = market.whole().leaders();
  if (leaders.length === 0) return [];
  if (market.whole().before.firms().some(hasScaleEconomies))
    return unjudged('curves beside a count with falling costs');
  // At no output, a curve may show the fixed cost of a leader that could stay out, or not.
  const ownProfit = leaders.length === 1 ? profit.filter(({ output }) => output > 0) : [];
  const profitIn = (outcome, move) => leaderProfit(leaders[0], move, netPriceIn(outcome));
  return [
    ...judgeAlongTotal(hearing, 'profit curve', ownProfit, 'profit', profitIn, scales.money),
    ...judgeAlongTotal(hearing, 'residual demand', residualDemand, 'price', consumersPrice, scales.price),
    ...judgePresence(hearing, residualDemand, reactionCurves),
    ...reactionCurves.flatMap((curve) => judgeReactionCurve(hearing, curve)),
  ];
}
