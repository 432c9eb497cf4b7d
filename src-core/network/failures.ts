import { BEFORE } from '../economics/curve';
import type { Firm } from '../economics/firm';
import type { PlantCost } from '../economics/plant-cost';
import { netPrice } from '../economics/tax';
import { InputError, NoAnswer } from '../support/errors';
import { memoised } from '../support/memo';
import { brief, sum } from '../support/numbers';
import { quoted } from '../support/suggest';
import { ownersOf } from './model';
import type { NetworkProblem } from './problem';
import type { NetworkState } from './states';

/** Costs are checked for convexity up to this many times the markets' scales together. */
const CONVEXITY_RANGE = 100;
/** The multiples of a market's scale at which its demand is taken to show its limits at infinity and at zero. */
const [FAR, NEAR_ZERO] = [1e9, 1e-9];
/** Elasticities this close to a threshold are on it. */
const TOLERANCE = 1e-9;

/** The followers' first-order conditions and the leader's bound both rest on convex costs. */
export function requireConvexCosts({ sampled: { states }, conditions }: NetworkProblem): void {
  const reach = CONVEXITY_RANGE * sum(conditions.layout.scales.markets);
  const checked = new Set<PlantCost>();
  for (const plants of new Set(states.map((state) => state.plants)))
    for (const plant of plants) {
      if (plant.curve ? checked.has(plant) : plant.slope >= 0) continue;
      checked.add(plant);
      if (plant.risesAgainst(0, reach).rises) continue;
      throw InputError.at(
        ['firms', plant.index, 'cost'],
        'Marginal cost falls with output here, and a network needs it to be level or rising. Economies of scale can be solved in a single market.',
      );
    }
}

/** Why the search found nothing, as far as that can be told. */
export function failureOf(problem: NetworkProblem): NoAnswer {
  for (const state of problem.sampled.states) {
    const found = unboundedProfit(problem, state);
    if (found) return found;
  }
  return new NoAnswer(
    'limit',
    'The search did not find an equilibrium, and could not show that there is none. Check that every price falls below the cost of supplying it, and try linear demand to see which market is the cause.',
  );
}

/** Looks for an unbounded ray: a plant and a path, both without capacities, to a market whose price never falls to their cost. */
function unboundedProfit(
  { routeGraph, sampled, conditions }: NetworkProblem,
  state: NetworkState,
): NoAnswer | undefined {
  const { network } = sampled;
  const { scales } = conditions.layout;
  for (const owner of ownersOf(network)) {
    const leads = owner === network.leader;
    // A leader that commits weighs all the states together.
    if (leads && sampled.states.length > 1) continue;
    for (const plant of owner.plants) {
      const cost = state.plants[plant];
      if (cost.limit < Infinity || cost.slope > 0) continue;
      const { places, distances } = routeGraph.shortestPaths(
        [network.locations[plant]],
        [cost.marginalCost(FAR * scales.quantity, BEFORE)],
        (route) => (state.capacities[route] < Infinity ? Infinity : state.shippingCosts[route]),
      );
      const market = places.find((place, k) => {
        if (place >= network.markets.length) return false;
        const { price, line } = state.demands[place];
        const lowest = line && line.slope > 0 ? -Infinity : price.at(FAR * scales.markets[place]).value;
        return netPrice(lowest, network.markets[place].tax) > distances[k];
      });
      if (market === undefined) continue;
      return new NoAnswer(
        leads ? 'unbounded' : 'no-equilibrium',
        `${quoted(owner.name)} would sell without limit in ${quoted(network.markets[market].name)}, where the price never falls below what it costs to get there. Give it a capacity or a rising cost, or make demand fall further.`,
      );
    }
  }
  return undefined;
}

/**
 * Throws if demand somewhere is so inelastic that the few firms that reach it all gain by selling ever less. A search
 * would follow them towards zero and take where it stopped for an answer. Adding up the followers' first-order
 * conditions shows that a finite price needs elasticity × Σ count/conduct > 1.
 */
export function requireBoundedPrices({ routeGraph, sampled, conditions }: NetworkProblem): void {
  const { network, states } = sampled;
  const reachableWith = memoised((capacities: Float64Array) =>
    memoised((place: number) => routeGraph.reachable([place], capacities)),
  );
  for (const { demands, plants: costs, capacities } of states)
    demands.forEach(({ line, price }, market) => {
      if (line || price.at(0).value < Infinity) return;
      const total = NEAR_ZERO * conditions.layout.scales.markets[market];
      const { value, slope } = price.at(total);
      const elasticity = -value / (slope * total);
      if (!(elasticity > 0 && elasticity <= 1 + TOLERANCE)) return;
      const sells = ({ plants }: Firm): boolean =>
        plants.some(
          (plant) => costs[plant].limit > 0 && reachableWith(capacities)(network.locations[plant]).has(market),
        );
      const effectiveFirms = sum(
        network.followers.filter(sells).map(({ plants, conduct }) => network.plants[plants[0]].count / conduct),
      );
      const leads = network.leader !== undefined && sells(network.leader);
      const isUnbounded = leads
        ? effectiveFirms * elasticity < 1 - TOLERANCE
        : effectiveFirms > 0 && effectiveFirms * elasticity <= 1 + TOLERANCE;
      if (!isUnbounded) return;
      throw new NoAnswer(
        leads && elasticity < 1 - TOLERANCE ? 'unbounded' : 'no-equilibrium',
        `In ${quoted(network.markets[market].name)} the elasticity of demand is ${brief(elasticity, 4)} at small quantities, and so few firms reach it that they gain by selling ever less at an ever higher price. Let more firms or a price taker reach it, or use demand with a highest price.`,
      );
    });
}
