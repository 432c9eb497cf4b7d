import { areaTo } from './area';
import { equilibriaOf, followersIn, isBestReply, isVanishing, movesOf } from './equilibria';
import { outcomeOf } from './figures';
import { above, below, bestBy, crossing, JUST_ABOVE_ZERO, peaks, sumOf } from './numerics';
import { MARGINS, SAME_OUTPUT, stationaryProfiles, urge } from './stationary';

/** Values of a joint aim within this share of the market's revenue tie. */
const SAME_VALUE = 1e-9;
/** A step in the leader's move, as a share of the reach, over which only a level aim loses nothing. */
const PLATEAU_STEP = 1e-3;

/**
 * Each search returns `outcomes`, all equally right, and `isOpen` if others lie between or beside them.
 * No outcomes means that the benchmark does not exist.
 */
const NONE = { outcomes: [], isOpen: false };

const isCommitted = (market) => market.isObserved && market.leader();
const withMove = (market, profiles, move) =>
  outcomeOf(market, profiles, isCommitted(market) ? [{ firm: market.leader(), copies: 1, output: move }] : []);
const choosersIn = (market, stage) => (isCommitted(market) ? followersIn(stage) : stage.firms());
const moneyIn = (stage) => (stage.priceScale * stage.reach) / 8;
const EXTREMES = [({ total }) => total, ({ total }) => -total];

/** Whether the profiles of a stage differ in total, or in any firm's output. */
export function differences(stage, profiles) {
  const outputs = ({ groups }) => groups.flatMap(({ copies, output }) => Array(copies).fill(output));
  const differ = (a, b) => Math.abs(a - b) > SAME_OUTPUT * stage.reach;
  const first = profiles.length > 1 ? outputs(profiles[0]) : [];
  return {
    inTotal: profiles.some(({ total }) => differ(total, profiles[0].total)),
    inSplit: profiles.some(
      (profile, k) => profile.isSplitOpen || (k > 0 && outputs(profile).some((q, j) => differ(q, first[j]))),
    ),
  };
}

/** With one stage each profile is an outcome. With more, the greatest totals and the least stand for every mixture. */
function selections(market, choices, move) {
  if (choices.some((profiles) => profiles.length === 0)) return NONE;
  if (!market.isObserved) return { outcomes: choices[0].map((one) => withMove(market, [one], move)), isOpen: false };
  const open = choices.map((profiles, k) => differences(market.stages[k], profiles));
  const pick = (score) => choices.map((profiles, k) => ({ ...bestBy(profiles, score), isSplitOpen: open[k].inSplit }));
  return {
    outcomes: EXTREMES.map((score) => withMove(market, pick(score), move)),
    isOpen: open.some(({ inTotal }) => inTotal),
  };
}

const merged = (searches) => ({
  outcomes: searches.flatMap(({ outcomes }) => outcomes),
  isOpen: searches.some(({ isOpen }) => isOpen),
});

/** The moves that are the leader's best reply to what the followers then do in each state. */
function selfConfirmingMoves(market, replies, regime, score) {
  const leader = market.leader();
  const salesAfter = (move) => {
    const totals = replies(move).map((profiles) => bestBy(profiles, score)?.total);
    if (totals.includes(undefined)) return undefined;
    return market.stages.map((stage, k) => ({ stage, total: totals[k], weight: stage.probability }));
  };
  const marginOn = (side, sales) => {
    const margins = sales.map(({ stage, total }) => MARGINS[regime](stage, side(total, 1e-9)));
    const mean = (key) => sumOf(sales, ({ weight }, k) => weight * margins[k][key]);
    return { level: mean('level'), slope: mean('slope') };
  };
  const tolerance = 1e-7 * market.before.priceScale;
  const urgeAt = (move, sales = salesAfter(move)) =>
    sales ? urge(leader, move, marginOn(below, sales), marginOn(above, sales), tolerance, 1e-9) : NaN;
  const moves = movesOf(market);
  const urges = moves.map((move) => urgeAt(move));
  const found = moves.filter((_, k) => urges[k] === 0);
  for (let k = 1; k < moves.length; k++) {
    if (Object.is(urges[k - 1], urges[k])) continue;
    // Bisection from either end finds both edges of a range of such moves.
    for (const end of [urges[k - 1], urges[k]].filter(Boolean)) {
      const probes = [];
      const side = (move) => {
        const urged = urgeAt(move);
        if (urged === 0) probes.push(move);
        return urged === end ? 1 : -1;
      };
      crossing(side, moves[k - 1], moves[k]);
      found.push(...probes.slice(-1));
    }
  }
  return found
    .map((move) => ({ move, sales: salesAfter(move) }))
    .filter(({ move, sales }) => isBestReply(leader, move, sales, regime))
    .map(({ move }) => move);
}

/** Cournot or perfect competition. Where all choose at once, a `claimed` total is tried too, as totals may form a range. */
export function rivalry(market, regime, claimed) {
  const solvers = market.stages.map((stage) => equilibriaOf(stage, choosersIn(market, stage), regime));
  const known = new Map();
  const replies = (move) =>
    known.get(move) ??
    known
      .set(
        move,
        solvers.map((solver) => solver.beside(move)),
      )
      .get(move);
  if (!market.isObserved)
    return selections(market, [[...replies(0)[0], ...(claimed ? solvers[0].withTotal(claimed) : [])]], 0);
  if (!market.leader()) return selections(market, replies(0), 0);
  const found = EXTREMES.flatMap((score, side) =>
    selfConfirmingMoves(market, replies, regime, score).map((move) => {
      const { outcomes, isOpen } = selections(market, replies(move), move);
      return { move, outcomes: [outcomes[side]], isOpen };
    }),
  );
  const { outcomes, isOpen } = merged(found);
  const isRange = found.some(({ move }) => Math.abs(move - found[0].move) > 10 * SAME_OUTPUT * market.reach);
  const hasChoice = [...known.values()].some((all) => all.some((one, k) => differences(market.stages[k], one).inTotal));
  return { outcomes, isOpen: isOpen || isRange, isPartial: hasChoice };
}

const BENEFITS = {
  cartel: (_, stage, total) => total && total * stage.net(total),
  planner: (market, { states, probability }, total) =>
    sumOf(states, (state) => state.probability * areaTo(market, state, total)) / probability,
};

/** The cartel, or the planner behind deadweight loss: the best of all stationary profiles. */
export function jointOptimum(market, regime, claimed) {
  const solvers = market.stages.map((stage) => stationaryProfiles(stage, choosersIn(market, stage), regime));
  const bestIn = (stage, profiles, move) => {
    const benefit = (total) => BENEFITS[regime](market, stage, total);
    const values = profiles.map(
      ({ total, groups }) => benefit(total) - sumOf(groups, ({ firm, copies, output }) => copies * firm.cost(output)),
    );
    const value = Math.max(...values);
    // Under inelastic demand a cartel's revenue grows without end as its output shrinks.
    const fixed = sumOf(choosersIn(market, stage), (firm) => firm.owner.count * firm.cost(0));
    const isInelastic =
      regime === 'cartel' && move === 0 && benefit(JUST_ABOVE_ZERO) > 0.999 * benefit(2 * JUST_ABOVE_ZERO);
    if (isInelastic && benefit(JUST_ABOVE_ZERO) - fixed > value + SAME_VALUE * moneyIn(stage))
      return { value: Infinity, profiles: [] };
    return { value, profiles: profiles.filter((_, k) => values[k] >= value - SAME_VALUE * moneyIn(stage)) };
  };
  const after = (move) =>
    market.stages.map((stage, k) => {
      const tried = claimed && !market.isObserved ? solvers[k].withTotal(claimed, 0) : [];
      return bestIn(stage, [...solvers[k].beside(move), ...tried], move);
    });
  const outcomesAfter = (move) =>
    selections(
      market,
      after(move).map(({ profiles }) => profiles),
      move,
    );
  if (!isCommitted(market)) return outcomesAfter(0);

  const { cost, limit } = market.leader();
  const value = (move) => sumOf(after(move), (best, k) => market.stages[k].probability * best.value) - cost(move);
  const found = peaks(value, movesOf(market), 2);
  const [best] = found;
  if (!best || best.value === Infinity) return NONE;
  const totals = after(best.at).flatMap(({ profiles }) => profiles.map(({ total }) => total));
  if (regime === 'cartel' && best.at > 0 && isVanishing(market, best.at, totals)) return NONE;
  const money = sumOf(market.stages, (stage) => stage.probability * moneyIn(stage));
  const step = PLATEAU_STEP * market.reach;
  const ties = [...found.slice(1).map(({ at }) => at), best.at - step, best.at + step].filter(
    (move) => move >= 0 && move <= limit && value(move) >= best.value - SAME_VALUE * money,
  );
  const { outcomes, isOpen } = merged([best.at, ...ties].map(outcomesAfter));
  return { outcomes, isOpen, isPartial: ties.length > 0 };
}
