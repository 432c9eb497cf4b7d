import { AFTER, BEFORE } from '../economics/curve';
import { priceOnSide } from '../economics/firm-cost';
import type { PlantCost } from '../economics/plant-cost';
import { netPrice } from '../economics/tax';
import { EVERY_SCALE } from '../optimize/scan';
import { InputError } from '../support/errors';
import { memoised } from '../support/memo';
import { brief, indices, spaced } from '../support/numbers';
import { contractedIn, type Market } from './model';
import type { State } from './states';

/** The range of total output in which an equilibrium or a benchmark can lie. */
export interface SearchBounds {
  top: number;
  /** The price never falls to cost, so `top` is only where the search gives up. */
  isOpen: boolean;
}

/** Where no total is sustainable, the top of the range is below this. */
export const NOTHING_PAYS = 16 * EVERY_SCALE.low;

/** Far out, where price and cost fall together below zero, a margin under this share of them may be lost in rounding. */
export const LOST_MARGIN = 1e-9;

/** A first guess at total output. */
export function typicalTotal({ top, isOpen }: SearchBounds): number {
  return isOpen ? 1 : top / 4;
}

const [LOWEST_POWER, HIGHEST_POWER] = [Math.log2(EVERY_SCALE.low), Math.log2(EVERY_SCALE.high)];
/** A cost formula is read at outputs that are this many to a doubling. */
const NODES_PER_DOUBLING = 3;
const outputAtNode = memoised((node: number) => 2 ** (node / NODES_PER_DOUBLING));
/** Of a grid's first step: from 2^-27 up to a half. */
const TINY_SHARES = indices(9).map((k) => 2 ** -((9 - k) ** 1.5));

/**
 * Nobody makes a unit whose marginal cost is above the price, so a total is sustainable only if enough units are
 * cheaper. The search for the largest such total goes by powers of two, so it assumes no units.
 */
export function searchBoundsOf(market: Market, states: readonly State[]): SearchBounds {
  // Benchmarks and stages restate a market with other leaders or attitudes, which leave the bounds as they were.
  const last = known.get(states);
  if (
    last?.market.plants === market.plants &&
    last.market.tax === market.tax &&
    mayDeter(last.market) === mayDeter(market)
  )
    return last.bounds;
  const bounds = boundsFor(market, states);
  known.set(states, { market, bounds });
  return bounds;
}

const known = new WeakMap<readonly State[], { market: Market; bounds: SearchBounds }>();

function mayDeter({ leaders, followers }: Market): boolean {
  return leaders.length > 0 && followers.some(({ mayStayOut }) => mayStayOut);
}

function boundsFor(market: Market, states: readonly State[]): SearchBounds {
  const wide = boundsBy(market, states, (plant, output) => plant.marginalCost(output, BEFORE));
  if (!wide.isOpen || hasRisingCosts(states[0])) return wide;
  // Where marginal cost falls for ever, firms must still cover their variable costs. Only a planner need not.
  const covering: UnitCost = (plant, output) => {
    const least = Math.max(plant.marginalCost(output, BEFORE), (plant.cost(output) - plant.fixed) / output);
    return least < 0 ? least * (1 + LOST_MARGIN) : least;
  };
  const narrow = boundsBy(market, states, covering);
  // An average cost that falls half as fast as demand, or faster, hides the bound unless both are read at one output.
  return narrow.isOpen ? boundsBy(market, states, covering, 1) : narrow;
}

type UnitCost = (plant: PlantCost, output: number) => number;

/** A cost that falls is read up to `ahead` times the total: by default as far as the next power. */
function boundsBy(market: Market, states: readonly State[], unitCost: UnitCost, ahead = 2): SearchBounds {
  const gridOf = memoised((plant: PlantCost) => new GeometricGrid(plant, unitCost));
  const capacity = 1.01 * market.plants.reduce((total, plant) => total + plant.count * plant.capacity, 0);
  const contracted = contractedIn(market);
  const priceIn = ({ demand }: State, total: number): number =>
    demand.end && total > demand.end.at ? -Infinity : netPrice(demand.price.at(total, BEFORE).value, market.tax);

  function isSustainable(state: State, total: number): boolean {
    // Under a cap, a unit that costs just the price may be made too.
    const isCapped = total < (state.demand.price.kinks.at(-1) ?? 0);
    const price = isCapped ? priceOnSide(priceIn(state, total), 0, AFTER) : priceIn(state, total);
    // A firm may make what it has sold already, whatever the price.
    let supplied = contracted;
    for (let k = 0; k < state.plants.length && supplied < total && price > -Infinity; k++) {
      const [plant, { count }] = [state.plants[k], market.plants[k]];
      const negligible = total / (4 * count * state.plants.length);
      supplied +=
        count *
        (plant.slope >= 0 ? cheaperThan(plant, price) : gridOf(plant).cheaperThan(price, ahead * total, negligible));
    }
    return supplied >= total;
  }
  function lastPowerIn(state: State): number {
    const highest = Math.min(
      HIGHEST_POWER,
      Math.floor(Math.log2(Math.min(capacity, state.demand.end?.at ?? Infinity))),
    );
    let last = LOWEST_POWER;
    if (hasRisingCosts(state)) {
      for (let step = 128; step >= 1; step /= 2)
        if (last + step <= highest && isSustainable(state, 2 ** (last + step))) last += step;
      return last;
    }
    for (last = highest; last > LOWEST_POWER && !isSustainable(state, 2 ** last);) last--;
    return Math.max(last, LOWEST_POWER);
  }

  for (const state of states) {
    const { end } = state.demand;
    if (end?.reason !== 'rises' || !isSustainable(state, end.at)) continue;
    const place = end.at > EVERY_SCALE.low ? ` beyond Q = ${brief(end.at, 4)}` : '';
    throw InputError.at(['demand'], `The price rises with total output${place}. Demand must slope down.`);
  }
  let power = lastPowerIn(states[0]);
  for (let isRaised = states.length > 1; isRaised;) {
    const total = 2 ** (power + 1);
    const strongest = strongestDemands(states, (state) => priceIn(state, total));
    const raised = lastPowerIn(strongest.find((state) => isSustainable(state, total)) ?? strongest[0]);
    isRaised = raised > power;
    power = Math.max(power, raised);
  }
  // A cost formula was read only on a grid, so it gets a wider margin.
  const margin = hasRisingCosts(states[0]) ? 1 : 2;
  // To keep a rival out, a leader may make units that cost more than the price.
  const toDeter = mayDeter(market) && power > LOWEST_POWER ? 1 : 0;
  const top = Math.min(
    2 ** Math.min(power + margin + toDeter, HIGHEST_POWER + margin),
    Math.max(capacity, EVERY_SCALE.low),
  );
  return { top, isOpen: top >= EVERY_SCALE.high };
}

function hasRisingCosts({ plants }: State): boolean {
  return plants.every(({ slope }) => slope >= 0);
}

/** Of the states that share their costs, only that with the highest price matters. */
function strongestDemands(states: readonly State[], priceIn: (state: State) => number): State[] {
  const strongest = new Map<State['plants'], { state: State; price: number }>();
  let known: { state: State; price: number } | undefined;
  for (const state of states) {
    const price = priceIn(state);
    if (known?.state.plants !== state.plants) known = strongest.get(state.plants);
    if (!known) strongest.set(state.plants, (known = { state, price }));
    else if (price > known.price) [known.state, known.price] = [state, price];
  }
  return [...strongest.values()].map(({ state }) => state);
}

/** The largest output at which a convex quadratic's marginal cost is below the price. */
function cheaperThan({ marginal, slope, limit }: PlantCost, price: number): number {
  return price > marginal ? Math.min(limit, (price - marginal) / slope) : 0;
}

/** Any other plant's cost of a unit on a fixed geometric grid, read as needed. */
class GeometricGrid {
  private readonly costAt = memoised((node: number) => this.unitCost(this.plant, this.outputAt(node)));

  constructor(
    private readonly plant: PlantCost,
    private readonly unitCost: UnitCost,
  ) {}

  /** No less than the largest output up to `most` at which a unit costs less than the price, as far as the grid shows. */
  cheaperThan(price: number, most: number, negligible: number): number {
    const top = Math.min(most, this.plant.limit);
    if (top <= negligible) return top;
    for (let node = Math.ceil(NODES_PER_DOUBLING * Math.log2(top)); this.outputAt(node + 1) > negligible; node--)
      if (this.costAt(node) < price) return this.outputAt(node + 1);
    return negligible;
  }

  private outputAt(node: number): number {
    return Math.min(outputAtNode(node), this.plant.limit);
  }
}

/** Even steps up to the top, and ever smaller ones down to where an unbounded price would round costs away. */
export function gridUpTo(top: number, steps: number, isOpen: boolean): number[] {
  const doublings = HIGHEST_POWER - LOWEST_POWER;
  const tiny = isOpen ? indices(doublings).map((k) => 2 ** (k - doublings)) : TINY_SHARES;
  return [0, ...tiny.map((share) => (share * top) / steps), ...spaced(top / steps, top, steps)];
}
