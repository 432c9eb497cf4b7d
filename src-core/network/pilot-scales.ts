import type { PlantBounds } from './cost-segments';
import { Conditions } from './followers/conditions';
import { Layout } from './followers/layout';
import { SmoothingNewton } from './followers/smoothing-newton';
import { isCapacitated } from './model';
import type { RouteGraph } from './route-graph';
import { freeTradeScales, scalesFrom, statesForScales, type Scales } from './scales';
import type { SampledNetwork } from './states';

/** Small enough for a pilot solve to show quantities of a thousandth of their scale. */
const SMOOTHING = 1e-4;
/** Scales are kept unless they are this many times too large. */
const TOO_LARGE = 8;
const MOST_PILOTS = 2;
/** That smoothing leaves less than this share of its scale in a market where nothing is sold. */
const NO_SALES = 1e-6;

/**
 * Small capacities or high shipping costs can hold trade to a small share of what free transport would give, above all
 * under elastic demand. The scales then come from a pilot solve, in which the leader is one more follower.
 */
export function pilotScales(sampled: SampledNetwork, routeGraph: RouteGraph, bounds: readonly PlantBounds[]): Scales {
  const { network, states } = sampled;
  let scales = freeTradeScales(sampled);
  if (!network.routes.some(isCapacitated) && states[0].demands.every(({ line }) => line)) return scales;
  const { leader, followers } = network;
  const cournot = { ...network, leader: undefined, followers: leader ? [...followers, leader] : followers };
  for (let pilot = 0; pilot < MOST_PILOTS; pilot++) {
    const conditions = new Conditions(new Layout(cournot, routeGraph, scales, bounds));
    const newton = new SmoothingNewton(conditions);
    const marketScales = scales.markets;
    const sales = statesForScales(states).map((state) => {
      const point = conditions.coldStart();
      conditions.setState(state);
      // A solve that fails leaves the point at its last stage, whose totals are still a better guide than the scales.
      newton.solveCold(point, SMOOTHING);
      conditions.evaluate(point, SMOOTHING);
      const totals = conditions.demands.map(({ total, hasPole }, market) =>
        total.value > (hasPole ? 0 : NO_SALES * marketScales[market]) ? total.value : 0,
      );
      return { state, totals };
    });
    const isTraded = sales.some(({ totals }) => totals.some((total) => total > 0));
    const found = scalesFrom(sales);
    if (!(isTraded && found.quantity * TOO_LARGE < scales.quantity)) break;
    scales = found;
  }
  return scales;
}
