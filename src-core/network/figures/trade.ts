import { netPrice } from '../../economics/tax';
import type { Reply } from '../followers/response';
import type { Plan } from '../leader/variables';
import type { NetworkProblem } from '../problem';
import type { NetworkState } from '../states';
import { leaderFlowsOf, FlowTracer, type OriginFlow } from './origin-flows';
import { shareTies } from './ties';

/** Who makes, ships and sells what in one state. A row with a count has the figures of all its firms. */
export interface Trade {
  state: NetworkState;
  reply: Reply;
  /** By plant. */
  outputs: Float64Array;
  /** By shipper of the layout. */
  followerFlows: OriginFlow[][];
  leaderFlows: OriginFlow[];
  /** By market: total sales, what consumers pay, and what firms receive. */
  totals: Float64Array;
  prices: Float64Array;
  netPrices: Float64Array;
  /** By route. */
  flows: Float64Array;
  rents: Float64Array;
  /** What errors in prices are measured against. */
  priceScale: number;
}

/** A price within this share of the scale of zero is zero, as on the step of a price taker without costs. */
const NO_PRICE = 1e-11;

/**
 * The trade in each state in turn, since all of them together might not fit in memory. A follower's quantity below
 * `dust`, as a share of its scale, is dropped: a leader that just keeps a rival out leaves it the error of its own plan.
 */
export function* tradesOf(
  problem: NetworkProblem,
  replies: readonly Reply[],
  plan: Plan | undefined,
  dust: number,
): Generator<Trade> {
  const { network, states } = problem.sampled;
  const { shippers, segments, capacitated, markets, scales, sizes } = problem.conditions.layout;
  const countOf = (plant: number): number => network.plants[plant].count;
  const tracers = shippers.map((shipper) => new FlowTracer(shipper, shipper.plants, network.locations));
  const leaderFlows = plan ? leaderFlowsOf(network, plan) : [];
  const committed = plan ? Float64Array.from(plan.outputs) : new Float64Array(network.plants.length);
  for (const { plants } of leaderFlows) shareTies(plants, committed, states[0], countOf);

  for (const [k, state] of states.entries()) {
    const { quantities, rows } = replies[k];
    const reply = { rows, quantities: quantities.map((quantity, j) => (quantity < dust * sizes[j] ? 0 : quantity)) };
    const outputs = committed.slice();
    for (let j = 0; j < segments.length; j++) outputs[segments[j].plant] += reply.quantities[j];
    const followerFlows = shippers.map(({ firstArc, arcs }, shipper) => {
      for (const plants of tracers[shipper].plantsAt) shareTies(plants, outputs, state, countOf);
      return tracers[shipper].cargoes(reply.quantities.slice(firstArc, firstArc + arcs.length), outputs);
    });
    const [totals, flows, rents] = [markets, network.routes.length, network.routes.length].map(
      (length) => new Float64Array(length),
    );
    for (const own of [leaderFlows, ...followerFlows])
      for (const originFlow of own) {
        originFlow.markets.forEach((market, i) => (totals[market] += originFlow.sales[i]));
        originFlow.routes.forEach((route, i) => (flows[route] += originFlow.routeFlows[i]));
      }
    capacitated.forEach((route, i) => (rents[route] = state.capacities[route] > 0 ? reply.rows[markets + i] : 0));
    const unrounded = totals.map((total, market) => state.demands[market].price.at(total).value);
    const priceScale = Math.min(scales.price, highestPrice(state, unrounded) || Infinity);
    const prices = unrounded.map((price) => (Math.abs(price) < NO_PRICE * priceScale ? 0 : price));
    const netPrices = prices.map((price, market) => netPrice(price, network.markets[market].tax));
    yield { state, reply, outputs, followerFlows, leaderFlows, totals, prices, netPrices, flows, rents, priceScale };
  }
}

/** Of those that markets open at, or else end at. It caps the search's own scale, which if far too large would let anything pass. */
function highestPrice({ demands }: NetworkState, prices: Float64Array): number {
  return prices.reduce((highest, price, market) => {
    const top = demands[market].price.at(0).value;
    const size = Math.abs(top < Infinity ? top : price);
    return size < Infinity ? Math.max(highest, size) : highest;
  }, 0);
}

/** What a originFlow sells for, and what it pays on its way. */
export function revenueAndCharges(
  originFlow: OriginFlow,
  { netPrices, rents, state }: Trade,
): { revenue: number; charges: number } {
  let [revenue, charges] = [0, 0];
  originFlow.markets.forEach((market, i) => (revenue += originFlow.sales[i] * netPrices[market]));
  originFlow.routes.forEach(
    (route, i) => (charges += originFlow.routeFlows[i] * (state.shippingCosts[route] + rents[route])),
  );
  return { revenue, charges };
}

/** Visits each plant that makes something, with its originFlow and its share in it. */
export function forEachShare(
  trade: Trade,
  visit: (originFlow: OriginFlow, shares: [plant: number, share: number][]) => void,
): void {
  const { outputs } = trade;
  for (const own of [trade.leaderFlows, ...trade.followerFlows])
    for (const originFlow of own) {
      const made = originFlow.plants.reduce((all, plant) => all + outputs[plant], 0);
      visit(
        originFlow,
        originFlow.plants.filter((plant) => outputs[plant] > 0).map((plant) => [plant, outputs[plant] / made]),
      );
    }
}
