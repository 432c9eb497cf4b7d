import { pricedAt, saysEmissions } from '../../reference/carbon';
import { gameOf } from '../../reference/network/game';
import { networkOf } from '../../reference/network/network';
import { once, remembering, sumOf } from '../../reference/numerics';
import { judgeCap, judgeCarbonRows } from '../carbon';
import { attempted, EXACT, fault, shown, unjudged, unrefuted, verdictOf } from '../verdict';
import { judgeAccounts, judgeBounds } from './accounts';
import { describePlan, followerGains, judgeFollowers, judgeLeader, judgeSelection, judgeTies } from './choices';
import { judgeFigures } from './figures';
import { totalsByStage } from './states';

/** Times that the followers' ties are broken by chance, to learn which figures are unique. */
const SHAKES = { first: 16, confirming: 200 };
/** Plans tried around the reported one, for the better side of a jump. */
const SIDES = 100;
/** Replies whose totals differ by less than this share of all sales are one equilibrium. */
const SAME_REPLY = 1e-3;

function scalesOf({ unit, before }, totals) {
  const prices = totals.map((Q, m) => Math.abs(before.demands[m].value(Math.max(Q, 0.01 * unit))));
  const [price, quantity] = [
    Math.max(...prices, 1),
    Math.max(
      sumOf(totals, (Q) => Q),
      0.1 * unit,
    ),
  ];
  return { price, quantity, money: price * quantity, hhi: 10_000, share: 1 };
}

/** A refusal is wrong if there is an equilibrium, after a best plan that neither runs off nor starves a market. */
function judgeRefusal({ network, game }, { status, message }) {
  if (status === 'bad input') return fault('refused: bad input', message);
  const best = game.best();
  if (!best)
    return status === 'unbounded' && !network.leader ? fault('refused: unbounded', 'there is no leader') : unrefuted();
  const runsOff = best.replies.some(({ totals }) =>
    network.markets.some(
      ({ reach, hasNoTop }, m) => totals[m] > 4 * reach || (hasNoTop && totals[m] > 0 && totals[m] < 1e-4 * reach),
    ),
  );
  const isEquilibrium = (outcome) =>
    outcome && game.gainFrom(outcome) <= EXACT * scalesOf(network, outcome.replies[0].totals).money;
  if (runsOff || ![best, ...game.shaken(best.plan, SHAKES.first)].some(isEquilibrium)) return unrefuted();
  return fault(
    `refused: ${status}`,
    `${network.leader ? describePlan(best) : 'there is an equilibrium'}: "${message}"`,
  );
}

function planIn({ rows, markets, leader }, { firms, owners, routes }) {
  return {
    outputs: rows.map(({ index, isLeader }) => (isLeader ? firms[index].quantity : 0)),
    sales: markets.map(({ name }) => Math.max((leader && owners[leader.index].sales[name]) ?? 0, 0)),
    flows: routes.map(({ leaderFlow, capacity }) => Math.min(leaderFlow, capacity ?? Infinity)),
  };
}

/** The stationary outcomes after the reported plan. If the leader's profit jumps there, they are those of the side it claims. */
function outcomesAfter({ network, game, result, amounts, scales, tolerance }, plan, shakes) {
  const isClaimed = (outcome) => Math.abs(outcome?.profit - result.objective) <= tolerance * scales.money;
  let first = game.unshaken(plan);
  for (let k = 0; k < SIDES && network.leader && !isClaimed(first); k++) {
    const side = game.beside(amounts);
    if (isClaimed(side) && !(side.profit < first?.profit)) first = side;
  }
  return [first, ...game.shaken(first?.plan ?? plan, shakes)].filter(Boolean);
}

/** Followers may have several equilibria, stage by stage. These outcomes keep to the replies with the reported totals. */
function likeReported({ network, game, result, scales }, outcomes) {
  const matching = totalsByStage(network, result.network).map((reported, s) =>
    outcomes
      .map(({ replies }) => replies[s])
      .filter(({ totals }) => totals.every((Q, m) => Math.abs(Q - reported[m]) <= SAME_REPLY * scales.quantity)),
  );
  const pick = (k) => matching.map((replies) => replies[k % replies.length]);
  return outcomes.map(({ plan }, k) => game.outcomeWith(plan, pick(k))).filter(Boolean);
}

function judgeOutcome(hearing, plan, shakes) {
  const { game, result, isEquilibrium } = hearing;
  const all = outcomesAfter(hearing, plan, shakes);
  const alike = likeReported(hearing, all);
  if (alike.length > 0) {
    const ofGain = isEquilibrium(alike[0]) ? [] : followerGains(result, shown(game.gainFrom(alike[0])));
    return [...ofGain, ...judgeSelection(hearing, alike[0], all), ...judgeFigures({ ...hearing, outcomes: alike })];
  }
  const others = all.filter(isEquilibrium);
  if (others.length === 0) return unjudged('figures where the reference finds no equilibrium');
  return judgeFigures({ ...hearing, outcomes: others });
}

function judgeAnswer({ network, game }, result, measures) {
  const scales = scalesOf(
    network,
    result.network.markets.map(({ quantity }) => quantity),
  );
  const plan = planIn(network, result.network);
  const { amounts, miss } = game.amountsBehind(plan);
  const isEquilibrium = (outcome) => game.gainFrom(outcome) <= EXACT * scales.money;
  const hearing = { network, game, result, amounts, scales, tolerance: EXACT, isEquilibrium, measures };
  const ofResult = [judgeBounds, judgeAccounts, judgeFollowers, judgeTies].flatMap((step) => step(hearing));
  if (miss > EXACT * scales.quantity)
    return [
      ...ofResult,
      ...fault('plan', `no shipments along chains of routes come within ${shown(miss)} of the leader's figures`),
    ];
  // A figure may come out the same in a few shakes by luck.
  const isClean = judgeOutcome(hearing, plan, SHAKES.first).length === 0;
  return [...ofResult, ...(isClean ? [] : judgeOutcome(hearing, plan, SHAKES.confirming)), ...judgeLeader(hearing)];
}

/**
 * A judge of a network's full results. With a leader it also says whether its own search came as high (`isMatched`),
 * and whether it has `beaten` a local optimum.
 */
export function networkJudgeOf(scenario) {
  const referenceOf = (priced) => {
    const network = networkOf(priced);
    return { network, game: gameOf(network) };
  };
  const [asStated, at] = [
    once(() => referenceOf(scenario)),
    remembering((price) => referenceOf(pricedAt(scenario, price))),
  ];
  const emittedAt = (price) => {
    const { network, game } = at(price);
    const best = game.best();
    return best
      ? sumOf(game.figuresOf(best).figures.firms, (row, p) => row.count * row.quantity * network.carbon.rates[p])
      : NaN;
  };
  function findingsIn(result, measures) {
    const { cap } = asStated().network.carbon;
    if (!result.network) return cap === undefined ? judgeRefusal(asStated(), result) : unrefuted();
    const reference = cap === undefined ? asStated() : at(result.network.carbonPrice);
    const scales = scalesOf(
      reference.network,
      result.network.markets.map(({ quantity }) => quantity),
    );
    return [
      ...judgeAnswer(reference, result, measures),
      ...(saysEmissions(scenario) ? judgeCarbonRows(reference.network.carbon, result.network, scales, EXACT) : []),
      ...(cap === undefined
        ? []
        : judgeCap(cap, result.network, result.warnings, emittedAt, SAME_REPLY * scales.quantity)),
    ];
  }
  return (result) => {
    const measures = {};
    const findings = attempted(() => findingsIn(result, measures));
    return { ...verdictOf(findings), ...measures };
  };
}
