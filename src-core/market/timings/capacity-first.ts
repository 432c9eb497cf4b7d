import { AFTER } from '../../economics/curve';
import { product } from '../../support/interval';
import { builtPlantsOf, withBuiltPlant } from '../built-plants';
import type { Economy } from '../economy';
import type { Timing } from '../game';
import type { Commitment, Position } from './commitment';
import { CournotStage } from './cournot-stage';

/** A little more than the most that a plant ever runs, so that the search sees profit fall beyond it. */
const SPARE = 1.01;

/** Leaders build one plant each before the shocks, and all firms then play Cournot in each state. */
export const capacityFirst: Timing = (economy, check) => new CournotStage(economy, check, building);

function building({ market, states, bounds, reach }: Economy): Commitment {
  const built = builtPlantsOf(market, market.leaders);
  const largest = built.map(({ plant }) =>
    states.reduce((most, { plants }) => Math.min(most, plants[plant].limit), bounds.top),
  );
  /** What a further unit of the plant is worth to the firm that runs it: its marginal revenue, less that unit's cost. */
  function rentOf(leader: number, { producer, move, output, price, demandSlope }: Position): number {
    return Math.max(
      0,
      price -
        product(demandSlope, output - (producer.forward ?? 0)) -
        producer.cost.plants[built[leader].unit].marginalCost(move, AFTER),
    );
  }
  return {
    move: 'capacity',
    largestMove: (leader) => largest[leader],
    kinks: (leader) => states[0].plants[built[leader].plant].kinks,
    applied: (producer, leader, move) => withBuiltPlant(producer, built[leader], move, reach),
    usefulMove(leader, positions) {
      // On a kink of demand, idle capacity still earns a larger part of the split.
      if (states.some(({ demand }) => demand.price.kinks.length > 0)) return largest[leader];
      const used = positions().reduce(
        (most, { producer, output }) => Math.max(most, producer.cost.dispatch(output)[built[leader].unit]),
        -Infinity,
      );
      return used >= 0 ? Math.min(largest[leader], SPARE * used) : largest[leader];
    },
    effects(leader, position) {
      const rent = rentOf(leader, position);
      // The new unit first replaces those of a sister plant, as far as that is at the margin.
      const onOutput = rent > 0 ? Math.max(0, 1 - product(position.responsiveness, position.demandSlope)) : 0;
      return { onOutput, onProfit: rent - built[leader].unitCost, binds: rent > 0 };
    },
    slopeWithin(leader, a, b) {
      const { unitCost } = built[leader];
      const [highestRent, sold] = [rentOf(leader, a), a.producer.forward ?? 0];
      return {
        low: rentOf(leader, b) - (highestRent > 0 ? b.demandSlope * Math.max(0, sold - a.output) : 0) - unitCost,
        high: (highestRent > 0 ? highestRent + b.demandSlope * Math.max(0, b.output - sold) : 0) - unitCost,
      };
    },
  };
}
