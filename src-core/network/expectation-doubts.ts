import { costAt, demandAt, missingExpectations } from '../states/missing-expectations';
import { quoted } from '../support/suggest';
import type { Network } from './model';

interface Quantities {
  markets: { quantity: number }[];
  firms: { quantity: number }[];
}

/** Under `followers-observe` quantities differ by state, so only the leader's cost is read at its output. */
export function expectationDoubts(network: Network, { markets, firms }: Quantities): string[] {
  const isObserved = network.timing === 'followers-observe';
  const led = new Set(network.leader?.plants);
  const observes = (plant: number): boolean => isObserved && !led.has(plant);
  return missingExpectations(network, [
    ...network.markets.map(({ name, demand }, k) =>
      demandAt(network, `demand in ${quoted(name)}`, demand, isObserved ? 0 : markets[k].quantity),
    ),
    ...network.plants.map((plant, k) => costAt(plant, () => (observes(k) ? 0 : firms[k].quantity), observes(k))),
  ]);
}
