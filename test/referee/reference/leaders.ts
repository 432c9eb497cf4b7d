import { moneyIn } from './benchmarks';
import { leaderProfit, netPriceIn } from './game';
import { ascending, crossing, sumOf } from './numerics';
import { patternsOf, repliesTo } from './stationary';

/** The broken line that stands for the leaders' price is within this share of it. */
const LINE_ERROR = 2e-7;
/** A jump of that price becomes a segment as wide as this share of the reach. */
const NARROWEST = 1e-10;
/** A profile is an equilibrium if no leader gains more than this share of the market's revenue. */
const NO_GAIN = 2e-7;
/** On a kink, each leader's range of outputs is read in this many steps. */
const RANGE_STEPS = 24;
const EDGE_HALVINGS = 30;
/** A range wider than this share of the total comes from a true kink, and not from a corner of the broken line. */
const WIDE_RANGE = 3e-3;

/** Leaders meet only through their total, so the price after it, as a broken line, holds the whole game. */
function priceLine(market, game) {
  const entryAt = (total) => game.pieces().findLast(({ from }) => from <= total).entered;
  const pointAt = (total) => ({ total, price: netPriceIn(game.outcomeWith(entryAt(total), total)) });
  const between = (a, b) => {
    if (b.total - a.total < NARROWEST * market.reach || (a.price === -Infinity && b.price === -Infinity)) return [];
    // Off centre, so that two kinks of a regular pattern do not cancel.
    const inner = pointAt(0.55 * a.total + 0.45 * b.total);
    const miss = Math.abs(0.55 * a.price + 0.45 * b.price - inner.price);
    const allowed = LINE_ERROR * Math.max(Math.abs(inner.price), moneyIn(market.before) / b.total);
    return miss < allowed ? [] : [...between(a, inner), inner, ...between(inner, b)];
  };
  const jumps = game
    .pieces()
    .slice(1)
    .flatMap(({ from }, k) => [game.pieces()[k].to, from]);
  const points = ascending([...game.totals(), ...jumps])
    .map(pointAt)
    .filter(({ price }) => price < Infinity);
  return points.flatMap((point, k) => (k === 0 ? [point] : [...between(points[k - 1], point), point]));
}

/** Each leader's outputs that meet its first-order condition, by stretch of its cost; and staying out, if it may. */
const optionsOf = (firm) =>
  [...repliesTo(firm), ...(firm.owner.mayStayOut ? [() => 0] : [])].map((reply) => ({ firm, reply }));

/** The stretches of a range on which a test holds. */
function stretchesWhere(holds, least, most) {
  const points = ascending(
    Array.from({ length: RANGE_STEPS + 1 }, (_, k) => least + ((most - least) * k) / RANGE_STEPS),
  );
  const edge = (inside, outside) => {
    for (let k = 0; outside !== undefined && k < EDGE_HALVINGS; k++) {
      const middle = (inside + outside) / 2;
      [inside, outside] = holds(middle) ? [middle, outside] : [inside, middle];
    }
    return inside;
  };
  const held = points.map(holds);
  const ends = (step) => points.flatMap((at, k) => (held[k] && !held[k + step] ? [edge(at, points[k + step])] : []));
  const tops = ends(1);
  return ends(-1).map((from, k) => ({ from, to: tops[k] }));
}

/** Outputs that add up to a total, one from some stretch of each leader's. */
function splitsOf(total, stretches) {
  const choices = stretches.reduce((all, own) => all.flatMap((rest) => own.map((one) => [...rest, one])), [[]]);
  return choices.flatMap((chosen) => {
    const [least, most] = ['from', 'to'].map((end) => sumOf(chosen, (stretch) => stretch[end]));
    if (total < least * (1 - 1e-8) || total > most * (1 + 1e-8)) return [];
    const part = most > least ? Math.min(Math.max((total - least) / (most - least), 0), 1) : 0;
    const isSplitOpen = chosen.filter(({ from, to }) => to - from > WIDE_RANGE * total).length > 1;
    return [{ moves: chosen.map(({ from, to }) => from + part * (to - from)), isSplitOpen }];
  });
}

/** What a leader could gain by another output, over its whole range. On a jump it has the better side. */
export function leaderGain(game, leader, move, total, doubt?) {
  const price = Math.max(...game.outcomesAround(total, doubt).map(netPriceIn));
  return (game.bestReply(leader, Math.max(total - move, 0))?.profit ?? Infinity) - leaderProfit(leader, move, price);
}

/**
 * Yields equilibria between several leaders, as their `moves`. On a segment of the price line their first-order
 * conditions fix the total. On a corner each has a range, from which those outputs are kept that are best replies.
 */
export function* leadersEquilibria(market, game) {
  const leaders = market.leaders();
  const line = priceLine(market, game);
  const allowed = NO_GAIN * moneyIn(market.before);
  const slopes = line.slice(1).map((to, k) => (to.price - line[k].price) / (to.total - line[k].total));
  const priceAt = (total) => {
    const k = line.findLastIndex((point) => point.total <= total);
    return k < 0 || k === slopes.length ? -Infinity : line[k].price + slopes[k] * (total - line[k].total);
  };
  /** A quick test, against the corners of the line and the ends of the leader's range. */
  const seemsBest = (leader, move, { total, price }) => {
    const others = Math.max(total - move, 0);
    const bar = leaderProfit(leader, move, price) + allowed / 2;
    const beats = (other, at) => other >= 0 && other <= leader.limit && leaderProfit(leader, other, at) > bar;
    if ([0, ...leader.kinks, leader.limit].some((q) => beats(q, priceAt(others + q)))) return false;
    return !line.some((point) => beats(point.total - others, point.price));
  };

  function* onSegment(pattern, k) {
    const [start, end] = [line[k], line[k + 1]];
    if (!(slopes[k] <= 0 && slopes[k] > -Infinity)) return;
    const price = (total) => start.price + slopes[k] * (total - start.total);
    const moves = (total) => pattern.map(({ reply }) => reply(price(total), slopes[k]));
    const excess = (total) => sumOf(moves(total), (move) => move) - total;
    if (excess(start.total) * excess(end.total) > 0) return;
    const total = crossing(excess, start.total, end.total);
    if (moves(total).every((move, j) => seemsBest(leaders[j], move, { total, price: price(total) })))
      yield { moves: moves(total), isSplitOpen: false };
  }
  function* onCorner(pattern, k) {
    const { total, price } = line[k];
    if (price === -Infinity) return;
    const [left, right] = [slopes[k - 1] ?? Infinity, slopes[k] ?? 0].map((slope) => Math.max(slope, -1e12));
    if (right > left) return;
    const ranges = pattern.map(({ firm, reply }) => {
      const most = left > 0 ? (reply(1e12, 0) === 0 ? 0 : firm.limit) : reply(price, left);
      return [reply(price, Math.min(right, 0)), Math.min(most, total)];
    });
    const [least, most] = [0, 1].map((end) => sumOf(ranges, (range) => range[end]));
    if (least > total * (1 + 1e-8) || most < total * (1 - 1e-8)) return;
    const stretches = ranges.map(([from, to], j) =>
      stretchesWhere((move) => seemsBest(leaders[j], move, line[k]), from, to),
    );
    yield* splitsOf(total, stretches);
  }

  const holds = (moves, total = sumOf(moves, (move) => move)) =>
    leaders.every((leader, j) => leaderGain(game, leader, moves[j], total) <= 2 * allowed);
  for (const pattern of patternsOf(leaders.map(optionsOf)))
    for (const k of line.keys())
      for (const found of [...onCorner(pattern, k), ...onSegment(pattern, k)]) if (holds(found.moves)) yield found;
}
