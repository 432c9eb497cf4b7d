import { AFTER, BEFORE } from '../../economics/curve';
import { netPrice } from '../../economics/tax';
import { indices } from '../../support/numbers';
import type { OriginFlow } from '../figures/origin-flows';
import { revenueAndCharges, type Trade } from '../figures/trade';
import type { Shipper } from '../followers/layout';
import { AT_BOUND } from '../followers/rents';
import type { NetworkProblem } from '../problem';
import { deviationOf, type Deviation } from './deviation';

/** Marginal revenue is evaluated this share of the total to either side, so that a total on a kink sees both slopes. */
const ASIDE = 1e-9;

/**
 * Checks the followers' KKT conditions on the trade that is reported, over all the scenario's routes and apart from the
 * solver. It takes only the potentials at the plants, as a dual certificate: if any potentials pass, the conditions
 * hold.
 */
export class Audit {
  /** The largest scaled violations: of a capacity or a balance, and of a follower's optimality conditions. */
  constraints = 0;
  complementarity = 0;
  /** Where demand is not regular: a profitable deviation, or else one that could not be ruled out. */
  deviation: Deviation | undefined;

  constructor(private readonly problem: NetworkProblem) {}

  add(trade: Trade): void {
    const { shippers, network } = this.problem.conditions.layout;
    this.checkRoutes(trade);
    this.checkBalance(network.leader?.plants ?? [], trade.leaderFlows, trade);
    shippers.forEach((shipper, k) => {
      this.checkBalance(shipper.plants, trade.followerFlows[k], trade);
      this.checkPlants(shipper, trade);
      this.checkSales(shipper, trade.followerFlows[k], trade);
    });
  }

  private addViolation(violation: number): void {
    this.complementarity = Math.max(this.complementarity, violation);
  }

  /** No route carries more than its capacity, and only a full one has a rent. */
  private checkRoutes({ flows, rents, state, priceScale }: Trade): void {
    const { capacitated, rowScales, markets } = this.problem.conditions.layout;
    capacitated.forEach((route, k) => {
      const slack = (state.capacities[route] - flows[route]) / rowScales[markets + k];
      this.constraints = Math.max(this.constraints, -slack);
      this.addViolation(Math.max(-rents[route] / priceScale, Math.min(slack, rents[route] / priceScale)));
    });
  }

  /** No plant makes more than its capacity, and all that is made is sold. */
  private checkBalance(plants: readonly number[], originFlows: OriginFlow[], { outputs, state }: Trade): void {
    const { network, scales } = this.problem.conditions.layout;
    let unsold = 0;
    for (const plant of plants) {
      unsold += outputs[plant];
      const excess = outputs[plant] - network.plants[plant].count * state.plants[plant].limit;
      this.constraints = Math.max(this.constraints, excess / scales.quantity);
    }
    for (const { sales } of originFlows) for (const sale of sales) unsold -= sale;
    this.constraints = Math.max(this.constraints, Math.abs(unsold) / scales.quantity);
  }

  /** The potential at each plant is a subgradient of its cost, capacity included. */
  private checkPlants(shipper: Shipper, trade: Trade): void {
    const { network, scales } = this.problem.conditions.layout;
    for (const [k, plant] of shipper.plants.entries()) {
      const [cost, potential] = [trade.state.plants[plant], trade.reply.rows[shipper.plantRows[k]]];
      const { count } = network.plants[plant];
      const output = trade.outputs[plant] / count;
      const tolerance = (2 * AT_BOUND * Math.min(scales.quantity, count * cost.limit)) / count;
      const size = Math.max(trade.priceScale, Math.abs(potential));
      if (output > tolerance) this.addViolation((cost.marginalCost(output - tolerance, BEFORE) - potential) / size);
      if (output + tolerance < cost.limit)
        this.addViolation((potential - cost.marginalCost(output + tolerance, AFTER)) / size);
    }
  }

  /**
   * Marginal revenue is at most the least delivered cost in every market, and equal to it where the shipper sells.
   * It ships on shortest paths only, which holds exactly when its flows leave no duality gap against those costs.
   */
  private checkSales(shipper: Shipper, originFlows: OriginFlow[], trade: Trade): void {
    const { routeGraph, conditions } = this.problem;
    const { network, scales, markets } = conditions.layout;
    const { state, totals, rents, outputs } = trade;
    const sold = new Float64Array(markets);
    let dualityGap = 0;
    for (const originFlow of originFlows) {
      originFlow.markets.forEach((market, i) => (sold[market] += originFlow.sales[i]));
      dualityGap += revenueAndCharges(originFlow, trade).charges;
    }
    const potentials = shipper.plantRows.map((row) => trade.reply.rows[row]);
    shipper.plants.forEach((plant, k) => (dualityGap += potentials[k] * outputs[plant]));
    const { places, distances } = routeGraph.shortestPaths(
      shipper.plants.map((plant) => network.locations[plant]),
      potentials.map((potential, k) => (state.plants[shipper.plants[k]].limit > 0 ? potential : Infinity)),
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
      // On a convex kink the potentials may fit either slope, and the search for a deviation decides.
      const [after, before] = [marginalRevenue(AFTER), marginalRevenue(BEFORE)];
      const [least, most] = [Math.min(after, before), Math.max(after, before)];
      this.addViolation((least - delivered) / size);
      this.addViolation(Math.min(sold[market] / scales.markets[market], (delivered - most) / size));
      dualityGap -= delivered * sold[market];
      turnover += Math.abs(delivered * sold[market]);
      if (shipper.conduct === 0 || demand.isConcave || demand.hasRegularForm) continue;
      const found = deviationOf(this.problem, trade, shipper, {
        market,
        sold: sold[market],
        delivered,
        potential: potentials[0],
      });
      if (found && (found.isCertain || !this.deviation)) this.deviation = found;
    }
    this.addViolation(Math.abs(dualityGap) / turnover);
  }
}
