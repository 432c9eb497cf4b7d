import { isBestReply, movesOf } from './equilibria';
import { firmOf } from './firm';
import { above, below, bestBy, crossing, sumOf } from './numerics';
import { costOver } from './stage';
import { MARGINS, patternsOf, repliesTo, SAME_OUTPUT, sharedByRoom, urge } from './stationary';

/** Outputs and totals are moved by this share to read one side of a kink. */
const SIDE = 1e-9;

/** Whether one of some groups could take over a little of another's output at no greater cost. */
export function canSwapOutput(market, groups) {
  const step = 10 * SAME_OUTPUT * market.reach;
  const canSwap = (from, to) =>
    from.output > step &&
    to.output + step < to.firm.limit &&
    to.firm.marginal(to.output + step) <= above(from.firm.marginal(from.output - step));
  return groups.some((from) => groups.some((to) => from !== to && canSwap(from, to)));
}

/** The leaders of a cartel or a plan, who commit before the shocks, as one firm. `split` gives each its part of a move. */
export function committedAsOne(market) {
  const { before } = market;
  const leaders = market.leaders();
  const rows = leaders.flatMap(({ owner }) => owner.rows);
  const costs = rows.map((row) => costOver(before.states, row));
  const joint = leaders.length === 1 ? leaders[0] : firmOf({ rows }, costs, before.reach);
  // This refuses falling marginal costs among several plants, which the joint dispatch cannot handle.
  if (leaders.length > 1) joint.replies();
  const split = (move) => {
    const outputs = joint.dispatch(move);
    const groups = leaders.map((firm) => ({
      firm,
      copies: 1,
      output: sumOf(firm.owner.rows, (row) => outputs[rows.indexOf(row)]),
    }));
    return { groups, isSplitOpen: canSwapOutput(market, groups) };
  };
  return { ...joint, split };
}

/** The moves at which a function with values in {−1, 0, 1} is 0. Bisection from either end finds both edges of a range. */
function restingPoints(urgeAt, moves) {
  const urges = moves.map((move) => urgeAt(move));
  const found = moves.filter((_, k) => urges[k] === 0);
  for (let k = 1; k < moves.length; k++) {
    if (Object.is(urges[k - 1], urges[k])) continue;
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
  return found;
}

/** One leader's urge at a move, given its margins on either side. */
function alone(firm, tolerance) {
  return (move, left, right) => ({
    urge: urge(firm, move, left, right, tolerance, SIDE),
    groups: [{ firm, copies: 1, output: move }],
    isSplitOpen: false,
  });
}

/** Several leaders, each kept to a stretch of its cost, want more or less than a move between them, or can share it. */
function together(pattern, tolerance, isWide) {
  return (move, left, right) => {
    const ranges = pattern.map(({ firm, reply }) => {
      const ends = [reply(right.level - tolerance, right.slope), reply(left.level + tolerance, left.slope)];
      return { firm, copies: 1, least: Math.min(...ends), width: Math.abs(ends[1] - ends[0]) };
    });
    const missing = move - sumOf(ranges, ({ least }) => least);
    const excess = missing - sumOf(ranges, ({ width }) => width);
    return {
      urge: missing < -SIDE * move ? 1 : excess > SIDE * move ? -1 : 0,
      groups: sharedByRoom(ranges, missing),
      isSplitOpen: ranges.filter(({ width }) => isWide(width)).length > 1,
    };
  };
}

/** The leaders' outputs that are each a best reply to the others' and to what the followers then do in each state. */
export function selfConfirmingMoves(market, replies, regime, score) {
  const leaders = market.leaders();
  const salesAfter = (move) => {
    const totals = replies(move).map((profiles) => bestBy(profiles, score)?.total);
    if (totals.includes(undefined)) return undefined;
    return market.stages.map((stage, k) => ({ stage, total: totals[k], weight: stage.probability }));
  };
  const marginOn = (side, sales) => {
    const margins = sales.map(({ stage, total }) => MARGINS[regime](stage, side(total, SIDE)));
    const mean = (key) => sumOf(sales, ({ weight }, k) => weight * margins[k][key]);
    return { level: mean('level'), slope: mean('slope') };
  };
  const tolerance = 1e-7 * market.before.priceScale;
  const isWide = (width) => width > 10 * SAME_OUTPUT * market.reach;
  const options = () => leaders.map((firm) => repliesTo(firm).map((reply) => ({ firm, reply })));
  const stances =
    leaders.length === 1
      ? [alone(leaders[0], tolerance)]
      : patternsOf(options()).map((pattern) => together(pattern, tolerance, isWide));
  return stances.flatMap((stance) => {
    const at = (move, sales = salesAfter(move)) =>
      sales && { move, sales, ...stance(move, marginOn(below, sales), marginOn(above, sales)) };
    return restingPoints((move) => at(move)?.urge ?? NaN, movesOf(market, leaders))
      .map((move) => at(move))
      .filter(({ groups, sales }) => groups.every(({ firm, output }) => isBestReply(firm, output, sales, regime)));
  });
}
