import { AFTER } from '../../economics/curve';
import type { PlantCost } from '../../economics/plant-cost';
import { NoAnswer } from '../../support/errors';
import { memoised } from '../../support/memo';
import { dot } from '../../support/numbers';
import { builtPlantsOf, withBuiltPlant } from '../built-plants';
import type { Economy } from '../economy';
import { contractedIn } from '../model';
import type { Producer } from '../producer';
import type { Profile } from '../profile';
import { stationaryMoves } from '../search/diagonalisation';
import { dispatchEachState, jointOptimum, profileOf } from './joint-optimum';
import { jointPlantsOf, type JointOutput } from './joint-plants';
import { linearDispatchOf } from './linear-dispatch';
import type { JointObjective } from './objectives';

/** The best use of all plants, in an economy without leaders. Those with a capacity cost are first built as far as a unit earns it. */
export function jointOptimumWithBuilding(economy: Economy, objective: JointObjective): Profile {
  const { market, states, industries, probabilities, bounds, reach } = economy;
  const builders = market.followers.filter(({ plants }) =>
    plants.some((plant) => market.plants[plant].capacityCost !== undefined),
  );
  const built = builtPlantsOf(market, builders);
  if (built.length === 0) return jointOptimum(economy, objective, jointPlantsOf(economy));
  const isConcave = industries.every(
    (industry, state) =>
      (objective.isConcave(industry) ||
        (economy.isRegularUnhedged(state) && objective.keepsOnePeak(industry, reach))) &&
      industry.followers.every(({ cost }) => cost.isConvex),
  );
  if (!isConcave)
    throw new NoAnswer(
      'limit',
      `With these costs${contractedIn(market) > 0 ? ', these contracts' : ''} and this demand, the best capacities to build cannot be guaranteed.`,
    );

  const linear = linearDispatchOf(economy, objective);
  function outputsWith(capacities: number[]): JointOutput[] {
    if (linear) {
      const changes = built.map(
        (own, k) =>
          [
            market.followers.indexOf(builders[k]),
            (producer: Producer) => withBuiltPlant(producer, own, capacities[k], reach),
          ] as const,
      );
      return linear(0, new Map(changes));
    }
    const jointPlants = jointPlantsOf(economy);
    const asBuilt = memoised((plants: readonly PlantCost[]) => {
      const changed = plants.slice();
      built.forEach(({ plant, unitCost }, k) => (changed[plant] = plants[plant].builtTo(capacities[k], unitCost)));
      return jointPlants(changed);
    });
    return dispatchEachState(economy, objective, asBuilt, 0);
  }
  function marginalProfits(capacities: number[]): number[] {
    const found = outputsWith(capacities);
    return built.map(({ plant, unitCost }, k) => {
      // With nothing made the price may have no limit, and any capacity pays.
      const rents = found.map(({ slopeAfter }, state) =>
        Number.isNaN(slopeAfter)
          ? Infinity
          : Math.max(0, slopeAfter - states[state].plants[plant].marginalCost(capacities[k], AFTER)),
      );
      return dot(rents, probabilities) - unitCost;
    });
  }
  const tops = built.map(({ plant }) =>
    states.reduce((most, { plants }) => Math.min(most, plants[plant].limit), bounds.top),
  );
  return profileOf(economy, outputsWith(stationaryMoves(marginalProfits, tops)));
}
