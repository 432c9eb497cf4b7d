import { pairs } from 'd3-array';
import { AFTER, BEFORE, kinksBetween, type Curve } from '../economics/curve';
import type { PlantCost } from '../economics/plant-cost';
import { EVERY_SCALE } from '../optimize/scan';
import { weaklyMemoised } from '../support/memo';

/**
 * A plant's output between two kinks of its cost. Each segment is a variable with a smooth cost, as in separable
 * programming: a convex cost fills them in order without being told to.
 */
export interface CostSegment {
  from: number;
  to: number;
  /** The marginal cost of its first unit. */
  marginal: number;
  /** The slope of marginal cost, or NaN where that is not constant. */
  slope: number;
}

export function segmentsOf(plant: PlantCost): CostSegment[] {
  const { curve, limit, marginal, slope } = plant;
  return curve ? betweenKinks(plant, curve) : [{ from: 0, to: limit, marginal, slope }];
}

const betweenKinks = weaklyMemoised((plant: PlantCost, curve: Curve): CostSegment[] =>
  pairs([0, ...kinksBetween(curve.kinks, 0, plant.limit), plant.limit]).map(([from, to]) => {
    const { low, high } = curve.within(from, Math.min(to, EVERY_SCALE.high)).curvature;
    return { from, to, marginal: plant.marginalCost(from, AFTER), slope: low === high ? low : NaN };
  }),
);

/** A segment whose marginal cost is not linear, as a function of what `count` identical firms make in it together. */
export class NonlinearSegment {
  constructor(
    private readonly plant: PlantCost,
    private readonly segment: CostSegment,
    private readonly count: number,
  ) {}

  cost(made: number): number {
    return this.count * (this.plant.cost(this.outputAt(made)) - this.plant.cost(this.segment.from));
  }

  marginal(made: number): number {
    return this.plant.marginalCost(this.outputAt(made), this.sideAt(made));
  }

  /** The first derivative of marginal cost. */
  slope(made: number): number {
    return Math.max(0, this.plant.curvature(this.outputAt(made), this.sideAt(made))) / this.count;
  }

  /** Its second derivative. A backward difference will do, since it enters only the Hessian. */
  curvature(made: number): number {
    const step = 1e-5 * made;
    return (this.slope(made) - this.slope(made - step)) / step || 0;
  }

  private outputAt(made: number): number {
    return Math.min(this.segment.to, this.segment.from + made / this.count);
  }

  /** At either end of the segment, derivatives are taken from its inside. */
  private sideAt(made: number): typeof AFTER | typeof BEFORE {
    const { from, to } = this.segment;
    return 2 * made > this.count * (to - from) ? BEFORE : AFTER;
  }
}

/** A plant's largest number of segments and largest capacity over the states, so that one layout serves them all. */
export interface PlantBounds {
  segments: number;
  limit: number;
}

export function plantBoundsOf(states: readonly { plants: readonly PlantCost[] }[]): PlantBounds[] {
  const bounds = states[0].plants.map(() => ({ segments: 1, limit: 0 }));
  for (const plants of new Set(states.map((state) => state.plants)))
    plants.forEach((plant, row) => {
      const own = bounds[row];
      own.limit = Math.max(own.limit, plant.limit);
      if (plant.curve) own.segments = Math.max(own.segments, segmentsOf(plant).length);
    });
  return bounds;
}
