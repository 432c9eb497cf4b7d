import { withUnitCost } from '../economics/cost';
import { marketParts, readMarket } from '../market/adapter';
import type { MarketSolution } from '../market/job';
import type { Market } from '../market/model';
import { solveMarket } from '../market/solve-market';
import { carbonIn } from '../outcome/emissions';
import type { Errors, Spreads, States } from '../outcome/outcome';
import { byName } from '../smpec/solution';
import { InputError } from '../support/errors';
import { memoised } from '../support/memo';
import { difference, sum, tidied } from '../support/numbers';
import { RouteGraph } from './route-graph';
import { placesOfRoute, withTotals } from './figures/outcome';
import { referenceOf, type NetworkJob, type NetworkSolution } from './job';
import { isClosed, hasConstantCost, type Network } from './model';
import type { NetworkResult, ShipperOutcome } from './result';
import { asMarket } from './states';

/** A network of one market whose routes all have room and certain costs, which then only add to the firms' own. */
export interface OneMarket {
  market: Market;
  /** By plant: its cheapest path there, and what that costs. */
  paths: number[][];
  shippingCosts: number[];
}

export function asOneMarket(network: Network): OneMarket | undefined {
  const { graph, uncertainty, markets, routes, plants, locations, leader, followers, timing } = network;
  if (markets.length > 1 || !routes.every((route) => hasConstantCost(route) || isClosed(route))) return undefined;
  const routeGraph = new RouteGraph(network);
  const pathFrom = memoised((place: number) => {
    const chain = routeGraph.chainsOf(routeGraph.constantCostTree(place)).get(0);
    return chain === undefined ? [] : [routeGraph.chains.routesOf(chain)];
  });
  const paths = locations.flatMap((place) => pathFrom(place));
  if (paths.length < plants.length) return undefined;
  const shippingCosts = paths.map((path) => sum(path.map((route) => routeGraph.constantCost(route))));
  const [{ demand, tax }] = markets;
  const delivered = plants.map((plant, row) => ({
    ...plant,
    cost: withUnitCost(graph, plant.cost, shippingCosts[row]),
  }));
  const carbon = network.carbon && {
    ...network.carbon,
    resourceCosts: network.carbon.resourceCosts.map((cost, row) => withUnitCost(graph, cost, shippingCosts[row])),
  };
  const leaders = leader ? [leader] : [];
  return {
    market: { graph, uncertainty, demand, tax, carbon, plants: delivered, leaders, followers, timing },
    paths,
    shippingCosts,
  };
}

/** The market's solver proves more, and knows demand and costs of any shape. */
export function solveAsMarket(job: NetworkJob, single: OneMarket): NetworkSolution {
  const { network, settings, details, onProgress, surplusFrom, onEquilibrium, onCoarse } = job;
  const converted = ({ market, ...solution }: MarketSolution): NetworkSolution => ({
    ...solution,
    network: resultOf(network, single, market),
  });
  return asMarket(0, () =>
    converted(
      solveMarket({
        market: single.market,
        settings,
        details,
        onProgress,
        isRepeated: true,
        surplusFrom: surplusFrom === undefined ? undefined : referenceOf(surplusFrom, 0),
        onEquilibrium: (early) => onEquilibrium?.(converted(early)),
        onCoarse: onCoarse && ((early) => onCoarse(converted(early))),
      }),
    ),
  );
}

function resultOf(
  network: Network,
  { paths, shippingCosts }: OneMarket,
  market: MarketSolution['market'],
): NetworkResult {
  const { places, locations } = network;
  const { price, quantity, consumerSurplus, hhi, taxRevenue, surplusFromReference } = market;
  const { risk, states } = marketParts(market);
  const [name] = places;
  const [flows, leaderFlows] = [0, 1].map(() => new Float64Array(network.routes.length));
  const firms = market.firms.map((firm, row): ShipperOutcome => {
    const { role, owner, count, conduct, capacity, capacityVaries, state, share, revenue, profit, marginalCost } = firm;
    const { averagePrice, emissions, carbonPaid } = firm;
    // A network's figures have no place for firms of one count that differ.
    if (firm.entered !== undefined)
      throw InputError.at(
        ['firms', row, 'cost'],
        'Economies of scale leave only some of these firms producing, which can be shown for a single market but not for a network.',
      );
    for (const route of paths[row]) {
      flows[route] += count * firm.quantity;
      if (role === 'leader') leaderFlows[route] += firm.quantity;
    }
    return {
      ...{ name: firm.name, role, owner, count, location: places[locations[row]], capacity, state },
      ...{ quantity: firm.quantity, share, revenue, routeCharges: tidied(shippingCosts[row] * firm.quantity), profit },
      tariffsPaid: tidied(firm.quantity * sum(paths[row].map((route) => network.routes[route].tariff))),
      marginalCost: marginalCost === null ? null : difference(marginalCost, shippingCosts[row]),
      sales: byName([name], [firm.quantity]),
      ...(conduct !== undefined && { conduct }),
      ...(capacityVaries && { capacityVaries }),
      ...(averagePrice !== undefined && { averagePrice }),
      ...(emissions !== undefined && { emissions, carbonPaid }),
    };
  });
  return {
    ...withTotals(
      {
        markets: [{ name, price, quantity, consumerSurplus, hhi, taxRevenue }],
        firms,
        owners: market.owners.map((owner) => ({ ...owner, sales: byName([name], [owner.quantity]) })),
        routes: network.routes.map(({ cost, tariff, capacity }, route) => ({
          ...placesOfRoute(network, route),
          flow: tidied(flows[route]),
          rent: 0,
          capacity: capacity === 0 ? 0 : null,
          chanceFull: 0,
          leaderFlow: tidied(leaderFlows[route]),
          transportCost: tidied(cost.value * flows[route]),
          tariffRevenue: tidied(tariff * flows[route]),
          rentRevenue: 0,
        })),
        leader: market.leader,
      },
      carbonIn(market),
    ),
    ...(market.evidence && { evidence: market.evidence }),
    ...(risk && { risk: { points: risk.points, isExact: risk.isExact, ...spreadsIn(name, risk) } }),
    ...(states && { states: statesIn(name, states) }),
    ...(market.standardErrors && { standardErrors: errorsIn(name, market) }),
    ...(surplusFromReference !== undefined && { surplusFromReference: [surplusFromReference] }),
  };
}

function spreadsIn<Row>(name: string, { prices: [price], profits, owners }: Spreads<Row>): Spreads<Row> {
  return { prices: [{ ...price, name }], profits, owners };
}

function statesIn(name: string, { probability, row, shocks, markets: [market], owners }: States): States {
  return { probability, ...(row && { row }), shocks, markets: [{ ...market, name }], owners, routes: [] };
}

function errorsIn(name: string, market: MarketSolution['market']): NetworkResult['standardErrors'] {
  const { firms, risk } = market.standardErrors ?? {};
  const { totals, owners } = readMarket(market);
  const { price, quantity, hhi, welfare, consumerSurplus, producerSurplus, taxRevenue } = totals.errors;
  const ofSeller = ({ quantity, share, profit }: Errors<'quantity' | 'share' | 'profit'>) => ({
    quantity,
    share,
    profit,
  });
  return {
    ...(firms && {
      ...{ price, quantity, welfare, consumerSurplus, producerSurplus, taxRevenue, ...carbonIn(totals.errors) },
      markets: [{ price, quantity, consumerSurplus, hhi, taxRevenue }],
      firms: firms.map((firm) => ({
        ...ofSeller(firm),
        revenue: firm.revenue,
        marginalCost: firm.marginalCost,
        averagePrice: firm.averagePrice,
        emissions: firm.emissions,
      })),
      owners: owners.map(({ errors }) => ({ ...ofSeller(errors), sales: byName([name], [errors.quantity]) })),
    }),
    ...(risk && { risk: spreadsIn(name, { ...risk, prices: [risk.price] }) }),
  };
}
