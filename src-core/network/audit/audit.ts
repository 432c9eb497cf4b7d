import { AFTER, BEFORE } from '../../economics/curve';
import { netPrice } from '../../economics/tax';
import { indices } from '../../support/numbers';
import type { Shipper } from '../followers/layout';
import { AT_BOUND } from '../followers/rents';
import type { NetworkProblem } from '../problem';
import type { OriginFlow } from '../figures/origin-flows';
import { deviationOf, type Deviation } from './deviation';
import { revenueAndCharges, type Trade } from '../figures/trade';

/** Demand is read this share of its total to either side, so that one on a kink is on it. */
const ASIDE = 1e-9;

/**
 * Checks the followers' conditions on the trade that is reported, over all the scenario's routes. Of the solver it takes
 * only what a unit is worth at each plant, as a witness: if any values pass, the conditions hold.
 */
export class Audit {
  /** How far a capacity or a balance is broken, and a follower's condition, relative to the scales. */
  constraints = 0;
  complementarity = 0;
  /** Under demand that is not regular: the most telling large change of sales. */
  deviation: Deviation | undefined;
  private readonly sold: Float64Array;

  constructor(private readonly problem: NetworkProblem) {
    this.sold = new Float64Array(problem.sampled.network.markets.length);
  }

  add(trade: Trade): void {
    const { shippers, capacitated, rowSizes, markets } = this.problem.conditions.layout;
    const { flows, rents, state, priceScale } = trade;
    capacitated.forEach((route, k) => {
      const room = (state.capacities[route] - flows[route]) / rowSizes[markets + k];
      this.constraints = Math.max(this.constraints, -room);
      this.note(Math.max(-rents[route] / priceScale, Math.min(room, rents[route] / priceScale)));
    });
    this.checkBalance(this.problem.sampled.network.leader?.plants ?? [], trade.leaderFlows, trade);
    shippers.forEach((shipper, k) => {
      this.checkBalance(shipper.plants, trade.followerFlows[k], trade);
      this.checkPlants(shipper, trade);
      this.checkSales(shipper, trade.followerFlows[k], trade);
    });
  }

  private note(violation: number): void {
    this.complementarity = Math.max(this.complementarity, violation);
  }

  private checkBalance(plants: readonly number[], cargoes: OriginFlow[], { outputs, state }: Trade): void {
    const { network, scales } = this.problem.conditions.layout;
    let left = 0;
    for (const plant of plants) {
      left += outputs[plant];
      const excess = outputs[plant] - network.plants[plant].count * state.plants[plant].limit;
      this.constraints = Math.max(this.constraints, excess / scales.quantity);
    }
    for (const { sales } of cargoes) for (const sale of sales) left -= sale;
    this.constraints = Math.max(this.constraints, Math.abs(left) / scales.quantity);
  }

  private valueAt({ nodes, firstRow }: Shipper, plant: number, { reply }: Trade): number {
    return reply.rows[firstRow + nodes.indexOf(this.problem.sampled.network.locations[plant])];
  }

  private checkPlants(shipper: Shipper, trade: Trade): void {
    const { network, scales } = this.problem.conditions.layout;
    for (const plant of shipper.plants) {
      const [cost, value] = [trade.state.plants[plant], this.valueAt(shipper, plant, trade)];
      const { count } = network.plants[plant];
      const output = trade.outputs[plant] / count;
      const nudge = (2 * AT_BOUND * Math.min(scales.quantity, count * cost.limit)) / count;
      const size = Math.max(trade.priceScale, Math.abs(value));
      if (output > nudge) this.note((cost.marginalCost(output - nudge, BEFORE) - value) / size);
      if (output + nudge < cost.limit) this.note((value - cost.marginalCost(output + nudge, AFTER)) / size);
    }
  }

  private checkSales(shipper: Shipper, cargoes: OriginFlow[], trade: Trade): void {
    const { routeGraph, conditions } = this.problem;
    const { network, scales, markets } = conditions.layout;
    const { state, totals, rents, outputs } = trade;
    const { sold } = this;
    sold.fill(0);
    let waste = 0;
    for (const originFlow of cargoes) {
      originFlow.markets.forEach((market, i) => (sold[market] += originFlow.sales[i]));
      waste += revenueAndCharges(originFlow, trade).charges;
    }
    const values = shipper.plants.map((plant) => this.valueAt(shipper, plant, trade));
    shipper.plants.forEach((plant, k) => (waste += values[k] * outputs[plant]));
    const { places, distances } = routeGraph.shortestPaths(
      shipper.plants.map((plant) => network.locations[plant]),
      values.map((value, k) => (state.plants[shipper.plants[k]].limit > 0 ? value : Infinity)),
      (route) => (state.capacities[route] > 0 ? state.shippingCosts[route] + rents[route] : Infinity),
    );
    let turnover = trade.priceScale * scales.quantity;
    for (const k of indices(places.length)) {
      const [market, delivered] = [places[k], distances[k]];
      if (market >= markets) continue;
      const demand = state.demands[market];
      const { tax } = network.markets[market];
      const marginalRevenue = (side: typeof AFTER | typeof BEFORE): number => {
        const { value, slope } = demand.price.at(totals[market] * (1 + (demand.line ? 0 : side * ASIDE)), side);
        return (
          netPrice(value, tax) + (sold[market] > 0 ? shipper.conduct * sold[market] * slope * (1 - tax.adValorem) : 0)
        );
      };
      const size = Math.max(trade.priceScale, Math.abs(delivered));
      this.note((marginalRevenue(AFTER) - delivered) / size);
      this.note(Math.min(sold[market] / scales.markets[market], (delivered - marginalRevenue(BEFORE)) / size));
      waste -= delivered * sold[market];
      turnover += Math.abs(delivered * sold[market]);
      if (shipper.conduct === 0 || demand.isConcave || demand.hasRegularForm) continue;
      const found = deviationOf(this.problem, trade, shipper, {
        market,
        sold: sold[market],
        delivered,
        value: values[0],
      });
      if (found && (found.isCertain || !this.deviation)) this.deviation = found;
    }
    this.note(Math.abs(waste) / turnover);
  }
}
