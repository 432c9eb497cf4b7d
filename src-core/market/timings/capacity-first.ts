import { AFTER } from '../../economics/curve';
import { jointCost } from '../../economics/least-cost';
import type { PlantCost } from '../../economics/plant-cost';
import { SinglePlant } from '../../economics/single-plant';
import { NoAnswer } from '../../support/errors';
import { product } from '../../support/interval';
import { quoted } from '../../support/suggest';
import type { Economy } from '../economy';
import type { Timing } from '../game';
import type { Market } from '../model';
import type { Commitment, Position } from './commitment';
import { CournotStage } from './cournot-stage';

/** A little more than the most that a plant ever runs, so that the search sees profit fall beyond it. */
const SPARE = 1.01;

/** Leaders build one plant each before the shocks, and all firms then play Cournot in each state. */
export const CAPACITY_FIRST: Timing = {
  game: (economy, scrutiny) => new CournotStage(economy, scrutiny, building),
};

/** By leader: the plant that it builds, its place among the leader's own, and the cost of a unit. */
export function builtPlantsOf({ leaders, plants }: Market): { plant: number; unit: number; unitCost: number }[] {
  return leaders.map((firm) => {
    const unit = firm.plants.findIndex((plant) => plants[plant].capacityCost !== undefined);
    return { plant: firm.plants[unit], unit, unitCost: plants[firm.plants[unit]].capacityCost ?? NaN };
  });
}

function building({ market, states, bounds, reach }: Economy): Commitment {
  const built = builtPlantsOf(market);
  const largest = built.map(({ plant }) =>
    states.reduce((most, { plants }) => Math.min(most, plants[plant].limit), bounds.top),
  );
  /** What a further unit of the plant is worth to the firm that runs it: its marginal revenue, less that unit's cost. */
  function rentOf(leader: number, { producer, move, output, price, demandSlope }: Position): number {
    return Math.max(
      0,
      price - product(demandSlope, output) - producer.cost.plants[built[leader].unit].marginalCost(move, AFTER),
    );
  }
  return {
    move: 'capacity',
    keepsOnePeak: () => true,
    largestMove: (leader) => largest[leader],
    kinks: (leader) => states[0].plants[built[leader].plant].kinks,
    applied(producer, leader, move) {
      const { name, cost } = producer;
      if (!cost.isConvex)
        throw new NoAnswer(
          'limit',
          `Marginal cost falls for ${quoted(name)}, which cannot be solved for a firm that builds capacity.`,
        );
      const { unit, unitCost } = built[leader];
      const plants = cost.plants.map((plant, k): PlantCost => (k === unit ? plant.builtTo(move, unitCost) : plant));
      return {
        ...producer,
        cost:
          plants.length === 1 && !plants[0].curve
            ? new SinglePlant(plants[0], true, reach)
            : jointCost(plants, cost.weights, reach),
      };
    },
    usefulMove(leader, positions) {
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
      return { onOutput, onProfit: rent - built[leader].unitCost };
    },
    slopeWithin(leader, a, b) {
      const { unitCost } = built[leader];
      const highestRent = rentOf(leader, a);
      return {
        low: rentOf(leader, b) - unitCost,
        high: (highestRent > 0 ? highestRent + b.demandSlope * b.output : 0) - unitCost,
      };
    },
  };
}
