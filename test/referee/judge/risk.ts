import { meanOf, shortfallOf, varianceOf } from '../reference/attitude';
import { byState, groupProfit, revenueIn } from '../reference/figures';
import { sumOf } from '../reference/numerics';
import { hasOpenSplit, isKnown, isOut, outlayOn, seatOf } from './rows';
import { compare, fault, shown } from './verdict';

/** A few dozen nodes give the mean of a tail only to this share of the standard deviation. */
const TAIL_ERROR = 0.15;
/** The product reads a continuous spread from a few thousand points, which leave this share of it in doubt. */
const SPREAD_ERROR = 0.01;
const NOTHING = [{ probability: 1, value: 0 }];

export function judgeSpread({ market, tolerance }, name, given, values, scale) {
  if (!given) return fault('risk missing', name);
  const mean = meanOf(values);
  const sd = Math.sqrt(varianceOf(values));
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
  const { market, outcome, result, scales } = hearing;
  const { risk } = result.market;
  const prices = byState(outcome, ({ demand }, { total }) => demand.value(total));
  const profitsOf = (row) =>
    byState(outcome, (state, play) => {
      const { q, group } = seatOf(play, row);
      if (group.outputs.length === 1 && group.forward) return groupProfit(market, state, play, group);
      return revenueIn(market, state, play, q) - state.costs[row.index].value(q) - outlayOn(play, row);
    });
  // Nothing says which of several plants bears a forward sale.
  const sharesSale = (row, { group } = seatOf(outcome[0], row)) => group.forward > 0 && group.outputs.length > 1;
  const spreads = [
    ['the price', risk?.price, prices, scales.price],
    ...market.rows
      .filter((row) => isOut(market, row) || (isKnown(hearing, row) && !sharesSale(row)))
      .map((row) => [row.name, risk?.profits[row.index], isOut(market, row) ? NOTHING : profitsOf(row), scales.money]),
    ...market.owners
      .filter(({ rows, count }) => rows.length > 1 && count > 0 && !hasOpenSplit(hearing, rows[0]))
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
