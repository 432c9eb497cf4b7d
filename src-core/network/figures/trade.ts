import { netPrice } from '../../economics/tax';
import type { Reply } from '../followers/response';
import type { Plan } from '../leader/choices';
import type { Scene } from '../scene';
import type { NetworkState } from '../states';
import { leaderCargoes, Tracer, type Cargo } from './cargoes';
import { shareTies } from './ties';

/** Who makes, ships and sells what in one state. A row with a count has the figures of all its firms. */
export interface Trade {
  state: NetworkState;
  reply: Reply;
  /** By plant. */
  outputs: Float64Array;
  /** By shipper of the layout. */
  cargoes: Cargo[][];
  led: Cargo[];
  /** By market: total sales, what consumers pay, and what firms receive. */
  totals: Float64Array;
  prices: Float64Array;
  received: Float64Array;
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
  scene: Scene,
  replies: readonly Reply[],
  plan: Plan | undefined,
  dust: number,
): Generator<Trade> {
  const { network, states } = scene.sampled;
  const { shippers, tranches, limited, markets, scales, sizes } = scene.conditions.layout;
  const countOf = (plant: number): number => network.plants[plant].count;
  const tracers = shippers.map((shipper) => new Tracer(shipper, shipper.plants, network.locations));
  const led = plan ? leaderCargoes(network, plan) : [];
  const committed = plan ? Float64Array.from(plan.outputs) : new Float64Array(network.plants.length);
  for (const { plants } of led) shareTies(plants, committed, states[0], countOf);

  for (const [k, state] of states.entries()) {
    const { quantities, rows } = replies[k];
    const reply = { rows, quantities: quantities.map((quantity, j) => (quantity < dust * sizes[j] ? 0 : quantity)) };
    const outputs = committed.slice();
    for (let j = 0; j < tranches.length; j++) outputs[tranches[j].plant] += reply.quantities[j];
    const cargoes = shippers.map(({ firstLink, links }, shipper) => {
      for (const plants of tracers[shipper].plantsAt) shareTies(plants, outputs, state, countOf);
      return tracers[shipper].cargoes(reply.quantities.slice(firstLink, firstLink + links.length), outputs);
    });
    const [totals, flows, rents] = [markets, network.routes.length, network.routes.length].map(
      (length) => new Float64Array(length),
    );
    for (const own of [led, ...cargoes])
      for (const cargo of own) {
        cargo.markets.forEach((market, i) => (totals[market] += cargo.sales[i]));
        cargo.routes.forEach((route, i) => (flows[route] += cargo.carried[i]));
      }
    limited.forEach((route, i) => (rents[route] = state.capacities[route] > 0 ? reply.rows[markets + i] : 0));
    const unrounded = totals.map((total, market) => state.demands[market].price.at(total).value);
    const priceScale = Math.min(scales.price, highestPrice(state, unrounded) || Infinity);
    const prices = unrounded.map((price) => (Math.abs(price) < NO_PRICE * priceScale ? 0 : price));
    const received = prices.map((price, market) => netPrice(price, network.markets[market].tax));
    yield { state, reply, outputs, cargoes, led, totals, prices, received, flows, rents, priceScale };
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

/** What a cargo sells for, and what it pays on its way. */
export function takingsOf(cargo: Cargo, { received, rents, state }: Trade): { revenue: number; charges: number } {
  let [revenue, charges] = [0, 0];
  cargo.markets.forEach((market, i) => (revenue += cargo.sales[i] * received[market]));
  cargo.routes.forEach((route, i) => (charges += cargo.carried[i] * (state.tolls[route] + rents[route])));
  return { revenue, charges };
}

/** Visits each plant that makes something, with its cargo and its share in it. */
export function forEachShare(
  trade: Trade,
  visit: (cargo: Cargo, shares: [plant: number, share: number][]) => void,
): void {
  const { outputs } = trade;
  for (const own of [trade.led, ...trade.cargoes])
    for (const cargo of own) {
      const made = cargo.plants.reduce((all, plant) => all + outputs[plant], 0);
      visit(
        cargo,
        cargo.plants.filter((plant) => outputs[plant] > 0).map((plant) => [plant, outputs[plant] / made]),
      );
    }
}
