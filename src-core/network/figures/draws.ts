import { isUncertain } from '../../economics/cost';
import { priceOf } from '../../economics/demand';
import { netPrice } from '../../economics/tax';
import type { Expr } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { costsOn, spreadSample, type RiskSample } from '../../market/figures/draws';
import type { Sample } from '../../sampling/sample';
import { memoised } from '../../support/memo';
import { clamp } from '../../support/numbers';
import type { Equilibrium } from '../equilibrium';
import { uncertainParts } from '../model';
import { forEachShare, revenueAndCharges } from './trade';

/** Figures at each point of a sample, in columns. One that the shocks cannot move has a single value. */
export interface Draws {
  sample: Sample;
  isExact: boolean;
  weights: Float64Array | undefined;
  /** By market. */
  prices: Float64Array[];
  totals: Float64Array[];
  /** By plant; with a count, for one of its firms. */
  outputs: Float64Array[];
  profits: Float64Array[];
  /** By route that has a capacity. */
  flows: Float64Array[];
  rents: Float64Array[];
}

const POINTS = { fewest: 2 ** 10, most: 2 ** 14 };
/** Points times columns, each of which is sorted. */
const MOST_SORTED = 2 ** 21;

/** Where followers observe the shocks, the points are their states. */
export function drawsOf(equilibrium: Equilibrium, sample: RiskSample, statesAreExact: boolean): Draws {
  return equilibrium.problem.sampled.states.length > 1
    ? observedDraws(equilibrium, statesAreExact)
    : committedDraws(equilibrium, sample);
}

function observedDraws({ problem, trades }: Equilibrium, isExact: boolean): Draws {
  const { network, states, sample } = problem.sampled;
  const { capacitated } = problem.conditions.layout;
  const { markets, plants } = network;
  const [prices, totals, outputs, profits, flows, rents] = [
    markets,
    markets,
    plants,
    plants,
    capacitated,
    capacitated,
  ].map((rows: unknown[]) => rows.map(() => new Float64Array(states.length)));
  let k = 0;
  for (const trade of trades()) {
    for (let market = 0; market < markets.length; market++)
      [prices[market][k], totals[market][k]] = [trade.prices[market], trade.totals[market]];
    capacitated.forEach((route, i) => ([flows[i][k], rents[i][k]] = [trade.flows[route], trade.rents[route]]));
    plants.forEach(({ count }, plant) => {
      outputs[plant][k] = trade.outputs[plant] / count;
      profits[plant][k] = -trade.state.plants[plant].cost(outputs[plant][k]);
    });
    forEachShare(trade, (originFlow, shares) => {
      const { revenue, charges } = revenueAndCharges(originFlow, trade);
      for (const [plant, share] of shares) profits[plant][k] += (share * (revenue - charges)) / plants[plant].count;
    });
    k++;
  }
  // The leader chose on its expected costs, and pays those of the state.
  for (const plant of network.leader?.plants.filter((own) => isUncertain(plants[own].cost)) ?? []) {
    const [output] = outputs[plant];
    const [expected, costs] = [states[0].plants[plant].cost(output), costsOn(network, sample, plant, output)];
    profits[plant] = profits[plant].map((profit, state) => profit + expected - costs[state]);
  }
  const weights = Float64Array.from(states, ({ probability }) => probability);
  const isEven = !isExact && weights.every((weight) => weight === weights[0]);
  return { sample, isExact, weights: isEven ? undefined : weights, prices, totals, outputs, profits, flows, rents };
}

function committedDraws({ problem, trades }: Equilibrium, { seed, replicate, size }: RiskSample): Draws {
  const { network } = problem.sampled;
  const { graph, markets, plants, routes } = network;
  const [trade] = trades();
  const affordable = 2 ** Math.floor(Math.log2(MOST_SORTED / (markets.length + plants.length)));
  const points = size ?? clamp(affordable, POINTS.fewest, POINTS.most);
  const { sample, isExact } = spreadSample(network, uncertainParts(network), points, seed, { replicate });
  const { weights } = new Kernel([graph.one]).valuesOn(sample, []);
  const columnOf = (expr: Expr, at: number[]): Float64Array => new Kernel([expr]).valuesOn(sample, at).values;
  const single = (value: number): Float64Array => Float64Array.of(value);
  const prices = markets.map(({ demand }, market) => {
    const price = priceOf(graph, demand);
    return price.random ? columnOf(price, [trade.totals[market]]) : single(trade.prices[market]);
  });
  const priceChanges = memoised((market: number) =>
    prices[market].map((price) => netPrice(price, markets[market].tax) - trade.netPrices[market]),
  );
  const tollChanges = memoised((route: number) =>
    columnOf(routes[route].cost, []).map((cost) => cost + routes[route].tariff - trade.state.shippingCosts[route]),
  );

  const outputs = plants.map(({ count }, plant) => trade.outputs[plant] / count);
  const profits = plants.map(({ cost }, plant): Float64Array => {
    if (!isUncertain(cost)) return single(-trade.state.plants[plant].cost(outputs[plant]));
    return costsOn(network, sample, plant, outputs[plant]).map((paid) => -paid);
  });
  forEachShare(trade, (originFlow, shares) => {
    const { revenue, charges } = revenueAndCharges(originFlow, trade);
    let margin = single(revenue - charges);
    originFlow.markets.forEach((market, i) => {
      if (prices[market].length > 1) margin = added(margin, priceChanges(market), originFlow.sales[i]);
    });
    originFlow.routes.forEach((route, i) => {
      if (routes[route].cost.random) margin = added(margin, tollChanges(route), -originFlow.routeFlows[i]);
    });
    for (const [plant, share] of shares) profits[plant] = added(profits[plant], margin, share / plants[plant].count);
  });
  const { capacitated } = problem.conditions.layout;
  return {
    sample,
    isExact,
    weights,
    prices,
    profits,
    totals: Array.from(trade.totals, single),
    outputs: outputs.map(single),
    flows: capacitated.map((route) => single(trade.flows[route])),
    rents: capacitated.map((route) => single(trade.rents[route])),
  };
}

/** `column + factor·other`, which overwrites the column if it is long enough. */
export function added(column: Float64Array, other: Float64Array, factor = 1): Float64Array {
  const total = column.length < other.length ? new Float64Array(other.length).fill(column[0]) : column;
  for (let k = 0; k < total.length; k++) total[k] += factor * other[other.length > 1 ? k : 0];
  return total;
}
