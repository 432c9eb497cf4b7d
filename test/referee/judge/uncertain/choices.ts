import { objectiveSlope } from '../../reference/attitude';
import { joinedBy } from '../../reference/entry';
import { ON_JUMP } from '../../reference/game';
import { above, below } from '../../reference/numerics';
import { confirm, gainOf, prospectsOf } from '../../reference/uncertain/clearing';
import { greatestMove, leadersOf, stageGameOf } from '../../reference/uncertain/game';
import { groupOf, objectiveIn } from '../../reference/uncertain/play';
import { consumersPrice } from '../leaders';
import { compare, fault, nearestIn, shown, unjudged } from '../verdict';

/** A step of this share of the total reads one side of a kink in a cautious firm's objective. */
const SIDE = 1e-7;
/** A move this much smaller, as a share of the total, earns less unless the objective is level. */
const PLATEAU_STEP = 1e-2;
const LEVEL = 1e-10;

/** The only leader, if it moves before the shocks. */
export const firstMoverOf = (market) =>
  leadersOf(market).length === 1 && market.timing !== 'all-observe' ? leadersOf(market)[0] : undefined;

/** A plan, and the same with all moves a little to either side, for one that sits on a jump. */
export const sidesOf = (plan, aside = ON_JUMP) =>
  [1, 1 - aside, 1 + aside].map((side) => ({ ...plan, moves: plan.moves.map((move) => side * move) }));

/** No committed follower gains by any other output. A small miss costs only its square, so the margin is checked as well. */
export function judgeCommittedFollowers({ whole, outcome: [play], scales, tolerance }) {
  if (whole.timing !== 'commit') return [];
  return play.groups
    .filter(({ firm }) => !firm.owner.isLeader)
    .flatMap((seller) => {
      const { firm, output, risk } = seller;
      const subject = `${firm.owner.name} at ${shown(output)}`;
      const gain = gainOf(whole, play, seller, tolerance * scales.price);
      if (!(gain <= tolerance * scales.money)) return fault('follower gains', `${subject} could gain ${shown(gain)}`);
      const margin = (step) =>
        objectiveSlope(
          risk,
          prospectsOf(whole, play.stage, seller, play.total + firm.owner.conduct * step)(output + step),
        );
      const [step, allowed] = [SIDE * scales.quantity, 5 * tolerance * scales.price];
      if (output + step < firm.limit && margin(step) > allowed)
        return fault('follower gains', `${subject} gains by a little more`);
      return output > step && margin(-step) < -allowed
        ? fault('follower gains', `${subject} gains by a little less`)
        : [];
    });
}

function judgeLead({ scales, tolerance }, subject, value, best, kind = 'leader gains') {
  const allowed = tolerance * Math.max(scales.money, Math.abs(value));
  if (best.value - value > allowed)
    return fault(kind, `${subject} has ${shown(value)}, but ${shown(best.value)} by a move of ${shown(best.move)}`);
  return best.value - value < -allowed ? unjudged("a move that beats the reference's best") : [];
}

function judgeLeadersInStates(hearing) {
  const { whole, plan, outcome } = hearing;
  return outcome.flatMap((play, k) => {
    const game = stageGameOf(whole, play.stage, plan.entered);
    const moves = whole.owners.map((owner) => (owner.isLeader ? (groupOf(play, owner)?.output ?? 0) : 0));
    return leadersOf(whole)
      .filter(({ index }) => plan.entered[index] > 0)
      .flatMap((owner) =>
        judgeLead(hearing, `In state ${k}, ${owner.name}`, game.profit(owner, moves), game.bestReply(owner, moves)),
      );
  });
}

/** Of moves that earn the same, a single leader makes the smallest. */
function judgeSmallest({ whole, game, plan, scales }, owner, value) {
  const smaller = plan.moves[owner.index] - PLATEAU_STEP * scales.quantity;
  if (smaller < 0 || leadersOf(whole).length > 1 || !whole.isExact) return [];
  const there = game.valueOf(game.follow(game.moved(plan, owner, smaller)), owner);
  return Math.abs(there - value) <= LEVEL * scales.money ? fault('leader tie', `${shown(smaller)} earns the same`) : [];
}

/** No leader does better by any other move, or by staying out. */
export function judgeLeaders(hearing) {
  const { whole, game, plan, outcome } = hearing;
  if (whole.timing === 'all-observe') return judgeLeadersInStates(hearing);
  return leadersOf(whole).flatMap((owner) => {
    const [move, value] = [plan.moves[owner.index], objectiveIn(whole, outcome, owner)];
    if (!(move >= 0) || (whole.timing === 'capacity-first' && below(move) > above(greatestMove(whole, owner))))
      return fault('bounds', `${owner.name} has a move of ${shown(move)}`);
    const best = game.bestReply(owner, plan);
    const findings = judgeLead(hearing, `${owner.name} at ${shown(move)}`, value, best);
    if (findings.length > 0) confirm(whole, game.follow(best)?.outcome);
    return [...findings, ...judgeSmallest(hearing, owner, value)];
  });
}

/** Each of the others is an equilibrium too, and has its own price. */
export function judgeOtherEquilibria(hearing) {
  const { whole, game, plan, result, scales, tolerance } = hearing;
  const leaders = leadersOf(whole);
  const others = whole.timing === 'all-observe' ? [] : (result.market.otherEquilibria ?? []);
  return others.flatMap(({ price, outputs }) => {
    const stated = leaders.reduce(
      (all, owner, k) => game.moved(all, owner, outputs[k], Number(outputs[k] > 0 || !owner.mayStayOut)),
      plan,
    );
    const followed = sidesOf(stated).map(game.follow).filter(Boolean);
    const subject = outputs.map(shown).join(', ');
    const gains = leaders.flatMap((owner) => {
      const value = Math.max(...followed.map((one) => game.valueOf(one, owner)));
      return judgeLead(
        hearing,
        `at ${subject}, ${owner.name}`,
        value,
        game.bestReply(owner, stated),
        'other equilibrium',
      );
    });
    const prices = followed.map(({ outcome }) => consumersPrice(outcome));
    return [
      ...gains,
      ...compare('other equilibrium price', price, nearestIn(prices, price), tolerance * scales.price, subject),
    ];
  });
}

/** The rule chooses the reported set, here or just beside; and each candidate's objective by joining is as stated. */
export function judgeEntrants({ whole, game, plan, result, scales, tolerance }) {
  if (game.candidates.length === 0) return [];
  if (whole.timing === 'all-observe' && leadersOf(whole).length > 1)
    return unjudged('entry before several observing leaders');
  const followed = sidesOf(plan).map(game.follow);
  if (!followed.some((one) => String(one?.entered) === String(plan.entered))) {
    confirm(whole, followed[0]?.outcome);
    if (followed[0]?.outcome.some((play) => play.isSplitOpen))
      return unjudged('entry that hangs on one of many splits');
    return fault('entry set', `${plan.entered}, but the reference has ${followed[0]?.entered ?? 'no stable set'}`);
  }
  return game.candidates.flatMap((owner) => {
    const given = result.market.entry?.candidates.find(({ name }) => name === owner.name)?.profitByJoining;
    if (plan.entered[owner.index] === owner.count) return compare('entry profitByJoining', given, null, 0, owner.name);
    const joined = confirm(whole, game.outcomeOf({ ...plan, entered: joinedBy(plan.entered, owner) }));
    if (joined.some((play) => play.isSplitOpen)) return unjudged('entry that hangs on one of many splits');
    const expected = objectiveIn(whole, joined, owner);
    return compare(
      'entry profitByJoining',
      given,
      expected,
      tolerance * Math.max(scales.money, Math.abs(expected)),
      owner.name,
    );
  });
}
