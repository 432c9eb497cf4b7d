import { meanOf } from '../../reference/attitude';
import { marketFigures, overStages } from '../../reference/figures';
import { marketOf } from '../../reference/market';
import { once, sumOf } from '../../reference/numerics';
import { confirm } from '../../reference/uncertain/clearing';
import { gameOf, leadersOf } from '../../reference/uncertain/game';
import { groupOf, objectiveIn, profitsIn } from '../../reference/uncertain/play';
import { attempted, compare, compareFigures, fault, nearestIn, shown, unjudged, unrefuted } from '../verdict';
import { SEARCHED_MOVE } from '../welfare';
import { firstMoverOf, sidesOf } from './choices';
import { weighsStates } from './figures';

/** Outputs that differ by this share of the total surely differ, and those within its square surely do not. */
const DIFFERENT = 1e-3;

const outputIn = (outcome, owner) => overStages(outcome, (play) => groupOf(play, owner)?.output ?? 0);

function variantOf(scenario) {
  const market = marketOf(scenario);
  return { market, game: gameOf(market) };
}

function atMeans({ scenario, whole }) {
  const meanAt = (name) => sumOf(whole.states, ({ probability, named }) => probability * named[name]);
  const shocks = scenario.shocks.map(({ name }) => ({ name, distribution: 'empirical', values: [meanAt(name)] }));
  return variantOf({ ...scenario, shocks });
}

/** Several leaders may have several equilibria, and a kink several splits; the reference finds one. */
const unlessOneOfMany = ({ whole }, outcome, findings) =>
  findings.length > 0 &&
  (leadersOf(whole).length > 1 ? hasCorner(whole, outcome) : outcome.some((play) => play.isSplitOpen))
    ? unjudged('another market with many equilibria')
    : findings;

/** Leaders have one equilibrium where they choose outputs, and every follower responds to them smoothly. */
const hasCorner = (market, outcome) =>
  market.timing.endsWith('first') ||
  market.owners.some(({ mayStayOut }) => mayStayOut) ||
  outcome.some(
    ({ stage, groups }) =>
      stage.kinks.length > 0 ||
      groups.some(
        ({ firm, output }) =>
          !firm.owner.isLeader &&
          [0, ...firm.kinks, firm.limit].some((kink) => Math.abs(output - kink) < DIFFERENT * stage.reach),
      ),
  );

/** The move is a best one with the shocks at their means, and the loss is what it gives up here. */
function judgePlanOnMeans({ whole, game, plan, outcome, result, scales, tolerance }, means) {
  const [owner, given] = [firstMoverOf(whole), result.market.planOnMeans];
  if (!owner || !given) return owner || given ? fault('planOnMeans', given ? 'is invented' : 'is missing') : [];
  const twin = means.market.owners[owner.index];
  const best = means.game.bestReply(twin, means.game.start);
  confirm(means.market, means.game.follow(best)?.outcome);
  const stated = (played) =>
    sidesOf(played.moved(played.start, owner, given.move, given.move > 0 ? 1 : best.entered[owner.index]));
  const planned = Math.max(...stated(means.game).map((side) => means.game.valueOf(means.game.follow(side), twin)));
  if (!(planned >= best.value - tolerance * scales.money))
    return fault(
      'planOnMeans move',
      `${shown(given.move)} earns ${shown(planned)} on the means, but ${shown(best.move)} earns ${shown(best.value)}`,
    );
  const followed = stated(game).map(game.follow);
  confirm(whole, followed[0]?.outcome);
  const losses = followed.map((one) => objectiveIn(whole, outcome, owner) - game.valueOf(one, owner));
  const loss = nearestIn(losses, given.loss);
  return compare(
    'planOnMeans loss',
    given.loss,
    loss,
    tolerance * Math.max(scales.money, loss),
    `${shown(given.move)} for ${shown(plan.moves[owner.index])}`,
  );
}

function judgeOnMeans(hearing, means) {
  const { whole, plan, outcome, result, scales, tolerance } = hearing;
  const given = result.market.onMeans;
  if (!given && leadersOf(whole).length > 1) return unjudged('several leaders with no equilibrium on the means');
  const found = means.game.equilibrium();
  if (!given && !found) return unrefuted('onMeans');
  if (!given || !found) return fault('onMeans', given ? 'is invented' : 'is missing');
  const figures = marketFigures(means.market, found.outcome);
  const gaps = whole.owners.flatMap((owner) => [
    (outputIn(outcome, owner) - outputIn(found.outcome, owner)) / scales.quantity,
    whole.timing === 'all-observe' ? 0 : (plan.moves[owner.index] - found.moves[owner.index]) / scales.quantity,
    plan.entered[owner.index] - found.entered[owner.index],
  ]);
  const gap = Math.max(...gaps.map(Math.abs));
  const hasPlants = whole.owners.some(({ rows }) => rows.length > 1);
  const isWrong = given.changesDecisions ? gap < DIFFERENT ** 2 && !hasPlants : gap > DIFFERENT + 10 * tolerance;
  return unlessOneOfMany(
    hearing,
    found.outcome,
    [
      ...compareFigures('onMeans ', ['price', 'quantity'], given, figures, scales, Math.max(tolerance, SEARCHED_MOVE)),
      ...(isWrong ? fault('onMeans changesDecisions', `${given.changesDecisions}, with a gap of ${shown(gap)}`) : []),
    ].slice(0, 1),
  );
}

export function judgeMeans(hearing) {
  if (!hearing.result.market.risk) return [];
  const means = once(() => atMeans(hearing));
  return [judgePlanOnMeans, judgeOnMeans].flatMap((step) => attempted(() => step(hearing, means())));
}

function judgeNeutralTwin(hearing, owner, given, neutral) {
  const { scenario, plan, result, scales, tolerance } = hearing;
  const isNeutral = (index) => neutral.some(({ rows }) => rows.some((row) => row.index === index));
  const firms = scenario.firms.map((firm, index) => (isNeutral(index) ? { ...firm, risk: undefined } : firm));
  const { market, game } = variantOf({ ...scenario, firms });
  const found = game.equilibrium(plan);
  if (!found) return fault('caution', `${owner.name} is listed, but no set is stable if it is neutral`);
  const profit = meanOf(profitsIn(market, found.outcome, owner));
  const precision = Math.max(tolerance, SEARCHED_MOVE);
  const givenUp = given.profitIfNeutral - result.market.owners[owner.index].profit;
  return [
    ...compare('caution profitGivenUp', given.profitGivenUp, givenUp, tolerance * scales.money, owner.name),
    ...unlessOneOfMany(
      hearing,
      found.outcome,
      [
        ...compare(
          'caution quantity',
          given.quantityIfNeutral,
          outputIn(found.outcome, owner),
          precision * scales.quantity,
          owner.name,
        ),
        ...compare(
          'caution profit',
          given.profitIfNeutral,
          profit,
          precision * Math.max(scales.money, Math.abs(profit)),
          owner.name,
        ),
      ].slice(0, 1),
    ),
  ];
}

/** Each firm whose attitude bears on a choice is listed, with its figures if it were neutral. */
export function judgeCaution(hearing) {
  const { whole, result } = hearing;
  const { firms = [], allAtOnce = false } = result.market.caution ?? {};
  const cautious = whole.owners.filter((owner) => owner.risk && weighsStates(whole, owner));
  const stranger = firms.find(({ name }) => !cautious.some((owner) => owner.name === name));
  if (stranger) return fault('caution', `${stranger.name} makes no cautious choice`);
  return cautious.flatMap((owner) => {
    const given = firms.find(({ name }) => name === owner.name);
    if (given) return attempted(() => judgeNeutralTwin(hearing, owner, given, allAtOnce ? cautious : [owner]));
    if (leadersOf(whole).length > 1) return unjudged('several leaders with no equilibrium if one is neutral');
    return result.market.risk ? fault('caution', `${owner.name} is missing`) : [];
  });
}
