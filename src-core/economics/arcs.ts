import { AFTER, BEFORE, kinksBetween, type Curve } from './curve';
import { NEARLY_ZERO } from './curve-formula';
import type { PlantCost } from './plant-cost';

/** A range of one plant's output over which its marginal cost is smooth and does not fall. */
export interface Arc {
  /** The plant's place in its firm. */
  unit: number;
  from: number;
  to: number;
  startCost: number;
  endCost: number;
  /** Of marginal cost, where that is linear. */
  slope: number;
  /** Where it is not. */
  curve: Curve | undefined;
}

/** The arcs of a plant whose cost is convex from `low` to `high`. */
export function arcsOf(plant: PlantCost, unit: number, low: number, high: number): Arc[] {
  const { curve } = plant;
  if (!(low < high)) return [];
  if (!curve) return [linearArc(unit, low, high, plant.marginalCost(low, AFTER), plant.slope)];
  const ends = [low, ...kinksBetween(curve.kinks, low, high), high];
  let lastCost = -Infinity;
  return ends.slice(1).map((to, k) => {
    const from = ends[k];
    const { low: least, high: most } = curve.within(from, to).curvature;
    const firstCost = plant.marginalCost(from, AFTER);
    // Rounding at a kink without a step must not put a later arc before an earlier one.
    const startCost = Math.max(lastCost, firstCost > -Infinity ? firstCost : plant.marginalCost(NEARLY_ZERO, AFTER));
    const endCost = Math.min(Math.max(startCost, plant.marginalCost(to, BEFORE)), Number.MAX_VALUE);
    const arc =
      least === most || endCost === startCost
        ? linearArc(unit, from, to, startCost, least === most ? Math.max(0, least) : 0)
        : { unit, from, to, startCost, endCost, slope: NaN, curve };
    lastCost = arc.endCost;
    return arc;
  });
}

/** All of a convex plant's arcs. A formula is read only up to `reach`, unless it ends in a linear piece. */
export function arcsToLimit(plant: PlantCost, unit: number, reach: number): Arc[] {
  const { curve, limit } = plant;
  if (!curve || limit <= reach) return arcsOf(plant, unit, 0, limit);
  const end = Math.min(limit, curve.kinks.find((kink) => kink > reach) ?? Infinity);
  const { low, high } = curve.within(reach, Math.min(end, 2 * reach)).curvature;
  return arcsOf(plant, unit, 0, reach).map((arc) =>
    arc.to === reach && low === high && !arc.curve
      ? linearArc(unit, arc.from, end, arc.startCost, Math.max(0, low))
      : arc,
  );
}

export function linearArc(unit: number, from: number, to: number, startCost: number, slope: number): Arc {
  const endCost = slope === 0 ? startCost : startCost + slope * (to - from);
  // A rise that is lost in rounding, wholly or in part, must still take exactly the arc's width.
  const roundedSlope =
    to === Infinity || endCost - startCost > 1e-3 * Math.abs(endCost) ? slope : (endCost - startCost) / (to - from);
  return { unit, from, to, startCost, endCost, slope: roundedSlope, curve: undefined };
}
