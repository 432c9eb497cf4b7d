import { AFTER, BEFORE } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import { ownerFrom } from '../../outcome/assemble';
import { carbonTotals, carbonWelfare, emittedBy } from '../../outcome/emissions';
import type { CarbonTotals } from '../../outcome/outcome';
import { byName } from '../../smpec/solution';
import { difference, finiteOrNull, indices, sum, tidied } from '../../support/numbers';
import { ownersOf, type Network } from '../model';
import type { DestinationOutcome, NetworkOutcome, RouteOutcome, ShipperOutcome } from '../result';
import type { OriginFlow } from './origin-flows';
import { forEachShare, revenueAndCharges, type Trade } from './trade';

/** Within this share of its capacity, a plant or a route is full. */
const FULL = 1e-7;

function zeros<Key extends string>(length: number, keys: readonly Key[]): Record<Key, Float64Array> {
  return Object.fromEntries(keys.map((key) => [key, new Float64Array(length)])) as Record<Key, Float64Array>;
}

/** Adds up the trade of each state into expected figures. */
export class Accounts {
  private readonly markets;
  private readonly plants;
  private readonly routes;
  /** By plant, and within that by market. */
  private readonly sales: Float64Array;
  private leaderFlows: OriginFlow[] = [];

  constructor(
    private readonly network: Network,
    private readonly followsShocks: boolean,
  ) {
    const { markets, plants, routes } = network;
    this.markets = zeros(markets.length, ['price', 'quantity', 'surplus', 'tax']);
    this.plants = zeros(plants.length, [
      'output',
      'revenue',
      'charges',
      'tariffs',
      'cost',
      'marginal',
      'capacity',
      'idle',
      'full',
    ]);
    this.routes = zeros(routes.length, ['flow', 'rent', 'capacity', 'full', 'shippingCosts', 'rents']);
    this.sales = new Float64Array(plants.length * markets.length);
  }

  add(trade: Trade): void {
    const { network, markets, plants, routes, sales } = this;
    const { state, totals, prices, netPrices, outputs, flows, rents } = trade;
    const weight = state.probability;
    this.leaderFlows = trade.leaderFlows;
    totals.forEach((total, market) => {
      markets.price[market] += weight * prices[market];
      if (total === 0) return;
      markets.quantity[market] += weight * total;
      markets.surplus[market] += weight * state.demands[market].consumerSurplus(total);
      markets.tax[market] += weight * total * (prices[market] - netPrices[market]);
    });
    network.plants.forEach(({ count }, plant) => {
      const [cost, output] = [state.plants[plant], outputs[plant] / count];
      plants.output[plant] += weight * output;
      plants.cost[plant] += weight * cost.cost(output);
      plants.marginal[plant] += weight * cost.marginalCost(output, output > 0 ? BEFORE : AFTER);
      plants.capacity[plant] += weight * cost.limit;
      if (output === 0) plants.idle[plant] += weight;
      if (output >= cost.limit * (1 - FULL)) plants.full[plant] += weight;
    });
    forEachShare(trade, (originFlow, shares) => {
      const { revenue, charges } = revenueAndCharges(originFlow, trade);
      let tariffs = 0;
      originFlow.routes.forEach((route, i) => (tariffs += originFlow.routeFlows[i] * network.routes[route].tariff));
      for (const [plant, share] of shares) {
        const part = (weight * share) / network.plants[plant].count;
        plants.revenue[plant] += part * revenue;
        plants.charges[plant] += part * charges;
        plants.tariffs[plant] += part * tariffs;
        originFlow.markets.forEach(
          (market, i) => (sales[plant * totals.length + market] += part * originFlow.sales[i]),
        );
      }
    });
    flows.forEach((flow, route) => {
      routes.capacity[route] += weight * state.capacities[route];
      if (flow === 0) return;
      routes.flow[route] += weight * flow;
      routes.rent[route] += weight * rents[route];
      routes.shippingCosts[route] += weight * flow * state.shippingCosts[route];
      routes.rents[route] += weight * flow * rents[route];
      if (flow >= state.capacities[route] * (1 - FULL)) routes.full[route] += weight;
    });
  }

  outcome(): NetworkOutcome {
    const { network } = this;
    const owners = ownersOf(network);
    const names = network.markets.map(({ name }) => name);
    const salesOf = ({ plants }: Pick<Firm, 'plants'>): number[] =>
      names.map((_, market) => tidied(sum(plants.map((plant) => this.sales[plant * names.length + market]))));
    const ownerSales = owners.map(salesOf);
    const markets = names.map((_, market) =>
      this.marketAt(
        market,
        sum(owners.map(({ plants }, k) => network.plants[plants[0]].count * ownerSales[k][market] ** 2)),
      ),
    );
    const quantity = tidied(sum(this.markets.quantity));
    const firms = new Array<ShipperOutcome>(network.plants.length);
    owners.forEach((owner, k) => {
      for (const plant of owner.plants) {
        const sales = byName(names, owner.plants.length === 1 ? ownerSales[k] : salesOf({ plants: [plant] }));
        firms[plant] = this.firmAt(plant, owner, quantity, sales);
      }
    });
    const leaderFlows = new Float64Array(network.routes.length);
    for (const { routes, routeFlows } of this.leaderFlows)
      routes.forEach((route, i) => (leaderFlows[route] += routeFlows[i]));
    return withTotals(
      {
        markets,
        firms,
        owners: owners.map((owner, k) => ({
          ...ownerFrom(owner, firms, quantity),
          sales: byName(names, ownerSales[k]),
        })),
        routes: indices(network.routes.length).map((route) => this.routeAt(route, leaderFlows[route])),
        leader: network.leader?.name ?? null,
      },
      network.carbon && carbonTotals(network.carbon, sum(firms.map(({ count, emissions = 0 }) => count * emissions))),
    );
  }

  private marketAt(market: number, squares: number): DestinationOutcome {
    const { price, quantity, surplus, tax } = this.markets;
    return {
      name: this.network.markets[market].name,
      price: finiteOrNull(tidied(price[market])),
      quantity: tidied(quantity[market]),
      consumerSurplus: finiteOrNull(tidied(surplus[market])),
      hhi: finiteOrNull(tidied((10_000 * squares) / quantity[market] ** 2)),
      taxRevenue: tidied(tax[market]),
    };
  }

  private firmAt(plant: number, owner: Firm, total: number, sales: Record<string, number>): ShipperOutcome {
    const { plants, leader, places, locations, carbon } = this.network;
    const { name, count, capacity, availability, emissions } = plants[plant];
    const { output, revenue, charges, tariffs, cost, marginal, idle, full } = this.plants;
    const isAlwaysFull = full[plant] >= 1 - FULL;
    const sometimes = idle[plant] > 0 ? 'sometimes-idle' : full[plant] > 0 ? 'sometimes-at-capacity' : 'active';
    const firm: ShipperOutcome = {
      name,
      role: owner === leader ? 'leader' : 'follower',
      owner: owner.name,
      count,
      location: places[locations[plant]],
      capacity: finiteOrNull(availability ? tidied(this.plants.capacity[plant]) : capacity),
      state: output[plant] === 0 ? 'idle' : isAlwaysFull ? 'at-capacity' : sometimes,
      quantity: tidied(output[plant]),
      share: finiteOrNull(output[plant] / total),
      revenue: tidied(revenue[plant]),
      routeCharges: tidied(charges[plant]),
      tariffsPaid: tidied(tariffs[plant]),
      profit: tidied(roundedOff(revenue[plant] - charges[plant] - cost[plant], revenue[plant])),
      marginalCost: finiteOrNull(tidied(marginal[plant])),
      sales,
    };
    if (owner.conduct < 1) firm.conduct = owner.conduct;
    if (availability) firm.capacityVaries = true;
    if (this.followsShocks) firm.averagePrice = finiteOrNull(tidied(revenue[plant] / output[plant]));
    return carbon ? Object.assign(firm, emittedBy(carbon, emissions, output[plant])) : firm;
  }

  private routeAt(route: number, leaderFlow: number): RouteOutcome {
    const { tariff } = this.network.routes[route];
    const { flow, rent, capacity, full, shippingCosts, rents } = this.routes;
    return {
      ...placesOfRoute(this.network, route),
      flow: tidied(flow[route]),
      rent: tidied(rent[route]),
      capacity: finiteOrNull(tidied(capacity[route])),
      chanceFull: tidied(full[route]),
      leaderFlow: tidied(leaderFlow),
      transportCost: tidied(difference(shippingCosts[route], tariff * flow[route])),
      tariffRevenue: tidied(tariff * flow[route]),
      rentRevenue: tidied(rents[route]),
    };
  }
}

export function placesOfRoute(
  { places, routes }: Network,
  route: number,
): Pick<RouteOutcome, 'from' | 'to' | 'leviedBy'> {
  const { from, to, leviedBy } = routes[route];
  return { from: places[from], to: places[to], ...(leviedBy !== to && { leviedBy: places[leviedBy] }) };
}

/** A price taker with a flat cost earns nothing, not what is left of the solver's tolerance. */
export function roundedOff(profit: number, revenue: number): number {
  return Math.abs(profit) <= 1e-11 * Math.abs(revenue) ? 0 : profit;
}

export function withTotals(
  parts: Pick<NetworkOutcome, 'markets' | 'firms' | 'owners' | 'routes' | 'leader'>,
  carbon: Partial<CarbonTotals> = {},
): NetworkOutcome {
  const { markets, firms, routes } = parts;
  const total = <T>(rows: readonly T[], of: (row: T) => number): number => tidied(sum(rows.map(of)));
  const quantity = total(markets, (market) => market.quantity);
  const shares = {
    consumerSurplus: total(markets, ({ consumerSurplus }) => consumerSurplus ?? Infinity),
    producerSurplus: total(firms, ({ count, profit }) => count * profit),
    taxRevenue: total(markets, ({ taxRevenue }) => taxRevenue),
    tariffRevenue: total(routes, ({ tariffRevenue }) => tariffRevenue),
    rentRevenue: total(routes, ({ rentRevenue }) => rentRevenue),
  };
  return {
    ...parts,
    price: finiteOrNull(
      total(markets, (market) => (market.quantity > 0 ? (market.price ?? NaN) * market.quantity : 0) / quantity),
    ),
    quantity,
    welfare: finiteOrNull(tidied(sum(Object.values(shares)) + carbonWelfare(carbon))),
    ...shares,
    ...carbon,
    consumerSurplus: finiteOrNull(shares.consumerSurplus),
    transportCost: total(routes, ({ transportCost }) => transportCost),
  };
}
