import { objectiveSlope } from '../attitude';
import { canSwapOutput } from '../commitment';
import { chosenSet, entrySets } from '../entry';
import { byState, marketFigures } from '../figures';
import { above, below, crossing, remembering, sumOf } from '../numerics';
import { BeyondReference } from '../states';
import { MARGINS } from '../stationary';
import { confirm } from './clearing';
import { earnedIn, greatestMove, leadersOf } from './game';
import { builtRow, groupOf, objectiveIn, outcomeAfter, profitsIn, strikeOf } from './play';

/** A move or an output is shifted by this share to read one side of a kink. */
const SIDE = 1e-8;
/** The least move tried, as a share of the range. */
const LEAST_MOVE = 1e-8;
/** Each leader's search runs within the last one's, so the work is a power of their number. */
const MOST_NESTED = 2;
/** Values of two sets within this share of each other tie. */
const SAME_VALUE = 1e-7;

/** What a group believes that one more unit sold in a state brings in. */
export function worthIn(market, { demand }, { total, level }, { firm, output, forward = 0 }, regime = 'cournot') {
  if (level !== undefined) return level;
  const view = {
    demand,
    contracted: market.contracted,
    net: (x) => market.received(demand.value(x)),
    netSlope: (x) => market.kept * demand.slope(x),
  };
  const margin = MARGINS[regime](view, above(total, SIDE));
  return margin.level + firm.owner.conduct * margin.slope * (output - forward);
}

/** What one more unit of a plant adds in a state, if it is run: it is `sold`, or replaces the dearest of a sister plant. */
export function unitValue(state, play, { firm, outputs }, k, sold) {
  const marginal = (j, side) => state.costs[firm.owner.rows[j].index].slope(side(outputs[j], SIDE));
  const replaced = outputs.map((q, j) => (j !== k && q > 1e-9 * play.total ? marginal(j, below) : -Infinity));
  return Math.max(sold, ...replaced) - marginal(k, above);
}

/** The slope of a leader's objective in its move, if it counts on no reaction. */
function openLoopMargin(market, outcome, owner, regime) {
  const slopes = byState(outcome, (state, play) => {
    const group = groupOf(play, owner);
    const sold = worthIn(market, state, play, group, regime);
    if (market.timing !== 'capacity-first')
      return (
        sold -
        (owner.rows.length > 1
          ? group.firm.marginal(group.output)
          : state.costs[owner.rows[0].index].slope(group.output))
      );
    const built = builtRow(owner);
    const k = owner.rows.findIndex(({ index }) => index === built.index);
    const isFull = group.outputs[k] >= below(group.firm.plants[k].row.capacity, 100 * SIDE);
    return (isFull ? Math.max(unitValue(state, play, group, k, sold), 0) : 0) - built.capacityCost;
  });
  const lottery = profitsIn(market, outcome, owner).map((one, k) => ({ ...one, slope: slopes[k].value }));
  return objectiveSlope(regime === 'cournot' ? owner.risk : undefined, lottery);
}

/**
 * Moves at which each of some leaders has a margin of zero, or is at an end of its range. Where the last one's margin
 * jumps past zero, the others' `margins` are those of the same mixture of its two sides.
 */
function balanced(market, [owner, ...rest], moves, marginsAt) {
  if (!owner) return { moves, margins: marginsAt(moves) };
  const at = (move) => balanced(market, rest, moves.with(owner.index, move), marginsAt);
  const own = ({ margins }) => margins[owner.index];
  const end = greatestMove(market, owner);
  const least = Math.min(LEAST_MOVE * Math.max(end, market.reach / 2), end / 2);
  const [first, last] = [least, below(end, SIDE)].map(at);
  if (!(own(first) > 0)) return first;
  if (own(last) >= 0) return last;
  const move = crossing((x) => own(at(x)), least, below(end, SIDE), own(first), own(last));
  const [left, right] = [below, above].map((side) => at(side(move, 1000 * SIDE)));
  const part = own(left) > own(right) ? Math.min(Math.max(own(left) / (own(left) - own(right)), 0), 1) : 0.5;
  const mix = (key, share) => left[key].map((value, k) => value + share * (right[key][k] - value));
  return { moves: mix('moves', 0.5), margins: mix('margins', part) };
}

/** A regime's outcome with a given set of firms. */
function outcomeUnder(market, regime, entered) {
  const none = market.owners.map(() => 0);
  const leaders = leadersOf(market).filter(({ index }) => entered[index] > 0);
  if (market.timing !== 'capacity-first' && market.timing !== 'followers-observe')
    return outcomeAfter(market, entered, none, { regime, joinIn: true });
  if (leaders.length > MOST_NESTED) throw new BeyondReference('benchmarks of three leaders who move first');
  const hasMarketPower = regime === 'cournot' || regime === 'cartel';
  if (leaders.length > 0 && hasMarketPower && market.before.convexKinks.length > 0)
    throw new BeyondReference('benchmarks of a first move before a convex kink');
  const marginsAt = (moves) => {
    const outcome = outcomeAfter(market, entered, moves, { regime });
    return market.owners.map((owner) => (leaders.includes(owner) ? openLoopMargin(market, outcome, owner, regime) : 0));
  };
  const outcome = outcomeAfter(market, entered, balanced(market, leaders, none, marginsAt).moves, { regime });
  const committed = outcome[0].groups.filter(({ isCommitted }) => isCommitted);
  const isTied = regime !== 'cournot' && canSwapOutput(market, committed);
  return isTied ? outcome.map((play) => ({ ...play, isSplitOpen: true })) : outcome;
}

/** For each regime, the outcomes that may stand for it: several where sets of entrants tie, or no rule picks one. */
export function benchmarksOf(market) {
  const candidates = market.owners.filter((owner) => owner.mayStayOut);
  const sets = entrySets(market, candidates).filter(
    (set) => sumOf(set, (n) => n) > 0 || Number.isFinite(market.before.net(0)),
  );
  const under = remembering((regime, entered) => outcomeUnder(market, regime, entered));
  const best = (regime, aim) => {
    const owed = (outcome) => (regime === 'cartel' && market.contracted ? market.contracted * strikeOf(outcome) : 0);
    const values = sets.map(
      (entered) => marketFigures(market.having(entered), under(regime, entered))[aim] - owed(under(regime, entered)),
    );
    const most = Math.max(...values);
    return sets.filter((_, k) => values[k] >= most - SAME_VALUE * Math.abs(most));
  };
  const breaksEven = (entered) =>
    candidates.every(
      (owner) =>
        objectiveIn(market, under('competition', entered), { ...owner, risk: undefined }) >
        -SAME_VALUE * market.reach * market.before.priceScale,
    );
  const SETS = {
    cournot: () =>
      [
        chosenSet(candidates, sets, (entered) => confirm(market, under('cournot', entered)), 0, earnedIn(market)),
      ].filter(Boolean),
    competition: () => sets.filter(breaksEven),
    cartel: () => best('cartel', 'producerSurplus'),
    planner: () => best('planner', 'welfare'),
  };
  return (regime) => ({
    outcomes: SETS[regime]().map((entered) => under(regime, entered)),
    hasEntry: candidates.length > 0,
  });
}
