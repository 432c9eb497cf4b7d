import { above, ascending, below, bothSides, crossing, firstZero, grid, NUDGE, once, sumOf, zoom } from './numerics';
import { BeyondReference } from './states';

/** Steps on which the shape of a cost is read, and on which a firm's other outputs are tried. */
const OUTPUT_STEPS = 32;
/** Marginal costs closer than this share are equal. */
const SAME_COST = 1e-12;

const falls = (from, to) => to < from - SAME_COST * Math.abs(to);
/** Where a cost is undefined, the plant cannot go. */
const orInfinite = (f) => (q) => {
  const value = f(q);
  return Number.isNaN(value) ? Infinity : value;
};

function plantOf(row, curve, reach) {
  const limit = Math.min(row.capacity, 2 * reach);
  const cost = orInfinite(curve.value);
  const hasEdge = cost(limit) === Infinity;
  const marginal = hasEdge ? (q) => (cost(q) === Infinity ? Infinity : curve.slope(q)) : curve.slope;
  return { row, limit, cost, marginal, kinks: curve.kinks(limit).filter((kink) => kink < below(limit)) };
}

/** Whether marginal cost falls anywhere below capacity, even at outputs that nobody would choose. */
export function hasFallingCost({ row, marginal, limit }) {
  const points = ascending([limit, Math.min(row.capacity, 1e3 * limit)].flatMap((end) => grid(end, OUTPUT_STEPS)));
  return points.some((q, k) => k > 0 && falls(marginal(below(points[k - 1])), marginal(below(q))));
}

/** A plant's marginal cost, if that is the same at every output; otherwise NaN. */
export const flatCostOf = ({ row, marginal, limit }) =>
  marginal(above(0)) === marginal(below(Math.min(row.capacity, 1e3 * limit))) ? marginal(above(0)) : NaN;

/** Tied plants share a load by capacity. If some have no limit, those share it equally. */
export function sharingWeight(tied) {
  const hasUnlimited = tied.some(({ row }) => row.capacity === Infinity);
  return ({ row }) => (hasUnlimited ? Number(row.capacity === Infinity) : row.capacity);
}

/** Splits a range of output into stretches on which marginal cost only falls, or never does. */
function stretchesOf({ marginal, kinks, limit }) {
  const stretches = [];
  const add = (from, to, isFalling) => {
    const last = stretches.at(-1);
    const joins = last && !last.isFalling && !isFalling && !falls(marginal(below(from)), marginal(above(from)));
    if (joins) last.to = to;
    else stretches.push({ from, to, isFalling });
  };
  [0, ...kinks].forEach((start, piece) => {
    const end = kinks[piece] ?? limit;
    const points = grid(end - start, OUTPUT_STEPS, 1e-4).map((offset) => below(start + offset));
    const isFallingAt = (k) => falls(marginal(points[k - 1]), marginal(points[k]));
    let from = start;
    for (let k = 2; k < points.length; k++) {
      if (isFallingAt(k) === isFallingAt(k - 1)) continue;
      const sign = isFallingAt(k) ? 1 : -1;
      const turn = zoom((q) => sign * marginal(q), points[k - 2], points[k - 1], points[k]).at;
      add(from, turn, isFallingAt(k - 1));
      from = turn;
    }
    add(from, end, isFallingAt(points.length - 1));
  });
  return stretches;
}

/** Several plants with convex costs as one: each runs up to a common marginal cost. */
function combined(plants) {
  const at = (level) => {
    const outputs = plants.map(({ marginal, limit, kinks }) => firstZero((q) => level - marginal(q), 0, limit, kinks));
    return { level, outputs, total: sumOf(outputs, (q) => q) };
  };
  const levels = plants
    .flatMap(({ marginal, kinks, limit }) => [above(0), ...bothSides(kinks), below(limit)].map((q) => marginal(q)))
    .filter(Number.isFinite)
    .flatMap((level) => [-1, 1].map((side) => level + side * SAME_COST * (Math.abs(level) || 1)));
  const knots = ascending(levels).map(at);
  /** The dispatch at which a rising function of the level and the total reaches zero. */
  const where = (excess) => {
    const next = knots.findIndex(({ level, total }) => excess(level, total) >= 0);
    if (next <= 0) return knots.at(next);
    const [low, high] = [knots[next - 1], knots[next]];
    const [start, end] = [excess(low.level, low.total), excess(high.level, high.total)];
    const isFlat = high.level - low.level < 1e3 * SAME_COST * (Math.abs(high.level) || 1);
    const outputAt = (level, k) => {
      const [from, to] = [low.outputs[k], high.outputs[k]];
      if (isFlat) return from + ((to - from) * start) / (start - end);
      if (to - from <= 10 * NUDGE * to) return from;
      return crossing((q) => plants[k].marginal(q) - level, from, to, low.level - level, high.level - level);
    };
    const totalAt = (level) => sumOf(plants, (_, k) => outputAt(level, k));
    const level = isFlat ? low.level : crossing((m) => excess(m, totalAt(m)), low.level, high.level, start, end);
    const outputs = plants.map((_, k) => outputAt(level, k));
    return { level, outputs, total: sumOf(outputs, (q) => q) };
  };
  const dispatch = (output) => where((_, total) => total - output);
  const limit = sumOf(plants, (plant) => plant.limit);
  return {
    limit,
    kinks: ascending(knots.map((knot) => knot.total)).filter(
      (kink, k, all) => below(kink, 1e-9) > (all[k - 1] ?? 1e-9 * limit) && kink < below(limit, 1e-9),
    ),
    reply: (level, slope) => where((marginal, total) => marginal - level - slope * total).total,
    dispatch: (total) => dispatch(total).outputs,
    cost: (total) => sumOf(dispatch(total).outputs, (q, k) => plants[k].cost(q)),
    marginal: (total) => dispatch(total).level,
  };
}

/**
 * The ways in which a firm can meet `level + slope·q = marginal cost`, each kept to a stretch of its cost. Where
 * marginal cost falls there may be a root on either side of the widest margin.
 */
function repliesOf(firm, stretches) {
  const margin = (level, slope) => (q) => level + slope * q - firm.marginal(q);
  const replies = stretches.flatMap(({ from, to, isFalling }) => {
    if (!isFalling) return [(level, slope) => firstZero(margin(level, slope), from, to, firm.kinks)];
    const widest = (slope) => (slope === 0 ? to : zoom(margin(0, slope), above(from), (from + to) / 2, below(to)).at);
    return [
      (level, slope) => firstZero(margin(level, slope), widest(slope), to),
      (level, slope) => firstZero((q) => -margin(level, slope)(q), from, widest(slope)),
    ];
  });
  return stretches[0].isFalling ? [() => 0, ...replies] : replies;
}

/** An owner's plants as one cost curve. `capacities` are those of one state, or those built. */
export function firmOf(owner, curves, reach, capacities = owner.rows.map((row) => row.capacity)) {
  const plants = owner.rows.map((row, k) => plantOf({ ...row, capacity: capacities[k] }, curves[k], reach));
  const firm = plants.length === 1 ? { ...plants[0], dispatch: (q) => [q] } : combined(plants);
  const replies = once(() => {
    if (firm.limit === 0) return [() => 0];
    if (plants.length === 1) return repliesOf(firm, stretchesOf(firm));
    if (plants.some(hasFallingCost)) throw new BeyondReference('falling marginal cost with several plants');
    return [firm.reply];
  });
  const pointAt = (q) => ({ q, cost: firm.cost(q), marginal: firm.marginal(q) });
  const trials = once(() => {
    const end = Math.min(firm.limit, reach);
    const outputs = [...grid(end, OUTPUT_STEPS), firm.limit].map((q) => below(q));
    return ascending([above(0), ...outputs, ...bothSides(firm.kinks)]).map(pointAt);
  });
  return { ...firm, owner, curves, plants, replies, trials, pointAt };
}
