import { meanOf, objectiveOf, shortfallOf, varianceOf } from '../../reference/attitude';
import { byState } from '../../reference/figures';
import { ON_JUMP } from '../../reference/game';
import { bestBy, sumOf } from '../../reference/numerics';
import { confirm } from '../../reference/uncertain/clearing';
import { greatestMove, leadersOf } from '../../reference/uncertain/game';
import { movesOutput, weighedProfitsIn } from '../../reference/uncertain/play';
import { chartTolerance, POINTS_READ, pointsRead } from '../curves';
import { consumersPrice } from '../leaders';
import { compare, fault, nearestIn, shown } from '../verdict';
import { firstMoverOf, sidesOf } from './choices';

/** A point of a curve along a single leader's move agrees with the reference, on one side if it is on a jump. */
function judgeAlongMove(hearing, kind, points, figuresOf) {
  const { whole, game, plan, scales } = hearing;
  const owner = firstMoverOf(whole);
  return pointsRead(points, POINTS_READ.cheap)
    .filter(({ move }) => move > 0 && move <= whole.reach)
    .flatMap((point) => {
      const outcomes = sidesOf(game.moved(plan, owner, point.move), (ON_JUMP * whole.reach) / point.move).flatMap(
        (side) => (game.follow(side) ? [game.follow(side).outcome] : []),
      );
      if (outcomes.length === 0) return fault(kind, `no set is stable at ${shown(point.move)}`);
      const findingsIn = (outcome) =>
        Object.entries<number>(figuresOf(weighedProfitsIn(whole, outcome, owner))).flatMap(([key, value]) =>
          compare(
            kind,
            point[key],
            value,
            chartTolerance(hearing) * Math.max(scales.money, Math.abs(value)),
            `${key} at ${shown(point.move)}`,
          ),
        );
      const findings = bestBy(outcomes.map(findingsIn), ({ length }) => -length);
      if (findings.length > 0) confirm(whole, outcomes[0]);
      return findings;
    })
    .slice(0, 1);
}

export function judgeProfitCurve(hearing) {
  const owner = firstMoverOf(hearing.whole);
  if (!owner) return [];
  const points = hearing.result.market.curves.profit.map((point) => ({ ...point, move: point.output }));
  return judgeAlongMove(hearing, 'profit curve', points, (profits) => ({ profit: objectiveOf(owner.risk, profits) }));
}

export function judgeFrontier(hearing) {
  const { whole, plan, result, scales, tolerance } = hearing;
  const [owner, { frontier }] = [firstMoverOf(whole), result.market.curves];
  if (!owner?.risk) return frontier ? fault('frontier', 'is drawn for no cautious leader') : [];
  if (plan.entered[owner.index] === 0) return [];
  if (!frontier?.some(({ move }) => Math.abs(move - plan.moves[owner.index]) <= tolerance * scales.quantity))
    return fault('frontier', "lacks the leader's own move");
  return judgeAlongMove(hearing, 'frontier', frontier, (profits) => ({
    expectedProfit: meanOf(profits),
    sd: Math.sqrt(varianceOf(profits)),
    shortfall: shortfallOf(profits, owner.risk.tail),
    objective: objectiveOf(owner.risk, profits),
  }));
}

/** Each point's price is reached with at least its chance, and passed with no more. */
export function judgeDuration({ outcome, result, scales, tolerance }) {
  const { states, curves } = result.market;
  if (!states) return [];
  const { duration = [] } = curves;
  if (duration[0]?.share !== 0 || !(Math.abs(duration.at(-1).share - 1) < 1e-9))
    return fault('duration', 'does not run from 0 to 1');
  const prices = byState(outcome, ({ demand }, { total }) => demand.value(total));
  const chanceAbove = (bound) => sumOf(prices, ({ probability, value }) => (value > bound ? probability : 0));
  const allowed = tolerance * scales.price;
  const isTrue = ({ share, price }) =>
    chanceAbove(price + allowed) <= share + 1e-9 && chanceAbove(price - allowed) >= Math.max(share - 1e-9, 1e-12);
  const wrong = duration.find((point) => !isTrue(point));
  return wrong ? fault('duration', `${shown(wrong.price)} at ${shown(wrong.share)}`) : [];
}

function judgeReply(hearing, owner, other, { rival, reply }) {
  const { whole, game, scales } = hearing;
  // A move of nothing does not say whether its maker stays out.
  const ways = (plan, one, move) =>
    (move === 0 && one.mayStayOut ? [0, 1] : [1]).map((isIn) => game.moved(plan, one, move, isIn));
  const trials = ways(game.start, other, rival).map((against) => {
    const best = game.bestReply(owner, against);
    const stated = ways(against, owner, reply).flatMap((one) => sidesOf(one));
    const earned = stated.map((side) => (side.entered[owner.index] ? game.valueOf(game.follow(side), owner) : 0));
    return { best, gain: best.value - Math.max(...earned) };
  });
  const { best, gain } = bestBy(trials, (trial) => -trial.gain);
  if (gain <= chartTolerance(hearing) * Math.max(scales.money, Math.abs(best.value))) return [];
  confirm(whole, game.follow(best)?.outcome);
  return fault(
    'reaction curve',
    `${owner.name} moves ${shown(reply)} against ${shown(rival)}, but gains ${shown(gain)} by ${shown(best.move)}`,
  );
}

/** Two leaders who move before the shocks each have a curve of best moves. Over many states it may be left out as too slow. */
export function judgeReactionCurves(hearing) {
  const { whole, plan, result } = hearing;
  const [leaders, { reactionCurves = [] }] = [leadersOf(whole), result.market.curves];
  const wanted = leaders.length === 2 && whole.timing !== 'all-observe' ? leaders : [];
  if (reactionCurves.length === 0 && (!whole.isExact || plan.moves.every((move) => move === 0))) return [];
  const [drawn, named] = [reactionCurves.map(({ leader }) => leader).join(), wanted.map(({ name }) => name).join()];
  if (drawn !== named) return fault('reaction curves', `are drawn for "${drawn}", and not for "${named}"`);
  return wanted.flatMap((owner, k) =>
    pointsRead(reactionCurves[k].points, POINTS_READ.searched)
      .filter(({ rival }) => rival <= greatestMove(whole, wanted[1 - k]))
      .flatMap((point) => judgeReply(hearing, owner, wanted[1 - k], point))
      .slice(0, 1),
  );
}

/** The followers see only the leaders' total, so the first leader stands for them all. */
export function judgeResidualDemand(hearing) {
  const { whole, game, plan, result, scales } = hearing;
  const [leaders, { residualDemand = [] }] = [leadersOf(whole), result.market.curves];
  if (leaders.length === 0 || !movesOutput(whole) || whole.timing === 'all-observe')
    return residualDemand.length > 0 ? fault('residual demand', 'is drawn for no output before the shocks') : [];
  const hasFringe = whole.owners.some(({ conduct }) => conduct < 1);
  if (hasFringe && residualDemand.length === 0 && leaders.some(({ index }) => plan.moves[index] > 0))
    return fault('residual demand', 'is missing');
  return pointsRead(residualDemand, POINTS_READ.cheap)
    .filter(({ output }) => output <= whole.reach)
    .flatMap(({ output, price }) => {
      const followed = sidesOf(game.moved(game.start, leaders[0], output))
        .map(game.follow)
        .filter(Boolean);
      const expected = nearestIn(
        followed.map(({ outcome }) => consumersPrice(outcome)),
        price,
      );
      const allowed = chartTolerance(hearing) * Math.max(scales.price, Math.abs(expected));
      const findings = compare('residual demand', price, expected, allowed, `at ${shown(output)}`);
      if (findings.length > 0) confirm(whole, followed[0]?.outcome);
      return findings;
    })
    .slice(0, 1);
}
