import { AFTER, BEFORE, kinksBetween } from '../economics/curve';
import type { PlantCost } from '../economics/plant-cost';
import { EVERY_SCALE } from '../optimize/scan';

/** A stretch of a plant's output between two kinks of its cost. A convex cost fills its tranches in order by itself. */
export interface Tranche {
  from: number;
  to: number;
  /** Of its first unit. */
  marginal: number;
  /** Of its marginal cost; NaN where that is curved. */
  slope: number;
}

const known = new WeakMap<PlantCost, Tranche[]>();

export function tranchesOf(plant: PlantCost): Tranche[] {
  const { curve, limit, marginal, slope } = plant;
  if (!curve) return [{ from: 0, to: limit, marginal, slope }];
  let tranches = known.get(plant);
  if (tranches) return tranches;
  const ends = [0, ...kinksBetween(curve.kinks, 0, limit), limit];
  tranches = ends.slice(1).map((to, k) => {
    const from = ends[k];
    const { low, high } = curve.within(from, Math.min(to, EVERY_SCALE.high)).curvature;
    return { from, to, marginal: plant.marginalCost(from, AFTER), slope: low === high ? low : NaN };
  });
  known.set(plant, tranches);
  return tranches;
}

/** A tranche of a row with a count, as a function of what all its firms make in it. */
export class CurvedTranche {
  constructor(
    private readonly plant: PlantCost,
    private readonly tranche: Tranche,
    private readonly count: number,
  ) {}

  cost(made: number): number {
    return this.count * (this.plant.cost(this.outputAt(made)) - this.plant.cost(this.tranche.from));
  }

  marginal(made: number): number {
    return this.plant.marginalCost(this.outputAt(made), this.sideAt(made));
  }

  slope(made: number): number {
    return Math.max(0, this.plant.curvature(this.outputAt(made), this.sideAt(made))) / this.count;
  }

  /** The slope's own, by a difference, since it only shapes Newton's steps. */
  bend(made: number): number {
    const step = 1e-5 * made;
    return (this.slope(made) - this.slope(made - step)) / step || 0;
  }

  private outputAt(made: number): number {
    return Math.min(this.tranche.to, this.tranche.from + made / this.count);
  }

  private sideAt(made: number): typeof AFTER | typeof BEFORE {
    const { from, to } = this.tranche;
    return 2 * made > this.count * (to - from) ? BEFORE : AFTER;
  }
}

/** How many tranches a plant has in the state where it has most, and the most that one of its firms can make. */
export interface Extent {
  tranches: number;
  limit: number;
}

export function extentsOf(states: readonly { plants: readonly PlantCost[] }[]): Extent[] {
  const extents = states[0].plants.map(() => ({ tranches: 1, limit: 0 }));
  for (const plants of new Set(states.map((state) => state.plants)))
    plants.forEach((plant, row) => {
      const extent = extents[row];
      extent.limit = Math.max(extent.limit, plant.limit);
      if (plant.curve) extent.tranches = Math.max(extent.tranches, tranchesOf(plant).length);
    });
  return extents;
}
