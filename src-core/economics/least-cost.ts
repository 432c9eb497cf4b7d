import { arcsToLimit, type Arc } from './arcs';
import { CurvedMeritOrder } from './curved-merit-order';
import type { FirmCost } from './firm-cost';
import { MeritOrder, type Fleet } from './merit-order';
import type { PlantCost } from './plant-cost';

export function meritOrderOf(fleet: Fleet): FirmCost {
  return fleet.arcs.some(({ curve }) => curve) ? new CurvedMeritOrder(fleet) : new MeritOrder(fleet);
}

/** The cost of running plants together, each of which must be convex. A cost formula is read only up to `reach`. */
export function jointCost(
  plants: readonly PlantCost[],
  reach: number,
  weights: readonly number[] = plants.map(() => 1),
): FirmCost {
  const arcs: Arc[] = [];
  let fixed = 0;
  plants.forEach((plant, unit) => {
    arcs.push(...arcsToLimit(plant, unit, reach));
    fixed += weights[unit] * plant.fixed;
  });
  return meritOrderOf({ plants, weights, arcs, fixed });
}
