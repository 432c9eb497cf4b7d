import { objectiveOf, objectiveSlope } from '../attitude';
import {
  above,
  ascending,
  below,
  bestBy,
  bothSides,
  crossing,
  firstZero,
  grid,
  NUDGE,
  peaks,
  sumOf,
} from '../numerics';
import { BeyondReference } from '../states';
import { FIRST_ORDER, MARGINS, SAME_OUTPUT, sharedByCapacity, sharedByRoom, TIE } from '../stationary';

/** The least total tried, as a share of the reach: the price may be infinite at zero. */
const LEAST_TOTAL = 1e-9;
const DEVIATION_STEPS = 24;
/** A gain below this share of the stage's revenue is rounding. */
const NO_GAIN = 1e-8;
/** A leader may stop just short of where a second equilibrium appears, so a choice among several allows far less. */
const NO_GAIN_AMONG_SEVERAL = 1e-13;
/** The sides of a convex kink are read this far from it, as a share of a firm's range. */
const VALLEY = 1e-4;

export class NoEquilibrium extends BeyondReference {}

/** What a step gives, or undefined if it meets outputs that have no equilibrium. */
export function ifEquilibrium(step) {
  try {
    return step();
  } catch (error) {
    if (error instanceof NoEquilibrium) return undefined;
    throw error;
  }
}

// A seller is `{ firm, copies }`, with `forward` if it has sold any, and `risk` if that bears on this choice.

const replyTo = (firm, level, slope) =>
  firm.plants.length > 1
    ? firm.reply(level, slope)
    : firstZero((q) => level + slope * q - firm.marginal(q), 0, firm.limit, firm.kinks);

/** A seller's profit in each state of a stage, and the slope that it believes this to have, as a function of its output. */
export function prospectsOf(market, stage, { firm, forward = 0 }, total) {
  const { rows, conduct } = firm.owner;
  const states = stage.states.map(({ probability, demand, costs }) => ({
    probability: probability / stage.probability,
    net: market.received(demand.value(total)),
    fall: conduct && conduct * market.kept * demand.slope(total),
    costs: rows.map(({ index }) => costs[index]),
  }));
  return (q) => {
    const outputs = firm.dispatch(q);
    // Several plants are run on expected costs, so a cautious owner's marginal costs must be certain.
    const shared = rows.length > 1 ? firm.marginal(q) : undefined;
    return states.map(({ probability, net, fall, costs }) => ({
      probability,
      value: (q - forward && (q - forward) * net) - sumOf(costs, (cost, k) => cost.value(outputs[k])),
      slope: net + (q - forward) * fall - (shared ?? costs[0].slope(q)),
    }));
  };
}

/** The output that meets a seller's first-order condition at a total, if each unit brought in `bias` more. */
function replyOf(market, stage, regime, seller, total, bias) {
  const { firm, forward = 0, risk } = seller;
  if (risk) {
    const prospects = prospectsOf(market, stage, seller, total);
    // Far beyond the total, a variance may fall again, and no equilibrium lies there.
    const most = Math.min(firm.limit, Math.max(2 * total, 1e-3 * stage.reach));
    const margin = (q) => objectiveSlope(risk, prospects(Math.max(q, LEAST_TOTAL * total))) + bias;
    return firstZero(margin, 0, most, firm.kinks);
  }
  const { level, slope } = MARGINS[regime](stage, total);
  const fall = firm.owner.conduct && firm.owner.conduct * slope;
  return replyTo(firm, level + bias - fall * forward, fall);
}

/** On a kink of demand, a cartel's plants agree on one marginal cost within the jump of marginal revenue. */
function cartelLevel(stage, sellers, total, made) {
  const [left, right] = [below, above].map((side) => MARGINS.cartel(stage, side(total, 3 * NUDGE)).level);
  const excess = (level) => sumOf(sellers, ({ firm, copies }) => copies * replyTo(firm, level, 0)) - made;
  if (excess(right) >= 0) return right;
  return excess(left) <= 0 ? left : crossing(excess, right, left);
}

/**
 * The totals at which sellers with convex costs all meet their first-order conditions, beside a committed output.
 * It takes there to be at most one between two convex kinks of demand.
 */
function stationaryTotals(stage, valleys, committed, excess) {
  const least = Math.max(committed, LEAST_TOTAL * stage.reach);
  const edges = [least, ...bothSides(valleys).filter((total) => total > least)];
  const excesses = edges.map(excess);
  for (let step = stage.reach / 2; excesses.at(-1) < 0; step *= 2) {
    edges.push(edges.at(-1) + step);
    excesses.push(excess(edges.at(-1)));
  }
  return edges.flatMap((total, k) => {
    if (excesses[k] < 0 || excesses[k - 1] >= 0) return [];
    return k === 0 ? committed : crossing(excess, edges[k - 1], total, excesses[k - 1], excesses[k]);
  });
}

/** Who makes what of such a total. */
function sharesOf(market, stage, sellers, committed, regime, total) {
  if (total === committed)
    return { total, groups: sellers.map((seller) => ({ ...seller, output: 0 })), isSplitOpen: false };
  const tie = TIE * stage.priceScale;
  const level = regime === 'cartel' ? cartelLevel(stage, sellers, total, total - committed) : undefined;
  const ranges = sellers.map((seller) => {
    const ends = [above, below].map((side, k) =>
      level === undefined
        ? replyOf(market, stage, regime, seller, side(total, 3 * NUDGE), (k ? 3 : -3) * tie)
        : replyTo(seller.firm, level + (k ? 3 : -3) * tie, 0),
    );
    return { ...seller, least: Math.min(...ends), width: Math.abs(ends[1] - ends[0]) };
  });
  const isWide = (width) => width > SAME_OUTPUT * stage.reach;
  const missing = total - committed - sumOf(ranges, ({ copies, least }) => copies * least);
  const slack = sumOf(ranges, ({ copies, width }) => copies * width);
  const hasChoice =
    isWide(missing) && isWide(slack - missing) && ranges.filter(({ width }) => isWide(width)).length > 1;
  const isAtPrice = (cost) => Math.abs(cost - stage.net(total)) <= FIRST_ORDER * stage.priceScale;
  const ruled = hasChoice && regime === 'cournot' && sharedByCapacity(ranges, missing, isAtPrice, isWide);
  return { total, level, groups: ruled || sharedByRoom(ranges, missing), isSplitOpen: hasChoice && !ruled };
}

/**
 * The sellers' outputs beside a committed one. Where demand has no convex kink there is one candidate, and `confirm` tells
 * whether it is an equilibrium. Otherwise a cartel takes the best, and rivals the equilibrium that `suitsLeaders` or the largest.
 */
export function clear(market, stage, sellers, { committed, regime, suitsLeaders }) {
  const bias = -TIE * stage.priceScale;
  const excess = (total) =>
    total - committed - sumOf(sellers, (one) => one.copies * replyOf(market, stage, regime, one, total, bias));
  // A cartel that has sold more than it makes gains from a falling price, so any kink may be a valley to it.
  const valleys = regime === 'cartel' && stage.contracted > 0 ? stage.kinks : stage.convexKinks;
  const plays = stationaryTotals(stage, valleys, committed, excess).map((total) => ({
    ...sharesOf(market, stage, sellers, committed, regime, total),
    stage,
  }));
  if (valleys.length === 0 || regime === 'competition' || regime === 'planner') return plays[0];
  if (regime === 'cartel')
    return bestBy(
      plays,
      ({ total, groups }) =>
        (total && (total - stage.contracted) * stage.net(total)) -
        sumOf(groups, ({ firm, copies, output }) => copies * firm.cost(output)),
    );
  const [chosen, next] = (suitsLeaders ? plays : plays.toReversed()).filter((play) => isEquilibrium(market, play));
  if (next && !suitsLeaders && gainsAcrossKink(market, chosen)) return next;
  if (!chosen) throw new NoEquilibrium('no equilibrium in outputs after some move');
  return chosen;
}

/** A seller's best other output, and what its objective gains. `doubt` is how far a price taker's price may be out. */
function deviationOf(market, { stage, total }, seller, doubt = 2 * FIRST_ORDER * stage.priceScale) {
  const { firm, output, risk } = seller;
  const { conduct } = firm.owner;
  const objective = (q) => {
    const believed = Math.max(total + conduct * (q - output), conduct * q);
    const value = objectiveOf(risk, prospectsOf(market, stage, seller, believed)(q));
    return Number.isNaN(value) ? -Infinity : value - (conduct === 0 ? doubt * Math.abs(q - output) : 0);
  };
  const end = Math.min(firm.limit, stage.reach);
  // A convex kink is a valley, which may lie between two peaks in one cell.
  const valleys = stage.convexKinks
    .flatMap((kink) => [-1, 0, 1].map((side) => output + (kink - total) / conduct + side * VALLEY * end))
    .filter((q) => q > 0 && q < end);
  const points = ascending([0, ...grid(end, DEVIATION_STEPS, 1e-3), ...valleys]);
  const [best] = peaks(objective, points, 2 + stage.convexKinks.length);
  return { total: total + conduct * (best.at - output), gain: best.value - objective(output) };
}

export const gainOf = (market, play, seller, doubt) => deviationOf(market, play, seller, doubt).gain;

function gainsAcrossKink(market, play) {
  const { stage, groups } = play;
  return groups
    .map((seller) => deviationOf(market, play, seller))
    .filter(({ total }) => stage.convexKinks.some((kink) => total < kink !== play.total < kink))
    .some(({ gain }) => gain > NO_GAIN_AMONG_SEVERAL * stage.reach * stage.priceScale);
}

const isEquilibrium = (market, play) =>
  play.groups.every(
    (seller) =>
      seller.isCommitted || gainOf(market, play, seller) <= NO_GAIN * play.stage.reach * play.stage.priceScale,
  );

/** Passes on an outcome in which no seller gains by another output. Any other is beyond this reference. */
export function confirm(market, outcome) {
  if (outcome?.some((play) => !isEquilibrium(market, play)))
    throw new BeyondReference('first-order conditions that give no equilibrium');
  return outcome;
}
