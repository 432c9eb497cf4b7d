import { areaTo } from './area';
import { committedAsOne, selfConfirmingMoves } from './commitment';
import { equilibriaOf, followersIn, isVanishing, movesOf } from './equilibria';
import { outcomeOf } from './figures';
import { bestBy, JUST_ABOVE_ZERO, peaks, sumOf } from './numerics';
import { SAME_OUTPUT, stationaryProfiles } from './stationary';

/** Values of a joint aim within this share of the market's revenue tie. */
const SAME_VALUE = 1e-9;
/** A step in the leader's move, as a share of the reach, over which only a level aim loses nothing. */
const PLATEAU_STEP = 1e-3;

/**
 * Each search returns `outcomes`, all equally right, and `isOpen` if others lie between or beside them.
 * No outcomes means that the benchmark does not exist.
 */
const NONE = { outcomes: [], isOpen: false };

const isCommitted = (market) => market.isObserved && market.leaders().length > 0;
const NO_MOVE = { groups: [], isSplitOpen: false };
const choosersIn = (market, stage) => (isCommitted(market) ? followersIn(stage) : stage.firms());
export const moneyIn = (stage) => (stage.priceScale * stage.reach) / 8;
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
function selections(market, choices, { groups, isSplitOpen } = NO_MOVE) {
  if (choices.some((profiles) => profiles.length === 0)) return NONE;
  if (!market.isObserved) return { outcomes: choices[0].map((one) => outcomeOf(market, [one])), isOpen: false };
  const open = choices.map((profiles, k) => differences(market.stages[k], profiles));
  const pick = (score) =>
    choices.map((profiles, k) => ({ ...bestBy(profiles, score), isSplitOpen: isSplitOpen || open[k].inSplit }));
  return {
    outcomes: EXTREMES.map((score) => outcomeOf(market, pick(score), groups)),
    isOpen: open.some(({ inTotal }) => inTotal),
  };
}

const merged = (searches) => ({
  outcomes: searches.flatMap(({ outcomes }) => outcomes),
  isOpen: searches.some(({ isOpen }) => isOpen),
});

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
    return selections(market, [[...replies(0)[0], ...(claimed ? solvers[0].withTotal(claimed) : [])]]);
  if (!isCommitted(market)) return selections(market, replies(0));
  const found = EXTREMES.flatMap((score, side) =>
    selfConfirmingMoves(market, replies, regime, score).map(({ move, ...committed }) => {
      const { outcomes, isOpen } = selections(market, replies(move), committed);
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
  const outcomesAfter = (move, committed?) =>
    selections(
      market,
      after(move).map(({ profiles }) => profiles),
      committed,
    );
  if (!isCommitted(market)) return outcomesAfter(0);

  const leader = committedAsOne(market);
  const { cost, limit } = leader;
  const value = (move) => sumOf(after(move), (best, k) => market.stages[k].probability * best.value) - cost(move);
  const found = peaks(value, movesOf(market, [leader]), 2);
  const [best] = found;
  if (!best || best.value === Infinity) return NONE;
  const totals = after(best.at).flatMap(({ profiles }) => profiles.map(({ total }) => total));
  if (regime === 'cartel' && best.at > 0 && isVanishing(market, best.at, totals)) return NONE;
  const money = sumOf(market.stages, (stage) => stage.probability * moneyIn(stage));
  const step = PLATEAU_STEP * market.reach;
  const ties = [...found.slice(1).map(({ at }) => at), best.at - step, best.at + step].filter(
    (move) => move >= 0 && move <= limit && value(move) >= best.value - SAME_VALUE * money,
  );
  const { outcomes, isOpen } = merged([best.at, ...ties].map((move) => outcomesAfter(move, leader.split(move))));
  return { outcomes, isOpen, isPartial: ties.length > 0 };
}
