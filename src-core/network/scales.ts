import { BEFORE } from '../economics/curve';
import type { DemandCurve } from '../economics/demand-curve';
import type { PlantCost } from '../economics/plant-cost';
import { grossPrice, netPrice } from '../economics/tax';
import { EVERY_SCALE } from '../optimize/scan';
import { clamp, dot, indices, sum } from '../support/numbers';
import type { Network } from './model';
import type { NetworkState, SampledNetwork } from './states';

/** Typical prices and quantities, against which everything is measured, so that no tolerance depends on units. */
export interface Scales {
  price: number;
  markets: number[];
  /** Of the largest market. */
  quantity: number;
}

/** No scale is below this share of the largest, since round-off in a large quantity would swamp a small one beside it. */
const SMALLEST = 1e-2;
const BISECTIONS = 14;
const MOST_STATES = 5;
/** A market's scale is its demand at a price between these shares of its choke price. */
const OF_CHOKE_PRICE = { least: 0.05, most: 0.8 };

/** The scale of a quantity with this upper bound. That of a hub is its `throughput`, which can be far above any one market's. */
export function variableScale({ quantity }: Scales, limit: number, throughput = 0): number {
  return clamp(limit, SMALLEST * quantity, Math.max(quantity, throughput));
}

/** From the competitive equilibrium that the markets would have together if transport were free. */
export function freeTradeScales({ network, states }: SampledNetwork): Scales {
  return scalesFrom(statesForScales(states).map((state) => ({ state, totals: freeTradeTotals(network, state) })));
}

/** A few states, evenly spaced. */
export function statesForScales(states: readonly NetworkState[]): NetworkState[] {
  const count = Math.min(MOST_STATES, states.length);
  return indices(count).map((k) => states[Math.floor(((k + 0.5) * states.length) / count)]);
}

/** From each market's total sales in a few of the states. */
export function scalesFrom(sales: readonly { state: NetworkState; totals: number[] }[]): Scales {
  const count = sales.length;
  const sizes = sales[0].totals.map((_, market) => sum(sales.map(({ totals }) => totals[market])) / count);
  const quantity = sizes.reduce((most, size) => (size < Infinity && size > most ? size : most), 0) || 1;
  return {
    price: sum(sales.map(({ state, totals }) => typicalPrice(totals, state))) / count || 1,
    markets: sizes.map((size) => clamp(size, SMALLEST * quantity, quantity)),
    quantity,
  };
}

/** Each market's sales at the one price that clears them all, kept away from the ends of its demand. */
function freeTradeTotals({ markets, plants: rows }: Network, { demands, plants }: NetworkState): number[] {
  const supplyAt = (price: number): number => sum(plants.map((plant, row) => rows[row].count * supplyOf(plant, price)));
  const demandsAt = (price: number): number[] =>
    demands.map((demand, market) => demandOf(demand, grossPrice(price, markets[market].tax)));
  const clearing = lastHolding((price) => sum(demandsAt(price)) > supplyAt(price));
  return demands.map((demand, market) => {
    const [choke, paid] = [demand.price.at(0).value, grossPrice(clearing, markets[market].tax)];
    const price =
      choke > 0 && choke < Infinity ? clamp(paid, OF_CHOKE_PRICE.least * choke, OF_CHOKE_PRICE.most * choke) : paid;
    return Math.min(demandOf(demand, price), supplyAt(Math.max(2 * clearing, netPrice(choke, markets[market].tax))));
  });
}

/** The markets' average, by size, of half the choke price, or of the price at that size where there is none. */
function typicalPrice(sizes: number[], { demands }: NetworkState): number {
  const chokes = demands.map(({ price }) => price.at(0).value);
  const weights = sizes.map((size) => (size > 0 && size < Infinity ? size : 0));
  const prices = demands.map(({ price }, market) =>
    chokes[market] < Infinity ? Math.abs(chokes[market]) / 2 : Math.abs(price.at(weights[market] || 1).value),
  );
  return sum(weights) > 0 ? dot(prices, weights) / sum(weights) : sum(prices) / prices.length;
}

function supplyOf(plant: PlantCost, price: number): number {
  if (!(price > plant.marginal)) return 0;
  const unlimited = plant.curve
    ? lastHolding((output) => plant.marginalCost(output, BEFORE) < price)
    : (price - plant.marginal) / plant.slope;
  return Math.min(plant.limit, unlimited);
}

function demandOf({ line, price: curve, end }: DemandCurve, price: number): number {
  if (line) return line.intercept > price ? (line.intercept - price) / line.slope : 0;
  if (!(curve.at(EVERY_SCALE.low).value > price)) return 0;
  return lastHolding((total) => total <= (end?.at ?? Infinity) && curve.at(total).value > price);
}

/** Roughly where a condition that holds for small numbers stops holding, by bisection on the logarithm. */
function lastHolding(holds: (value: number) => boolean): number {
  let [low, high] = [Math.log(EVERY_SCALE.low), Math.log(EVERY_SCALE.high)];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (low + high) / 2;
    if (holds(Math.exp(middle))) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}
