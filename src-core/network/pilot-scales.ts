import type { RouteGraph } from './route-graph';
import { Conditions } from './followers/conditions';
import { Layout } from './followers/layout';
import { Settler } from './followers/smoothing-newton';
import { isCapacitated } from './model';
import { scalesFrom, scalesOf, statesToRead, type Scales } from './scales';
import type { SampledNetwork } from './states';
import type { Extent } from './cost-segments';

/** The rounding of a trial, which is enough to show quantities of a thousandth of their scale. */
const WIDTH = 1e-4;
/** Scales are kept unless they are this many times too large. */
const TOO_LARGE = 8;
const MOST_TRIALS = 2;
/** The rounding leaves less than this share of its scale in a market where nothing is sold. */
const NOTHING = 1e-6;

/**
 * Narrow or dear routes can hold trade to a small share of what free transport would give, above all under elastic
 * demand. The scales then come from a rough equilibrium in which the leader is one more follower.
 */
export function triedScales(sampled: SampledNetwork, routeGraph: RouteGraph, extents: readonly Extent[]): Scales {
  const { network, states } = sampled;
  let scales = scalesOf(sampled);
  if (!network.routes.some(isCapacitated) && states[0].demands.every(({ line }) => line)) return scales;
  const { leader, followers } = network;
  const level = { ...network, leader: undefined, followers: leader ? [...followers, leader] : followers };
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const conditions = new Conditions(new Layout(level, routeGraph, scales, extents));
    const settler = new Settler(conditions);
    const sizes = scales.markets;
    const readings = statesToRead(states).map((state) => {
      const point = conditions.coldStart();
      conditions.load(state);
      // One that fails leaves the point at its last rounding, whose totals are still nearer than the scales.
      settler.settleCold(point, WIDTH);
      conditions.read(point, WIDTH);
      const markets = conditions.receipts.map(({ total, hasPole }, market) =>
        total.value > (hasPole ? 0 : NOTHING * sizes[market]) ? total.value : 0,
      );
      return { state, markets };
    });
    const isTraded = readings.some(({ markets }) => markets.some((total) => total > 0));
    const found = scalesFrom(readings);
    if (!(isTraded && found.quantity * TOO_LARGE < scales.quantity)) break;
    scales = found;
  }
  return scales;
}
