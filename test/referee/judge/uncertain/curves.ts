import { meanOf, objectiveOf, shortfallOf, varianceOf } from '../../reference/attitude';
import { byState } from '../../reference/figures';
import { bestBy, sumOf } from '../../reference/numerics';
import { confirm } from '../../reference/uncertain/clearing';
import { profitsIn } from '../../reference/uncertain/play';
import { CHART_ERROR, POINTS_READ, pointsRead } from '../curves';
import { compare, fault, shown } from '../verdict';
import { firstMoverOf, sidesOf } from './choices';

/** A point of a curve along a single leader's move agrees with the reference, on one side if it is on a jump. */
function judgeAlongMove({ whole, game, plan, scales }, kind, points, figuresOf) {
  const owner = firstMoverOf(whole);
  return pointsRead(points, POINTS_READ.cheap)
    .filter(({ move }) => move > 0 && move <= whole.reach)
    .flatMap((point) => {
      const outcomes = sidesOf(game.moved(plan, owner, point.move)).flatMap((side) =>
        game.follow(side) ? [game.follow(side).outcome] : [],
      );
      if (outcomes.length === 0) return fault(kind, `no set is stable at ${shown(point.move)}`);
      const findingsIn = (outcome) =>
        Object.entries<number>(figuresOf(profitsIn(whole, outcome, owner))).flatMap(([key, value]) =>
          compare(
            kind,
            point[key],
            value,
            CHART_ERROR * Math.max(scales.money, Math.abs(value)),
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
  if (!owner || !hearing.whole.isExact) return [];
  const points = hearing.result.market.curves.profit.map((point) => ({ ...point, move: point.output }));
  return judgeAlongMove(hearing, 'profit curve', points, (profits) => ({ profit: objectiveOf(owner.risk, profits) }));
}

export function judgeFrontier(hearing) {
  const { whole, plan, result, scales, tolerance } = hearing;
  const [owner, { frontier }] = [firstMoverOf(whole), result.market.curves];
  if (!owner?.risk) return frontier ? fault('frontier', 'is drawn for no cautious leader') : [];
  if (plan.entered[owner.index] === 0 || !whole.isExact) return [];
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
