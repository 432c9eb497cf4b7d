import { AFTER, BEFORE } from '../../../economics/curve';
import { NoAnswer, unlessNoAnswer } from '../../../support/errors';
import { memoised } from '../../../support/memo';
import { dot, indices } from '../../../support/numbers';
import type { PlantCost } from '../../../economics/plant-cost';
import type { Economy } from '../../economy';
import type { Profile } from '../../profile';
import type { Aim } from './aims';
import { jointOptimum } from './joint-optimum';
import { jointPlantsOf } from './joint-plants';
import { stationaryMoves } from './stationary-moves';

/** The best use of all plants, in an economy without leaders. Those with a capacity cost are first built as far as a unit earns it. */
export function jointOptimumWithBuilding(economy: Economy, aim: Aim): Profile {
  const { market, states, industries, probabilities, bounds } = economy;
  const built = indices(market.plants.length).filter(
    (plant) => market.plants[plant].capacityCost !== undefined && market.plants[plant].count > 0,
  );
  if (built.length === 0) return jointOptimum(economy, aim, jointPlantsOf(economy));
  const isConcave = industries.every(
    (industry, state) =>
      (aim.isConcave(industry) || economy.isRegular(state)) && industry.followers.every(({ cost }) => cost.isConvex),
  );
  if (!isConcave)
    throw new NoAnswer('limit', 'With these costs and this demand, the best capacities to build cannot be guaranteed.');

  const unitCosts = built.map((plant) => market.plants[plant].capacityCost ?? 0);
  function profileWith(capacities: number[]): Profile {
    const jointPlants = jointPlantsOf(economy);
    const asBuilt = memoised((plants: readonly PlantCost[]) => {
      const changed = plants.slice();
      built.forEach((plant, k) => (changed[plant] = plants[plant].builtTo(capacities[k], unitCosts[k])));
      return jointPlants(changed);
    });
    return jointOptimum(economy, aim, asBuilt);
  }
  function incentives(capacities: number[]): number[] {
    const profile = unlessNoAnswer(() => profileWith(capacities));
    // With nothing built the price may have no limit.
    if (profile instanceof NoAnswer) return built.map(() => 1);
    const worths = profile.totals.map((total, state) => {
      const [output] = profile.outputs[state];
      const replaced = output > 0 ? profile.producers[state][0].cost.marginalCost(output, BEFORE) : -Infinity;
      return Math.max(aim.marginal(industries[state], total, AFTER).value, replaced);
    });
    return built.map(
      (plant, k) =>
        dot(
          worths.map((worth, state) =>
            Math.max(0, worth - states[state].plants[plant].marginalCost(capacities[k], AFTER)),
          ),
          probabilities,
        ) - unitCosts[k],
    );
  }
  const tops = built.map((plant) =>
    states.reduce((most, { plants }) => Math.min(most, plants[plant].limit), bounds.top),
  );
  return profileWith(
    stationaryMoves(
      incentives,
      tops,
      built.map(() => 0),
    ),
  );
}
