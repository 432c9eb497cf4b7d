import { activeSetOfCurve } from '../economics/curve';
import { combineActiveSets } from '../economics/firm-cost';
import type { ActiveSets } from '../sampling/adaptive/nested-rule';
import { playedOn, type Equilibrium } from './equilibrium';
import type { Trade } from './figures/trade';

/** A quantity within this share of a capacity or a kink is at it. */
const BINDING = 1e-7;

/** Which plants are idle or full, which kinks are reached, which routes earn a rent, and who sells where. Flows can tie, and are left out. */
export function activeSetsAfter(equilibrium: Equilibrium): ActiveSets {
  const { plants } = equilibrium.problem.sampled.network;
  const activeSetOf = ({ state, outputs, totals, rents, followerFlows }: Trade): number =>
    [
      ...outputs.map((output, plant) =>
        output === 0 ? 0 : output >= (1 - BINDING) * plants[plant].count * state.plants[plant].limit ? 2 : 1,
      ),
      ...totals.map((total, market) => activeSetOfCurve(state.demands[market].price, total, BINDING * total)),
      ...rents.map((rent) => Number(rent > 0)),
      ...followerFlows.flatMap((own) => [
        ...[...new Set(own.flatMap(({ markets }) => markets))].sort((a, b) => a - b),
        -1,
      ]),
    ].reduce(combineActiveSets, 0);
  return (points) => Array.from(playedOn(equilibrium, points).trades(), activeSetOf);
}
