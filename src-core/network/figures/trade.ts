import { netPrice } from '../../economics/tax';
import type { Reply } from '../followers/reply';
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
  /** The scale against which the audit measures errors in prices. */
  priceScale: number;
}

/** A price below this share of the scale is round-off, as where a price taker without costs sets it. */
const NO_PRICE = 1e-11;

/**
 * The trade in each state in turn, since all of them together might not fit in memory. A follower's quantity below
 * `negligible`, as a share of its scale, is dropped: under limit pricing, a rival is left with just the error of the
 * leader's plan.
 */
export function* tradesOf(
  problem: NetworkProblem,
  replies: readonly Reply[],
  plan: Plan | undefined,
  negligible: number,
): Generator<Trade> {
  const { network, states } = problem.sampled;
  const { shippers, segments, capacitated, markets, scales, variableScales } = problem.conditions.layout;
  const { chains } = problem.routeGraph;
  const countOf = (plant: number): number => network.plants[plant].count;
  const tracers = shippers.map((shipper) => new FlowTracer(chains, shipper, shipper.plants, network.locations));
  const leaderFlows = plan ? leaderFlowsOf(chains, network, plan) : [];
  const committed = plan ? Float64Array.from(plan.outputs) : new Float64Array(network.plants.length);
  for (const { plants } of leaderFlows) shareTies(plants, committed, states[0], countOf);

  for (const [k, state] of states.entries()) {
    const { quantities, rows } = replies[k];
    const reply = {
      rows,
      quantities: quantities.map((quantity, j) => (quantity < negligible * variableScales[j] ? 0 : quantity)),
    };
    const outputs = committed.slice();
    for (let j = 0; j < segments.length; j++) outputs[segments[j].plant] += reply.quantities[j];
    const followerFlows = shippers.map(({ firstArc, arcs }, shipper) => {
      for (const plants of tracers[shipper].plantsAt) shareTies(plants, outputs, state, countOf);
      return tracers[shipper].trace(reply.quantities.slice(firstArc, firstArc + arcs.length), outputs);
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
    const computed = totals.map((total, market) => state.demands[market].price.at(total).value);
    const priceScale = Math.min(scales.price, highestPrice(state, computed) || Infinity);
    const prices = computed.map((price) => (Math.abs(price) < NO_PRICE * priceScale ? 0 : price));
    const netPrices = prices.map((price, market) => netPrice(price, network.markets[market].tax));
    yield { state, reply, outputs, followerFlows, leaderFlows, totals, prices, netPrices, flows, rents, priceScale };
  }
}

/**
 * The highest choke price, or actual price where there is none. It caps the solver's scale, which if far too large
 * would let the audit pass anything.
 */
function highestPrice({ demands }: NetworkState, prices: Float64Array): number {
  return prices.reduce((highest, price, market) => {
    const top = demands[market].price.at(0).value;
    const size = Math.abs(top < Infinity ? top : price);
    return size < Infinity ? Math.max(highest, size) : highest;
  }, 0);
}

/** What the goods from one origin sell for, and what they pay on the routes. */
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

/** Visits each origin's flow, with the share in it of each plant there that makes something. */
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
