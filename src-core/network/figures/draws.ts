import { isUncertain } from '../../economics/cost';
import { priceOf } from '../../economics/demand';
import { netPrice } from '../../economics/tax';
import type { Expr } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { added, affordablePoints, constant, costsOn, spreadSample, stateWeights, summed } from '../../outcome/draws';
import type { Drawable, Draws, RiskSample } from '../../outcome/draws';
import { lazily, memoised } from '../../support/memo';
import type { Equilibrium } from '../equilibrium';
import { ownersOf, uncertainParts } from '../model';
import { roundedOff } from './outcome';
import { forEachShare, revenueAndCharges } from './trade';

export function drawableOf(equilibrium: Equilibrium, statesAreExact = false): Drawable {
  const { network, states } = equilibrium.problem.sampled;
  const hasStates = states.length > 1;
  return {
    uncertainty: network.uncertainty,
    formulas: uncertainParts(network),
    firms: ownersOf(network),
    hasStates,
    draws: hasStates
      ? lazily(() => observedDraws(equilibrium, statesAreExact))
      : (sample) => committedDraws(equilibrium, sample),
  };
}

/** From columns by plant. */
function byFirm(outputs: Float64Array[], profits: Float64Array[]): Pick<Draws, 'outputs' | 'profits'> {
  return {
    outputs: ({ plants }) => summed(plants.map((plant) => outputs[plant])),
    profits: ({ plants }) => plants.map((plant) => profits[plant]),
  };
}

function observedDraws({ problem, trades }: Equilibrium, isExact: boolean): Draws {
  const { network, states, sample } = problem.sampled;
  const { capacitated } = problem.conditions.layout;
  const { markets, plants } = network;
  const columns = (rows: unknown[]): Float64Array[] => rows.map(() => new Float64Array(states.length));
  const [prices, totals, outputs, profits] = [markets, markets, plants, plants].map(columns);
  const [flows, rents] = [capacitated, capacitated].map(columns);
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
      for (const [plant, share] of shares) {
        const part = share / plants[plant].count;
        profits[plant][k] = roundedOff(profits[plant][k] + part * (revenue - charges), part * revenue);
      }
    });
    k++;
  }
  // The leader chose on its expected costs, and pays those of the state.
  for (const plant of network.leader?.plants.filter((own) => isUncertain(plants[own].cost)) ?? []) {
    const [output] = outputs[plant];
    const expected = states[0].plants[plant].cost(output);
    const costs = costsOn(network.graph, plants[plant].cost, sample, output);
    profits[plant] = profits[plant].map((profit, state) => profit + expected - costs[state]);
  }
  const probabilities = Float64Array.from(states, ({ probability }) => probability);
  const weights = stateWeights(probabilities, isExact);
  const routes = capacitated.map((route, i) => ({ route, flow: flows[i], rent: rents[i] }));
  return { sample, isExact, weights, prices, totals, routes, ...byFirm(outputs, profits) };
}

function committedDraws({ problem, trades }: Equilibrium, { seed, size, ...options }: RiskSample): Draws {
  const { network } = problem.sampled;
  const { graph, markets, plants, routes } = network;
  const [trade] = trades();
  const points = size ?? affordablePoints(markets.length + plants.length);
  const { sample, isExact } = spreadSample(network, uncertainParts(network), points, seed, options);
  const { weights } = new Kernel([graph.one]).valuesOn(sample, []);
  const columnOf = (expr: Expr, at: number[]): Float64Array => new Kernel([expr]).valuesOn(sample, at).values;
  const prices = markets.map(({ demand }, market) => {
    const price = priceOf(graph, demand);
    return price.random ? columnOf(price, [trade.totals[market]]) : constant(trade.prices[market]);
  });
  const priceChanges = memoised((market: number) =>
    prices[market].map((price) => netPrice(price, markets[market].tax) - trade.netPrices[market]),
  );
  const costChanges = memoised((route: number) =>
    columnOf(routes[route].cost, []).map((cost) => cost + routes[route].tariff - trade.state.shippingCosts[route]),
  );

  const outputs = plants.map(({ count }, plant) => trade.outputs[plant] / count);
  const profits = plants.map(({ cost }, plant): Float64Array => {
    if (!isUncertain(cost)) return constant(-trade.state.plants[plant].cost(outputs[plant]));
    return costsOn(graph, cost, sample, outputs[plant]).map((paid) => -paid);
  });
  forEachShare(trade, (originFlow, shares) => {
    const { revenue, charges } = revenueAndCharges(originFlow, trade);
    let margin = constant(revenue - charges);
    originFlow.markets.forEach((market, i) => {
      if (prices[market].length > 1) margin = added(margin, priceChanges(market), originFlow.sales[i]);
    });
    originFlow.routes.forEach((route, i) => {
      if (routes[route].cost.random) margin = added(margin, costChanges(route), -originFlow.routeFlows[i]);
    });
    for (const [plant, share] of shares) profits[plant] = added(profits[plant], margin, share / plants[plant].count);
  });
  const { capacitated } = problem.conditions.layout;
  return {
    sample,
    isExact,
    weights,
    prices,
    totals: Array.from(trade.totals, constant),
    routes: capacitated.map((route) => ({
      route,
      flow: constant(trade.flows[route]),
      rent: constant(trade.rents[route]),
    })),
    ...byFirm(outputs.map(constant), profits),
  };
}
