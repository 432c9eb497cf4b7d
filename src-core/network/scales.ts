import { BEFORE } from '../economics/curve';
import type { DemandCurve } from '../economics/demand-curve';
import type { PlantCost } from '../economics/plant-cost';
import { grossPrice, netPrice } from '../economics/tax';
import { EVERY_SCALE } from '../optimize/scan';
import { clamp, dot, indices, sum } from '../support/numbers';
import type { NetworkState, SampledNetwork } from './states';

/** The sizes against which everything is measured, so that no tolerance depends on units. */
export interface Scales {
  price: number;
  markets: number[];
  /** Of the largest market. */
  quantity: number;
}

/** No scale is below this share of the largest, since rounding a large quantity would swamp a small one beside it. */
export const SMALLEST = 1e-2;
const HALVINGS = 14;
const STATES_READ = 5;
/** A market's size is read at a price between these shares of its highest. */
const OF_HIGHEST = { least: 0.05, most: 0.8 };

/** From the competitive equilibrium that the markets would have together if transport were free. */
export function scalesOf({ network, states }: SampledNetwork): Scales {
  return scalesFrom(statesToRead(states).map((state) => ({ state, markets: pooledIn(network, state) })));
}

export function statesToRead(states: readonly NetworkState[]): NetworkState[] {
  const read = Math.min(STATES_READ, states.length);
  return indices(read).map((k) => states[Math.floor(((k + 0.5) * states.length) / read)]);
}

/** From the size that each market has in a few of the states. */
export function scalesFrom(readings: readonly { state: NetworkState; markets: number[] }[]): Scales {
  const read = readings.length;
  const sizes = readings[0].markets.map((_, market) => sum(readings.map(({ markets }) => markets[market])) / read);
  const quantity = sizes.reduce((most, size) => (size < Infinity && size > most ? size : most), 0) || 1;
  return {
    price: sum(readings.map(({ state, markets }) => priceAt(markets, state))) / read || 1,
    markets: sizes.map((size) => clamp(size, SMALLEST * quantity, quantity)),
    quantity,
  };
}

function pooledIn({ markets, plants: rows }: SampledNetwork['network'], { demands, plants }: NetworkState): number[] {
  const supplyAt = (price: number): number => sum(plants.map((plant, row) => rows[row].count * made(plant, price)));
  const demandsAt = (price: number): number[] =>
    demands.map((demand, market) => bought(demand, grossPrice(price, markets[market].tax)));
  const clearing = lastHolding((price) => sum(demandsAt(price)) > supplyAt(price));
  return demands.map((demand, market) => {
    const [top, paid] = [demand.price.at(0).value, grossPrice(clearing, markets[market].tax)];
    const price = top > 0 && top < Infinity ? clamp(paid, OF_HIGHEST.least * top, OF_HIGHEST.most * top) : paid;
    return Math.min(bought(demand, price), supplyAt(Math.max(2 * clearing, netPrice(top, markets[market].tax))));
  });
}

function priceAt(sizes: number[], { demands }: NetworkState): number {
  const highest = demands.map(({ price }) => price.at(0).value);
  const weights = sizes.map((size) => (size > 0 && size < Infinity ? size : 0));
  const prices = demands.map(({ price }, market) =>
    highest[market] < Infinity ? Math.abs(highest[market]) / 2 : Math.abs(price.at(weights[market] || 1).value),
  );
  return sum(weights) > 0 ? dot(prices, weights) / sum(weights) : sum(prices) / prices.length;
}

function made(plant: PlantCost, price: number): number {
  if (!(price > plant.marginal)) return 0;
  const unlimited = plant.curve
    ? lastHolding((output) => plant.marginalCost(output, BEFORE) < price)
    : (price - plant.marginal) / plant.slope;
  return Math.min(plant.limit, unlimited);
}

function bought({ line, price: curve, end }: DemandCurve, price: number): number {
  if (line) return line.intercept > price ? (line.intercept - price) / line.slope : 0;
  if (!(curve.at(EVERY_SCALE.low).value > price)) return 0;
  return lastHolding((total) => total <= (end?.at ?? Infinity) && curve.at(total).value > price);
}

/** Roughly where something that holds for small numbers stops holding, on any scale. */
function lastHolding(holds: (value: number) => boolean): number {
  let [low, high] = [Math.log(EVERY_SCALE.low), Math.log(EVERY_SCALE.high)];
  for (let k = 0; k < HALVINGS; k++) {
    const middle = (low + high) / 2;
    if (holds(Math.exp(middle))) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}
