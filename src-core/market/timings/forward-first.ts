import { NO_KINKS } from '../../economics/curve';
import { product } from '../../support/interval';
import type { Economy } from '../economy';
import type { Timing } from '../game';
import type { Commitment } from './commitment';
import { CournotStage } from './cournot-stage';

/** Leaders sell forward at the expected price before the shocks, and all firms then play Cournot in each state. */
export const forwardFirst: Timing = (economy, check) => new CournotStage(economy, check, sellingForward);

function sellingForward({ leaders, reach, states, market }: Economy): Commitment {
  const hasOneCapacity = (leader: number): boolean =>
    market.leaders[leader].plants.every((plant) => !market.plants[plant].availability);
  return {
    move: 'forward',
    largestMove: () => reach,
    // Once it has sold all that it can make, more only lowers the price; but a hedge may go further.
    usefulMove: (leader) =>
      leaders[leader].weighting || !hasOneCapacity(leader) || !states.every(({ demand }) => demand.line)
        ? reach
        : Math.min(reach, leaders[leader].cost.capacity),
    kinks: () => NO_KINKS,
    applied: (producer, _, move) => ({ ...producer, forward: (producer.forward ?? 0) + move }),
    effects: (_, { responsiveness, demandSlope }) => ({
      onOutput: product(responsiveness, demandSlope),
      onProfit: 0,
      binds: false,
    }),
    slopeWithin: (_, a, b) => ({
      low: -b.demandSlope * (b.producer.forward ?? 0),
      high: b.demandSlope * Math.max(0, b.output - (a.producer.forward ?? 0)),
    }),
  };
}
