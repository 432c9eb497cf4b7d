import { numberIn } from '../../reference/entry';
import { confirm } from '../../reference/uncertain/clearing';
import { gameOf, greatestMove } from '../../reference/uncertain/game';
import { objectiveIn } from '../../reference/uncertain/play';
import { compare, fault, nearestIn, shown, unjudged } from '../verdict';
import { SEARCHED_MOVE } from '../welfare';
import { firstMoverOf, sidesOf } from './choices';

/** Moves below a limit output at which some candidate must still be in. */
const LIMIT_STEPS = 12;

const keepsAllOut = (game, entered) => Boolean(entered) && numberIn(entered, game.candidates) === 0;
const enteredAfter = ({ game, plan }, owner, move) => game.follow(game.moved(plan, owner, Math.max(move, 0)))?.entered;

function judgeLimitOutput(hearing, owner, { limitOutput }) {
  const { whole, game, scales, tolerance } = hearing;
  const step = tolerance * Math.max(scales.quantity, limitOutput);
  const end = Math.min(limitOutput === null ? Infinity : limitOutput - step, greatestMove(whole, owner));
  const keepsOut = (move) => keepsAllOut(game, enteredAfter(hearing, owner, move));
  const smaller = Array.from({ length: end > 0 ? LIMIT_STEPS + 1 : 0 }, (_, k) => (end * k) / LIMIT_STEPS).find(
    keepsOut,
  );
  if (smaller !== undefined) return fault('entry limitOutput', `${shown(limitOutput)}, but ${shown(smaller)} will do`);
  return limitOutput === null || keepsOut(limitOutput + step)
    ? []
    : fault('entry limitOutput', `some are in after ${shown(limitOutput)}`);
}

/** A stated plan earns what it says, and no other of its kind earns more. */
function judgePlan({ whole, plan, scales, tolerance }, game, owner, key, given, isAllowed) {
  const best = game.bestReply(owner, plan, isAllowed);
  confirm(whole, game.follow(best)?.outcome);
  if (!given) return best.value > -Infinity ? fault(`entry ${key}`, `is missing, but ${shown(best.move)} is one`) : [];
  const allowed = tolerance * Math.max(scales.money, Math.abs(given.profit));
  if (best.value > given.profit + allowed)
    return fault(`entry ${key}`, `${shown(given.profit)}, but ${shown(best.value)} by a move of ${shown(best.move)}`);
  const earned = sidesOf(game.moved(plan, owner, given.output)).map((side) => game.valueOf(game.follow(side), owner));
  return compare(`entry ${key}`, given.profit, nearestIn(earned, given.profit), allowed, `at ${shown(given.output)}`);
}

/** A candidate is deterred if more of it would be in after the unthreatened move. */
function judgeDeterrence(hearing, owner, entry) {
  const { whole, game, plan, outcome, scales, tolerance } = hearing;
  const unthreatened = gameOf(whole, true);
  const move = entry.unthreatened?.output ?? unthreatened.bestReply(owner, plan).move;
  const readings = [0, -1, 1].map((side) => {
    const entered = enteredAfter(hearing, owner, move + side * SEARCHED_MOVE * scales.quantity) ?? plan.entered;
    return game.candidates.map(({ index }) => Math.max(entered[index] - plan.entered[index], 0)).join();
  });
  const given = entry.candidates.map(({ deterred }) => deterred).join();
  if (!readings.includes(given))
    return fault('entry deterred', `${given}, but the reference has ${readings[0]} at ${shown(move)}`);
  const isDeterred = entry.candidates.some(({ deterred }) => deterred > 0);
  const regime = isDeterred ? 'deterred' : keepsAllOut(game, plan.entered) ? 'blockaded' : 'accommodated';
  if (entry.regime !== regime) return fault('entry regime', `${entry.regime}, but the candidates say ${regime}`);
  if (!isDeterred) return [];
  const cost = entry.unthreatened?.profit - objectiveIn(whole, outcome, owner);
  const letsMoreIn = (entered) => game.candidates.some(({ index }) => entered[index] > plan.entered[index]);
  return [
    ...judgePlan(hearing, unthreatened, owner, 'unthreatened', entry.unthreatened, () => true),
    ...compare('entry costOfDeterrence', entry.costOfDeterrence, cost, tolerance * scales.money),
    ...judgePlan(hearing, game, owner, 'accommodating', entry.accommodating, letsMoreIn),
  ];
}

/** The figures of `market.entry` that tell what a single leader's move does to entry. */
export function judgeEntry(hearing) {
  const { whole, game, plan, result } = hearing;
  const [owner, { entry }] = [firstMoverOf(whole), result.market];
  if (!entry !== (game.candidates.length === 0)) return fault('entry figures', entry ? 'invented' : 'missing');
  if (!entry || !whole.hasLeader || whole.timing === 'all-observe') return [];
  if (!owner) return unjudged('deterrence by several leaders');
  if (plan.entered[owner.index] === 0) return [];
  const isAllOut = (entered) => keepsAllOut(game, entered);
  return [
    ...judgeLimitOutput(hearing, owner, entry),
    ...judgeDeterrence(hearing, owner, entry),
    ...(isAllOut(plan.entered) ? [] : judgePlan(hearing, game, owner, 'deterring', entry.deterring, isAllOut)),
  ];
}
