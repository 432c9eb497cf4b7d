import { repliesIn } from '../reference/equilibria';
import { overStages } from '../reference/figures';
import { leaderProfit, netPriceIn, ON_JUMP } from '../reference/game';
import { leaderGain } from '../reference/leaders';
import { sumOf } from '../reference/numerics';
import { compare, fault, nearestIn, shown, unjudged } from './verdict';

/** How far a jump in the leaders' profit may lie from where the reference has it. */
export const jumpDoubt = ({ market, scales, tolerance }) =>
  (market.isExact ? ON_JUMP : 3 * tolerance) * scales.quantity;

export const consumersPrice = (outcome) => overStages(outcome, ({ stage, total }) => stage.demand.value(total));

function judgeLargestTotal({ market, figures, scales, tolerance }) {
  const largest = market.isObserved ? 0 : Math.max(...repliesIn(market, 0)[0].map(({ total }) => total));
  return largest > figures.quantity + tolerance * scales.quantity
    ? fault('larger equilibrium', `the total is ${shown(figures.quantity)}, but ${shown(largest)} is one too`)
    : [];
}

function judgeLeader({ market, game, rows, outcome, committed, scales, tolerance }, leader) {
  const { name, index, mayStayOut } = leader.owner;
  const move = sumOf(leader.owner.rows, (row) => rows[row.index].quantity);
  const profit = leaderProfit(leader, move, netPriceIn(outcome));
  if (mayStayOut && move > 0 !== market.entered[index] > 0)
    return fault('leader entered', `${name} makes ${shown(move)}, and has entered: ${market.entered[index]}`);
  const best = game.bestReply(leader, Math.max(committed - move, 0));
  const lead = (best?.profit ?? -Infinity) - profit;
  if (lead > tolerance * scales.money)
    return fault(
      'leader gains',
      `${name} earns ${shown(profit)}, but ${shown(best.profit)} by making ${shown(best.move)}`,
    );
  return lead < -tolerance * scales.money ? unjudged("a move that beats the reference's best") : [];
}

/** No leader does better by any other move. With no leader, no equilibrium of those who are in has a larger total. */
export function judgeLeaders(hearing) {
  const { market, result, scales, tolerance } = hearing;
  if (!market.hasLeader) return judgeLargestTotal(hearing);
  const leaders = market.whole().leaders();
  const gain = result.market.largestLeaderGain ?? null;
  return [
    ...leaders.flatMap((leader) => judgeLeader(hearing, leader)),
    ...compare('largestLeaderGain', gain, leaders.length > 1 ? 0 : null, tolerance * scales.money),
  ];
}

/** Each of the others is an equilibrium too, has its own price, and is not the one shown. */
export function judgeOtherEquilibria(hearing) {
  const { market, game, result, scales, tolerance } = hearing;
  const leaders = market.whole().leaders();
  const here = leaders.map(({ owner }) => result.market.owners[owner.index].quantity);
  return (result.market.otherEquilibria ?? []).flatMap(({ price, outputs }) => {
    const [total, subject] = [sumOf(outputs, (q) => q), outputs.map(shown).join(', ')];
    if (outputs.every((q, k) => Math.abs(q - here[k]) <= ON_JUMP * scales.quantity))
      return fault('other equilibrium', `${subject} is the one shown`);
    const gains = leaders.map((leader, k) => leaderGain(game, leader, outputs[k], total, jumpDoubt(hearing)));
    const worst = gains.indexOf(Math.max(...gains));
    if (!(gains[worst] <= tolerance * scales.money))
      return fault('other equilibrium', `at ${subject}, ${leaders[worst]?.owner.name} gains ${shown(gains[worst])}`);
    const prices = game.outcomesAround(total, jumpDoubt(hearing)).map(consumersPrice);
    return compare('other equilibrium price', price, nearestIn(prices, price), tolerance * scales.price, subject);
  });
}
