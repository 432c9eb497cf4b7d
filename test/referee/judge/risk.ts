import { byState, groupProfit, revenueIn } from '../reference/figures';
import { sumOf } from '../reference/numerics';
import { hasOpenDispatch, isOut, seatOf } from './rows';
import { compare, fault, shown } from './verdict';

const WORST_SHARE = 0.05;
/** A few dozen nodes give the mean of a tail only to this share of the standard deviation. */
const TAIL_ERROR = 0.15;
/** The product reads a continuous spread from a few thousand points, which leave this share of it in doubt. */
const SPREAD_ERROR = 0.01;
const NOTHING = [{ probability: 1, value: 0 }];

function shortfallOf(values) {
  let [left, total] = [WORST_SHARE, 0];
  for (const { probability, value } of values.toSorted((a, b) => a.value - b.value)) {
    const taken = Math.min(left, probability);
    [left, total] = [left - taken, total + taken * value];
  }
  return total / WORST_SHARE;
}

function judgeSpread({ market, tolerance }, name, given, values, scale) {
  if (!given) return fault('risk missing', name);
  const mean = sumOf(values, ({ probability, value }) => probability * value);
  const sd = Math.sqrt(sumOf(values, ({ probability, value }) => probability * (value - mean) ** 2));
  const allowed = tolerance * Math.max(scale, sd) + (market.isExact ? 0 : SPREAD_ERROR * sd);
  const chanceBelow = (bound) => sumOf(values, ({ probability, value }) => (value < bound ? probability : 0));
  // A node stands for the values around it, so a chance is known only to the weight of the nodes at its edges.
  const slack = 1e-9 + 2 * market.heaviestNode;
  const splits = (bound, chance) =>
    chanceBelow(bound - allowed) <= chance + slack && chanceBelow(bound + allowed) >= chance - slack;
  // A profit within rounding of zero may fall on either side, but exactly nothing is no loss.
  const mostLoss = sumOf(values, ({ probability, value }) => (value < allowed && value !== 0 ? probability : 0));
  const nearestLoss = Math.min(Math.max(given.chanceNegative, chanceBelow(-allowed)), mostLoss);
  const tailError = allowed + (market.isExact ? 0 : TAIL_ERROR * sd);
  return [
    ...compare('risk mean', given.mean, mean, allowed, name),
    ...compare('risk sd', given.sd, sd, allowed, name),
    ...compare('risk expectedShortfall', given.expectedShortfall, shortfallOf(values), tailError, name),
    ...Object.entries<number>(given.quantiles).flatMap(([level, value]) =>
      splits(value, Number(level))
        ? []
        : fault('risk quantile', `${name}: ${shown(value)} at ${level}, with ${shown(chanceBelow(value))} below it`),
    ),
    ...compare('risk chanceNegative', given.chanceNegative, nearestLoss, slack, name),
  ];
}

export function judgeRisk(hearing) {
  const { market, outcome, result, scales, isSplitOpen } = hearing;
  const { risk } = result.market;
  const prices = byState(outcome, ({ demand }, { total }) => demand.value(total));
  const profitsOf = (row) =>
    byState(outcome, (state, play) => {
      const { q } = seatOf(play, row);
      return revenueIn(market, state, play, q) - state.costs[row.index].value(q);
    });
  const isKnown = (row) => row.isLeader || !isSplitOpen;
  const spreads = [
    ['the price', risk?.price, prices, scales.price],
    ...market.rows
      .filter((row) => isOut(market, row) || (isKnown(row) && !hasOpenDispatch(hearing, row)))
      .map((row) => [row.name, risk?.profits[row.index], isOut(market, row) ? NOTHING : profitsOf(row), scales.money]),
    ...market.owners
      .filter(({ rows, count }) => rows.length > 1 && count > 0 && isKnown(rows[0]))
      .map(({ name, rows }) => [
        name,
        risk?.owners.find((spread) => spread.name === name),
        byState(outcome, (state, play) => groupProfit(market, state, play, seatOf(play, rows[0]).group)),
        scales.money,
      ]),
  ];
  const varies = (values) => values.some(({ value }) => value !== values[0].value);
  return spreads
    .filter(([, , values]) => risk || varies(values))
    .flatMap(([name, given, values, scale]) => judgeSpread(hearing, name, given, values, scale));
}
