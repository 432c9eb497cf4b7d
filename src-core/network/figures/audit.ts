import { AFTER, BEFORE } from '../../economics/curve';
import { netPrice } from '../../economics/tax';
import { indices } from '../../support/numbers';
import type { Shipper } from '../followers/layout';
import { AT_BOUND } from '../followers/rents';
import type { Scene } from '../scene';
import type { Cargo } from './cargoes';
import { deviationOf, type Deviation } from './deviation';
import { takingsOf, type Trade } from './trade';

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

  constructor(private readonly scene: Scene) {
    this.sold = new Float64Array(scene.sampled.network.markets.length);
  }

  add(trade: Trade): void {
    const { shippers, limited, rowSizes, markets } = this.scene.conditions.layout;
    const { flows, rents, state, priceScale } = trade;
    limited.forEach((route, k) => {
      const room = (state.capacities[route] - flows[route]) / rowSizes[markets + k];
      this.constraints = Math.max(this.constraints, -room);
      this.note(Math.max(-rents[route] / priceScale, Math.min(room, rents[route] / priceScale)));
    });
    this.checkBalance(this.scene.sampled.network.leader?.plants ?? [], trade.led, trade);
    shippers.forEach((shipper, k) => {
      this.checkBalance(shipper.plants, trade.cargoes[k], trade);
      this.checkPlants(shipper, trade);
      this.checkSales(shipper, trade.cargoes[k], trade);
    });
  }

  private note(violation: number): void {
    this.complementarity = Math.max(this.complementarity, violation);
  }

  private checkBalance(plants: readonly number[], cargoes: Cargo[], { outputs, state }: Trade): void {
    const { network, scales } = this.scene.conditions.layout;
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
    return reply.rows[firstRow + nodes.indexOf(this.scene.sampled.network.locations[plant])];
  }

  private checkPlants(shipper: Shipper, trade: Trade): void {
    const { network, scales } = this.scene.conditions.layout;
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

  private checkSales(shipper: Shipper, cargoes: Cargo[], trade: Trade): void {
    const { atlas, conditions } = this.scene;
    const { network, scales, markets } = conditions.layout;
    const { state, totals, rents, outputs } = trade;
    const { sold } = this;
    sold.fill(0);
    let waste = 0;
    for (const cargo of cargoes) {
      cargo.markets.forEach((market, i) => (sold[market] += cargo.sales[i]));
      waste += takingsOf(cargo, trade).charges;
    }
    const values = shipper.plants.map((plant) => this.valueAt(shipper, plant, trade));
    shipper.plants.forEach((plant, k) => (waste += values[k] * outputs[plant]));
    const { places, distances } = atlas.nearest(
      shipper.plants.map((plant) => network.locations[plant]),
      values.map((value, k) => (state.plants[shipper.plants[k]].limit > 0 ? value : Infinity)),
      (route) => (state.capacities[route] > 0 ? state.tolls[route] + rents[route] : Infinity),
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
      const found = deviationOf(this.scene, trade, shipper, {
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
